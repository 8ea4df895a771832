"""The certificate's preview, and the dialogs that issue, amend and verify one.

Private: docs/python-interface.md lists what programs may rely on.
"""
