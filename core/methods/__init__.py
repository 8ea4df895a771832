"""The calibration methods, one folder each.

Private: docs/python-interface.md lists what programs may rely on.
"""
