"""Asks for an authoriser's passphrase: a new one, or theirs to unlock the list of people."""

from PySide6.QtWidgets import QFormLayout, QWidget

from app.pages.certificate.naming import choice, secret
from app.store.passphrases import LEAST_LENGTH, Passphrases
from core.errors import InputError
from widgets.background import run_in_background
from widgets.controls import Notice, button, column, row
from widgets.forgiving import FormDialog


class PassphraseDialog(FormDialog):
    """Accepted once the passphrase has been stored or, unless it is `new`, found right."""

    def __init__(
        self, passphrases: Passphrases, names: list[str], parent: QWidget, *, new: bool
    ) -> None:
        super().__init__(parent)
        self._passphrases, self._new = passphrases, new
        self.setWindowTitle("Set a passphrase" if new else "Unlock the people")
        self._name, self._notice = choice("name", names), Notice()
        self._first = secret("passphrase", f"{LEAST_LENGTH} characters or more" if new else "")
        self._second = secret("again")
        form = QFormLayout()
        form.addRow("Authoriser", self._name)
        form.addRow("Passphrase", self._first)
        form.addRow("Once more", self._second)
        form.setRowVisible(self._second, new)
        go = button("Set" if new else "Unlock", self._submit, name="confirm", look="primary")
        foot = row(None, button("Cancel", self.reject), go)
        self.setLayout(column(form, self._notice, foot, margin=14))
        go.setDefault(True)
        self.setMinimumWidth(440)

    def _submit(self) -> None:
        passphrases, new = self._passphrases, self._new
        name, first, second = self._name.currentText(), self._first.text(), self._second.text()

        def work(_: object) -> None:
            if not name:
                raise InputError("Choose the authoriser.")
            if new and first != second:
                raise InputError("The two passphrases differ. Type both again.")
            (passphrases.put if new else passphrases.check)(name, first)

        run_in_background(self, work, lambda _: self.accept(), self._refuse)

    def _refuse(self, message: str) -> None:
        self._notice.say(message, "bad")
