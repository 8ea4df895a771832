"""Views that know no method and no instrument.

Private: docs/python-interface.md lists what programs may rely on.
"""
