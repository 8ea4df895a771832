"""The wizard: one front end to the runner, shared by every method.

Private: docs/python-interface.md lists what programs may rely on.
"""
