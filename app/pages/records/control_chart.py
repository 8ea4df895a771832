"""A check standard's control chart, and the buttons that set its limits."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.pages.certificate.naming import entry
from app.pages.records.history import History
from app.store.store import Store
from core.records.control import LEAST_FOR_SCATTER, CheckStandard, PastResult
from widgets.background import Job, run_in_background
from widgets.controls import button, column, confirm, label, row

_INVITATION = (
    "A check standard is a stable item that you measure again and again, to show that the bench is "
    "steady. Its limits are set from the selected run and the item's earlier ones, and Wavebench "
    "warns when a later result leaves them."
)


class ControlChart(QWidget):
    changed = Signal()
    failed = Signal(str)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._standards, self._run_id = store.check_standards, ""
        self._job: Job | None = None
        self.history, self._invitation = History(), label(_INVITATION, "muted", wrap=True)
        self._tolerance = entry("tolerance", hint="tolerance, if any")
        self._tolerance.setAccessibleName("Tolerance")
        self._tolerance.setFixedWidth(130)
        self._tolerance.setToolTip(
            f"Such as 0.3 %. Left blank, the limits come from the scatter of {LEAST_FOR_SCATTER} "
            "runs or more, and otherwise from the uncertainty."
        )
        self._declare = button("", self._set_limits, name="set-limits")
        self._retire = button("Stop checking", self._end, name="retire")
        self.controls = QWidget()
        self.controls.setLayout(row(self._declare, self._tolerance, self._retire))
        self._invitation.setMargin(12)
        self.setLayout(column(self._invitation, self.history))
        self._show((None, []))

    def show_run(self, run_id: str) -> None:
        standards, self._run_id = self._standards, run_id

        def load(_: object) -> tuple[CheckStandard | None, list[PastResult]]:
            standard = standards.of_run(run_id) if run_id else None
            return standard, standards.results(standard) if standard else []

        if self._job is not None:
            self._job.cancel()
        self.controls.setEnabled(False)
        self._job = run_in_background(self, load, self._show, self._fail)

    def _change(self, act: Callable[[], object]) -> None:
        def done(_: object) -> None:
            self.show_run(self._run_id)
            self.changed.emit()

        self.controls.setEnabled(False)
        run_in_background(self, lambda _: act(), done, self._fail)

    def _show(self, found: tuple[CheckStandard | None, list[PastResult]]) -> None:
        self.standard, results = found
        known = self.standard is not None
        self._declare.setText("Set the limits again" if known else "Use as a check standard")
        self._tolerance.setText(self.standard.tolerance if self.standard else "")
        self._invitation.setVisible(not known)
        for widget in (self._retire, self.history):
            widget.setVisible(known)
        self.controls.setEnabled(bool(self._run_id))
        self.history.show_results(results, self._run_id, self.standard)

    def _set_limits(self) -> None:
        standards, run_id, tolerance = self._standards, self._run_id, self._tolerance.text()
        question = (
            "The limits will be set from the selected run and those before it, which are then no "
            "longer judged. Do this only if those results are sound."
        )
        if self.standard is None or confirm(self, question, "Set the limits"):
            self._change(lambda: standards.declare(run_id, tolerance))

    def _end(self) -> None:
        standards, run_id = self._standards, self._run_id
        if confirm(self, "Its limits will be forgotten. Its runs stay.", "Forget the limits"):
            self._change(lambda: standards.retire(run_id))

    def _fail(self, message: str) -> None:
        self.controls.setEnabled(True)
        self.failed.emit(message)
