"""Physical quantities as technicians type and read them.

Private: docs/python-interface.md lists what programs may rely on.
"""
