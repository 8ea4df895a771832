"""The Laboratory page.

Private: docs/python-interface.md lists what programs may rely on.
"""
