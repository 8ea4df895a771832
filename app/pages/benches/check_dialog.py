"""Takes the technician through a bench check."""

import math
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStackedWidget,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from app.pages.benches import check_history
from app.pages.benches.check_worker import CheckWorker
from app.pages.benches.draft import all_roles
from app.pages.benches.fields import named
from app.running.events import Ended, Event
from app.session import Session
from core.errors import InputError, WavebenchError
from core.procedure.roles import SOURCE
from core.quantities.parse import parse_frequency, parse_power
from core.records.bench import BenchSetup
from hardware.checking.check import Plan, checkable, highest_level_dbm, require_possible
from hardware.checking.report import Finding, Report, Verdict
from hardware.checking.rig import Prompt
from hardware.guard import RFState
from widgets.controls import Notice, ask_save_path, button, column, label, row, set_look
from widgets.forgiving import FormDialog, PressGate

if TYPE_CHECKING:
    from app.running.runner import Runner

_INTRODUCTION = (
    "This takes about ten minutes. Each meter goes straight on the generator's output, at a level "
    "that harms nothing. Have a cable ready and, for a network analyser, a short and a load."
)
_SIGNS = {Verdict.PASSED: "✓", Verdict.FAILED: "✗", Verdict.UNCHECKED: "–"}
_RF = {RFState.ON: "● RF IS ON", RFState.OFF: "○ RF is off", RFState.ALARM: "⚠ RF MAY BE ON"}


class CheckDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, setup: BenchSetup) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Check the bench: {setup.name}")
        self.resize(940, 500)
        self._session, self._setup, self._bench_before = session, setup, session.bench
        self._roles = [role for role in checkable(setup, all_roles()) if role != SOURCE]
        self._worker: CheckWorker | None = None
        self._report: Report | None = None
        self._gate = PressGate()
        self._closing = False

        self._instruction = named(label(_INTRODUCTION, "instruction", wrap=True), "prompt", "Step")
        self._entry = named(QLineEdit(), "entry", "Reading")
        self._notice = named(Notice(), "check_outcome", "Outcome")
        self._rf = named(label(), "check_rf", "RF state")
        self._rf.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._rf.setMinimumWidth(170)
        self._go = button("Start", self._go_on, name="go", look="primary")
        self._other = button("", lambda: self._answer(None), name="otherwise")
        self._save = button("Save a copy…", self._save_copy, name="save_report")
        self._stop = button("RF OFF, and stop", session.rf_off, name="stop_check", look="stop")
        self._close = button("Close", self.reject, name="close_check")
        for each in (self._other, self._save, self._stop, self._close):
            each.setAutoDefault(False)
        self._go.setDefault(True)
        for hidden in (self._entry, self._other, self._save, self._stop, self._rf):
            hidden.hide()
        self._views = QStackedWidget()
        self._views.addWidget(self._form())
        self._views.addWidget(self._table())
        foot = row(self._stop, self._rf, None, self._save, self._close, self._other, self._go)
        layout = column(self._instruction, self._entry, self._notice, self._views, foot, margin=14)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        session.changed.connect(self._show_rf)

    def has_entries(self) -> bool:
        return self._worker is not None

    def reject(self) -> None:
        """Closes only once the check has ended, with RF off."""
        if self._worker is None:
            super().reject()
        else:
            self._closing = True
            self._session.rf_off()

    def _form(self) -> QWidget:
        self._frequency = named(
            QLineEdit(placeholderText="Such as 1 GHz"), "frequency", "Frequency"
        )
        self._level = named(QLineEdit(f"{highest_level_dbm(self._setup):g} dBm"), "level", "Level")
        self._ticks = named(QListWidget(), "to_check", "Instruments to check")
        for role in self._roles:
            item = QListWidgetItem(f"{role.label}, at {self._setup.roles[role.name].address}")
            item.setCheckState(Qt.CheckState.Checked)
            self._ticks.addItem(item)
        form = QWidget()
        fields = QFormLayout(form)
        fields.setContentsMargins(0, 0, 0, 0)
        fields.addRow("Frequency", self._frequency)
        fields.addRow("Level from the generator", self._level)
        fields.addRow("Instruments to check", self._ticks)
        return form

    def _table(self) -> QTableWidget:
        self._findings = table = named(QTableWidget(0, 4), "findings", "Findings")
        table.setHorizontalHeaderLabels(["Instrument", "Test", "Outcome", "What was found"])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.setShowGrid(False)
        table.setAlternatingRowColors(True)
        table.verticalHeader().hide()
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header = table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setStretchLastSection(True)
        for place, width in enumerate((150, 170, 125)):
            header.resizeSection(place, width)
        return table

    def _go_on(self) -> None:
        if self._worker is not None:
            self._answer(self._entry.text())
            return
        try:
            plan = self._plan()
        except InputError as error:
            self._notice.say(str(error), "bad")
            return
        self._worker = worker = CheckWorker(self._session.store, self._setup, plan)
        worker.asked.connect(self._show_prompt)
        worker.busy.connect(self._show_work)
        worker.noted.connect(self._show_finding)
        self._views.setCurrentIndex(1)
        self._stop.show()
        self._close.hide()
        self._show_work("Starting")
        self._session.use_bench(self._setup)
        self._session.start(lambda hear: cast("Runner", worker.prepare(hear)), self._heard)

    def _plan(self) -> Plan:
        if self._session.active:
            raise InputError("A run is open. Pause or finish it, and then start the check.")
        if not self._frequency.text().strip():
            raise InputError("Enter a frequency that the generator and every sensor cover.")
        ticked = [
            role
            for place, role in enumerate(self._roles)
            if self._ticks.item(place).checkState() is Qt.CheckState.Checked
        ]
        plan = Plan(
            tuple(ticked),
            tuple(role for role in self._roles if role not in ticked),
            parse_frequency(self._frequency.text()),
            round(10 * math.log10(parse_power(self._level.text()) / 1e-3), 2),
        )
        require_possible(self._setup, plan)
        return plan

    def _answer(self, text: str | None) -> None:
        if self._worker is not None and self._go.isEnabled() and self._gate.admits():
            self._show_work("Working")
            self._worker.answer(text)

    def _show_prompt(self, prompt: Prompt) -> None:
        self._gate.shown()
        self._instruction.setText(prompt.text)
        self._notice.say(prompt.problem, "bad")
        if not prompt.problem:
            self._entry.clear()
        self._entry.setPlaceholderText(f"Such as {prompt.example}")
        self._entry.setVisible(bool(prompt.example))
        self._other.setText(prompt.otherwise)
        self._other.setVisible(bool(prompt.otherwise))
        self._go.setText(prompt.action)
        self._go.setEnabled(True)
        (self._entry if prompt.example else self._go).setFocus()

    def _show_work(self, text: str) -> None:
        self._instruction.setText(f"{text}…")
        self._notice.say("")
        # Not left to pass to RF OFF, where the space bar would press it.
        self.setFocus()
        self._go.setEnabled(False)
        self._entry.hide()
        self._other.hide()

    def _show_finding(self, finding: Finding) -> None:
        place = self._findings.rowCount()
        self._findings.insertRow(place)
        outcome = f"{_SIGNS[finding.verdict]} {finding.verdict}"
        for index, text in enumerate((finding.subject, finding.test, outcome, finding.detail)):
            item = QTableWidgetItem(text)
            font = item.font()
            font.setBold(finding.verdict is Verdict.FAILED)
            item.setFont(font)
            self._findings.setItem(place, index, item)
        self._findings.scrollToBottom()

    def _show_rf(self) -> None:
        self._rf.setText(_RF.get(self._session.rf, "") if self._views.currentIndex() else "")
        set_look(self._rf, "rf-off" if self._session.rf is RFState.OFF else "rf-on")
        self._rf.setVisible(bool(self._rf.text()))

    def _heard(self, event: Event) -> None:
        if not isinstance(event, Ended) or self._worker is None:
            return
        self._report, self._worker = self._worker.report, None
        if self._session.rf is not RFState.ALARM:
            self._session.use_bench(self._bench_before)
            self._stop.hide()
        for each in (self._go, self._other, self._entry):
            each.hide()
        self._go.setEnabled(False)
        self._close.show()
        if self._report is None:
            self._instruction.setText("The check could not be made.")
            self._notice.say(str(event.error), "bad")
        else:
            self._show_report(self._report)
        if self._closing and self._session.rf is not RFState.ALARM:
            self.reject()

    def _show_report(self, report: Report) -> None:
        again = " Put the amplifier back." if self._setup.amplifier_gain_db > 0 else ""
        self._instruction.setText(report.summary + again)
        self._save.show()
        verdicts = [finding.verdict for finding in report.findings]
        if Verdict.FAILED in verdicts:
            self._findings.selectRow(verdicts.index(Verdict.FAILED))
        try:
            path = check_history.keep(self._session.store, self._setup, report)
        except WavebenchError as error:
            self._notice.say(str(error), "bad")
            return
        self._notice.say(f"The report, with the traffic, is kept as {path}.")

    def _save_copy(self) -> None:
        assert self._report is not None
        kinds = "Text, for reading (*.txt);;Report that can be replayed (*.json)"
        if path := ask_save_path(self, "Save the report", "bench-check.txt", kinds):
            as_json = path.suffix.lower() == ".json"
            try:
                check_history.write(
                    path, self._report.model_dump_json() if as_json else self._report.text()
                )
            except InputError as error:
                self._notice.say(str(error), "bad")
            else:
                self._notice.say(f"Saved as {path}.", "good")
