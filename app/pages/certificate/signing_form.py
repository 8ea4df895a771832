"""The optional electronic signature."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QGroupBox

from app.certificate.issuing import Request
from app.pages.certificate.naming import entry, secret
from app.store.settings import Settings
from core.errors import InputError
from widgets.controls import ask_open_path, button, row

_KEY_FILE = "signing key file"


class SigningForm(QGroupBox):
    def __init__(self, settings: Settings) -> None:
        super().__init__("Sign the PDF", checkable=True)
        self.setObjectName("sign")
        self._settings = settings
        remembered = settings.get(_KEY_FILE, "")
        self.setChecked(bool(remembered))
        self._key_file = entry("key-file", remembered)
        self._key_file.setAccessibleName("Key file")
        self._password = secret("password", "never stored")
        form = QFormLayout(self)
        browse = button("Choose…", self._choose_key, name="choose-key")
        form.addRow("Key file", row(self._key_file, browse))
        form.addRow("Password", self._password)

    def signed(self, request: Request) -> Request:
        """Remembers the key's file for the next time."""
        key_file = self._key_file.text().strip() if self.isChecked() else ""
        if self.isChecked() and not key_file:
            raise InputError('There is no key to sign with. Choose one, or clear "Sign the PDF".')
        self._settings.put(_KEY_FILE, key_file)
        if not key_file:
            return request
        return replace(request, key_file=Path(key_file), password=self._password.text())

    def _choose_key(self) -> None:
        if path := ask_open_path(self, "The laboratory's signing key", "PKCS#12 (*.p12 *.pfx)"):
            self._key_file.setText(str(path))
            self._password.setFocus()
