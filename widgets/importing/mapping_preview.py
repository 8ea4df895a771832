"""The first rows of a table, under a choice of what each column holds."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from core.files.tables.columns import (
    ASPECTS,
    LIMITS,
    RECTANGULAR,
    UNITS,
    Mapping,
    Role,
)
from core.files.tables.mapping import with_role
from core.files.tables.table import Table
from widgets.controls import tooltip
from widgets.forgiving import ChoiceBox

_ROWS_SHOWN = 200
_FOOTERS_SHOWN = 20
_CHOICES = ("Holds", "Unit", "Stated as")
_COVERAGES = (RECTANGULAR, "k = 1", "k = 1.96", "k = 2", "k = 3")
_LEAST_WIDTH = 110


class MappingPreview(QTableWidget):
    """A guess that is still to be confirmed has a question mark. A row's tick leaves it in."""

    changed = Signal()

    def __init__(self, roles: Sequence[Role]) -> None:
        super().__init__()
        self.mapping = Mapping(())
        self._roles = roles
        self._stepping = (-1, self.mapping, self.mapping)
        """The column whose role was last changed, with the mapping after and before."""
        self._table: Table | None = None
        self._boxes: list[list[ChoiceBox]] = []
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("The file and its columns")
        self.itemChanged.connect(self._ticked)

    def show_table(self, table: Table, mapping: Mapping) -> None:
        self.clear_table()
        footer = len(table.rows) - _FOOTERS_SHOWN
        rows = [
            row
            for at, row in enumerate(table.rows)
            if at < _ROWS_SHOWN or at >= footer or row.line in mapping.left_out
        ]
        self.setColumnCount(len(table.headings))
        self.setRowCount(len(_CHOICES) + len(rows))
        self.setVerticalHeaderLabels([*_CHOICES, *(table.place(r.line).capitalize() for r in rows)])
        for index, heading in enumerate(table.headings):
            item = QTableWidgetItem(f"{index + 1}: {heading[:32]}" if heading else str(index + 1))
            item.setToolTip(tooltip(heading))
            self.setHorizontalHeaderItem(index, item)
            self._boxes.append([self._box(at, index) for at in range(len(_CHOICES))])
            for at, row in enumerate(rows, start=len(_CHOICES)):
                self.setItem(at, index, item := QTableWidgetItem(row.cell(index)))
                if index == 0:
                    is_out = row.line in mapping.left_out
                    item.setCheckState(Qt.CheckState.Unchecked if is_out else Qt.CheckState.Checked)
                    item.setData(Qt.ItemDataRole.UserRole, row.line)
                    item.setToolTip("Clear the tick to leave out this row.")
        self._table = table
        self.show_mapping(mapping)
        doubtful = (index for index, column in enumerate(mapping.columns) if column.doubts)
        self.scrollTo(self.model().index(0, next(doubtful, 0)))

    def clear_table(self) -> None:
        self._table, self._boxes = None, []
        self.setRowCount(0)
        self.setColumnCount(0)

    def _box(self, at: int, index: int) -> ChoiceBox:
        box = ChoiceBox()
        box.setAccessibleName(f"Column {index + 1}: {_CHOICES[at]}")
        box.activated.connect(lambda: self._chosen(at, index))
        self.setCellWidget(at, index, box)
        return box

    def _chosen(self, at: int, index: int) -> None:
        choice, mapping = self._boxes[index][at].currentData(), self.mapping
        column = mapping.columns[index].settled(ASPECTS[at])
        if at == 1:
            column = replace(column, unit=choice)
        elif at == 2:
            column = replace(column, coverage=choice)
        elif self._table is not None and (role := Role(choice)) is not column.role:
            # An arrow key steps through roles, and must not take each from its column for good.
            stepping = self._stepping if self._stepping[:2] == (index, mapping) else None
            start = stepping[2] if stepping else mapping
            mapping = with_role(self._table, start, index, role)
            column, self._stepping = mapping.columns[index], (index, mapping, start)
        self.show_mapping(mapping.with_column(index, column))
        self.changed.emit()

    def _ticked(self, item: QTableWidgetItem) -> None:
        if self._table is not None:
            line, lines = {item.data(Qt.ItemDataRole.UserRole)}, self.mapping.left_out
            is_in = item.checkState() is Qt.CheckState.Checked
            self.mapping = replace(self.mapping, left_out=lines - line if is_in else lines | line)
            self.changed.emit()

    def show_mapping(self, mapping: Mapping) -> None:
        self.mapping = mapping
        for index, column in enumerate(self.mapping.columns):
            roles = [r.value for r in self._roles if r is not Role.FACTOR or column.role is r]
            coverages = dict.fromkeys([*_COVERAGES, column.coverage or RECTANGULAR])
            offers = roles, UNITS.get(column.role, ()), coverages if column.role in LIMITS else ()
            chosen = column.role.value, column.unit, column.coverage
            widths = [_LEAST_WIDTH, self.horizontalHeader().sectionSizeHint(index)]
            for box, aspect, choices, choice in zip(
                self._boxes[index], ASPECTS, offers, chosen, strict=True
            ):
                box.clear()
                if aspect in dict(column.doubts):
                    box.addItem(f"{choice} ?", choice)
                for each in choices:
                    box.addItem("Limit (rectangular)" if each == RECTANGULAR else each, each)
                box.setPlaceholderText("Choose…" if choices else " ")
                box.setCurrentIndex(box.findData(choice))
                box.setEnabled(bool(choices))
                box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
                widths.append(box.fontMetrics().horizontalAdvance(box.currentText()) + 48)
            self.setColumnWidth(index, max(widths))
        self.setRowHidden(2, self.mapping.find(*LIMITS) is None)
