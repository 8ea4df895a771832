"""The mathematics of live tuning.

Private: docs/python-interface.md lists what programs may rely on.
"""
