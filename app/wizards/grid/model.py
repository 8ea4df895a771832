"""What each cell of the grid shows."""

import math
from bisect import bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import accumulate

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from app.wizards.grid.units import bare, suited_to, with_unit
from core.procedure.plausibility import aimed
from core.procedure.points import Cell, Expected, Point
from core.procedure.readings import Taken, attempt_at, by_cell, value_of
from core.procedure.roles import SOURCE, Role
from core.procedure.steps import Done, Read, Shown
from core.quantities.decibels import to_dbm
from core.quantities.display import format_quantity
from core.records.attempt import Attempt
from widgets.controls import tooltip
from widgets.theme import colours

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_TOP = QModelIndex()


@dataclass(frozen=True)
class Column:
    heading: str
    role: str = ""
    tag: str = ""
    expected: bool = False
    """It holds what the role should read, and not what it did."""


class GridModel(QAbstractTableModel):
    """A point takes one row for each repeat, or for each setting of the generator."""

    def __init__(
        self, step: Read, done: Done, roles: Mapping[str, Role], typed: Collection[str]
    ) -> None:
        super().__init__()
        self.step, self.roles, self.done = step, roles, dict(done)
        self.typed = [role for role in step.roles if role in typed]
        self.active: Point | None = None
        self.verdict = ""
        """Of the active point."""
        self.drafts: dict[tuple[str, Cell], str] = {}
        """What has been typed or pasted and not yet accepted, by point."""
        self.expected: dict[str, Mapping[str, Expected]] = {}
        self._numbers = {point.key: number for number, point in enumerate(step.points)}
        self._lines = [self.lines_taken(point) for point in step.points]
        self._starts = [0, *accumulate(self._lines)]
        first = self.expected_at(step.points[0])
        self.units = {role: self._unit(role, first.get(role)) for role in self.typed}
        self.columns = [Column("Frequency, level" if step.levels else "Frequency")]
        for cell in (cell for cell in step.cells if not cell.line):
            label = roles[cell.role].label
            self.columns.append(
                Column(f"{label}, again" if cell.tag else label, cell.role, cell.tag)
            )
            if cell.role in first and not cell.tag and not step.stairs:
                self.columns.append(Column("Expected", cell.role, expected=True))
        self.columns.append(Column("Check"))

    def point_at(self, row: int) -> Point:
        return self.step.points[bisect_right(self._starts, row) - 1]

    def number_of(self, point: Point) -> int:
        return self._numbers[point.key]

    def row_of(self, point: Point) -> int:
        return self._starts[self.number_of(point)]

    def line_at(self, row: int) -> int:
        return row - self.row_of(self.point_at(row))

    def lines_taken(self, point: Point) -> int:
        attempt = self.attempt(point) if self.step.stairs else None
        return len(attempt.values(SOURCE.name)) if attempt else self.step.repeats

    def set_lines(self, point: Point, count: int) -> None:
        number = self.number_of(point)
        least, most = sorted((count, was := self._lines[number]))
        if count == was:
            return
        begin, end = self.beginInsertRows, self.endInsertRows
        if count < was:
            begin, end = self.beginRemoveRows, self.endRemoveRows
        begin(_TOP, self._starts[number] + least, self._starts[number] + most - 1)
        self._lines[number] = count
        self._starts = [0, *accumulate(self._lines)]
        end()

    def outcome(self, point: Point) -> tuple[Shown, str] | None:
        if self.step.stairs is None or (attempt := self.attempt(point)) is None:
            return None
        return self.step.stairs.outcome(Taken(attempt).lines(*self.step.roles), point)

    def index_of(self, point: Point, cell: Cell) -> QModelIndex:
        places = [(c.role, c.tag, c.expected) for c in self.columns]
        return self.index(
            self.row_of(point) + cell.line, places.index((cell.role, cell.tag, False))
        )

    def attempt(self, point: Point) -> Attempt | None:
        return attempt_at(self.done, point.name, point.frequency_hz)

    def expected_at(self, point: Point) -> Mapping[str, Expected]:
        if point.key not in self.expected:
            attempt = self.attempt(point)
            as_taken = point.retargeted(attempt.target_w if attempt else None)
            self.expected[point.key] = aimed(as_taken, self.step.expected(as_taken), {})
        return self.expected[point.key]

    def refresh(self) -> None:
        self.dataChanged.emit(
            self.index(0, 0), self.index(self.rowCount() - 1, len(self.columns) - 1)
        )

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else self._starts[-1]

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> str | None:
        wanted = role == _Role.DisplayRole and orientation is Qt.Orientation.Horizontal
        return self.columns[section].heading if wanted else None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> str | QColor | None:
        if role == _Role.DisplayRole:
            return self.text(index.row(), index.column())
        point, last = self.point_at(index.row()), index.column() == len(self.columns) - 1
        if role == _Role.ToolTipRole and last:
            return tooltip(self.text(index.row(), index.column()))
        if role == _Role.BackgroundRole and self.active and point.key == self.active.key:
            return QColor(colours().accent_tint)
        if role == _Role.ForegroundRole:
            tones = {"✓": colours().good, "⚠": colours().warning, "✗": colours().bad}
            if last and (tone := tones.get(self.text(index.row(), index.column())[:1])):
                return QColor(tone)
            if self.columns[index.column()].expected:
                return QColor(colours().muted)
        return None

    def text(self, row: int, number: int) -> str:
        point, column, line = self.point_at(row), self.columns[number], self.line_at(row)
        if column.expected:
            return self._expectation(point, column.role)
        if not number:
            return "" if line else point.label
        if not column.role:
            last = self._lines[self.number_of(point)] - 1
            return self._check(point) if line == (last if self.step.stairs else 0) else ""
        cell, attempt = Cell(column.role, column.tag, line), self.attempt(point)
        if attempt is None:
            return with_unit(self.drafts.get((point.key, cell), ""), self.units.get(cell.role, ""))
        reading = by_cell(attempt.readings).get(cell)
        return self._shown(cell.role, value_of(reading), 6) if reading else ""

    def _expectation(self, point: Point, role: str) -> str:
        if (expected := self.expected_at(point).get(role)) is None:
            return ""
        sign, value = "≈", expected.value
        if expected.is_ceiling or expected.is_floor:
            sign, share = ("≤", expected.most) if expected.is_ceiling else ("≥", expected.least)
            value = (
                value + 10 * math.log10(share) if self.roles[role].unit == "dB" else value * share
            )
        return f"{sign} {self._shown(role, value, 3) if self.roles[role].unit else f'{value:.2g}'}"

    def _shown(self, role: str, value: complex, digits: int) -> str:
        unit = self.roles[role].unit
        if role == SOURCE.name and role not in self.units:
            return f"{to_dbm(value.real):.2f} dBm"
        if role in self.units or not unit:
            return with_unit(
                bare(value, self.units.get(role, ""), digits), self.units.get(role, "")
            )
        return format_quantity(value.real, unit, min(digits, 5), zeros=True)

    def _check(self, point: Point) -> str:
        if self.active is not None and point.key == self.active.key:
            return self.verdict
        if (attempt := self.attempt(point)) is None:
            return ""
        notes = [f"Corrected: {attempt.correction}"] * bool(attempt.correction)
        notes += [f"Kept: {attempt.waiver}"] * bool(attempt.waiver) + list(attempt.findings)
        shown, amiss = self.outcome(point) or (None, "")
        if shown is not None:
            size = format_quantity(shown.value, shown.unit, 3, zeros=True)
            notes.insert(0, f"{shown.label}: {', '.join(filter(None, (size, amiss)))}.")
        return f"{'⚠' if attempt.findings or amiss else '✓'} {' '.join(notes) or 'Passed'}"

    def _unit(self, role: str, expected: Expected | None) -> str:
        unit = self.roles[role].unit
        if unit != "W":
            return "Ω" if unit == "ohm" else unit
        if role == SOURCE.name:
            return "dBm"
        return suited_to(expected.value) if expected else "mW"
