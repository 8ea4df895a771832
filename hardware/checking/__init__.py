"""Proves a bench by physics rather than by its instruments' replies.

Private: docs/python-interface.md lists what programs may rely on.
"""
