"""A table and its mapping, read as calibration points or as a frequency list."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median
from typing import Literal

from core.errors import InputError
from core.files.tables.cells import Row, is_value
from core.files.tables.columns import FACTORS, Mapping, Role, roles_named
from core.files.tables.mapping import (
    column_name,
    grouped_numbers,
    guess_mapping,
    only_frequency,
    questions,
)
from core.files.tables.table import REFERENCE, Table, naming
from core.files.tables.values import RowReader
from core.quantities.display import format_frequency
from core.quantities.numbers import quote
from core.records.equipment import CalibrationPoint

FactorKind = Literal["efficiency", "calibration-factor"]
_ODD_FACTOR = 0.25


@dataclass(frozen=True)
class CalibrationTable:
    points: tuple[CalibrationPoint, ...]
    """By rising frequency."""
    factor_kind: FactorKind | None
    """None for a table of reflections alone."""
    reference_factor: float | None = None
    """What the meter is set to on its own reference source. It is not applied to the points."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class FrequencyList:
    frequencies_hz: tuple[float, ...]
    """In the table's order."""
    warnings: tuple[str, ...] = ()


def calibration_table(table: Table, mapping: Mapping | None = None) -> CalibrationTable:
    """Raises InputError for a row that cannot be read, or a question that `mapping` leaves open."""
    mapping = mapping or guess_mapping(table)
    factor = mapping.find(*FACTORS)
    notes: list[str] = []
    with naming(table.name):
        _refuse_open(calibration_questions(table, mapping))
        points: dict[float, tuple[int, CalibrationPoint]] = {}
        references: list[Row] = [row for row in table.titles if _states_reference(row)]
        for row, frequency_hz in _rows(table, mapping, notes, references):
            point = RowReader(table, mapping, row).point(frequency_hz)
            line, earlier = points.setdefault(frequency_hz, (row.line, point))
            if earlier != point:
                raise InputError(
                    f"line {row.line}: {format_frequency(frequency_hz)} is repeated from "
                    f"line {line} with other values. Delete the row that is not wanted."
                )
        reference = RowReader(table, mapping, references[-1]).reference() if references else None
    if reference is not None:
        notes.append(
            f"The reference factor, {100 * reference:g} %, is for setting the meter on its own "
            "reference source. It is not applied to the points."
        )
    if factor is not None and (empty := [n for n, p in points.values() if p.factor is None]):
        notes.append(f"No factor is given in {_lines(empty)}.")
    factors = {line: point.factor for line, point in points.values() if point.factor}
    usual = median(factors.values()) if factors else 0.0
    if odd := [line for line, value in factors.items() if abs(value / usual - 1) > _ODD_FACTOR]:
        notes.append(f"The factor in {_lines(odd)} is far from the rest. Check for a slip.")
    has_reflection = mapping.find(Role.REFLECTION, Role.REAL) is not None
    if has_reflection and (empty := [n for n, p in points.values() if not p.reflection]):
        notes.append(f"No reflection is given in {_lines(empty)}.")
    notes += [
        f"The numbers in {column_name(table, index)} are not used."
        for index, column in enumerate(mapping.columns)
        if column.role is Role.IGNORED and any(is_value(row.cell(index)) for row in table.rows)
    ]
    kind: FactorKind | None = None
    if factor is not None:
        kind = "efficiency" if mapping.find(Role.EFFICIENCY) == factor else "calibration-factor"
    return CalibrationTable(
        tuple(points[key][1] for key in sorted(points)), kind, reference, tuple(notes)
    )


def frequency_list(table: Table, mapping: Mapping | None = None) -> FrequencyList:
    """The frequency column alone. Raises InputError as `calibration_table` does."""
    mapping = only_frequency(mapping or guess_mapping(table))
    notes: list[str] = []
    with naming(table.name):
        _refuse_open(questions(table, mapping))
        found: dict[float, int] = {}
        repeats = [
            row.line
            for row, frequency_hz in _rows(table, mapping, notes, [])
            if found.setdefault(frequency_hz, row.line) != row.line
        ]
    if repeats:
        notes.append(f"A frequency is repeated in {_lines(repeats)}, and is taken once.")
    return FrequencyList(tuple(found), tuple(notes))


def calibration_questions(table: Table, mapping: Mapping) -> list[str]:
    """`questions`, and one more if nothing but the frequency is mapped."""
    asked = questions(table, mapping)
    if mapping.find(*FACTORS, Role.REFLECTION, Role.REAL) is None:
        asked.append("Which column holds the efficiency, calibration factor or reflection?")
    return asked


def _refuse_open(asked: list[str]) -> None:
    if asked:
        raise InputError(f"{' '.join(asked)} Say so in the header, or choose in the preview.")


def _rows(
    table: Table, mapping: Mapping, notes: list[str], references: list[Row]
) -> Iterator[tuple[Row, float]]:
    """The rows that are points. Remarks go to `notes` and reference rows to `references`."""
    index = mapping.find(Role.FREQUENCY) or 0
    last = max((row.line for row in table.rows if is_value(row.cell(index))), default=0)
    remarks: list[Row] = []
    count = 0
    for row in table.rows:
        cell = row.cell(index)
        has_values = any(map(is_value, row.cells))
        if not is_value(cell) or REFERENCE.search(cell):
            if not has_values and Role.FREQUENCY in roles_named(cell) and row.line < last:
                raise InputError(
                    f"line {row.line}: A second table seems to begin here. Keep one table."
                )
            if _states_reference(row) or REFERENCE.match(cell):
                references.append(row)
                if not re.search(r"[0-9] ?[kmg]?hz", cell, re.IGNORECASE):
                    continue
            elif not has_values and not re.match(r"\W*[0-9][^ ]*( \w+)?$", cell):
                remarks.append(row)
                continue
            elif row.line > last and sum(map(is_value, row.cells)) == 1 and cell.endswith(":"):
                remarks.append(row)  # "Temperature:", "23.1"
                continue
        if row.is_unaligned:
            raise InputError(
                f"line {row.line}: A cell is missing, and the spacing does not show which. "
                'Put "-" in its place.'
            )
        count += 1
        yield row, RowReader(table, mapping, row).frequency()
    if not count:
        raise InputError("No row has a frequency. Check which column holds it.")
    for line, number in grouped_numbers(table, mapping)[:1]:
        notes.append(
            f"{number} in line {line} is read as {re.sub('[.,]', '', number)}, since the decimal "
            f"mark is a {'comma' if mapping.decimal_mark == ',' else 'point'}."
        )
    if remarks:
        first = quote(" ".join(remarks[0].cells))
        notes.append(f"The text in {_lines([row.line for row in remarks])} is skipped: {first}.")


def _states_reference(row: Row) -> bool:
    text = " ".join(row.cells)
    return bool(
        re.match(r"\W*(ref\w*\W*(cf|[ck]al\w*\W*fa[ck]tor|factor)|rcf)\b\D*[0-9]", text, re.I)
    )


def _lines(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:5])) + (" and more" if len(numbers) > 5 else "")
    return f"line{'s' if len(numbers) > 1 else ''} {listed}"
