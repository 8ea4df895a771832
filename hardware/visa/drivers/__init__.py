"""One driver for each kind of instrument; the commands come from its profile.

Private: docs/python-interface.md lists what programs may rely on.
"""
