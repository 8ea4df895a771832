"""The tabs under the register: the selected entry's values, its chain, and what relied on it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from app.pages.equipment.fields import CALIBRATION, FORMS, FREQUENCY, EntryField
from app.pages.records.run_table import run_table
from app.store.store import Store
from core.quantities.display import format_quantity
from core.records.equipment import CalibrationPoint, Equipment, Link
from widgets.background import Job, run_in_background
from widgets.text_table import TextTable


class EntryDetails(QTabWidget):
    failed = Signal(str)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setObjectName("details")
        self._store = store
        self._entry: Equipment | None = None
        self._job: Job | None = None
        self._fields = (FREQUENCY, *CALIBRATION)
        self._points = TextTable[CalibrationPoint](
            "values", {field.label: partial(_shown, field) for field in self._fields}
        )
        self._chain = TextTable[Link](
            "chain",
            {
                "Rests on": lambda link: link.name,
                "Serial number": lambda link: link.serial,
                "Certificate": lambda link: link.certificate or "None",
                "Source": lambda link: "A Wavebench run" if link.run_id else "",
            },
        )
        self._runs = run_table("relied on by")
        self.addTab(self._points, "&Values")
        self.addTab(self._chain, "&Chain of calibrations")
        self.addTab(self._runs, "&Runs and certificates that relied on it")
        self.currentChanged.connect(self._find_runs)

    def show_entry(self, entry: Equipment | None) -> None:
        self._entry = entry
        shown = (FREQUENCY, *FORMS[entry.kind].calibration) if entry else self._fields
        for index, field in enumerate(self._fields):
            self._points.setColumnHidden(index, field not in shown)
        self._points.show_rows(entry.points if entry else ())
        self._chain.show_rows(entry.chain if entry else ())
        self._find_runs()

    def _find_runs(self) -> None:
        if self._job:
            self._job.cancel()
        self._runs.show_rows(())
        if self._entry and self.currentWidget() is self._runs:
            find = partial(self._store.runs.relying_on, self._entry.id)
            self._job = run_in_background(
                self, lambda _: find(), self._runs.show_rows, self.failed.emit
            )


def _shown(field: EntryField, point: CalibrationPoint) -> str:
    if field is FREQUENCY and point.frequency_hz is None:
        return "All"
    if field.key == "factor" and point.factor is not None:
        return format_quantity(point.factor)
    return field.text(getattr(point, field.key))
