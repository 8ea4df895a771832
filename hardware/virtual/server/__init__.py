"""The virtual bench as SCPI instruments on loopback, with faults on demand.

Private: docs/python-interface.md lists what programs may rely on.
"""
