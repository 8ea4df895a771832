"""Executing a procedure on a bench, with or without a display.

Private: docs/python-interface.md lists what programs may rely on.
"""
