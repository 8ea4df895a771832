"""Withdraws an issued certificate, with a reason."""

from PySide6.QtWidgets import QFormLayout, QWidget

from app.certificate.issuing import withdraw
from app.pages.certificate.authorising import Authorising
from app.pages.certificate.naming import entry
from app.store.store import Store
from widgets.background import run_in_background
from widgets.controls import Notice, button, column, label, row
from widgets.forgiving import FormDialog


class WithdrawDialog(FormDialog):
    def __init__(self, store: Store, number: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._store, self._number = store, number
        self.setWindowTitle(f"Withdraw {number}")
        self.notice, self._reason = Notice(), entry("reason")
        form = QFormLayout()
        form.addRow("Why", self._reason)
        self._authorising = Authorising(form, store.laboratory.load())
        words = (
            f"Certificate {number} will be void for good, and is kept for the record. Copies that "
            "have gone out do not change, so tell the customer."
        )
        self._go = button("Withdraw", self._withdraw, name="confirm", look="primary")
        cancel = button("Cancel", self.reject, name="cancel")
        for each in (self._go, cancel):
            each.setAutoDefault(False)
        foot = row(None, cancel, self._go)
        self.setLayout(column(label(words, wrap=True), form, self.notice, foot, margin=14))
        self.setMinimumWidth(560)

    def reject(self) -> None:
        if self._go.isEnabled():
            super().reject()

    def _withdraw(self) -> None:
        store, number = self._store, self._number
        request, reason = self._authorising.request(), self._reason.text()
        self._go.setEnabled(False)
        run_in_background(
            self,
            lambda _: withdraw(store, number, request, reason=reason),
            lambda _: self.accept(),
            self._failed,
        )

    def _failed(self, message: str) -> None:
        self._go.setEnabled(True)
        self.notice.say(message, "bad")
