"""The cells of one row, read with their columns' units into the forms of a worksheet."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from core.errors import InputError
from core.files.tables.cells import Row
from core.files.tables.columns import FACTORS, RECTANGULAR, Column, Mapping, Role, coverage_named
from core.files.tables.mapping import BARE, column_name
from core.files.tables.table import REFERENCE, Table
from core.quantities.limit import parse_limit
from core.quantities.numbers import UNSIGNED, quote, split_unit, tidy, to_decimal, to_float
from core.quantities.parse import parse_frequency, parse_number
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.equipment import CalibrationPoint

_T = TypeVar("_T")
_BLANKS = ("", "-", "--", "---", "n/a", "na", "n.a.")
# Wide enough for any sensor, and narrow enough to catch per cent taken for a fraction.
_LEAST_FACTOR, _MOST_FACTOR = 0.05, 1.5


@dataclass(frozen=True)
class RowReader:
    table: Table
    mapping: Mapping
    row: Row

    def frequency(self) -> float:
        value = self._read(_frequency, Role.FREQUENCY)
        if value is None:
            raise InputError(f"line {self.row.line}: The frequency is missing. Fill it in.")
        return value

    def point(self, frequency_hz: float) -> CalibrationPoint:
        return CalibrationPoint(
            frequency_hz=frequency_hz,
            factor=self._read(_factor, *FACTORS),
            factor_limit=self._read(_limit, Role.FACTOR_LIMIT) or "",
            reflection=self._reflection(),
            reflection_limit=self._read(_limit, Role.REFLECTION_LIMIT) or "",
        )

    def reference(self) -> float | None:
        """The factor of a reference row, in the factor's column or straight after the label."""
        index = self.mapping.find(*FACTORS)
        if index is None:
            return None
        column = Column(Role.CALIBRATION_FACTOR, self.mapping.columns[index].unit)
        text = re.sub(rf"{UNSIGNED} ?[kmg]?hz", "", " | ".join(self.row.cells), flags=re.IGNORECASE)
        found = re.search(rf"-?{UNSIGNED}(?: ?%| ?dB)?", self.row.cell(index)) if index else None
        found = found or re.search(rf"-?{UNSIGNED}(?: ?%| ?dB)?", text)
        try:
            return _factor(self._plain(found[0]), column) if found else None
        except InputError as error:
            raise InputError(f"line {self.row.line}: {error}") from None

    def _reflection(self) -> str:
        real, imaginary = (self._read(_number, role) for role in (Role.REAL, Role.IMAGINARY))
        phase = self._read(_phase, Role.PHASE)
        text = self._read(_magnitude, Role.REFLECTION) or ""
        if (real is None) != (imaginary is None) or (phase and not text):
            raise InputError(
                f"line {self.row.line}: Half of the reflection is missing. Fill it in."
            )
        if real is not None:
            text = f"{real!r}{imaginary:+}j"
        elif phase:
            text = f"{text} @ {phase}"
        elif text and self._lists_maxima() and parse_reflection(text).kind is ReflectionKind.RING:
            text = f"<= {text}"
        else:
            return text
        try:
            parse_reflection(text)
        except InputError as error:
            raise InputError(f"line {self.row.line}: {error}") from None
        return text

    def _lists_maxima(self) -> bool:
        heading = self.table.headings[self.mapping.find(Role.REFLECTION) or 0]
        return bool(re.search(r"\b(max|min|spec)|[<>]", heading, re.IGNORECASE))

    def _read(self, read: Callable[[str, Column], _T], *roles: Role) -> _T | None:
        index = self.mapping.find(*roles)
        if index is None or self.row.cell(index).lower() in _BLANKS:
            return None
        try:
            return read(self._plain(self.row.cell(index)), self.mapping.columns[index])
        except InputError as error:
            where = f"line {self.row.line}, {column_name(self.table, index)}"
            raise InputError(f"{where}: {error}") from None

    def _plain(self, cell: str) -> str:
        """With decimal points and no digit groups, so that it reads the same outside its table."""
        mark = self.mapping.decimal_mark
        return re.sub(UNSIGNED, lambda number: _digits(number[0], mark), tidy(cell, "0.98"))


def _digits(number: str, mark: str | None) -> str:
    exact = to_decimal(number, "," if mark == "," else "." if mark else None)
    return f"{exact:f}" if abs(exact.adjusted()) < 16 else str(exact)


def _frequency(cell: str, column: Column) -> float:
    if REFERENCE.search(cell) and (
        found := re.search(rf"{UNSIGNED}(?: ?[kKmMgG]?[hH][zZ])?", cell)
    ):
        cell = found[0]
    return parse_frequency(f"{cell} {column.unit}" if BARE.fullmatch(cell) else cell)


def _factor(cell: str, column: Column) -> float:
    number, unit = split_unit(cell, "98.5 %")
    if unit.lower() == "db":
        if number > 0 and not column.unit.startswith("dB"):
            raise InputError(f"{quote(cell)} may be a gain or a loss. Set the column's unit.")
        unit = column.unit if column.unit.startswith("dB") else "dB"
    unit = unit or column.unit
    if unit.startswith("dB"):
        decibels = to_float(number) * (-1 if unit == "dB of loss" else 1)
        value = float(10 ** (decibels / 10)) if abs(decibels) < 100 else 0.0
    elif unit in ("%", "fraction"):
        value = to_float(number, -2 if unit == "%" else 0)
    else:
        raise InputError(f"{quote(cell)} is not a factor. Give it in %, in dB or as a fraction.")
    most = 1.0 if column.role is Role.EFFICIENCY else _MOST_FACTOR
    if not _LEAST_FACTOR <= value <= most:
        raise InputError(
            f"{quote(cell)}, read as {unit}, is not between {100 * _LEAST_FACTOR:g} % and "
            f"{100 * most:g} %. Check the number and the column's unit."
        )
    return value


def _limit(cell: str, column: Column) -> str:
    bare = BARE.fullmatch(cell.removesuffix("%").strip() if "points" in column.unit else cell)
    if bare and column.unit == "percentage points":
        cell = repr(to_float(to_decimal(bare[1]), -2))
    elif bare:
        cell = f"{bare[1]} {column.unit}" if column.unit in ("%", "dB") else bare[1]
    if column.coverage not in ("", RECTANGULAR) and not coverage_named(cell):
        cell = f"{cell} ({column.coverage})"
    limit = parse_limit(cell)
    if limit.unit not in ("", "dB") or (not limit.unit and limit.absolute > 0.3):
        raise InputError(f"{quote(cell)} does not fit as an uncertainty. Check the column's unit.")
    return cell


def _magnitude(cell: str, column: Column) -> str:
    if column.unit == "VSWR" and "swr" not in cell.lower():
        cell = f"VSWR {cell}"
    elif column.unit == "dB" and BARE.fullmatch(cell):
        cell = f"RL {cell.lstrip('+-')} dB"
    parse_reflection(cell)
    return cell


def _phase(cell: str, column: Column) -> str:
    return f"{cell} rad" if column.unit == "radians" and BARE.fullmatch(cell) else cell


def _number(cell: str, _: Column) -> float:
    return parse_number(cell)
