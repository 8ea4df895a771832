"""The first rows of a table, under a choice of what each column holds."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from core.files.tables.columns import (
    LIMITS,
    RECTANGULAR,
    UNITS,
    UNSETTLED,
    Column,
    Role,
    unit_named,
)
from core.files.tables.table import Table

_ROWS_SHOWN = 200
_CHOICES = ("Holds", "Unit", "Stated as")


class MappingPreview(QTableWidget):
    changed = Signal()

    def __init__(self, roles: Sequence[Role]) -> None:
        super().__init__()
        self._roles = roles
        self._headings: tuple[str, ...] = ()
        self._boxes: list[tuple[QComboBox, ...]] = []
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("The file and its columns")

    def show_table(self, table: Table, columns: Sequence[Column]) -> None:
        rows = table.rows[:_ROWS_SHOWN]
        self.clear_table()
        self._headings = table.headings
        self.setColumnCount(len(columns))
        self.setRowCount(len(_CHOICES) + len(rows))
        self.setHorizontalHeaderLabels(
            [f"{n}: {h[:40]}" if h else str(n) for n, h in enumerate(table.headings, start=1)]
        )
        self.setVerticalHeaderLabels([*_CHOICES, *(f"Line {row.line}" for row in rows)])
        for index, column in enumerate(columns):
            self._boxes.append(tuple(self._box(at, index) for at in range(len(_CHOICES))))
            self._offer(index, column)
            for at, row in enumerate(rows, start=len(_CHOICES)):
                self.setItem(at, index, QTableWidgetItem(row.cell(index)))
            self.setColumnWidth(index, self._boxes[index][0].sizeHint().width())
        self._hide_unused()

    def clear_table(self) -> None:
        self._boxes = []
        self.setRowCount(0)
        self.setColumnCount(0)

    def columns(self) -> tuple[Column, ...]:
        return tuple(
            Column(Role(role.currentText()), unit.currentData() or "", coverage.currentData() or "")
            for role, unit, coverage in self._boxes
        )

    def _box(self, at: int, index: int) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(f"Column {index + 1}: {_CHOICES[at]}")
        box.setPlaceholderText("Choose…")
        box.activated.connect(lambda: self._chosen(at, index))
        self.setCellWidget(at, index, box)
        return box

    def _chosen(self, at: int, index: int) -> None:
        if at == 0:
            column = self.columns()[index]
            unit = column.unit if column.unit in UNITS.get(column.role, ()) else ""
            unit = unit or unit_named(self._headings[index], column.role)
            self._offer(index, Column(column.role, unit, column.coverage))
            self._hide_unused()
        self.changed.emit()

    def _offer(self, index: int, column: Column) -> None:
        coverages = [RECTANGULAR, "k = 1", "k = 2", "k = 3"] if column.role in LIMITS else []
        if coverages and column.coverage not in ("", *coverages):
            coverages.append(column.coverage)
        roles = [r.value for r in self._roles if r not in UNSETTLED or column.role is r]
        for box, choices, chosen in zip(
            self._boxes[index],
            (roles, UNITS.get(column.role, ()), coverages),
            (column.role.value, column.unit, column.coverage),
            strict=True,
        ):
            box.clear()
            for choice in choices:
                box.addItem("Limit (rectangular)" if choice == RECTANGULAR else choice, choice)
            box.setPlaceholderText("Choose…" if choices else " ")
            box.setCurrentIndex(box.findData(chosen))
            box.setEnabled(bool(choices))

    def _hide_unused(self) -> None:
        self.setRowHidden(2, not any(column.role in LIMITS for column in self.columns()))
