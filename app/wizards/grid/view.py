"""The grid on the screen: typing into it, and choosing a finished point to mend."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from itertools import pairwise
from typing import cast

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from app.running.requests import Correct, Diversion, PointRequest, Redo, Submit, TypeRequest
from app.wizards.grid.entry import CellEntry, block
from app.wizards.grid.model import GridModel
from app.wizards.grid.units import POWER_UNITS, bare, with_unit
from core.errors import InputError
from core.procedure.plausibility import Row
from core.procedure.points import Cell, Point
from core.procedure.readings import parse_reading
from core.procedure.roles import Role
from core.procedure.steps import Done, Read
from core.records.attempt import Attempt
from widgets.controls import button, column, label, row
from widgets.forgiving import ChoiceBox

_NARROWEST_PX = 84


class _Table(QTableView):
    """Holds the keys that are typed between two points, so that no leading digit is lost."""

    def __init__(self) -> None:
        super().__init__()
        self.ahead = ""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.ahead = ""
            event.ignore()
        elif event.text() and event.text().isprintable():
            self.ahead += event.text()
        else:
            super().keyPressEvent(event)


class ReadingGrid(QWidget):
    complete = Signal()
    """Enter has been pressed in the last empty cell."""
    complaint = Signal(str)

    def __init__(self, divert: Callable[[Diversion], None]) -> None:
        super().__init__()
        self.table = _Table()
        self.entries: dict[Cell, CellEntry] = {}
        self.unit_boxes: dict[str, ChoiceBox] = {}
        self.locked = False
        self._divert = divert
        self._model: GridModel | None = None
        self._request: TypeRequest | None = None
        self._pasted: set[tuple[str, Cell]] = set()
        self._in_dbm: set[str] = set()
        self._correct = button("Correct a typed value…", self._correct_point, name="correct")
        self._again = button("Take this point again", self._take_again, name="take-again")
        self._how = label("To correct a point, or take it again, select its row.", "muted")
        self._how.setMinimumWidth(1)
        self._mending = QWidget()
        self._mending.setLayout(row(self._how, None, self._correct, self._again))
        self.setLayout(layout := column(self.table, self._mending))
        layout.setSpacing(4)
        self._dress_table()

    @property
    def model(self) -> GridModel:
        assert self._model is not None
        return self._model

    def show_step(
        self, step: Read, done: Done, roles: Mapping[str, Role], typed: Collection[str]
    ) -> None:
        self.withdraw()
        old, self._model = self._model, GridModel(step, done, roles, typed)
        model = self._model
        model.units |= {role: "dBm" for role in model.units if role in self._in_dbm}
        if old is not None and old.step.key == step.key:
            model.drafts = old.drafts
            model.units |= {role: unit for role, unit in old.units.items() if role in model.units}
        self.table.setModel(model)
        self.table.ahead = ""
        self.table.selectionModel().selectionChanged.connect(self._offer)
        self._lay_out_columns()
        self._offer()

    def show_point(self, attempt: Attempt) -> None:
        model = self.model
        model.done[attempt.step], model.active = attempt, None
        for (key, cell), text in model.drafts.items():
            # A unit that was spelt out is the one that the meter is showing.
            unit = text.lstrip("0123456789.,+- ").replace("uW", "µW")
            if key == attempt.step and unit in POWER_UNITS and cell.role in self.unit_boxes:
                self.unit_boxes[cell.role].setCurrentText(unit)
        model.drafts = {key: text for key, text in model.drafts.items() if key[0] != attempt.step}
        model.refresh()
        point = next(point for point in model.step.points if point.key == attempt.step)
        model.set_lines(point, lines := model.lines_taken(point))
        self.table.scrollTo(model.index(model.row_of(point) + lines - 1, 0))
        self._offer()

    def show_request(self, request: PointRequest) -> None:
        model, point = self.model, request.point
        assert point is not None
        model.active, model.expected[point.key], model.verdict = point, request.expected, "▶"
        self.table.clearSelection()
        asked = [cell.line for cell in request.cells] if isinstance(request, TypeRequest) else [0]
        lines = (model.step.repeats, 0)
        if model.step.stairs:
            model.set_lines(point, max(asked) + 1)
            lines = (max(asked) + 1, min(asked))
            # They are left from an earlier go at this point.
            for key in [k for k in model.drafts if k[0] == point.key and k[1].line > max(asked)]:
                del model.drafts[key]
        for line in lines:
            self.table.scrollTo(
                model.index(min(model.row_of(point) + line, model.rowCount() - 1), 0)
            )
        if isinstance(request, TypeRequest):
            self._open_entries(request, point)
        model.refresh()
        self._offer()

    def withdraw(self) -> None:
        if self._request is None or self._request.point is None:
            return
        if any(entry.hasFocus() for entry in self.entries.values()):
            self.table.setFocus()
        point, entries, self._request, self.entries = self._request.point, self.entries, None, {}
        for cell, entry in entries.items():
            entry.hide()
            self.table.setIndexWidget(self.model.index_of(point, cell), cast(QWidget, None))

    def take_focus(self) -> bool:
        """Go to the cell that was objected to, with its text selected, or else to an empty one."""
        if self._request is None:
            return False
        wrong = [c for f in self._request.findings for c in self.entries if c.key == f.field]
        empty = [cell for cell, entry in self.entries.items() if not entry.text()]
        entry = self.entries[next(iter(wrong or empty or self.entries))]
        entry.setFocus()
        entry.selectAll()
        ahead, self.table.ahead = self.table.ahead, ""
        if empty and not wrong and not self._request.again:
            entry.insert(ahead)
        return True

    @property
    def filled_by_pasting(self) -> bool:
        request = self._request
        if request is None or request.point is None or request.findings:
            return False
        return all((request.point.key, cell) in self._pasted for cell in self.entries)

    def submission(self) -> Submit | None:
        """None, with the cursor there, while a cell is empty or not understood."""
        for cell, entry in self.entries.items():
            if self._understand(cell) is None:
                entry.setFocus()
                entry.selectAll()
                return None
        pasted, point = self.filled_by_pasting, self.model.active
        self._pasted = {each for each in self._pasted if point and each[0] != point.key}
        return Submit({cell.key: self._text(cell) for cell in self.entries}, pasted=pasted)

    def _dress_table(self) -> None:
        table = self.table
        table.setObjectName("grid")
        table.setAccessibleName("Readings")
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.setMinimumHeight(110)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        table.doubleClicked.connect(self._correct_point)
        header = table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        table.horizontalScrollBar().valueChanged.connect(self._place_unit_boxes)

    def _lay_out_columns(self) -> None:
        model, header, metrics = self.model, self.table.horizontalHeader(), self.fontMetrics()
        for number, each in enumerate(model.columns):
            texts = [each.heading, "−0.00000 mW" * (bool(each.role) and not each.expected)]
            texts += [model.text(0, number), model.text(model.rowCount() - 1, number)] * bool(
                each.role
            )
            texts += [point.label for point in model.step.points] * (not number)
            width = max(map(metrics.horizontalAdvance, texts)) + 14
            self.table.setColumnWidth(number, max(width, _NARROWEST_PX))
        for box in self.unit_boxes.values():
            box.hide()
            box.deleteLater()
        self.unit_boxes = {}
        for role in (role for role in model.typed if model.roles[role].unit == "W"):
            self.unit_boxes[role] = box = ChoiceBox(header)
            box.setObjectName(f"unit-{role}")
            box.setAccessibleName(f"Unit of {model.roles[role].label}")
            box.addItems(list(POWER_UNITS))
            box.setCurrentText(model.units[role])
            box.currentTextChanged.connect(partial(self._choose_unit, role))
            box.show()
        header.setFixedHeight(metrics.height() + (36 if self.unit_boxes else 10))
        self._place_unit_boxes()

    def _place_unit_boxes(self) -> None:
        header = self.table.horizontalHeader()
        for role, box in self.unit_boxes.items():
            number = self.model.index_of(self.model.step.points[0], Cell(role)).column()
            left = header.sectionViewportPosition(number)
            box.setGeometry(left + 2, header.height() - 28, _NARROWEST_PX - 6, 25)

    def _choose_unit(self, role: str, unit: str) -> None:
        self.model.units[role] = unit
        self._in_dbm = self._in_dbm - {role} | ({role} if unit == "dBm" else set())
        for cell, entry in self.entries.items():
            entry.setPlaceholderText(self.model.units[cell.role] or "0.05 @ -110")
        self.model.refresh()

    def _open_entries(self, request: TypeRequest, point: Point) -> None:
        model, self._request = self.model, request
        asked_before = bool(request.answers or request.again)
        for cell in request.cells:
            key, unit = (point.key, cell), model.units[cell.role]
            if asked_before and cell.key not in request.answers:
                model.drafts.pop(key, None)
            elif asked_before and (
                (request.correcting and not request.findings) or key not in model.drafts
            ):
                value = parse_reading(
                    request.answers[cell.key], model.roles[cell.role].unit, signed=True
                )
                model.drafts[key] = bare(value, unit, 12)
            self.entries[cell] = entry = CellEntry()
            entry.setObjectName(f"cell-{cell.key}")
            entry.setAccessibleName(f"{model.roles[cell.role].label} {cell.tag}".strip())
            entry.setPlaceholderText(
                "and unit" if cell in request.with_unit else unit or "0.05 @ -110"
            )
            entry.setText(model.drafts.get(key, ""))
            entry.textEdited.connect(partial(self._edited, key))
            entry.entered.connect(partial(self._entered, cell))
            entry.block_pasted.connect(partial(self._paste, cell))
            self.table.setIndexWidget(model.index_of(point, cell), entry)
        entries = list(self.entries.values())
        for one, other in pairwise(entries):
            self.setTabOrder(one, other)
        if request.findings:
            model.verdict = "✗ See below"

    def _edited(self, key: tuple[str, Cell], text: str) -> None:
        self.model.drafts[key] = text
        self._pasted.discard(key)

    def _text(self, cell: Cell) -> str:
        spelt_out = self._request is not None and cell in self._request.with_unit
        return with_unit(
            self.entries[cell].text(), "" if spelt_out else self.model.units[cell.role]
        )

    def _understand(self, cell: Cell) -> complex | None:
        role = self.model.roles[cell.role]
        try:
            return (
                parse_reading(self._text(cell), role.unit, signed=True)
                if self._text(cell)
                else None
            )
        except InputError as error:
            self.complaint.emit(f"{role.label}: {error}")
            return None

    def _entered(self, cell: Cell) -> None:
        request, model = self._request, self.model
        if request is None or request.point is None or self._understand(cell) is None:
            return
        empty = [entry for entry in self.entries.values() if not entry.text().strip()]
        if not empty:
            self.complete.emit()
            return
        values = {c: v for c in self.entries if (v := self._understand(c)) is not None}
        so_far = Row(request.point, model.roles, request.expected, values)
        model.verdict = "▶" if so_far.fits else "✗ Not as expected"
        model.refresh()
        empty[0].setFocus()

    def _paste(self, start: Cell, text: str) -> None:
        model, point = self.model, self.model.active
        assert point is not None
        columns = [cell for cell in model.step.cells if not cell.line and cell.role in model.typed]
        columns = columns[columns.index(Cell(start.role, start.tag)) :]
        # An instrument is read now, so it cannot be paired with a reading taken at another time.
        alone = len(model.typed) == len(model.step.roles) and model.attempt(point) is None
        alone = alone and not model.step.stairs
        first = model.row_of(point) + start.line
        rows = range(first, model.rowCount() if alone else first + 1)
        rows_left = [
            number for number in rows if not alone or not model.attempt(model.point_at(number))
        ]
        try:
            texts = block(text, [model.point_at(number) for number in rows_left], len(columns))
        except InputError as error:
            self.complaint.emit(str(error))
            return
        for number, line in zip(rows_left, texts, strict=False):
            for each, value in zip(columns, line, strict=False):
                key = (
                    model.point_at(number).key,
                    Cell(each.role, each.tag, model.line_at(number)),
                )
                model.drafts[key] = value
                self._pasted |= {key} if value else set()
        for cell, entry in self.entries.items():
            entry.setText(model.drafts.get((point.key, cell), ""))
        model.refresh()

    def _selected(self) -> tuple[Point, Attempt] | None:
        rows: list[QModelIndex] = self.table.selectionModel().selectedRows()
        point = self.model.point_at(rows[0].row()) if rows and not self.locked else None
        attempt = self.model.attempt(point) if point and point != self.model.active else None
        return (point, attempt) if point and attempt else None

    def _offer(self) -> None:
        selected = self._selected()
        if selected is None and not self.locked:
            self.table.clearSelection()
        correcting = self._request is not None and self._request.correcting
        finished = any(map(self.model.attempt, self.model.step.points))
        self._mending.setVisible(finished and not self.locked and not correcting)
        self._how.setVisible(selected is None)
        self._again.setEnabled(selected is not None)
        self._correct.setVisible(bool(self.model.typed))
        self._correct.setEnabled(selected is not None)

    def _correct_point(self) -> None:
        if (selected := self._selected()) and any(each.typed for each in selected[1].readings):
            self._divert(Correct(selected[0].key))

    def _take_again(self) -> None:
        if selected := self._selected():
            self._divert(Redo(selected[0].key))
