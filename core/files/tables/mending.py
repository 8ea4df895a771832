"""Bring a table to one value in each cell, and one frequency in each row."""

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from itertools import repeat
from statistics import median

from core.files.tables.cells import MARK, Row, is_plain, is_value, make_row
from core.files.tables.headings import understand
from core.files.tables.table import Table
from core.quantities.numbers import NUMBER, UNSIGNED

_UNIT = re.compile(r"[(\[]?([kmg]?hz|%|db|deg|°|rad)[)\]]?", re.IGNORECASE)
_K = r"[,;]? ?(\(? ?k ?= ?[0-9.,]+ ?\)?)?"
_PLUS_MINUS = re.compile(
    rf"\(?({NUMBER}) ?(%|dB|°)? ?\(?(?:±|\+/?-) ?({UNSIGNED}) ?(%|dB|°)?\)? ?(%|dB|°)?{_K}"
)
_CONCISE = re.compile(r"([-+]?[0-9]+[.,]([0-9]+)) ?\(([0-9]{1,3})\) ?(%|dB|°)?")
_MARKED = re.compile(rf"[*†‡]*(.*?(?:[0-9%°]|[zZB]))(?: ?(?:{MARK})+)?")


def mended(table: Table) -> Table:
    """Footnote marks go, a column of units joins its numbers, and "0.98 ± 0.01" becomes two."""
    if all(row.is_plain or all(map(is_plain, filter(None, row.cells))) for row in table.figures):
        return table
    for index in reversed(range(len(table.headings))):
        table = _without_marks(table, index)
    for index in reversed(range(len(table.headings))):
        table = _units_joined(table, index)
    for index in reversed(range(len(table.headings))):
        table = _uncertainty_apart(table, index)
    return table


def side_by_side(table: Table) -> list[Table]:
    """A table with several columns of frequency is several tables."""
    table = _headings_repeated(table) if table.misfit else table
    found = [index for index, said in enumerate(table.said) if said.is_frequency]
    starts = [index for index in found if index - 1 not in found]
    if len(starts) < 2 or table.misfit:
        return [table]
    width, period = len(table.headings), starts[1] - starts[0]
    if table.headings[: starts[0]] == table.headings[period : starts[1]]:
        starts = [start - starts[0] for start in starts]
    elif starts[-1] == width - 1:
        return [table]
    parts = []
    for start, end in zip([0, *starts[1:]], [*starts[1:], width], strict=True):
        rows = [
            make_row(row.line, list(row.cells[start:end]))._replace(is_unaligned=row.is_unaligned)
            for row in table.rows
            if any(row.cells[start:end]) and (start == 0 or row.is_figures)
        ]
        if any(row.has_values for row in rows):
            name = f"{table.name}, columns {start + 1} to {end}"
            headings = table.headings[start:end]
            parts.append(replace(table, name=name, headings=headings, rows=tuple(rows)))
    return parts or [table]


def _headings_repeated(table: Table) -> Table:
    """Where the unheaded columns plainly carry on from the headed ones."""
    named, numbers = tuple(filter(None, table.headings)), table.numbers
    times, odd = divmod(len(numbers), len(named) or 1)
    if odd or times < 2 or len(named) < 2 or not table.said[0].is_frequency or not all(numbers):
        return table
    frequencies = [hertz for column in numbers[:: len(named)] for hertz in column]
    alike = (
        abs(median(column) - median(first)) < abs(median(first)) / 10
        for column, first in zip(numbers[1 :: len(named)], repeat(numbers[1]))
    )
    carries_on = all(alike) and len(numbers[0]) > 1 and frequencies == sorted(set(frequencies))
    return replace(table, headings=named * times, misfit="") if carries_on else table


def _rewritten(table: Table, change: Callable[[list[str]], None]) -> tuple[Row, ...]:
    rows = []
    for row in table.rows:
        cells = [*row.cells, *[""] * (len(table.headings) - len(row.cells))]
        change(cells)
        if any(cells):
            rows.append(make_row(row.line, cells)._replace(is_unaligned=row.is_unaligned))
    return tuple(rows)


def _is_concise(table: Table, index: int) -> bool:
    """ "0.985(9)" in most rows is an uncertainty; in a few, it is a footnote."""
    cells = [cell for cell in table.cells(index)[:500] if cell]
    return 2 * sum(bool(_CONCISE.fullmatch(cell)) for cell in cells) > len(cells)


def _without_marks(table: Table, index: int) -> Table:
    def bare(cell: str) -> str:
        found = None if is_plain(cell) else _MARKED.fullmatch(cell)
        return found[1] if found and is_value(found[1]) else cell

    marked = [row.line for row in table.rows if bare(row.cell(index)) != row.cell(index)]
    if not marked or _is_concise(table, index):
        return table

    def change(cells: list[str]) -> None:
        cells[index] = bare(cells[index])

    note = (
        f"In {table.place(*marked)}, {table.column_name(index)} has a footnote mark. "
        "Read the footnote."
    )
    return replace(table, rows=_rewritten(table, change), notes=(note, *table.notes))


def _units_joined(table: Table, index: int) -> Table:
    cells = [cell for cell in table.cells(index) if cell]
    headings = list(table.headings)
    if cells and set(cells) <= {"±", "+/-"} and index + 1 < len(headings):
        headings[index + 1] = headings[index + 1] or headings[index] or "±"
        target = None
    elif not cells or 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) <= len(cells):
        return table
    elif cells[0].lower().strip("()[]").endswith("hz"):
        named = [i for i, said in enumerate(table.said) if said.is_frequency and i != index]
        named = [i for i in named if table.numbers[i]]
        target = min(named, key=lambda i: (abs(i - index), i), default=abs(index - 1))
    else:
        target = abs(index - 1)
    if target is not None and target >= len(headings):
        return table

    # Where the heading gives no unit, one that is written once holds until the next.
    last, carries = "", target is not None and not table.said[target].units

    def change(cells: list[str]) -> None:
        nonlocal last
        if target is not None and is_value(cells[target]):
            last = cells[index].strip("()[]") or last * (carries and bool(is_plain(cells[target])))
            cells[target] = f"{cells[target]} {last}".strip()
        elif not index and cells[index]:
            cells[1] = f"{cells[0]} {cells[1]}"
        del cells[index]

    del headings[index]
    return replace(table, headings=tuple(headings), rows=_rewritten(table, change))


def _uncertainty_apart(table: Table, index: int) -> Table:
    concise = _is_concise(table, index)
    pairs = {cell: pair for cell in table.cells(index) if (pair := _pair(cell, concise))}
    # A bare uncertainty is in the unit of its value, so that must be one unit.
    if len({re.sub(NUMBER, "", value) for value, _ in pairs.values()}) != 1:
        return table

    def change(cells: list[str]) -> None:
        cells[index : index + 1] = pairs.get(cells[index], (cells[index], ""))

    heading = table.headings[index]
    value = re.sub(r"(?i)(±|\+/-|\band\b|\bwith\b) ?(exp\w*\.? )?(u\b|unc\w*)?", "", heading)
    after = f"± {understand(heading).coverage}".strip()
    headings = (*table.headings[:index], value, after, *table.headings[index + 1 :])
    return replace(table, headings=headings, rows=_rewritten(table, change))


def _pair(cell: str, concise: bool) -> tuple[str, str] | None:
    if concise and (found := _CONCISE.fullmatch(cell)):
        return (
            f"{found[1]} {found[4] or ''}".strip(),
            f"{Decimal(found[3]).scaleb(-len(found[2])):f}",
        )
    if not (found := _PLUS_MINUS.fullmatch(cell)):
        return None
    unit = found[2] or found[5] or ""
    own = found[4] if found[4] and found[4] != unit else ""
    return f"{found[1]} {unit}".strip(), " ".join(filter(None, (found[3], own, found[6])))
