"""The vocabulary in which procedures are written.

Private: docs/python-interface.md lists what programs may rely on.
"""
