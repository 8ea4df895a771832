"""The words and figures of each part of a certificate, ready for the template.

Private: docs/python-interface.md lists what programs may rely on.
"""
