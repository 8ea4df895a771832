"""One virtual set-up for each folder of `core.methods`.

Private: docs/python-interface.md lists what programs may rely on.
"""
