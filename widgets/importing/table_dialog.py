"""Import a calibration table or a frequency list, with a preview of how it is understood."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QTableWidget, QWidget

from core.files.tables.columns import Mapping, Role
from core.files.tables.mapping import guess_mapping, only_frequency, questions
from core.files.tables.points import (
    CalibrationTable,
    FrequencyList,
    calibration_questions,
    calibration_table,
    frequency_list,
)
from core.files.tables.table import Table, parse_table, read_tables
from core.quantities.display import format_frequency, format_quantity
from widgets.background import Progress
from widgets.controls import ask_open_path, button, column, label, row
from widgets.importing.dialog import ImportDialog
from widgets.importing.mapping_preview import MappingPreview
from widgets.importing.paste_table import PasteTable

_KINDS = "Tables (*.csv *.tsv *.txt *.dat *.prn *.xlsx *.xlsm);;All files (*)"
_HEADINGS = ("Frequency", "Factor", "Factor's uncertainty", "Reflection", "Its uncertainty")
_ROWS_SHOWN = 200


class TableImportDialog(ImportDialog):
    """Once accepted, `frequencies_hz` is set, and so is `calibration` unless `frequencies_only`."""

    def __init__(self, parent: QWidget | None = None, *, frequencies_only: bool = False) -> None:
        what = "a frequency list" if frequencies_only else "a calibration table"
        super().__init__(f"Import {what}", parent)
        if not frequencies_only:
            self.resize(1180, 640)
        self.calibration: CalibrationTable | None = None
        self.frequencies_hz: tuple[float, ...] = ()
        self._frequencies_only = frequencies_only
        self._tables: list[tuple[Table, Mapping]] = []
        self.source = QComboBox(placeholderText="No table yet")
        self.source.setAccessibleName("File or sheet")
        self.source.activated.connect(self._show_table)
        self.decimal_mark = QComboBox()
        for text, mark in (("Not known", None), ("Point: 1.5", "."), ("Comma: 1,5", ",")):
            self.decimal_mark.addItem(text, mark)
        self.decimal_mark.activated.connect(self._interpret)
        mark_label = label("&Decimal mark")
        mark_label.setBuddy(self.decimal_mark)
        self.preview = MappingPreview(
            [Role.IGNORED, Role.FREQUENCY] if frequencies_only else [*Role]
        )
        self.preview.changed.connect(self._interpret)
        self.understood = PasteTable(_HEADINGS[: 1 if frequencies_only else None], rows=0)
        self.understood.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.understood.setTabKeyNavigation(False)
        top = row(
            button("&Open file…", self._choose, name="open"),
            button("&Paste", self._paste, name="paste"),
            self.source,
            mark_label,
            self.decimal_mark,
        )
        top.setStretchFactor(self.source, 1)
        layout = column(
            top,
            label("As in the file", "heading"),
            self.preview,
            label("As understood", "heading"),
            self.understood,
            self.notice,
            self.buttons,
            margin=12,
        )
        layout.setStretchFactor(self.preview, 3)
        layout.setStretchFactor(self.understood, 2)
        self.setLayout(layout)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self._paste)
        self.notice.say("Open a CSV, text or xlsx file, or paste cells copied from a spreadsheet.")

    def load(self, *paths: Path) -> None:
        self._read(lambda: [table for path in paths for table in read_tables(path)])

    def load_text(self, text: str) -> None:
        self._read(lambda: [parse_table(text)])

    def _choose(self) -> None:
        if path := ask_open_path(self, self.windowTitle(), _KINDS):
            self.load(path)

    def _paste(self) -> None:
        self.load_text(QGuiApplication.clipboard().text())

    def _read(self, read: Callable[[], list[Table]]) -> None:
        self._tables = []
        self.source.clear()
        self.preview.clear_table()
        self._forget()
        self.notice.say("Reading…")
        self._start(lambda _: [(table, guess_mapping(table)) for table in read()], self._loaded)

    def _loaded(self, tables: list[tuple[Table, Mapping]]) -> None:
        self._tables = tables
        self.source.addItems([table.name for table, _ in tables])
        self.source.setCurrentIndex(0)
        self._show_table()

    def _show_table(self) -> None:
        table, mapping = self._tables[self.source.currentIndex()]
        mapping = only_frequency(mapping) if self._frequencies_only else mapping
        self.decimal_mark.setCurrentIndex((None, ".", ",").index(mapping.decimal_mark))
        self.preview.show_table(table, mapping.columns)
        self._interpret()

    def _interpret(self) -> None:
        if not self._tables:
            return
        table, _ = self._tables[self.source.currentIndex()]
        mapping = Mapping(self.preview.columns(), self.decimal_mark.currentData())
        frequencies_only = self._frequencies_only

        def work(_: Progress) -> list[str] | CalibrationTable | FrequencyList:
            if frequencies_only:
                return questions(table, mapping) or frequency_list(table, mapping)
            return calibration_questions(table, mapping) or calibration_table(table, mapping)

        self._forget()
        self._start(work, self._interpreted)

    def _interpreted(self, outcome: list[str] | CalibrationTable | FrequencyList) -> None:
        if isinstance(outcome, list):
            self.notice.say("\n".join(["Choose above:", *outcome[:5]]), "warning")
            return
        rows: Sequence[Sequence[str]]
        what = ""
        if isinstance(outcome, FrequencyList):
            self.frequencies_hz = outcome.frequencies_hz
            rows = [[_hertz(value)] for value in self.frequencies_hz[:_ROWS_SHOWN]]
        else:
            self.calibration = outcome
            self.frequencies_hz = tuple(point.frequency_hz or 0.0 for point in outcome.points)
            what = f" of {(outcome.factor_kind or 'reflection').replace('-', ' ')}"
            rows = [
                [
                    _hertz(point.frequency_hz or 0.0),
                    "" if point.factor is None else format_quantity(point.factor),
                    *(point.factor_limit, point.reflection, point.reflection_limit),
                ]
                for point in outcome.points[:_ROWS_SHOWN]
            ]
        self.understood.set_texts(rows)
        count = len(self.frequencies_hz)
        low, high = min(self.frequencies_hz), max(self.frequencies_hz)
        summary = f"{count} points{what}, {_hertz(low)} to {_hertz(high)}."
        if count == 1:
            summary = f"1 point{what}, at {_hertz(low)}."
        shown = f" The first {_ROWS_SHOWN} are shown." if count > _ROWS_SHOWN else ""
        self._ready(summary + shown, outcome.warnings)

    def _forget(self) -> None:
        self.calibration, self.frequencies_hz = None, ()
        self.understood.setRowCount(0)


def _hertz(value: float) -> str:
    return format_frequency(value)
