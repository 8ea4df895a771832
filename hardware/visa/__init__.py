"""Real instruments through pyvisa.

Private: docs/python-interface.md lists what programs may rely on.
"""
