"""A table of targets from a file or a spreadsheet: one column of frequencies and one of powers."""

import re
from dataclasses import dataclass, replace

from core.errors import InputError
from core.files.tables.cells import Row
from core.files.tables.table import Table
from core.quantities.display import exact_text
from core.quantities.numbers import NUMBER, DecimalMark, quote, split_unit
from core.quantities.parse import parse_frequency, parse_power
from core.quantities.targets import MOST_TARGET_W, Targets, collected

FREQUENCY_UNITS = ("Hz", "kHz", "MHz", "GHz")
POWER_UNITS = ("W", "mW", "µW", "kW", "dBm", "dBW")
_WORDS = re.compile(r"[^\W\d_]+")


@dataclass(frozen=True)
class Column:
    index: int | None = None
    unit: str = ""
    """Of its bare numbers. A cell's own unit outranks it."""


def joined_units(table: Table) -> Table:
    """In text set out with spaces, "10 W" may have become two cells."""

    def joined(row: Row) -> Row:
        cells: list[str] = []
        for cell in row.cells:
            if cells and _unit(cell, POWER_UNITS) == cell and re.fullmatch(NUMBER, cells[-1]):
                cells[-1] += f" {cell}"
            else:
                cells.append(cell)
        return row._replace(cells=tuple(cells))

    if any(table.headings):
        return table
    rows = tuple(map(joined, table.rows))
    return replace(table, rows=rows, headings=("",) * max(len(row.cells) for row in rows))


def guess(table: Table) -> tuple[Column, Column]:
    """Of the frequencies and of the powers. What the table leaves open is left empty."""
    columns = range(len(table.headings))
    frequency = next((i for i in columns if unit_of(table, i, FREQUENCY_UNITS)), None)
    if frequency is None:
        frequency = next((i for i in columns if table.said[i].is_frequency), 0)
    others = [index for index in columns if index != frequency]
    powers = [index for index in others if unit_of(table, index, POWER_UNITS)] or others
    power = Column()
    if len(powers) == 1:
        power = Column(powers[0], unit_of(table, powers[0], POWER_UNITS))
    return Column(frequency, unit_of(table, frequency, FREQUENCY_UNITS)), power


def unit_of(table: Table, index: int, units: tuple[str, ...]) -> str:
    """As the heading gives it, or else every cell."""
    own = [_unit(cell, units) for cell in table.cells(index)]
    return _unit(table.headings[index], units) or (own[0] if own and all(own) else "")


def read_targets(table: Table, frequency: Column, power: Column) -> Targets:
    """Every row counts: one that cannot be read is refused, not passed over."""
    if len(table.headings) < 2:
        raise InputError("There is only one column. A target needs a frequency and a power.")
    if table.misfit:
        raise InputError(f"{table.misfit} Give each column one heading.")
    if frequency.index is None or power.index is None or frequency.index == power.index:
        raise InputError("Choose the column of frequencies and the column of targets.")
    for cells in (*(row.cells for row in table.titles if not row.is_comment), table.headings):
        if _is_target(cells):
            raise InputError(f"A row at or after {quote(' '.join(cells))} is mistyped. Mend it.")
    mark = _decimal_mark((*table.cells(frequency.index), *table.cells(power.index)))
    pairs = []
    for row in (row for row in table.rows if row.has_values or _is_target(row.cells)):
        try:
            hertz = parse_frequency(_text(row.cell(frequency.index), frequency.unit, mark))
            watts = _text(row.cell(power.index), power.unit, mark)
            pairs.append((hertz, parse_power(watts, maximum_w=MOST_TARGET_W)))
        except InputError as error:
            raise InputError(f"{table.place(row.line).capitalize()}: {error}") from None
    return collected(pairs)


def _is_target(cells: tuple[str, ...]) -> bool:
    """A mistyped row, such as "8O MHz, 10 W", passes for a heading or a remark."""
    figures = [cell for cell in cells if re.match(NUMBER, cell)]
    return len(figures) > 1 and any(_unit(cell, POWER_UNITS) for cell in figures)


def _unit(text: str, units: tuple[str, ...]) -> str:
    """Case matters only in "mW", which "MW" is not."""
    spellings = {unit.replace("µ", "u").lower(): unit for unit in units} | {
        "watt": "W",
        "watts": "W",
    }
    words = (word.lower() for word in _WORDS.findall(text) if word not in ("MW", "Mw"))
    found = {spellings[word] for word in words if spellings.get(word) in units}
    return found.pop() if len(found) == 1 else ""


def _decimal_mark(cells: tuple[str, ...]) -> DecimalMark | None:
    """Where some cell shows it: "1,250" alone may be either."""
    marks = {found[1] for cell in cells if (found := re.search(r"([.,])(?!\d{3}(?!\d))\d", cell))}
    return None if len(marks) != 1 else "," if "," in marks else "."


def _text(cell: str, unit: str, mark: DecimalMark | None) -> str:
    if not cell:
        raise InputError("A cell is empty. Fill it in, or remove the row.")
    number, own = split_unit(cell, "12.5", mark)
    if not (own or unit):
        raise InputError(f"{exact_text(float(number))} has no unit. Choose its column's unit.")
    return f"{number:f} {own or unit}"
