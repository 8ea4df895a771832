"""The pages beside the wizard.

Private: docs/python-interface.md lists what programs may rely on.
"""
