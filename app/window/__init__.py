"""The main window and what it always shows.

Private: docs/python-interface.md lists what programs may rely on.
"""
