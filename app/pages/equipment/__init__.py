"""The equipment register's page and dialog.

Private: docs/python-interface.md lists what programs may rely on.
"""
