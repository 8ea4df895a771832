"""Instrument roles, the RF guard, VISA instruments and the virtual bench.

Private: docs/python-interface.md lists what programs may rely on.
"""
