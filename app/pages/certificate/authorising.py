"""Who answers for issuing or withdrawing a certificate. Nobody is chosen beforehand."""

from PySide6.QtWidgets import QFormLayout

from app.certificate.issuing import Request
from app.pages.certificate.naming import choice, secret
from core.records.laboratory import Laboratory


class Authorising:
    """Adds its rows to a form."""

    def __init__(self, form: QFormLayout, laboratory: Laboratory) -> None:
        self.person = choice("authoriser", laboratory.authorisers, editable=not laboratory.people)
        form.addRow("Authorised by", self.person)
        self._passphrase = secret("passphrase", "the authoriser's own")
        form.addRow("Passphrase", self._passphrase)
        form.setRowVisible(self._passphrase, laboratory.requires_passphrase)

    def request(self) -> Request:
        """The passphrase is cleared, so that it serves once."""
        request = Request(self.person.currentText(), passphrase=self._passphrase.text())
        self._passphrase.clear()
        return request
