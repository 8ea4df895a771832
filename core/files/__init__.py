"""Reading the files that technicians save.

Private: docs/python-interface.md lists what programs may rely on.
"""
