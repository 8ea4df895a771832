"""One measurement equation, three views of its uncertainty.

Private: docs/python-interface.md lists what programs may rely on.
"""
