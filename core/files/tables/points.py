"""Tables and their mappings, joined by frequency into calibration points or a frequency list."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, Literal

from core.errors import InputError
from core.files.tables.columns import FACTORS, LIMITS, Mapping, Role
from core.files.tables.consistency import check_factors
from core.files.tables.mapping import guess_mapping, only_frequency
from core.files.tables.questions import questions, questions_of_all
from core.files.tables.reading import Reading, RowError, read_rows, unused_columns
from core.files.tables.table import Table
from core.files.text import naming
from core.quantities.display import format_frequency
from core.quantities.reflection import parse_reflection
from core.records.equipment import CalibrationPoint
from core.records.origin import Origin

FactorKind = Literal["efficiency", "calibration-factor"]
_ODD_FACTOR = 0.25
_SAME_REFLECTION = 0.001
_Joined = dict[Role, dict[float, Any]]
_Places = dict[float, tuple[Table, int]]


@dataclass(frozen=True)
class Choice:
    """A table of a file, how it is to be read, and whether."""

    table: Table
    mapping: Mapping
    used: bool = True
    is_recalled: bool = False
    """The mapping holds answers that were given about another file."""


@dataclass(frozen=True)
class CalibrationTable:
    points: tuple[CalibrationPoint, ...]
    """By rising frequency."""
    factor_kind: FactorKind | None
    """None for a table of reflections alone."""
    reference_factor: float | None = None
    """What the meter is set to on its own reference source. It is not applied to the points."""
    warnings: tuple[str, ...] = ()
    origin: Origin | None = None


@dataclass(frozen=True)
class FrequencyList:
    frequencies_hz: tuple[float, ...]
    """In the table's order."""
    warnings: tuple[str, ...] = ()


def guess_choices(tables: Sequence[Table]) -> list[Choice]:
    """Every table that says it holds something of a calibration; failing that, the likeliest."""
    mappings = [guess_mapping(table) for table in tables]
    named = [
        {c.role for c, said in zip(m.columns, t.said, strict=True) if said.names_something}
        - {Role.IGNORED, Role.FREQUENCY}
        if m.find(Role.FREQUENCY) is not None
        else set()
        for t, m in zip(tables, mappings, strict=True)
    ]
    # Rows without headings that are as wide as a table with them may be part of it.
    widths = {len(table.headings) for table, roles in zip(tables, named, strict=True) if roles}
    used = [
        bool(roles) or (not any(table.headings) and len(table.headings) in widths)
        for table, roles in zip(tables, named, strict=True)
    ]
    if not any(used):
        merits = [
            (sum(c.role is not Role.IGNORED for c in mapping.columns), len(table.figures))
            for table, mapping in zip(tables, mappings, strict=True)
        ]
        used[merits.index(max(merits))] = True
    return list(map(Choice, tables, mappings, used))


def calibration_questions(choices: Sequence[Choice]) -> list[str]:
    used = [(choice.table, choice.mapping) for choice in choices if choice.used]
    return questions_of_all(used) if used else ["Which table is to be used?"]


def calibration_table(choices: Sequence[Choice]) -> CalibrationTable:
    """Raises InputError for a row that cannot be read, or a question that is still open."""
    used = [choice for choice in choices if choice.used]
    _refuse_open((used or choices)[0].table.file, calibration_questions(choices))
    if len(origins := {choice.table.origin for choice in used}) > 1:
        raise InputError("A certificate cannot be joined with other data. Import them one by one.")
    origin = origins.pop()
    readings = [read_rows(choice.table, choice.mapping) for choice in used]
    notes = list(origin.remarks if origin else ())
    if any(choice.is_recalled for choice in used):
        notes.append(
            "The columns are set as for the last file of this layout. Check that they hold."
        )
    for choice, reading in zip(used, readings, strict=True):
        own = reading.notes + unused_columns(choice.table, choice.mapping)
        notes += [f"{choice.table.name}: {note}" if len(used) > 1 else note for note in own]
    kind = _one_kind_of_factor(readings, notes)
    joined, places = _joined(readings)
    points = _points(joined, places)
    with naming(used[0].table.file):
        others = joined.get(Role.CHECK, {})
        notes += check_factors(points, others, is_efficiency=kind == "efficiency")
    notes += _gaps(joined, places)
    reference = next((r.reference_factor for r in readings if r.reference_factor), None)
    if reference is not None:
        notes.append(
            f"The reference factor, {100 * reference:g} %, is for setting the meter on its own "
            "reference source. It is not applied to the points."
        )
    if len(used) > 1:
        notes.append(f"{len(used)} tables are joined by frequency.")
    notes += [f"{choice.table.name} is not used." for choice in choices if not choice.used][:10]
    return CalibrationTable(tuple(points), kind, reference, tuple(dict.fromkeys(notes)), origin)


def frequency_list(table: Table, mapping: Mapping | None = None) -> FrequencyList:
    """The frequency column alone. Raises InputError as `calibration_table` does."""
    mapping = only_frequency(mapping or guess_mapping(table))
    _refuse_open(table.name, questions(table, mapping))
    reading = read_rows(table, mapping)
    found: dict[float, int] = {}
    rows = zip(reading.lines, reading.frequencies_hz, strict=True)
    if repeats := [line for line, hertz in rows if found.setdefault(hertz, line) != line]:
        reading.notes.append(
            f"A frequency is repeated in {table.place(*repeats)}, and is taken once."
        )
    return FrequencyList(tuple(found), tuple(reading.notes))


def _refuse_open(name: str, asked: list[str]) -> None:
    if asked:
        remedy = "Say so in the file's header, or choose in the preview."
        raise InputError(f"{name}: {' '.join(asked).replace(f'{name}, ', '')} {remedy}")


def _one_kind_of_factor(readings: list[Reading], notes: list[str]) -> FactorKind | None:
    """The first table's. A factor of the other kind, in another table, serves as a check."""
    kinds: list[FactorKind] = []
    for reading in readings:
        columns = reading.columns
        for role in [role for role in FACTORS if role in columns]:
            kinds.append("efficiency" if role is Role.EFFICIENCY else "calibration-factor")
            if kinds[-1] == kinds[0]:
                columns[Role.FACTOR] = columns.pop(role)
                continue
            columns[Role.CHECK] = columns.pop(role)
            columns.pop(Role.FACTOR_LIMIT, None)
            notes.append(f"{reading.table.name}: Its {role.lower()} serves only as a check.")
    return kinds[0] if kinds else None


def _joined(readings: list[Reading]) -> tuple[_Joined, _Places]:
    joined: _Joined = {}
    places: _Places = {}
    for reading in readings:
        table, rows = reading.table, list(zip(reading.frequencies_hz, reading.lines, strict=True))
        own = dict(reversed(rows))
        for role, column in reading.columns.items():
            known = joined.setdefault(role, {})
            for (hertz, line), value in zip(rows, column, strict=True):
                if value is None or (first := known.setdefault(hertz, value)) == value:
                    continue
                if own[hertz] != line:
                    cause = f"is repeated from {table.place(own[hertz])} with other values"
                    remedy = "Leave out the row that is not wanted."
                    raise RowError(table, line, f"{format_frequency(hertz)} {cause}. {remedy}")
                if role is not Role.REFLECTION or not _agree(str(first), value):
                    raise InputError(
                        f"{places[hertz][0].name} gives other values than {table.name} at "
                        f"{format_frequency(hertz)}. Which table is to be used? Choose in the "
                        "preview, or keep one in the file."
                    )
        places = {hertz: (table, line) for hertz, line in own.items()} | places
    return joined, places


def _agree(first: str, second: str) -> bool:
    sizes = [parse_reflection(text).magnitude for text in (first, second)]
    return abs(sizes[0] - sizes[1]) < _SAME_REFLECTION


def _points(joined: _Joined, places: _Places) -> list[CalibrationPoint]:
    factors, sizes, phases, reals, imaginaries, factor_limits, size_limits = (
        joined.get(role, {})
        for role in (Role.FACTOR, Role.REFLECTION, Role.PHASE, Role.REAL, Role.IMAGINARY, *LIMITS)
    )
    points = []
    for hertz in sorted(places):
        try:
            text = _reflection(
                sizes.get(hertz, ""), phases.get(hertz), reals.get(hertz), imaginaries.get(hertz)
            )
        except InputError as error:
            raise RowError(*places[hertz], str(error)) from None
        if (factor := factors.get(hertz)) or text:
            points.append(
                CalibrationPoint(
                    frequency_hz=hertz,
                    factor=factor,
                    factor_limit=factor_limits.get(hertz, "") if factor else "",
                    reflection=text,
                    reflection_limit=size_limits.get(hertz, "") if text else "",
                )
            )
    if not points:
        raise InputError(
            f"{next(iter(places.values()))[0].name}: No row has a value. Fill them in."
        )
    return points


def _reflection(size: str, phase: str | None, real: float | None, imaginary: float | None) -> str:
    if (real is None) != (imaginary is None) or (phase and not size):
        raise InputError("Half of the reflection is missing. Fill it in.")
    if real is not None and imaginary is not None:
        text = f"{real!r}{imaginary:+}j"
        if not real * real + imaginary * imaginary <= 1:
            parse_reflection(text)
        if size and not _agree(size, text):
            raise InputError('The magnitude is not that of the two parts. Mark one "Not used".')
        return text
    if not phase:
        return size
    if not re.fullmatch("[0-9.]+|RL [0-9.]+ dB", size):
        parse_reflection(f"{size} @ {phase}")
    return f"{size} @ {phase}"


def _gaps(joined: _Joined, places: _Places) -> list[str]:
    def listed(frequencies_hz: list[float]) -> str:
        return places[frequencies_hz[0]][0].place(*sorted(places[f][1] for f in frequencies_hz))

    notes = []
    factors = joined.get(Role.FACTOR, {})
    usual = median(factors.values()) if factors else 0.0
    if odd := [hertz for hertz, value in factors.items() if abs(value / usual - 1) > _ODD_FACTOR]:
        notes.append(f"The factor in {listed(odd)} is far from the rest. Check for a slip.")
    for name, roles in (
        ("factor", [Role.FACTOR]),
        ("reflection", [Role.REFLECTION, Role.REAL]),
        ("phase", [Role.PHASE]),
        ("uncertainty of the factor", [Role.FACTOR_LIMIT]),
        ("uncertainty of the reflection", [Role.REFLECTION_LIMIT]),
    ):
        given = set[float]().union(*(joined.get(role, ()) for role in roles))
        if joined.keys() & roles and (empty := [hertz for hertz in places if hertz not in given]):
            notes.append(f"No {name} is given in {listed(empty)}.")
    return notes
