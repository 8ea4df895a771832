"""Worksheets: the complete input of one calculation, and its evaluation.

Private: docs/python-interface.md lists what programs may rely on.
"""
