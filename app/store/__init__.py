"""The station's SQLite database.

Private: docs/python-interface.md lists what programs may rely on.
"""
