"""Find the table among a file's titles, comments and footers."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from core.errors import InputError
from core.files.tables.cells import Row, is_value, split_rows, too_many_rows
from core.files.tables.columns import Role, roles_named
from core.files.tables.workbook import workbook_rows
from core.files.text import decode, read_bytes
from core.quantities.frequencies import MOST_POINTS

_TITLE_ROWS = 500
REFERENCE = re.compile(r"\bref(?:erence|erenz|cf)?\b|\brcf\b", re.IGNORECASE)
_UNIT_WORDS = re.compile(
    r"\b(?:in|[kmg]?hz|db|deg\w*|rad|lin\w*|mag\w*|phase|k ?= ?[0-9.,]+)\b|[-%°/()\[\] ,]", re.I
)


@dataclass(frozen=True)
class Table:
    name: str
    """The file's, with the sheet's where a workbook has several."""
    headings: tuple[str, ...]
    """One for each column; "" where there is none."""
    rows: tuple[Row, ...]
    """Everything below the header but comments."""
    titles: tuple[Row, ...] = ()
    """What stands above the header, and the comments."""


def read_tables(path: Path | str) -> tuple[Table, ...]:
    """The table of a text file, or that of each sheet of a workbook, the likeliest first."""
    data, name = read_bytes(path), Path(path).name
    with naming(name):
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("This is an old or protected workbook. Save it as xlsx or CSV.")
        if not data.startswith(b"PK\x03\x04"):
            return (_find_table(split_rows(decode(data)), name),)
        sheets = {
            title: rows for title, rows in workbook_rows(data).items() if any(map(_is_data, rows))
        }
        tables = [
            _find_table(rows, f"{name}, sheet {title}" if len(sheets) > 1 else name)
            for title, rows in sheets.items()
        ]
        if not tables:
            raise _no_numbers()
        return tuple(sorted(tables, key=lambda table: -_score(table.headings)))


def parse_table(text: str, name: str = "Pasted text") -> Table:
    with naming(name):
        return _find_table(split_rows(text), name)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Begin the message of any InputError with the table's name."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"{name}{', ' if str(error).startswith('line ') else ': '}{error}"
        ) from None


def _find_table(rows: list[Row], name: str) -> Table:
    best: tuple[int, int, int, tuple[str, ...]] | None = None
    for start in range(min(len(rows), _TITLE_ROWS)):
        if _is_data(rows[start]) and (start == 0 or not _is_data(rows[start - 1])):
            top, headings = _header_above(rows, start)
            score = 2 * _score(headings) + is_value(next(filter(None, rows[start].cells)))
            if best is None or score > best[0]:
                best = score, top, start, headings
    if best is None:
        raise _no_numbers()
    _, top, start, headings = best
    # Rows of figures above a header, such as one repeated on each page, must not be lost.
    for row in rows[:top]:
        if _is_data(row) and all(map(is_value, filter(None, row.cells))) and len(row.cells) > 1:
            raise InputError(
                f"line {row.line}: There are figures above the header in line {rows[top].line}. "
                "Keep one table, with its header on top."
            )
    header = {row.cells for row in rows[top:start] if not row.is_comment and _score(row.cells)}
    between = [row for row in rows[top:start] if _is_stray(row, headings)]
    body = [row for row in rows[start:] if not row.is_comment and row.cells not in header]
    if len(body) > MOST_POINTS + 1:
        raise too_many_rows()
    for row in body if len(headings) > 1 else ():
        if any(map(is_value, row.cells[len(headings) :])):
            raise InputError(
                f"line {row.line}: The row has more numbers than the header has headings. If "
                "commas both separate cells and mark decimals, save it with semicolons; "
                "otherwise give every column a heading."
            )
    width = max(len(headings), *(len(row.cells) for row in body if _is_data(row)))
    titles = [*rows[:top], *(row for row in rows[top:] if row.is_comment)]
    return Table(name, headings + ("",) * (width - len(headings)), (*between, *body), tuple(titles))


def _header_above(rows: list[Row], start: int) -> tuple[int, tuple[str, ...]]:
    """The index of the header's first row, and its headings joined with any units below them."""
    wanted = min(2, sum(map(bool, rows[start].cells)))
    candidates = [
        index
        for index in range(start - 1, max(start - 12, -1), -1)
        if not any(map(is_value, rows[index].cells))
        and sum(map(bool, rows[index].cells)) >= wanted
        and not any(map(_is_full_data, rows[index:start]))
    ]
    if not candidates:
        return start, ()
    top = max(candidates, key=lambda i: (_score(rows[i].cells), not rows[i].is_comment, i))
    if rows[top].is_comment and not _score(rows[top].cells):
        return start, ()
    parts = [rows[top]]
    # A header may be stacked over several rows: "Cal" above "Factor" above "%".
    for row in rows[top + 1 : start]:
        if _is_units(row) or (not row.is_comment and _adds_meaning([*parts, row], parts)):
            parts.append(row)
    above = rows[top - 1]
    if (
        top - 1 in candidates
        and len(above.cells) > 1
        and (_is_units(parts[0]) or _adds_meaning([above, *parts], parts))
    ):
        top, parts = top - 1, [above, *parts]
    return top, _joined(parts)


def _adds_meaning(more: list[Row], fewer: list[Row]) -> bool:
    def named(parts: list[Row]) -> int:
        return sum(len(roles_named(heading)) for heading in _joined(parts))

    is_stack = all(len(row.cells) > 1 and not row.is_unaligned for row in more)
    return (
        is_stack and named(more) > named(fewer) and _score(_joined(more)) >= _score(_joined(fewer))
    )


def _joined(parts: list[Row]) -> tuple[str, ...]:
    width = max(len(row.cells) for row in parts)
    return tuple(" ".join(filter(None, (row.cell(i) for row in parts))) for i in range(width))


def _score(headings: tuple[str, ...]) -> int:
    roles = {found[0] for found in map(roles_named, headings) if found}
    return len(roles) + (Role.FREQUENCY in roles)


def _is_units(row: Row) -> bool:
    return not row.is_unaligned and not _UNIT_WORDS.sub("", " ".join(row.cells))


def _is_stray(row: Row, headings: tuple[str, ...]) -> bool:
    """Between the header and the first good row: it is reported, not dropped."""
    is_header = all(cell in " ".join(headings) for cell in row.cells)
    return not (row.is_comment or is_header or _is_units(row))


def _is_data(row: Row) -> bool:
    return not row.is_comment and any(map(is_value, row.cells))


def _is_full_data(row: Row) -> bool:
    return _is_data(row) and is_value(next(filter(None, row.cells)))


def _no_numbers() -> InputError:
    return InputError("No rows of numbers were found. Check that it is the right file or sheet.")
