"""The editable table of an entry's values against frequency."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView

from app.pages.equipment.fields import FORMS, FREQUENCY, EntryField
from core.errors import InputError
from core.quantities.kinds import Kind, understood
from core.records.equipment import CalibrationPoint, EquipmentKind
from widgets.importing.paste_table import PasteTable

_MOST_ROWS = 20_000


class PointTable(PasteTable):
    """There is always an empty row at the end to type into."""

    table_pasted = Signal(str)
    """What was pasted is not in this table's form, so its columns and units have to be asked."""

    def __init__(self, kind: EquipmentKind) -> None:
        fields = [FREQUENCY, *FORMS[kind].calibration]
        super().__init__([field.label.replace("'s ", "'s\n") for field in fields])
        self._fields = fields
        self.setObjectName("points")
        self.setAccessibleName("Values against frequency")
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for column, field in enumerate(fields):
            if field.kind in (Kind.FREQUENCY, Kind.FRACTION):
                self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
                self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("12.345 GHz") + 12)
        self.cellChanged.connect(self._grow)

    def show_points(self, points: Sequence[CalibrationPoint]) -> None:
        with QSignalBlocker(self):
            self.set_texts([[f.text(getattr(p, f.key)) for f in self._fields] for p in points])
        self._grow()

    def check_room(self, points: Sequence[CalibrationPoint]) -> None:
        if len(points) > _MOST_ROWS:
            raise InputError(
                f"That makes {len(points):,} rows, and an entry holds {_MOST_ROWS:,}. Import a "
                "narrower band, or fewer points."
            )

    def points(self) -> list[CalibrationPoint]:
        """Raises InputError, and goes to the cell at fault."""
        points = []
        for line, cells in enumerate(self.texts()):
            values = {}
            for column, field in enumerate(self._fields if any(cells) else ()):
                try:
                    values[field.key] = _value(field, cells[column])
                except InputError as error:
                    self.setCurrentCell(line, column)
                    self.setFocus()
                    raise InputError(f"Row {line + 1}, {field.label.lower()}: {error}") from error
            if values:
                points.append(CalibrationPoint.model_validate(values))
        return points

    def paste_text(self, text: str) -> None:
        if self.currentColumn() <= 0:
            try:
                _value(FREQUENCY, text.lstrip().partition("\n")[0].partition("\t")[0].strip())
            except InputError:
                self.table_pasted.emit(text)
                return
        with QSignalBlocker(self):
            super().paste_text(text)
        self._grow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # Passed on, the Enter that ends a cell would save the whole entry.
            self.setCurrentCell(
                min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn()
            )
        else:
            super().keyPressEvent(event)

    def _grow(self) -> None:
        last = (self.item(self.rowCount() - 1, column) for column in range(self.columnCount()))
        if any(item and item.text() for item in last):
            self.setRowCount(self.rowCount() + 1)


def _value(field: EntryField, text: str) -> object:
    if field is FREQUENCY and not text:
        raise InputError("It is missing. Give it, or clear the row.")
    if text and field.kind in (Kind.LIMIT, Kind.REFLECTION):
        understood(field.kind, text)
    return field.value(text)
