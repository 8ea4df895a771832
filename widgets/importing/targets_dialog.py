"""Takes a target for each frequency from a table, and asks what the table leaves open."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QWidget

from core.errors import InputError
from core.files import targets
from core.files.tables.read import parse_tables, read_tables
from core.files.tables.table import Table
from core.quantities.display import format_frequency, format_quantity
from core.quantities.kinds import Kind, understood
from core.quantities.targets import Targets, parse_targets, targets_text
from widgets.controls import column, row
from widgets.forgiving import ChoiceBox
from widgets.importing.dialog import ImportDialog
from widgets.text_table import TextTable

_LONGEST_AT_ONCE = 100_000
"""Characters of pasted text that are read without a worker."""


def import_targets(parent: QWidget, source: Path | str) -> str:
    """The entry for a file or for pasted text; "" if the technician gives up."""
    if isinstance(source, str) and len(source) < _LONGEST_AT_ONCE:
        with suppress(InputError):
            return targets_text(parse_targets(source))
        # Whatever is wrong or open, the dialog shows.
        with suppress(InputError):
            tables = [targets.joined_units(table) for table in parse_tables(source)]
            if [len(table.headings) for table in tables] == [2]:
                return targets_text(targets.read_targets(tables[0], *targets.guess(tables[0])))
    dialog = TargetsDialog(parent)
    if isinstance(source, str):
        dialog.paste(source)
    else:
        dialog.load(source)
    text = dialog.text if dialog.exec() else ""
    dialog.deleteLater()
    return text


class _ColumnChoice:
    def __init__(self, name: str, units: tuple[str, ...]) -> None:
        self.which, self.unit, self.units = ChoiceBox(), ChoiceBox(), units
        for box, what in ((self.which, "column"), (self.unit, "unit")):
            box.setObjectName(f"{name}-{what}")
            box.setAccessibleName(f"{name.capitalize()} {what}")
            box.setPlaceholderText(f"Choose the {what}…")
        self.unit.addItems(list(units))
        self.unit.setMinimumWidth(150)
        self.line = row(self.which, self.unit)
        self.line.setStretch(0, 1)

    @property
    def chosen(self) -> targets.Column:
        index = self.which.currentIndex()
        return targets.Column(None if index < 0 else index, self.unit.currentText())

    def offer(self, table: Table, guessed: targets.Column) -> None:
        self.which.clear()
        for index in range(len(table.headings)):
            name, first = table.column_name(index), ", ".join(table.cells(index)[:3])
            self.which.addItem(f"{name[0].upper()}{name[1:]}: {first[:40]}")
        self.which.setCurrentIndex(-1 if guessed.index is None else guessed.index)
        self.follow(table)

    def follow(self, table: Table) -> None:
        index = self.chosen.index
        unit = "" if index is None else targets.unit_of(table, index, self.units)
        self.unit.setCurrentIndex(self.unit.findText(unit))


class TargetsDialog(ImportDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("Table of targets", parent, width=640)
        self.resize(self.width(), min(self.height(), 480))
        self.text = ""
        self._tables: Sequence[Table] = ()
        self._table = ChoiceBox()
        self._table.setAccessibleName("Table")
        self._table.activated.connect(self._show_table)
        self.frequency = _ColumnChoice("frequency", targets.FREQUENCY_UNITS)
        self.power = _ColumnChoice("target", targets.POWER_UNITS)
        self.frequency.which.activated.connect(self._follow_frequency)
        self.power.which.activated.connect(self._follow_power)
        self._preview = TextTable[tuple[float, float]](
            "targets as understood",
            {
                "Frequency": lambda pair: format_frequency(pair[0]),
                "Target": lambda pair: format_quantity(pair[1], "W"),
            },
        )
        form = QFormLayout()
        form.addRow("Table", self._table)
        for name, choice in (("Frequencies", self.frequency), ("Targets", self.power)):
            choice.unit.activated.connect(self._read)
            form.addRow(name, choice.line)
        self.setLayout(column(form, self._preview, self.notice_area, self.buttons, margin=12))

    def load(self, *paths: Path) -> None:
        self._start(lambda progress: read_tables(paths[0]), self._show_tables)

    def paste(self, text: str) -> None:
        self._start(lambda progress: parse_tables(text), self._show_tables)

    def _show_tables(self, tables: list[Table]) -> None:
        self._tables = [targets.joined_units(table) for table in tables]
        self._table.clear()
        self._table.addItems([table.name for table in tables])
        self._show_table()

    @property
    def _chosen(self) -> Table:
        return self._tables[self._table.currentIndex()]

    def _show_table(self) -> None:
        guessed = targets.guess(self._chosen)
        for choice, each in zip((self.frequency, self.power), guessed, strict=True):
            choice.offer(self._chosen, each)
        self._read()

    def _follow_frequency(self) -> None:
        self.frequency.follow(self._chosen)
        self._read()

    def _follow_power(self) -> None:
        self.power.follow(self._chosen)
        self._read()

    def _read(self) -> None:
        if not self._tables:
            return
        table, columns = self._chosen, (self.frequency.chosen, self.power.chosen)
        self._preview.show_rows([])
        self._start(lambda progress: targets.read_targets(table, *columns), self._show_targets)

    def _show_targets(self, table: Targets) -> None:
        self.text = targets_text(table)
        self._preview.show_rows(list(table.items()))
        self._ready(f"{understood(Kind.TARGETS, self.text)}.", self._chosen.notes)
