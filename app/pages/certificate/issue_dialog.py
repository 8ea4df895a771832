"""Asks what issuing or amending a certificate needs, and then does it."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QGroupBox, QLineEdit, QWidget

from app.certificate.issuing import Request, amend, issue
from app.pages.certificate.conformity_form import ConformityForm
from app.pages.certificate.naming import entry, named
from app.store.certificates import IssuedCertificate
from app.store.store import Store
from core.errors import InputError, WavebenchError
from core.records.certificate import DETAIL_NAMES, CertificateRecord, Details, omitted_limits
from widgets.background import run_in_background
from widgets.controls import Notice, ask_open_path, button, column, label, row

_KEY_FILE = "signing key file"


class IssueDialog(QDialog):
    """Issues the draft `record`, or amends it if it has a number."""

    issued = Signal(str)

    def __init__(self, store: Store, record: CertificateRecord, parent: QWidget) -> None:
        super().__init__(parent)
        self._store, self._record = store, record
        self._busy = False
        action = "Issue" if record.draft else "Issue amendment"
        self.setWindowTitle("Issue certificate" if record.draft else f"Amend {record.number}")
        self.notice = Notice()
        left = column(self._details_box(), self._signing_box(), None)
        self._conformity = ConformityForm(record)
        right = column(self._authorising_box(), self._conformity, None)
        columns = row(left, right)
        columns.setStretch(0, 1)
        columns.setStretch(1, 1)
        self._fields = QWidget()
        self._fields.setLayout(columns)
        self._cancel = button("Cancel", self.reject, name="cancel")
        self._go = button(action, self._issue, name="confirm", look="primary")
        warning = label(_consequence(record), "muted", wrap=True)
        foot = row(warning, self._cancel, self._go)
        foot.setStretch(0, 1)
        self.setLayout(column(self._fields, self.notice, foot, margin=14))
        # Issuing cannot be undone, so Enter in a field must not do it.
        for each in (self._cancel, self._go, self._browse):
            each.setAutoDefault(False)
        self.setMinimumWidth(900)
        (self._authoriser if record.draft else self._reason).setFocus()
        if not record.laboratory.name.strip():
            self.notice.say("First enter the laboratory's name on the Laboratory page.", "warning")

    def reject(self) -> None:
        # The work takes under a second, and a certificate that is being stored cannot be recalled.
        if not self._busy:
            super().reject()

    def _details_box(self) -> QGroupBox:
        box = QGroupBox("Item, customer and conditions")
        form = QFormLayout(box)
        self._details = {}
        for key, name in DETAIL_NAMES.items():
            self._details[key] = entry(key, getattr(self._record.details, key))
            form.addRow(name, self._details[key])
        self._details["due"].setPlaceholderText("only if the customer asked for a date")
        return box

    def _authorising_box(self) -> QGroupBox:
        record = self._record
        box = QGroupBox("Authorisation")
        form = QFormLayout(box)
        self._authoriser = named(QComboBox(), "authoriser")
        self._authoriser.setMinimumContentsLength(20)
        self._authoriser.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._authoriser.setEditable(not record.laboratory.people)
        self._authoriser.addItems([p.name for p in record.laboratory.people if p.authorises])
        self._authoriser.setCurrentText(record.authoriser)
        form.addRow("Authorised by", self._authoriser)
        self._reason = entry("reason")
        self._change = entry("change")
        self._change.setPlaceholderText("corrected details are listed for you")
        if not record.draft:
            form.addRow("Why amended", self._reason)
            form.addRow("Other changes", self._change)
        self._waiver = entry("waiver", next(iter(record.waivers.values()), ""))
        if omitted := omitted_limits(record.run):
            words = f"⚠ Left out, and counted as zero: {', '.join(omitted)}."
            form.addRow(label(words, "warning", wrap=True))
            self._waiver.setPlaceholderText("printed on the certificate")
            form.addRow("Waived because", self._waiver)
        return box

    def _signing_box(self) -> QGroupBox:
        self._signing = named(QGroupBox("Sign the PDF", checkable=True), "sign")
        remembered = self._store.settings.get(_KEY_FILE, "")
        self._signing.setChecked(bool(remembered))
        self._key_file = entry("key-file", remembered)
        self._key_file.setAccessibleName("Key file")
        self._browse = button("Choose…", self._choose_key, name="choose-key")
        self._password = entry("password", hint="never stored")
        self._password.setEchoMode(QLineEdit.EchoMode.Password)
        form = QFormLayout(self._signing)
        form.addRow("Key file", row(self._key_file, self._browse))
        form.addRow("Password", self._password)
        return self._signing

    def _choose_key(self) -> None:
        if path := ask_open_path(self, "The laboratory's signing key", "PKCS#12 (*.p12 *.pfx)"):
            self._key_file.setText(str(path))
            self._password.setFocus()

    def _request(self) -> Request:
        waivers, reason = self._record.waivers, self._waiver.text()
        if reason != next(iter(waivers.values()), ""):
            waivers = dict.fromkeys(omitted_limits(self._record.run), reason)
        request = Request(
            authoriser=self._authoriser.currentText(),
            details=Details(**{key: edit.text() for key, edit in self._details.items()}),
            specification=self._conformity.specification(),
            waivers=waivers,
        )
        if not self._signing.isChecked():
            return request
        if not (key_file := self._key_file.text().strip()):
            raise InputError('There is no key to sign with. Choose one, or clear "Sign the PDF".')
        return replace(request, key_file=Path(key_file), password=self._password.text())

    def _issue(self) -> None:
        store, record = self._store, self._record
        reason, change = self._reason.text(), self._change.text()
        try:
            request = self._request()
            store.settings.put(_KEY_FILE, str(request.key_file or ""))
        except WavebenchError as error:
            self.notice.say(str(error), "bad")
            return

        def work(_: object) -> IssuedCertificate:
            try:
                if record.draft:
                    return issue(store, record.run.id, request)
                return amend(store, record.number, request, reason=reason, change=change)
            finally:
                # Even a fault in the program must not leave a dialog that cannot be closed.
                self._busy = False

        self._busy = True
        self._enable(False)
        self.notice.say("Issuing…")
        run_in_background(self, work, self._succeeded, self._failed)

    def _enable(self, enabled: bool) -> None:
        for widget in (self._fields, self._go, self._cancel):
            widget.setEnabled(enabled)

    def _succeeded(self, certificate: IssuedCertificate) -> None:
        self._password.clear()
        self.accept()
        self.issued.emit(certificate.number)

    def _failed(self, message: str) -> None:
        self._enable(True)
        self.notice.say(message, "bad")


def _consequence(record: CertificateRecord) -> str:
    if record.simulated:
        return "This run is simulated: it gets a practice number, and stays marked SIMULATED."
    if record.draft:
        return "An issued certificate never changes, and the run's steps can no longer be redone."
    return f"The amendment gets a new number and cites {record.number}, which is kept as it is."
