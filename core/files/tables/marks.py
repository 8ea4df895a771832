"""Whether 1,234 is a decimal or a thousand. Only a frequency can be either."""

import re

from core.files.tables.cells import is_value
from core.files.tables.columns import Mapping, Role
from core.files.tables.table import Table
from core.quantities.numbers import DecimalMark

_SAMPLE = 500
_EITHER = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,eE])")
_GROUPS = re.compile(r"[0-9]+([.,])[0-9]{3}(?:\1[0-9]{3})+")
_DECIMALS = re.compile(r"([.,])[0-9]+(?![0-9.,])")


def decimal_mark(table: Table, mapping: Mapping) -> DecimalMark | None:
    """That of the frequencies that can be read in only one way, or else of the other numbers."""
    index = mapping.find(Role.FREQUENCY) or 0
    own = _text(table, index)
    marks = set(_DECIMALS.findall(_EITHER.sub("", _GROUPS.sub("0", own))))
    marks = marks or {"," if group == "." else "." for group in _GROUPS.findall(own)}
    if not marks and mapping.columns[index].unit == "GHz" and not _has_hundreds(own):
        marks = set(_DECIMALS.findall(own))  # no bench works at 8,200 GHz
    if not marks:
        others = "\n".join(
            _text(table, i, _SAMPLE) for i in range(len(table.headings)) if i != index
        )
        marks = set(_DECIMALS.findall(_GROUPS.sub("0", others)))
    return "," if marks == {","} else "." if marks == {"."} else None


def mark_question(table: Table, mapping: Mapping) -> list[str]:
    index = mapping.find(Role.FREQUENCY)
    if mapping.decimal_mark is not None or index is None:
        return []
    own = _text(table, index)
    # 1.250 is a decimal unless the table also has commas, or runs 500, 750, 1.000.
    if _has_hundreds(own) or any(
        "," in _text(table, i, _SAMPLE) for i in range(len(table.headings))
    ):
        for line, number in _doubtful(table, index):
            return [f"Is the decimal mark a comma or a point? See {number} in {table.place(line)}."]
    return []


def mark_note(table: Table, mapping: Mapping) -> list[str]:
    """Says so where a separator is taken to mark thousands."""
    index, mark = mapping.find(Role.FREQUENCY), mapping.decimal_mark
    if (
        mark is None
        or index is None
        or {",": ".", ".": ","}[mark] not in "".join(table.cells(index))
    ):
        return []
    return [
        f"{number} in {table.place(line)} is read as {re.sub('[.,]', '', number)}, since the "
        f"decimal mark is a {'comma' if mark == ',' else 'point'}."
        for line, number in _doubtful(table, index)
        if mark not in number
    ][:1]


def _text(table: Table, index: int, rows: int | None = None) -> str:
    return "\n".join(filter(is_value, table.cells(index)[:rows]))


def _has_hundreds(text: str) -> bool:
    return bool(re.search(r"(?m)^[0-9]{2,3}(?![0-9.,])", text))


def _doubtful(table: Table, index: int) -> list[tuple[int, str]]:
    return [(r.line, found[0]) for r in table.figures if (found := _EITHER.search(r.cell(index)))]
