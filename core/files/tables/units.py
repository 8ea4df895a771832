"""A column's unit, and an uncertainty's coverage factor: as stated, or as a guess to confirm."""

import math
import re
from dataclasses import replace
from itertools import takewhile
from statistics import median

from core.files.tables.cells import BARE, is_value
from core.files.tables.columns import (
    FACTORS,
    LIMITS,
    RECTANGULAR,
    UNITS,
    Aspect,
    Column,
    Mapping,
    Role,
)
from core.files.tables.headings import Uncertainty, coverage_named
from core.files.tables.table import Table

COVERAGE_QUESTION = "What is the coverage factor k of the uncertainty, or is it a limit?"
_Unit = tuple[str, bool]
"""With whether it is certain."""


def column_as(table: Table, mapping: Mapping, index: int, role: Role) -> Column:
    """The column in this role, with what the file says of its unit and coverage."""
    doubts: dict[Aspect, str] = {}
    unit, is_sure = _unit(table, mapping, index, role)
    if not is_sure and unit and (unit == "dB" or has_bare_numbers(table, index)):
        doubts["unit"] = unit_question(table, index, role)
    coverage = ""
    if role in LIMITS and lacks_coverage(table, mapping, index):
        coverage, is_sure = _coverage(table, index)
        if not is_sure:
            doubts["coverage"] = COVERAGE_QUESTION
    elif role in LIMITS:
        coverage = table.said[index].coverage
    return Column(role, unit, coverage, tuple(doubts.items()))


def unit_question(table: Table, index: int, role: Role) -> str:
    name = table.column_name(index)
    if (role in FACTORS or role is Role.CHECK) and _in_decibels(table, index):
        return f"What is the unit of {name}: are its positive decibels a gain or a loss?"
    return f"What is the unit of {name}?"


def has_bare_numbers(table: Table, index: int) -> bool:
    return any(map(BARE.fullmatch, table.cells(index)))


def lacks_coverage(table: Table, mapping: Mapping, index: int) -> bool:
    """Whether neither the column's cells nor a column of k say how its uncertainty is stated."""
    return mapping.find(Role.COVERAGE) is None and any(
        is_value(cell) and not coverage_named(cell) for cell in table.cells(index)
    )


def magnitudes(table: Table, index: int) -> list[float]:
    """Roughly, to see whether two columns give the same reflection."""
    unit, numbers = _reflection_unit(table, index)[0], table.numbers[index]
    if unit == "VSWR":
        return [(ratio - 1) / (abs(ratio) + 1) for ratio in numbers]
    if unit == "dB":
        return [10 ** (-abs(decibels) / 20) for decibels in numbers]
    return [number / {"%": 100, "milliunits": 1000}.get(unit, 1) for number in numbers]


def fractions(table: Table, index: int) -> list[float]:
    """Likewise for a factor."""
    if _in_decibels(table, index):
        return [10 ** (min(decibels, 100) / 10) for decibels in table.numbers[index]]
    return [number / 100 if number > 30 else number for number in table.numbers[index]]


def _unit(table: Table, mapping: Mapping, index: int, role: Role) -> _Unit:
    said, numbers = table.said[index], table.numbers[index] or [0.0]
    stated = said.unit_among(UNITS.get(role, ()))
    if role in FACTORS or role is Role.CHECK:
        return _factor_unit(table, index, role)
    if role is Role.FREQUENCY:
        # Above 500 million, any other unit would put it beyond every bench.
        largest = max(numbers)
        likely = "Hz" if largest > 2e5 else "MHz" if largest > 120 else "GHz"
        if stated == "Hz" and largest < 1000:
            return likely, False
        return (stated, True) if stated else (likely, largest > 5e8)
    if role is Role.REFLECTION:
        return _reflection_unit(table, index)
    if role is Role.PHASE:
        is_wide = max(map(abs, numbers)) > 6.3
        if stated == "radians" and is_wide and "unwrapped" not in said.flags:
            return "degrees", False
        return stated or "degrees", bool(stated) or is_wide
    if role is Role.FACTOR_LIMIT:
        return _factor_limit_unit(table, mapping, index)
    if role is Role.REFLECTION_LIMIT:
        return _reflection_limit_unit(table, mapping, index)
    return "", True


def _in_decibels(table: Table, index: int) -> bool:
    return "dB" in table.said[index].units or any(
        c[-2:].lower() == "db" for c in table.cells(index)
    )


def _factor_unit(table: Table, index: int, role: Role) -> _Unit:
    numbers = table.numbers[index] or [0.0]
    middle = median(numbers)
    if _in_decibels(table, index):
        # A loss to be made up, or a gain: makers differ.
        is_sure = role is Role.CORRECTION or max(numbers) <= 0
        return "dB" if is_sure or middle < 0 else "", is_sure
    if "%" in table.said[index].units:
        # A spreadsheet holds 98.5 % as 0.985, and may export it so.
        is_fraction = 0.5 <= middle <= 1.5 and has_bare_numbers(table, index)
        return ("fraction", False) if is_fraction and max(numbers) <= 1.5 else ("%", True)
    bare = [
        float(n[1].replace(",", "."))
        for c in table.cells(index)[:500]
        if (n := _SIMPLE.fullmatch(c))
    ]
    middle = median(bare) if bare else middle
    return "%" if 30 <= middle <= 150 else "fraction" if 0.5 <= middle <= 1.5 else "", True


_SIMPLE = re.compile(r"([0-9]*[.,]?[0-9]+)")


def _reflection_unit(table: Table, index: int) -> _Unit:
    said, numbers = table.said[index], table.numbers[index] or [0.0]
    stated, middle = said.unit_among(UNITS[Role.REFLECTION]), median(numbers)
    if stated == "VSWR":
        return stated, "dB" not in said.units
    if "return loss" in said.flags:
        return "dB", bool(stated) or abs(middle) > 1
    if stated:
        return stated, True
    if 0 <= middle < 1 or ("linear" in said.units and middle > 0):
        return "magnitude", True
    return "VSWR" if 1 <= middle < 3 else "dB", False


def _factor_limit_unit(table: Table, mapping: Mapping, index: int) -> _Unit:
    said, numbers = table.said[index], table.numbers[index] or [0.0]
    owner = mapping.find(*FACTORS)
    theirs = mapping.columns[owner].unit if owner is not None else "fraction"
    theirs = "dB" if owner is not None and _in_decibels(table, owner) else theirs
    same = {"%": "percentage points"}.get(theirs, theirs)
    if stated := said.unit_among(UNITS[Role.FACTOR_LIMIT]):
        return same if stated == theirs == "%" and "absolute" in said.flags else stated, True
    if said.uncertainty is Uncertainty.ATTACHED:
        return same, True
    if not has_bare_numbers(table, index):
        return "%", True
    is_small = max(numbers) <= 0.06
    if "relative" in said.flags:
        return "fraction of the value" if is_small else "%", is_small
    if theirs == "fraction" or "linear" in said.units:
        return "fraction" if is_small else "%", is_small
    return "fraction" if is_small and theirs == "%" else same, theirs == "%" and median(
        numbers
    ) >= 0.3


def _reflection_limit_unit(table: Table, mapping: Mapping, index: int) -> _Unit:
    said, numbers = table.said[index], table.numbers[index] or [0.0]
    owner = mapping.find(Role.REFLECTION)
    theirs = mapping.columns[owner].unit if owner is not None else "magnitude"
    same = {"%": "percentage points"}.get(theirs, theirs)
    if stated := said.unit_among(UNITS[Role.REFLECTION_LIMIT]):
        # Beside a reflection in per cent or a VSWR, "%" could be of either.
        return (same, False) if stated == "%" and theirs in ("%", "VSWR") else (stated, True)
    if "return loss" in said.flags:
        return "dB", True
    if said.uncertainty is Uncertainty.ATTACHED:
        return same, True
    is_linear = theirs == "magnitude" or "linear" in said.units
    is_sure = is_linear and max(numbers) < 0.15 and "relative" not in said.flags
    return "magnitude" if is_linear else same, is_sure


def _coverage(table: Table, index: int) -> tuple[str, bool]:
    said = table.said[index]
    if said.coverage:
        return said.coverage, True
    if said.uncertainty is Uncertainty.STANDARD:
        return "k = 1", True
    if "rectangular" in said.flags:
        return RECTANGULAR, True
    stated = coverage_named(table.context)
    # The GUM's u and uc are standard uncertainties, but not everybody's are.
    has_capitals = any(heading != heading.lower() for heading in table.headings)
    if said.uncertainty is Uncertainty.COMBINED or ("small u" in said.flags and has_capitals):
        return stated or _by_components(table, index), stated == "k = 1"
    if said.uncertainty is Uncertainty.COMPONENT:
        return "k = 1", False
    if said.uncertainty is Uncertainty.EXPANDED and stated == "k = 1":
        return "k = 2", False
    return stated or "k = 2", bool(stated) and said.uncertainty is not Uncertainty.LIMIT


def _by_components(table: Table, index: int) -> str:
    """A total that is about twice the root sum of squares of the parts before it is expanded."""
    before = takewhile(
        lambda i: table.said[i].uncertainty is Uncertainty.COMPONENT, range(index)[::-1]
    )
    combined = math.hypot(*(median(table.numbers[i] or [0]) for i in before))
    return "k = 2" if 0 < 1.5 * combined < median(table.numbers[index] or [0]) else "k = 1"


def with_coverage(mapping: Mapping, coverage: str) -> Mapping:
    """Answers each open question about k."""
    columns = (
        replace(c.settled("coverage"), coverage=coverage) if "coverage" in dict(c.doubts) else c
        for c in mapping.columns
    )
    return replace(mapping, columns=tuple(columns))
