"""The Benches page: what serves each role.

Private: docs/python-interface.md lists what programs may rely on.
"""
