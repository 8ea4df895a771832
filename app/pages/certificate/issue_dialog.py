"""Asks what issuing or amending a certificate needs, has it reviewed, and then does it."""

from dataclasses import dataclass, replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLayout, QPushButton, QTabWidget, QWidget

from app.certificate import review
from app.certificate.issuing import Request, amend, issue, issued_record, station_draft
from app.certificate.previous import compare
from app.certificate.requirements import blank_details, laboratory_faults, senseless_details
from app.certificate.sections.front import conformity
from app.certificate.statement import state
from app.pages.certificate.authorising import Authorising
from app.pages.certificate.conformity_form import ConformityForm
from app.pages.certificate.details_form import DetailsForm
from app.pages.certificate.naming import choice, entry
from app.pages.certificate.review_view import ReviewView
from app.pages.certificate.signing_form import SigningForm
from app.store.catalogue import RunSummary
from app.store.certificates import IssuedCertificate
from app.store.store import Store
from core.errors import InputError, WavebenchError
from core.records.certificate import DETAIL_NAMES, CertificateRecord
from core.records.laboratory import Customer
from core.records.run import Run
from core.records.wording import day, listed, where
from widgets.background import Job, run_in_background
from widgets.controls import Notice, button, column, label, row
from widgets.forgiving import FormDialog

_DETAILS, _CONFORMITY, _REVIEW = range(3)


@dataclass(frozen=True)
class Offer:
    """What the dialog starts from. It is slow to gather, so a worker does that."""

    record: CertificateRecord
    """A draft to issue, or a certificate to amend."""
    concerns: review.Review
    from_other_runs: review.Review
    customers: list[Customer]
    earlier: list[RunSummary]
    replaceable: list[IssuedCertificate]


def gather(store: Store, run: Run, number: str = "") -> Offer:
    record = station_draft(store, run)
    if number:
        old = issued_record(store, number)
        now = station_draft(store, run, old.as_found)
        record = old.model_copy(
            update={"laboratory": now.laboratory, "void_certificates": now.void_certificates}
        )
    return Offer(
        record,
        review.concerns(record),
        review.from_other_runs(store, run, compare(store, run.id, state(record))),
        store.customers.all(),
        store.runs.earlier_of_item(run.id),
        [] if number else store.certificates.replaceable_by(run.id),
    )


class IssueDialog(FormDialog):
    issued = Signal(str)

    def __init__(self, store: Store, offer: Offer, parent: QWidget) -> None:
        super().__init__(parent)
        record = offer.record
        self._store, self._record, self._concerns = store, record, offer.concerns
        self._from_other_runs = offer.from_other_runs
        self._busy = False
        self._loading: Job | None = None
        self.setWindowTitle("Issue certificate" if record.draft else f"Amend {record.number}")
        self.notice, self._review = Notice(), ReviewView()
        self._details = DetailsForm(record, offer.customers, offer.earlier)
        self._conformity, self._signing = ConformityForm(record), SigningForm(store.settings)
        self._tabs = QTabWidget()
        self._tabs.setObjectName("stages")
        self._tabs.addTab(self._details, "1  Details")
        optional = _halves(column(self._conformity, None), column(self._signing, None))
        self._tabs.addTab(optional, "2  Conformity and signature")
        last = _halves(column(self._review), self._authorising_form(offer))
        self._tabs.addTab(last, "3  Review and authorise")
        self._cancel = button("Cancel", self.reject, name="cancel")
        self._next = button("Next", self._go_on, name="next", look="primary")
        action = "Issue" if record.draft else "Issue amendment"
        self._go = button(action, self._issue, name="confirm", look="primary")
        foot = row(
            label(_consequence(record), "muted", wrap=True), self._cancel, self._next, self._go
        )
        foot.setStretch(0, 1)
        self.setLayout(layout := column(self._tabs, self.notice, foot, margin=12))
        layout.setStretch(0, 1)
        # Issuing cannot be undone, so Enter in a field must not do it.
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        self.resize(940, 480)
        self._tabs.currentChanged.connect(self._show_stage)
        self._details.as_found.currentIndexChanged.connect(self._load_as_found)
        self._show_stage()
        self.notice.say(" ".join(laboratory_faults(record)), "warning")

    def reject(self) -> None:
        # The work takes under a second, and a certificate that is being stored cannot be recalled.
        if not self._busy:
            super().reject()

    def _authorising_form(self, offer: Offer) -> QFormLayout:
        record = self._record
        self._form = form = QFormLayout()
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._replaces = choice("replaces")
        self._replaces.addItem("No certificate", "")
        for each in offer.replaceable:
            words = f"{each.number} of {day(each.issued)}{', withdrawn' * (not each.in_force)}"
            self._replaces.addItem(words, each.number)
        self._replaces.setCurrentIndex(0)
        self._replaces.setToolTip("Only if that certificate was wrong, and this run repeats it")
        self._replaces.currentIndexChanged.connect(self._show_stage)
        printed = "printed on the certificate"
        self._waiver = entry("waiver", next(iter(record.waivers.values()), ""), printed)
        self._untraced = entry("traceability", record.traceability_reason, printed)
        self._reason = entry("reason", hint=printed)
        self._change = entry("change", hint="corrected details are listed for you")
        form.addRow("Why limits are left out", self._waiver)
        form.addRow("Why traceability is lacking", self._untraced)
        form.addRow("Replaces", self._replaces)
        form.setRowVisible(self._replaces, bool(offer.replaceable))
        form.addRow("Why it is replaced", self._reason)
        form.addRow("Other changes", self._change)
        self._authorising = Authorising(form, record.laboratory)
        return form

    @property
    def _replaced(self) -> str:
        return self._record.number or str(self._replaces.currentData())

    def _go_on(self) -> None:
        if self._stage_is_sound(self._tabs.currentIndex()):
            self._tabs.setCurrentIndex(self._tabs.currentIndex() + 1)

    def _stage_is_sound(self, stage: int) -> bool:
        """Otherwise it is shown, with what it lacks."""
        try:
            typed = self._record.model_copy(update={"details": self._details.details()})
            if stage == _DETAILS and (blank := blank_details(typed)):
                self._tabs.setCurrentIndex(stage)
                self._details.focus(blank[0])
                raise InputError(f"Fill in: {listed([DETAIL_NAMES[key] for key in blank])}.")
            for key, fault in senseless_details(typed.details).items() if stage == _DETAILS else ():
                self._tabs.setCurrentIndex(stage)
                self._details.focus(key)
                raise InputError(fault)
            if stage == _CONFORMITY:
                self._conformity.specification()
        except InputError as error:
            self._tabs.setCurrentIndex(stage)
            self.notice.say(str(error), "bad")
            return False
        self.notice.say("")
        return True

    def _show_stage(self) -> None:
        reviewing = self._tabs.currentIndex() == _REVIEW
        self._next.setVisible(not reviewing)
        self._go.setVisible(reviewing)
        self._form.setRowVisible(self._waiver, review.OMITTED in self._concerns)
        self._form.setRowVisible(self._untraced, review.GAPS in self._concerns)
        for field in (self._reason, self._change):
            self._form.setRowVisible(field, bool(self._replaced))
        if reviewing:
            rest = {"What it states": self._summary()} | review.background(self._record.run)
            self._review.show_review(self._from_other_runs | self._concerns, rest)

    def _summary(self) -> list[str]:
        details = self._details.details()
        item = ", ".join(filter(None, (details.description, details.model, details.serial)))
        lines = [f"{item}, for {details.customer or 'no customer'}."]
        try:
            record = self._record.model_copy(
                update={"specification": self._conformity.specification()}
            )
        except InputError as error:
            return [*lines, str(error)]
        statement = state(record)
        if verdict := conformity(record, statement):
            lines.append(verdict["verdict"])
        headline = next(iter(statement.values()))
        return lines + [f"{s.figure.label} at {where(s.point)}: {s}" for s in headline]

    def _load_as_found(self) -> None:
        store, record, run_id = self._store, self._record, self._details.as_found.currentData()

        def load(_: object) -> tuple[CertificateRecord, review.Review]:
            now = station_draft(store, record.run, store.runs.load(run_id) if run_id else None)
            both = record.model_copy(
                update={"as_found": now.as_found, "void_certificates": now.void_certificates}
            )
            return both, review.concerns(both)

        def loaded(found: tuple[CertificateRecord, review.Review]) -> None:
            self._record, self._concerns = found
            self._go.setEnabled(True)
            self._show_stage()

        if self._loading is not None:
            self._loading.cancel()
        self._go.setEnabled(False)
        self._loading = run_in_background(self, load, loaded, self._failed)

    def _request(self) -> Request:
        record = self._record
        waivers, reason = record.waivers, self._waiver.text()
        if reason != next(iter(waivers.values()), ""):
            waivers = {}
        request = replace(
            self._authorising.request(),
            details=self._details.details(),
            specification=self._conformity.specification(),
            waivers=dict.fromkeys(record.omitted, reason) | waivers,
            traceability_reason=self._untraced.text() if review.GAPS in self._concerns else "",
            as_found=record.as_found.id if record.as_found else "",
        )
        return self._signing.signed(request)

    def _issue(self) -> None:
        store, run_id, replaced = self._store, self._record.run.id, self._replaced
        reason, change = self._reason.text(), self._change.text()
        if not (self._stage_is_sound(_DETAILS) and self._stage_is_sound(_CONFORMITY)):
            return
        try:
            request = self._request()
        except WavebenchError as error:
            self.notice.say(str(error), "bad")
            return

        def work(_: object) -> IssuedCertificate:
            if not replaced:
                return issue(store, run_id, request)
            return amend(store, replaced, request, reason=reason, change=change, run_id=run_id)

        self._set_busy(True)
        self.notice.say("Issuing…")
        run_in_background(self, work, self._succeeded, self._failed)

    def _set_busy(self, busy: bool) -> None:
        self._busy = busy
        for widget in (self._tabs, self._go, self._cancel):
            widget.setEnabled(not busy)

    def _succeeded(self, certificate: IssuedCertificate) -> None:
        self._busy = False
        self.accept()
        self.issued.emit(certificate.number)

    def _failed(self, message: str) -> None:
        self._set_busy(False)
        self.notice.say(message, "bad")


def _halves(left: QLayout, right: QLayout) -> QWidget:
    page, layout = QWidget(), row(margin=8)
    layout.addLayout(left, 6)
    layout.addLayout(right, 5)
    layout.setSpacing(14)
    page.setLayout(layout)
    return page


def _consequence(record: CertificateRecord) -> str:
    if record.simulated:
        return "This run is simulated: it gets a practice number, and stays marked SIMULATED."
    if record.draft:
        return "An issued certificate never changes, and the run's steps can no longer be redone."
    return f"The amendment gets a new number and cites {record.number}, which is kept as it is."
