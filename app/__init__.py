"""The application: runner, store, certificate, command line and window.

Private: docs/python-interface.md lists what programs may rely on.
"""
