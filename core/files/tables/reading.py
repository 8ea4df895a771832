"""The rows of one table, read by its mapping."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from statistics import median
from typing import Any

from core.errors import InputError
from core.files.tables import values
from core.files.tables.cells import BLANKS, REFERENCE, Row, is_value
from core.files.tables.columns import FACTORS, LIMITS, Mapping, Role
from core.files.tables.headings import Uncertainty
from core.files.tables.marks import mark_note
from core.files.tables.table import Table
from core.quantities.limit import parse_limit
from core.quantities.numbers import UNSIGNED, quote

_STATES_REFERENCE = re.compile(
    r"\W*(ref\w*\W*(cf|[ck]al\w*\W*fa[ck]tor|factor)|rcf)\b\D*[0-9]", re.IGNORECASE
)
_LABELS_REFERENCE = re.compile(r"(?i)(?:ref(?:erence|erenz|cf)?|rcf)\b(?:[\W0-9]|[kmg]?hz|cf)*")
_IMPEDANCE = re.compile(r"(?i)(?:\bz0|impedance)\W{1,4}([0-9]+(?:\.[0-9]+)?)")
_RELATIVE = re.compile(r"(?i)\b(rel(ative)?|re|norm\w*)\b")
_Reader = Callable[[str, Row], Any]
"""Of one cell, with its row for what the cell depends on."""
_FAULT = re.compile(r"(?i)nan\b|inf\b|#|\(formula")


class RowError(InputError):
    """A fault that leaving out one row would mend."""

    def __init__(self, table: Table, line: int, cause: str, column: int | None = None) -> None:
        where = "" if column is None else f", {table.column_name(column)}"
        super().__init__(f"{table.name}, {table.place(line)}{where}: {cause}")
        self.table, self.line = table, line


@dataclass
class Reading:
    table: Table
    lines: list[int] = field(default_factory=list)
    frequencies_hz: list[float] = field(default_factory=list)
    columns: dict[Role, list[Any]] = field(default_factory=dict)
    """A value for each line; None where the cell is empty."""
    reference_factor: float | None = None
    notes: list[str] = field(default_factory=list)


def read_rows(table: Table, mapping: Mapping) -> Reading:
    """Raises InputError. The mapping must leave no question open."""
    reading = Reading(table, notes=[*table.notes, *mark_note(table, mapping)])
    rows, references = _points(table, mapping, reading.notes)
    reading.lines = [row.line for row in rows]
    index = mapping.find(Role.FREQUENCY) or 0
    reading.frequencies_hz = _column(table, rows, index, _reader(table, mapping, index))
    for line, hertz in zip(reading.lines, reading.frequencies_hz, strict=True):
        if not hertz:
            raise RowError(table, line, "The frequency is missing. Fill it in.")
    for index, column in enumerate(mapping.columns):
        if column.role not in (Role.IGNORED, Role.FREQUENCY, Role.COVERAGE):
            found = _column(table, rows, index, _reader(table, mapping, index))
            if column.role is Role.REFLECTION_LIMIT and column.role in reading.columns:
                found = list(map(_wider, found, reading.columns[column.role]))
                reading.notes.append("The larger uncertainty of the two parts is taken for both.")
            reading.columns[column.role] = found
    stated = _IMPEDANCE.search(table.title)
    if stated and float(stated[1]) != 50 and reading.columns.keys() & {Role.REFLECTION, Role.REAL}:
        reading.notes.append(
            f"A title gives an impedance of {stated[1]} Ω. The reflections are taken as they "
            "stand: for a bench of another impedance, export Touchstone, which is converted."
        )
    factor = mapping.find(*FACTORS)
    if factor is not None and _RELATIVE.search(table.headings[factor]):
        reading.notes.append(
            f"The factors in {table.column_name(factor)} are relative, and are taken as they "
            "stand. They hold only for a meter that is set on the same reference."
        )
    if references and factor is not None:
        reading.reference_factor = _reference(table, references[-1], factor, mapping)
    return reading


def unused_columns(table: Table, mapping: Mapping) -> list[str]:
    unused = [
        index
        for index, column in enumerate(mapping.columns)
        if column.role is Role.IGNORED and table.numbers[index]
    ]
    if not unused:
        return []
    notes = [f"The numbers in {', '.join(map(table.column_name, unused))} are not used."]
    parts = [i for i in unused if table.said[i].uncertainty is Uncertainty.COMPONENT]
    if parts and mapping.find(*LIMITS) is None:
        notes.append(
            f"There is no whole uncertainty: {table.column_name(parts[0])} is only a part."
        )
    return notes


def _column(table: Table, rows: list[Row], index: int, read: _Reader) -> list[Any]:
    found = []
    try:
        for row in rows:
            cell = row.cells[index] if index < len(row.cells) else ""
            is_given = cell and (row.is_plain or cell.lower() not in BLANKS)
            found.append(read(cell, row) if is_given else None)
    except InputError as error:
        raise RowError(table, rows[len(found)].line, str(error), index) from None
    return found


def _reader(table: Table, mapping: Mapping, index: int) -> _Reader:
    column, flags = mapping.columns[index], table.said[index].flags
    if column.role is Role.FREQUENCY:
        return lambda cell, _: values.frequency(cell, column, mapping.decimal_mark)
    if column.role in LIMITS:
        return _limit_reader(table, mapping, index)
    if column.role in (*FACTORS, Role.CHECK):
        return lambda cell, _: values.factor(cell, column)
    if column.role is Role.PHASE:
        return lambda cell, _: values.phase(cell, column, unwrapped="unwrapped" in flags)
    if column.role is not Role.REFLECTION:
        return lambda cell, _: values.number(cell)
    # An analyser's S11 is negative. Only a return loss is commonly given without its sign.
    numbers = table.numbers[index] or [0]
    is_loss = min(numbers) > 1 or ("return loss" in flags and median(numbers) > 0)
    if "bound" in flags and mapping.find(Role.PHASE) is None:
        return lambda cell, _: _as_maximum(values.magnitude(cell, column, is_loss=is_loss))
    return lambda cell, _: values.magnitude(cell, column, is_loss=is_loss)


def _as_maximum(text: str) -> str:
    return text if re.search("[<>@j]", text) else f"<= {text}"


def _limit_reader(table: Table, mapping: Mapping, index: int) -> _Reader:
    column, limit = mapping.columns[index], cache(values.limit)
    of_reflection = column.role is Role.REFLECTION_LIMIT
    owner = mapping.find(Role.REFLECTION if of_reflection else Role.CORRECTION)
    read_owner = _reader(table, mapping, owner or 0) if owner is not None else None
    ks = [i for i, each in enumerate(mapping.columns) if each.role is Role.COVERAGE]
    k = min(ks, key=lambda i: (i < index, abs(i - index)), default=None)

    def value(row: Row) -> Any:
        cell = row.cell(owner or 0)
        return read_owner(cell, row) if read_owner and is_value(cell) else None

    def read(cell: str, row: Row) -> str:
        coverage = column.coverage
        if not coverage and k is not None and is_value(row.cell(k)):
            coverage = f"k = {values.number(row.cell(k)):g}"
        text = limit(cell, column.unit, coverage)
        if of_reflection and (column.unit == "VSWR" or "db" in text.lower()):
            return values.limit_of_magnitude(text, column.unit, value(row) or "")
        if not of_reflection and owner is not None:
            return values.limit_of_reciprocal(text, value(row) or 1.0)
        return text

    return read


def _wider(first: str | None, second: str | None) -> str | None:
    if first is None or second is None:
        return None
    return max(first, second, key=lambda text: parse_limit(text).standard_uncertainty(1.0))


def _points(table: Table, mapping: Mapping, notes: list[str]) -> tuple[list[Row], list[Row]]:
    """The rows that are points, and those that give the reference factor."""
    index, width = mapping.find(Role.FREQUENCY) or 0, len(table.headings)
    used = [i for i, column in enumerate(mapping.columns) if column.role is not Role.IGNORED]
    rows = [row for row in table.rows if row.line not in mapping.left_out]
    if struck := [row.line for row in table.rows if row.line in mapping.left_out]:
        notes.append(f"As chosen, the table is read without {table.place(*struck)}.")
    last = next(
        (
            r.line
            for r in reversed(rows)
            if is_value(r.cell(index)) and not _is_prose(r, index, used)
        ),
        0,
    )
    points, remarks = [], []
    references = [row for row in table.titles if _STATES_REFERENCE.match(row.text)]
    for row in rows:
        cell = row.cell(index)
        if not row.is_plain:
            if _STATES_REFERENCE.match(row.text) or _LABELS_REFERENCE.fullmatch(cell):
                references.append(row)
                if not re.search(r"[0-9] ?[kmg]?hz", cell, re.IGNORECASE):
                    continue
            elif _is_remark(row, index, used, is_footer=row.line > last):
                remarks.append(row)
                continue
        if cell[:1] in "0Dd" and re.fullmatch(r"(?i)dc|[0.,]+(e[-+0-9]+)?( ?[kmg]?hz)?", cell):
            notes.append(f"The point at 0 Hz, in {table.place(row.line)}, is not used.")
            continue
        if row.is_unaligned:
            cause = 'A cell is missing, and the spacing does not show which. Put "-" in its place.'
            raise RowError(table, row.line, cause)
        if len(row.cells) > width > 1 and is_value(row.cells[width]):
            cause = (
                "The row has more numbers than the header has headings. If commas both separate "
                "cells and mark decimals, save it with semicolons."
            )
            raise RowError(table, row.line, cause)
        points.append(row)
    if not points:
        raise InputError(f"{table.name}: No row has a frequency. Check which column holds it.")
    if remarks:
        where = table.place(*(row.line for row in remarks))
        notes.append(f"The text in {where} is skipped: {quote(remarks[0].text)}.")
    return points, references


def _is_prose(row: Row, index: int, used: list[int]) -> bool:
    """It begins like a point, as "1) Measured at" and "23 °C" do, but has nothing of one."""
    if row.is_plain or any(is_value(row.cell(i)) for i in used if i != index):
        return False
    others = " ".join(cell for i, cell in enumerate(row.cells) if i in used and i != index)
    return (
        len(re.findall(r"[^\W\d_]{2,}", others)) > 0
        and others.lower() not in BLANKS
        and (len(row.text.split()) > len(used) + 1 or bool(re.search("[-/:)]", row.cell(index))))
    )


def _is_remark(row: Row, index: int, used: list[int], *, is_footer: bool) -> bool:
    """Text, as opposed to a point with a slip in its frequency."""
    cell = row.cell(index)
    if is_value(cell):
        return is_footer
    if _FAULT.match(cell) or (REFERENCE.search(cell) and re.search("[0-9]", cell)):
        return not row.has_values
    others = [is_value(row.cell(i)) for i in used if i != index]
    if not any(others):
        return bool(others) or not re.match(r"\W*[0-9][^ ]*( \w+)?$", cell)
    if re.match(r"(?i)[0-9].*hz", cell):
        return False
    label = cell or next(filter(None, row.cells))
    has_word = bool(re.search(r"[^\W\d_]{3}|^[^\W\d_]+\b", re.sub("(?i)[kmg]?hz", "", label)))
    return has_word and (is_footer or not all(others)) and bool(cell or is_footer)


def _reference(table: Table, row: Row, index: int, mapping: Mapping) -> float | None:
    """The factor of a reference row, in the factor's column or straight after the label."""
    column = replace(mapping.columns[index], role=Role.CALIBRATION_FACTOR)
    text = re.sub(rf"(?i){UNSIGNED} ?[kmg]?hz", "", " | ".join(row.cells))
    pattern = re.compile(rf"-?{UNSIGNED}(?: ?%| ?dB)?")
    found = (pattern.search(row.cell(index)) if index else None) or pattern.search(text)
    try:
        return values.factor(found[0], column) if found else None
    except InputError as error:
        raise RowError(table, row.line, str(error)) from None
