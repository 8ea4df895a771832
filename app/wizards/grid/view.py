"""The grid on the screen: typing into it, and choosing a finished point to mend."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from itertools import pairwise
from typing import cast

from PySide6.QtCore import QCoreApplication, QLocale, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from app.running.requests import Correct, Diversion, PointRequest, Redo, Submit, TypeRequest
from app.wizards.grid.entry import CellEntry
from app.wizards.grid.model import GridModel
from app.wizards.grid.pasting import pasted
from app.wizards.grid.units import (
    POWER_UNITS,
    bare,
    has_decimal_comma,
    with_decimal_point,
    with_unit,
)
from core.errors import InputError
from core.procedure.plausibility import Row
from core.procedure.points import Cell, Point
from core.procedure.progress import points_left
from core.procedure.readings import parse_reading
from core.procedure.roles import Role
from core.procedure.steps import Done, Read
from core.records.attempt import Attempt
from widgets.controls import button, column, label, row
from widgets.forgiving import ChoiceBox

_NARROWEST_PX = 84
_FAILED = "✗ See below"
_POLAR = "size @ angle"


class _Table(QTableView):
    """Passes what is typed on to the open cell, or holds it until there is one."""

    def __init__(self, to_a_cell: Callable[[], bool]) -> None:
        super().__init__()
        self.ahead, self._to_a_cell = "", to_a_cell

    def keyPressEvent(self, event: QKeyEvent) -> None:
        typed = event.text() * event.text().isprintable()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.ahead = ""
            event.ignore()
        elif not (typed or event.matches(QKeySequence.StandardKey.Paste)):
            super().keyPressEvent(event)
        elif self._to_a_cell() and (entry := self.focusWidget()) is not self:
            self.clearSelection()
            QCoreApplication.sendEvent(entry, event)
        else:
            self.ahead += typed


class ReadingGrid(QWidget):
    complete = Signal()
    """Enter has been pressed in the last empty cell."""
    complaint = Signal(str)

    def __init__(self, divert: Callable[[Diversion], None]) -> None:
        super().__init__()
        self.table = _Table(self.take_focus)
        self.entries: dict[Cell, CellEntry] = {}
        self.unit_boxes: dict[str, ChoiceBox] = {}
        self.locked = False
        self._divert = divert
        self._model: GridModel | None = None
        self._request: TypeRequest | None = None
        self._pasted: set[tuple[str, Cell]] = set()
        self.in_dbm: set[str] = set()
        self._decimal_comma = QLocale.system().decimalPoint() == ","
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
        model.units |= {role: "dBm" for role in model.units if role in self.in_dbm}
        if old is not None and old.step.key == step.key:
            model.drafts = {key: text for key, text in old.drafts.items() if key[0] not in old.done}
            model.units |= {role: unit for role, unit in old.units.items() if role in model.units}
        self._pasted &= model.drafts.keys()
        self.table.setModel(model)
        self.table.ahead = ""
        if old is None or old.step.key != step.key:
            self.table.scrollToTop()
        self.table.selectionModel().selectionChanged.connect(self._offer)
        self._lay_out_columns()
        self._offer()

    def show_point(self, attempt: Attempt) -> None:
        model = self.model
        model.done[attempt.step], model.active = attempt, None
        typed = {cell: text for (key, cell), text in model.drafts.items() if key == attempt.step}
        model.drafts = {key: text for key, text in model.drafts.items() if key[0] != attempt.step}
        # A unit that was spelt out is the meter's, but bare numbers that wait must keep theirs.
        waiting = {cell.role for (_, cell), text in model.drafts.items() if text[-1:].isdigit()}
        for cell, text in typed.items():
            unit = text.lstrip("0123456789.,+- ").replace("uW", "µW")
            if unit in POWER_UNITS and cell.role in self.unit_boxes.keys() - waiting:
                self.unit_boxes[cell.role].setCurrentText(unit)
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

    def forget(self) -> None:
        """What was typed and not recorded holds for no other run, and no other connections."""
        if self._model is not None:
            self._model.drafts = {}

    def show_failure(self) -> None:
        """At the first point that is left."""
        model = self.model
        if point := next(iter(points_left(model.step, model.done)), None):
            model.active, model.verdict = point, _FAILED
            self.table.scrollTo(model.index(model.row_of(point), 0))
            model.refresh()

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
        chosen = [cell for cell in self.entries if cell.key == self._request.first]
        entry = self.entries[next(iter(wrong or empty or chosen or self.entries))]
        entry.setFocus()
        entry.selectAll()
        ahead, self.table.ahead = self.table.ahead, ""
        if empty and not wrong and not self._request.again:
            entry.insert(ahead)
        return True

    @property
    def filled_by_pasting(self) -> bool:
        request = self._request
        if request is None or request.point is None:
            return False
        return all((request.point.key, cell) in self._pasted for cell in self.entries)

    def submission(self) -> Submit | None:
        """None, with the cursor there, while a cell is empty or not understood."""
        for cell in self.entries:
            if self._understand(cell) is None:
                self._go_to(cell)
                return None
        whole, point = self.filled_by_pasting, self.model.active
        self._pasted = {each for each in self._pasted if point and each[0] != point.key}
        return Submit({cell.key: self._text(cell) for cell in self.entries}, pasted=whole)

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

    def _fit_columns(self) -> None:
        model, metrics = self.model, self.fontMetrics()
        for number, each in enumerate(model.columns):
            texts = [each.heading, "−0.00000 mW" * (bool(each.role) and not each.expected)]
            texts += [model.text(0, number), model.text(model.rowCount() - 1, number)] * bool(
                each.role
            )
            texts += [point.label for point in model.step.points] * (not number)
            width = max(map(metrics.horizontalAdvance, texts)) + 14
            self.table.setColumnWidth(number, max(width, _NARROWEST_PX))
        self._place_unit_boxes()

    def _lay_out_columns(self) -> None:
        model, header, metrics = self.model, self.table.horizontalHeader(), self.fontMetrics()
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
            # A unit that is chosen with the mouse leaves the cursor in the grid.
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            box.activated.connect(lambda _, box=box: box.hasFocus() or self.take_focus())
            box.show()
        header.setFixedHeight(metrics.height() + (36 if self.unit_boxes else 10))
        self._fit_columns()

    def _place_unit_boxes(self) -> None:
        header = self.table.horizontalHeader()
        for role, box in self.unit_boxes.items():
            number = self.model.index_of(self.model.step.points[0], Cell(role)).column()
            left = header.sectionViewportPosition(number)
            box.setGeometry(left + 2, header.height() - 28, _NARROWEST_PX - 6, 25)

    def _choose_unit(self, role: str, unit: str) -> None:
        self.model.units[role] = unit
        (self.in_dbm.add if unit == "dBm" else self.in_dbm.discard)(role)
        for cell, entry in self.entries.items():
            entry.setPlaceholderText(self.model.units[cell.role] or _POLAR)
        self._fit_columns()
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
            entry.setPlaceholderText("and unit" if cell in request.with_unit else unit or _POLAR)
            entry.setText(model.drafts.get(key, ""))
            entry.textEdited.connect(partial(self._edited, key))
            entry.entered.connect(partial(self._entered, cell))
            entry.block_pasted.connect(partial(self._paste, cell))
            self.table.setIndexWidget(model.index_of(point, cell), entry)
        entries = list(self.entries.values())
        for one, other in pairwise(entries):
            self.setTabOrder(one, other)
        if request.findings or request.again:
            model.verdict = _FAILED if request.findings else "⚠ Once more"

    def _edited(self, key: tuple[str, Cell], text: str) -> None:
        self.model.drafts[key] = text
        self._pasted.discard(key)

    def _text(self, cell: Cell) -> str:
        spelt_out = self._request is not None and cell in self._request.with_unit
        text = self.entries[cell].text()
        self._decimal_comma |= has_decimal_comma(text)
        text = with_decimal_point(text) if self._decimal_comma else text
        return with_unit(text, "" if spelt_out else self.model.units[cell.role])

    def _go_to(self, cell: Cell) -> None:
        self.entries[cell].setFocus()
        self.entries[cell].selectAll()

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
        if request is None or request.point is None:
            return
        if self._understand(cell) is None:
            self._go_to(cell)
            return
        values = {c: v for c in self.entries if (v := self._understand(c)) is not None}
        so_far = Row(request.point, model.roles, request.expected, values, model.typed)
        cells = list(self.entries)
        left = [each for each in cells if not self.entries[each].text().strip()]
        if not left and request.findings and so_far.is_scattered:
            # The level has been changed, so the rest of the row is out of date.
            left = cells[cells.index(cell) + 1 :]
        if not left:
            self.complete.emit()
            return
        model.verdict = "▶" if so_far.fits else "✗ Not as expected"
        model.refresh()
        self._go_to(left[0])

    def _paste(self, start: Cell, text: str) -> None:
        model, point = self.model, self.model.active
        assert point is not None
        step, first = model.step, model.row_of(point) + start.line
        labels = {c: model.roles[c.role].label for c in step.cells if c.role in model.typed}
        columns = {cell: label for cell, label in labels.items() if not cell.line}
        rows = {first: point}
        # An instrument is read now, so it cannot be paired with a reading taken at another time.
        if len(model.typed) == len(step.roles) and not (model.attempt(point) or step.stairs):
            below = ((n, model.point_at(n)) for n in range(first, model.rowCount()))
            rows = {number: each for number, each in below if not model.attempt(each)}
        finished = list(filter(model.attempt, step.points))
        try:
            cells = list(pasted(text, rows, finished, columns, Cell(start.role, start.tag)))
        except InputError as error:
            self.complaint.emit(str(error))
            return
        self.complaint.emit("")
        self._decimal_comma |= has_decimal_comma(text)
        for number, at, value in cells:
            key = rows[number].key, Cell(at.role, at.tag, model.line_at(number))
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
            index = self.table.currentIndex()
            chosen = self.model.columns[index.column()]
            cell = Cell(chosen.role, chosen.tag, self.model.line_at(index.row()))
            self._divert(Correct(selected[0].key, cell.key))

    def _take_again(self) -> None:
        if selected := self._selected():
            self._divert(Redo(selected[0].key))
