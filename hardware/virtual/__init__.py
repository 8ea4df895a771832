"""The virtual bench: a physical model that solves the waves.

Private: docs/python-interface.md lists what programs may rely on.
"""
