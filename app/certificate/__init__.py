"""Certificates: PDF, digital certificate, signature and verification.

Private: docs/python-interface.md lists what programs may rely on.
"""
