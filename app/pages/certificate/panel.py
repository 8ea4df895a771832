"""A run's certificate: its preview, and saving, issuing and amending it."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QWidget

from app.atomic_file import write_atomically
from app.certificate.copies import dcc_copy, pdf_copy
from app.certificate.drafting import details_of
from app.certificate.standing import standing_words
from app.pages.certificate.issue_dialog import IssueDialog, Offer, gather
from app.pages.certificate.preview import Preview
from app.pages.certificate.verify_dialog import VerifyDialog
from app.pages.certificate.withdraw_dialog import WithdrawDialog
from app.store.certificates import IssuedCertificate
from app.store.store import Store
from core.errors import WavebenchError
from core.records.run import Run
from core.records.wording import day
from widgets.background import Job, run_in_background
from widgets.controls import Notice, ask_save_path, button, column, label, row, set_look

_FOLDER = "certificate folder"


class CertificatePanel(QWidget):
    """Nothing is typeset until the panel is shown or a file is asked for."""

    issued = Signal(str)
    """The new certificate's number."""
    saved = Signal(str)
    """The path of a file that has been written."""

    def __init__(self, store: Store, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._store = store
        self._run: Run | None = None
        self._certificates: list[IssuedCertificate] = []
        self._previewing: Job | None = None
        self.preview = Preview()
        self.notice = Notice()
        self._heading = label(look="heading", wrap=True)
        self._standing = label(look="muted", wrap=True)
        self._list = QListWidget()
        self._list.setObjectName("certificates")
        self._list.setAccessibleName("Certificates issued for this run")
        self._list.setMinimumHeight(44)
        self._list.setMaximumHeight(110)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.currentRowChanged.connect(self._refresh)
        self._save_pdf = button("Save PDF…", self._ask_pdf, name="save-pdf", look="primary")
        self._save_dcc = button("Save DCC…", self._ask_dcc, name="save-dcc")
        self._save_dcc.setToolTip("The Digital Calibration Certificate: the same results as XML")
        self._issue = button("Issue…", self._open_issue, name="issue")
        self._amend = button("Amend…", self._open_issue, name="amend")
        self._withdraw = button("Withdraw…", self._open_withdraw, name="withdraw")
        self._print = button("Print…", self._start_printing, name="print")
        verify = button("Verify a file…", self._open_verify, name="verify")
        side = QWidget()
        side.setFixedWidth(290)
        side.setLayout(
            column(
                *(self._heading, self._standing, row(self._save_pdf, self._save_dcc)),
                *(row(self._print, verify), row(self._issue, self._amend, self._withdraw)),
                *(self.notice, self._list, None),
            )
        )
        layout = row(self.preview, side, margin=8)
        layout.setSpacing(14)
        self.setLayout(layout)
        self._refresh()

    def show_run(self, run: Run) -> None:
        """Show the run's latest certificate, or its draft if none has been issued."""
        self._run = run
        self.notice.say("")
        try:
            self._certificates = self._store.certificates.for_run(run.id)
        except WavebenchError as error:
            self._certificates = []
            self._fail(str(error))
        self._list.blockSignals(True)
        self._list.clear()
        for each in self._certificates:
            self._list.addItem(f"{each.number}, {each.standing}")
        self._list.setCurrentRow(len(self._certificates) - 1)
        self._list.blockSignals(False)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        # The laboratory's details may have changed while another page was showing.
        if not event.spontaneous() and self._run is not None:
            self.show_run(self._run)

    @property
    def _chosen(self) -> IssuedCertificate | None:
        return self._certificates[self._list.currentRow()] if self._certificates else None

    def _refresh(self) -> None:
        run, chosen = self._run, self._chosen
        ready = run is not None and bool(run.points)
        self._list.setVisible(len(self._certificates) > 1)
        self._enable()
        set_look(self._standing, "muted" if chosen is None or chosen.in_force else "bad")
        self._heading.setText(f"Certificate {chosen.number}" if chosen else "Draft certificate")
        self._standing.setText(_standing(chosen, simulated=run is not None and run.simulated))
        if self._previewing is not None:
            self._previewing.cancel()
        if run is None or not ready:
            self.preview.show_message("There is a certificate once the run has results.")
            return
        self.preview.show_message("Typesetting the certificate…")
        if self.isVisible():
            store, number = self._store, chosen.number if chosen else ""
            self._previewing = run_in_background(
                self,
                lambda _: pdf_copy(store, run, number),
                self.preview.show_pdf,
                self.preview.show_message,
            )

    def _enable(self) -> None:
        chosen, ready = self._chosen, self._run is not None and bool(self._run.points)
        for each in (self._save_pdf, self._save_dcc, self._print):
            each.setEnabled(ready)
        self._issue.setEnabled(ready and chosen is None)
        self._amend.setEnabled(chosen is not None and not chosen.amended_by)
        self._withdraw.setEnabled(chosen is not None and chosen.in_force)
        self._issue.setVisible(chosen is None)
        for each in (self._amend, self._withdraw):
            each.setVisible(chosen is not None)

    def _start_printing(self) -> None:
        run, store = self._run, self._store
        assert run is not None
        number = self._chosen.number if self._chosen else ""

        def send(pdf: bytes) -> None:
            try:
                from app.pages.certificate.printing import Printing
            except ImportError as error:
                self._fail(
                    f"This PC cannot print from here ({error}). Save the PDF, and print that."
                )
                return
            self._enable()
            Printing(self, pdf, self.notice.say).start(number or "Draft certificate")

        self._print.setEnabled(False)
        run_in_background(self, lambda _: pdf_copy(store, run, number), send, self._fail)

    def _ask_pdf(self) -> None:
        self._save("Save the certificate", ".pdf", "PDF (*.pdf)", pdf_copy)

    def _ask_dcc(self) -> None:
        self._save("Save the digital certificate", ".xml", "XML (*.xml)", dcc_copy)

    def _save(
        self, title: str, suffix: str, kinds: str, copy: Callable[[Store, Run, str], bytes]
    ) -> None:
        run, store = self._run, self._store
        assert run is not None
        number = self._chosen.number if self._chosen else ""
        name = number or re.sub(r"[^\w.-]+", "-", f"draft {details_of(run).serial[:40]}".strip())
        offered = Path(store.settings.get(_FOLDER, "")) / f"{name}{suffix}"
        path = ask_save_path(self, title, str(offered), kinds)
        if path is None:
            return

        def write(_: object) -> None:
            write_atomically(path, copy(store, run, number))
            store.settings.put(_FOLDER, str(path.parent))

        def written(_: None) -> None:
            self.notice.say(f"Saved {path.name}.", "good")
            self.saved.emit(str(path))

        self.notice.say("Saving…")
        run_in_background(self, write, written, self._fail)

    def _open_issue(self) -> None:
        """Or amend, where there is a certificate."""
        run, store = self._run, self._store
        assert run is not None
        number = self._chosen.number if self._chosen else ""
        for each in (self._issue, self._amend):
            each.setEnabled(False)
        run_in_background(self, lambda _: gather(store, run, number), self._ask, self._fail)

    def _ask(self, offer: Offer) -> None:
        if self._run is None or self._run.id != offer.record.run.id:
            return
        self._enable()
        dialog = IssueDialog(self._store, offer, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.issued.connect(self._was_issued)
        dialog.open()

    def _open_withdraw(self) -> None:
        run, chosen = self._run, self._chosen
        assert run is not None
        assert chosen is not None
        dialog = WithdrawDialog(self._store, chosen.number, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self.show_run(run))
        dialog.open()

    def _was_issued(self, number: str) -> None:
        assert self._run is not None
        self.show_run(self._run)
        self.notice.say(f"Issued {number}. Save its PDF to send it.", "good")
        self._save_pdf.setFocus()
        self.issued.emit(number)

    def _open_verify(self) -> None:
        dialog = VerifyDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _fail(self, message: str) -> None:
        self.notice.say(message, "bad")
        self._enable()


def _standing(chosen: IssuedCertificate | None, *, simulated: bool) -> str:
    if chosen is None:
        issuing = "a practice number; it stays marked SIMULATED" if simulated else "a number"
        return f"Marked DRAFT on every page. Issuing gives it {issuing}."
    if not chosen.in_force:
        return f"✗ {standing_words(chosen)}"
    return f"Issued on {day(chosen.issued)}. It never changes: to correct it, amend it."
