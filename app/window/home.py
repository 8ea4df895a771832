"""The home page: the methods, unfinished runs and recent certificates."""

from functools import partial
from typing import cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QSizePolicy, QWidget

from app.pages.records.automatic_backup import AutomaticBackup
from app.pages.records.check_warning import CheckWarning
from app.store.catalogue import RunSummary
from app.store.certificates import IssuedCertificate
from app.store.station import LOST
from app.store.store import Store
from core.methods.method import Method
from core.methods.registry import METHODS, find_method
from core.records.run import RunStatus
from widgets.controls import Notice, button, card, column, label, row
from widgets.text_table import TextTable

_LISTED = 12
_FIRST = "Ready for real work? See what a first certificate needs, and how to get there."


class HomePage(QWidget):
    start = Signal(str)
    open_run = Signal(str)
    open_worksheet = Signal()
    verify = Signal()
    prepare = Signal()
    walk_through = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self.notice, self.trouble = Notice(), Notice()
        self.checks = CheckWarning(store)
        self.backup = AutomaticBackup(store, self)
        self.backup.troubled.connect(self._show_trouble)
        self.unfinished = TextTable[RunSummary](
            "unfinished runs",
            {
                "Started": lambda run: f"{run.started:%Y-%m-%d %H:%M}",
                "Method": lambda run: find_method(run.method).title,
                "Item": _item,
            },
        )
        self.certificates = TextTable[tuple[IssuedCertificate, RunSummary | None]](
            "recent certificates",
            {
                "Number": lambda entry: entry[0].number,
                "Issued": lambda entry: f"{entry[0].issued:%Y-%m-%d}",
                "Standing": lambda entry: _standing(entry[0]),
                "Item": lambda entry: _item(entry[1]) if entry[1] else "",
            },
        )
        self._resume = button("Resume", self._resume_run, name="resume")
        self._open = button("Open", self._open_certificate, name="open-certificate")
        self.unfinished.activated.connect(self._resume_run)
        self.certificates.activated.connect(self._open_certificate)
        top = row(
            label("What do you want to measure?", "title"),
            None,
            button("Open a worksheet…", self.open_worksheet.emit, name="open-worksheet"),
            button("Verify a certificate…", self.verify.emit, name="verify"),
        )
        self.newcomer = card(
            row(
                label(_FIRST, wrap=True),
                button("Read the walk-through", self.walk_through.emit, name="walk-through"),
                button("Prepare a real calibration…", self.prepare.emit, name="prepare"),
            )
        )
        cast(QHBoxLayout, self.newcomer.layout()).setStretch(0, 1)
        cards, lists = row(), row()
        for method in METHODS:
            cards.addWidget(self._card(method), 1)
        for title, table, action in (
            ("Unfinished runs", self.unfinished, self._resume),
            ("Recent certificates", self.certificates, self._open),
        ):
            table.setMinimumHeight(80)
            table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
            lists.addWidget(card(column(row(label(title, "heading"), None, action), table)), 1)
        content = QWidget()
        parts = (top, self.trouble, self.checks, self.notice, cards, self.newcomer, lists)
        content.setLayout(layout := column(*parts, margin=14))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(content)
        self.setLayout(column(scroll))
        for each in (layout, cards, lists):
            each.setSpacing(10)
        layout.setStretch(len(parts) - 1, 1)

    def refresh(self) -> None:
        runs = self._store.runs
        self.checks.refresh()
        self.unfinished.show_rows(runs.search(status=RunStatus.UNFINISHED, limit=_LISTED), select=0)
        issued = self._store.certificates.recent(_LISTED)
        self.certificates.show_rows([(c, runs.summary(c.run_id)) for c in issued], select=0)
        self.newcomer.setHidden(
            bool(runs.search(status=RunStatus.ISSUED, limit=1, simulated=False))
        )
        self._resume.setEnabled(bool(self.unfinished.rows))
        self._open.setEnabled(bool(issued))
        if lost := self._store.settings.get(LOST):
            self._store.settings.put(LOST, [])
            self._show_trouble(
                f"This station has issued certificates up to {', '.join(lost)}, and its records "
                "no longer hold them all. No number will be used again. If there is a newer "
                "backup, restore it in Records."
            )

    def _show_trouble(self, message: str) -> None:
        self.trouble.say(message, "bad")

    def _card(self, method: Method) -> QFrame:
        start = partial(self.start.emit, method.key)
        begin = button("Start", start, name=f"start-{method.key}", look="primary")
        begin.setAccessibleName(f"Start {method.title}")
        begin.setMinimumHeight(32)
        begin.setAutoDefault(True)
        return card(
            column(
                label(method.title, "heading", wrap=True),
                label(method.measures, wrap=True),
                label(f"Needs: {method.needs[0].lower()}{method.needs[1:]}", "muted", wrap=True),
                None,
                begin,
            )
        )

    def _resume_run(self) -> None:
        if (run := self.unfinished.selected) is not None:
            self.open_run.emit(run.id)

    def _open_certificate(self) -> None:
        if (entry := self.certificates.selected) is not None:
            self.open_run.emit(entry[0].run_id)


def _standing(certificate: IssuedCertificate) -> str:
    if certificate.in_force:
        return "In force"
    return "✗ Withdrawn" if certificate.withdrawal else "✗ Replaced"


def _item(run: RunSummary) -> str:
    return f"SIMULATED  {run.item}" if run.simulated else run.item
