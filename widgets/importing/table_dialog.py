"""Import a calibration table or a frequency list, with a preview of how it is understood."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QWidget

from core.errors import InputError
from core.files.tables.columns import ASPECTS, Column, Mapping, Role
from core.files.tables.mapping import only_frequency
from core.files.tables.points import (
    CalibrationTable,
    Choice,
    FrequencyList,
    calibration_questions,
    calibration_table,
    frequency_list,
    guess_choices,
)
from core.files.tables.questions import questions
from core.files.tables.read import parse_tables, read_tables
from core.files.tables.reading import RowError
from core.files.tables.remembered import Remembered
from core.files.tables.table import Table
from widgets.background import Progress
from widgets.controls import ask_open_path, button, column, label, row
from widgets.forgiving import ChoiceBox
from widgets.importing.dialog import ImportDialog
from widgets.importing.mapping_preview import MappingPreview
from widgets.importing.understood import Understood

_KINDS = (
    "Tables and certificates (*.csv *.tsv *.txt *.dat *.prn *.asc *.eff *.xlsx *.xlsm *.json "
    "*.s?p *.cti *.citi *.sdatcv *.xml *.pdf);;All files (*)"
)
_MARKS = {None: "Not known", ".": "Point: 1.5", ",": "Comma: 1,5"}
_Outcome = list[str] | InputError | CalibrationTable | FrequencyList


class TableImportDialog(ImportDialog):
    """Once accepted, `frequencies_hz` is set, and so is `calibration` unless `frequencies_only`."""

    def __init__(
        self,
        parent: QWidget | None = None,
        *,
        frequencies_only: bool = False,
        read: Callable[[Path], list[Table]] = read_tables,
        remembered: Remembered | None = None,
    ) -> None:
        what = "a frequency list" if frequencies_only else "a calibration table"
        super().__init__(f"Import {what}", parent, width=940 if frequencies_only else 1240)
        self.calibration: CalibrationTable | None = None
        self.frequencies_hz: tuple[float, ...] = ()
        self._frequencies_only, self._read, self._remembered = frequencies_only, read, remembered
        self._guesses: list[Choice] = []
        self._choices: list[Choice] = []
        self._answered: set[tuple[int, int]] = set()
        """The tables and columns whose k the technician has given."""
        self._fault: RowError | None = None
        self.source = ChoiceBox()
        self.source.setPlaceholderText("No table yet")
        self.source.setSizeAdjustPolicy(
            ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.source.setAccessibleName("Table")
        self.source.activated.connect(self._show_table)
        self.used = QCheckBox("&Use this table")
        self.used.clicked.connect(lambda used: self._change(used=used))
        self.decimal_mark = ChoiceBox()
        for mark, text in _MARKS.items():
            self.decimal_mark.addItem(text, mark)
        self.decimal_mark.activated.connect(self._take_mapping)
        mark_label = label("&Decimal mark")
        mark_label.setBuddy(self.decimal_mark)
        self.preview = MappingPreview(
            [Role.IGNORED, Role.FREQUENCY] if frequencies_only else [*Role]
        )
        self.preview.changed.connect(self._take_mapping)
        self.understood = Understood()
        self._result = QWidget()
        self._result.setLayout(column(label("As understood", "heading"), self.understood))
        self._add = button("&Add a file…", self._choose_another, name="add")
        self._add.setToolTip("Join another file's table to this one, by frequency.")
        self._confirm = button("&Yes, as guessed", self._accept_guesses, name="confirm")
        self._leave_out = button("", self._leave_out_fault, name="leave out")
        self.buttons.insertWidget(0, self._confirm)
        self.buttons.insertWidget(0, self._leave_out)
        top = row(
            button("&Open file…", self._choose, name="open"),
            button("&Paste", self._paste, name="paste"),
            *(self._add, self.source, self.used, mark_label, self.decimal_mark),
        )
        top.setStretchFactor(self.source, 1)
        sides = row()
        sides.addLayout(column(label("As in the file", "heading"), self.preview), 3)
        sides.addWidget(self._result, 2)
        layout = column(top, sides, self.notice_area, self.buttons, margin=12)
        layout.setStretchFactor(sides, 1)
        self.setLayout(layout)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self._paste)
        self._list_tables()
        self._forget()
        self.notice.say(
            "Open a table, an analyser's export or a digital certificate, or paste cells copied "
            "from a spreadsheet."
        )

    def load(self, *paths: Path) -> None:
        self._load(lambda: [table for path in paths for table in self._read(path)])

    def load_text(self, text: str) -> None:
        self._load(lambda: parse_tables(text))

    def has_entries(self) -> bool:
        pairs = zip(self._guesses, self._choices, strict=True)
        return any(c.mapping != guess.mapping and not c.is_recalled for guess, c in pairs)

    def accept(self) -> None:
        if self._remembered is not None:
            # The import stands. Its questions will merely be asked again of the next file.
            with suppress(OSError):
                self._remembered.keep(self._guesses, self._choices)
        super().accept()

    def _choose(self) -> None:
        if path := ask_open_path(self, self.windowTitle(), _KINDS):
            self.load(path)

    def _choose_another(self) -> None:
        if path := ask_open_path(self, self.windowTitle(), _KINDS):
            self._load(lambda: self._read(path), keep=True)

    def _paste(self) -> None:
        self.load_text(QGuiApplication.clipboard().text())

    def _load(self, read: Callable[[], list[Table]], *, keep: bool = False) -> None:
        remembered, frequencies_only = self._remembered, self._frequencies_only

        def work(_: Progress) -> tuple[list[Choice], list[Choice]]:
            guesses = guess_choices(read())
            if frequencies_only:
                guesses = [replace(c, mapping=only_frequency(c.mapping)) for c in guesses]
            return guesses, remembered.recall(guesses) if remembered else guesses

        if not keep:
            self._guesses, self._choices, self._answered = [], [], set()
            self.preview.clear_table()
            self._list_tables()
        self._forget()
        self.notice.say("Reading…")
        self._start(work, self._loaded)

    def _loaded(self, found: tuple[list[Choice], list[Choice]]) -> None:
        urgency = [(choice.used, _has_guesses(choice)) for choice in found[1]]
        first = len(self._choices) + urgency.index(max(urgency))
        self._guesses, self._choices = self._guesses + found[0], self._choices + found[1]
        self._list_tables()
        self.source.setCurrentIndex(first)
        self._show_table()

    def _list_tables(self) -> None:
        is_joining = len(self._choices) > 1 and not self._frequencies_only
        shown = self.source.currentIndex()
        self.source.clear()
        for number, choice in enumerate(self._choices, start=1):
            state = f"{number} of {len(self._choices)}, {'used' if choice.used else 'not used'}: "
            self.source.addItem(state * is_joining + choice.table.name)
        self.source.setCurrentIndex(shown)
        self.used.setVisible(is_joining)
        self._add.setVisible(bool(self._choices) and not self._frequencies_only)

    def _show_table(self) -> None:
        self._draw()
        self._interpret()

    def _draw(self) -> None:
        choice = self._choices[self.source.currentIndex()]
        self.used.setChecked(choice.used)
        self.decimal_mark.setCurrentIndex([*_MARKS].index(choice.mapping.decimal_mark))
        self.preview.show_table(choice.table, choice.mapping)

    def _take_mapping(self) -> None:
        if self._choices:
            self._change(
                replace(self.preview.mapping, decimal_mark=self.decimal_mark.currentData())
            )

    def _change(self, mapping: Mapping | None = None, *, used: bool | None = None) -> None:
        """Of the table that is shown."""
        old = self._choices[index := self.source.currentIndex()]
        self._choices[index] = replace(
            old, mapping=mapping or old.mapping, used=old.used if used is None else used
        )
        pairs = zip(old.mapping.columns, self._choices[index].mapping.columns, strict=True)
        for at, (before, after) in enumerate(pairs):
            is_answer = _coverage(before) != _coverage(after) and "coverage" not in dict(
                after.doubts
            )
            if is_answer and before.role is after.role:
                self._share_coverage(index, at)
        self.preview.show_mapping(self._choices[index].mapping)
        self._list_tables()
        self._interpret()

    def _share_coverage(self, index: int, at: int) -> None:
        """A file states its uncertainties in one way, so k is asked for once."""
        self._answered.add((index, at))
        asked, answer = (each[index].mapping.columns[at] for each in (self._guesses, self._choices))
        if "coverage" not in dict(asked.doubts) or not answer.coverage:
            return
        for number, (guess, choice) in enumerate(zip(self._guesses, self._choices, strict=True)):
            mapping = choice.mapping
            for place, other in enumerate(guess.mapping.columns):
                is_alike = "coverage" in dict(other.doubts) and other.coverage == asked.coverage
                if is_alike and (number, place) not in self._answered:
                    follower = mapping.columns[place].settled("coverage")
                    mapping = mapping.with_column(
                        place, replace(follower, coverage=answer.coverage)
                    )
            if choice.table.file == self._choices[index].table.file:
                self._choices[number] = replace(choice, mapping=mapping)

    def _accept_guesses(self) -> None:
        """Those of the table that is shown. The next table with a guess then comes into view."""
        mapping = self._choices[self.source.currentIndex()].mapping
        self._change(replace(mapping, columns=tuple(c.settled(*ASPECTS) for c in mapping.columns)))
        if doubtful := [i for i, c in enumerate(self._choices) if c.used and _has_guesses(c)]:
            self.source.setCurrentIndex(0 if self._frequencies_only else doubtful[0])
        self._draw()

    def _leave_out_fault(self) -> None:
        if (fault := self._fault) is not None:
            index = [choice.table for choice in self._choices].index(fault.table)
            mapping = self._choices[index].mapping
            self.source.setCurrentIndex(index)
            self._draw()
            self._change(replace(mapping, left_out=mapping.left_out | {fault.line}))
            self._draw()

    def _interpret(self) -> None:
        choices, frequencies_only = list(self._choices), self._frequencies_only
        table, mapping = (shown := choices[self.source.currentIndex()]).table, shown.mapping

        def work(_: Progress) -> _Outcome:
            try:
                if frequencies_only:
                    return questions(table, mapping) or frequency_list(table, mapping)
                return calibration_questions(choices) or calibration_table(choices)
            except InputError as error:
                return error

        self._forget()
        self._start(work, self._interpreted)

    def _interpreted(self, outcome: _Outcome) -> None:
        self._result.setVisible(isinstance(outcome, CalibrationTable | FrequencyList))
        if isinstance(outcome, list):
            has_guesses = _has_guesses(self._choices[self.source.currentIndex()])
            lead = 'Choose above. A guess is marked "?".' if has_guesses else "Choose above:"
            self._say(lead, outcome, "warning")
            self._confirm.setVisible(has_guesses)
        elif isinstance(outcome, InputError):
            self.notice.say(str(outcome), "bad")
            if isinstance(outcome, RowError):
                self._fault = outcome
                self._leave_out.setText(f"&Leave out {outcome.table.place(outcome.line)}")
                self._leave_out.show()
        elif isinstance(outcome, FrequencyList):
            self.frequencies_hz = outcome.frequencies_hz
            self._ready(self.understood.show_frequencies(self.frequencies_hz), outcome.warnings)
        else:
            self.calibration = outcome
            self.frequencies_hz = tuple(point.frequency_hz or 0.0 for point in outcome.points)
            self._ready(self.understood.show_calibration(outcome), outcome.warnings)

    def _forget(self) -> None:
        self.calibration, self.frequencies_hz, self._fault = None, (), None
        self.understood.setRowCount(0)
        self._confirm.hide()
        self._leave_out.hide()


def _has_guesses(choice: Choice) -> bool:
    return any(each.doubts for each in choice.mapping.columns)


def _coverage(of: Column) -> tuple[str, bool]:
    return of.coverage, "coverage" in dict(of.doubts)
