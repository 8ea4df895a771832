"""Work out what each column holds.

A column is taken unasked only if its whole heading is understood, no other competes for its role,
and its values fit. Otherwise the best guess carries a doubt, which the technician must settle.
"""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from core.files.tables.cells import is_value
from core.files.tables.columns import FACTORS, LIMITS, Column, Mapping, Role, rivals
from core.files.tables.draft import Draft
from core.files.tables.headings import FACTOR_QUANTITIES, Part, Quantity, understand
from core.files.tables.marks import decimal_mark
from core.files.tables.table import Table
from core.files.tables.uncertainties import (
    owner_of,
    shares_uncertainty,
    take_uncertainties,
    uncertainties,
)
from core.files.tables.units import column_as, fractions, magnitudes

_FACTOR_ROLES = dict(zip(FACTOR_QUANTITIES, FACTORS, strict=True))
_FOLLOWERS = {
    **dict.fromkeys(FACTORS, (Role.FACTOR_LIMIT,)),
    Role.REFLECTION: (Role.PHASE, Role.REFLECTION_LIMIT),
    Role.REAL: (Role.IMAGINARY, Role.REFLECTION_LIMIT),
}
_REFLECTIONS_AGREE = 0.003
"""Allows for a VSWR rounded to two decimals."""
_FACTORS_AGREE = 0.002
_CORRECTION = re.compile(r"(?i)correct\w* fa|korrekturf")
_MULTIPLIES = re.compile(
    r"(?i)multipl\w+ (the )?(\w+ )?(read|indic)|(read|indic)\w*( \w+){1,4} multiplied"
    r"|(reading|indication|indicated( power)?) ?[x×*·] ?(cal|k\b|cf\b)"
)


def guess_mapping(table: Table) -> Mapping:
    """Only what the headings, titles and cells show. `questions` lists the rest."""
    draft = Draft(table)
    for take in (_take_frequency, _take_factor, _take_reflection, _guess_the_unknown):
        take(draft)
    _guess_the_kind(draft)
    take_uncertainties(draft)
    mapping = Mapping(
        tuple(Column(draft.roles.get(i, Role.IGNORED)) for i in range(len(draft.said)))
    )
    # An uncertainty's unit follows from that of its value.
    for index in sorted(draft.roles, key=lambda index: draft.roles[index] in LIMITS):
        column = column_as(table, mapping, index, draft.roles[index])
        if doubt := table.misfit and f"{table.misfit} Is each column what it is taken for?":
            column = replace(column, doubts=(("role", doubt), *column.doubts))
        if doubt := draft.doubts.get(index, ""):
            column = replace(column, doubts=(("role", doubt), *column.doubts))
        mapping = mapping.with_column(index, column)
    return replace(mapping, decimal_mark=decimal_mark(table, mapping))


def only_frequency(mapping: Mapping) -> Mapping:
    """For a frequency list, whose one column needs no heading."""
    columns = [c if c.role is Role.FREQUENCY else Column() for c in mapping.columns]
    if len(columns) == 1:
        columns[0] = replace(columns[0].settled("role"), role=Role.FREQUENCY)
    return replace(mapping, columns=tuple(columns))


def with_role(table: Table, mapping: Mapping, index: int, role: Role) -> Mapping:
    """Gives a role to a column. The phase and uncertainty that went with the role move along."""
    old = mapping.find(*rivals(role))
    cleared = tuple(Column() if c.role in rivals(role) else c for c in mapping.columns)
    mapping = replace(mapping, columns=cleared)
    mapping = mapping.with_column(index, column_as(table, mapping, index, role))
    followers = _FOLLOWERS.get(role, ()) if old is not None and old != index else ()
    for at, column in [(i, c) for i, c in enumerate(mapping.columns) if c.role in followers]:
        to = at + index - (old or 0)
        kinds = {(s.part, bool(s.uncertainty)) for s in (table.said[at], *table.said[to:][:1])}
        if 0 <= to < len(cleared) and mapping.columns[to] == Column() and len(kinds) == 1:
            mapping, at = mapping.with_column(at, Column()), to
        column = column_as(table, mapping, at, column.role)
        doubt = f"Does {table.column_name(at)} go with {table.column_name(index)}?"
        mapping = mapping.with_column(at, replace(column, doubts=(("role", doubt), *column.doubts)))
    return mapping


def _agree(series: list[list[float]], within: float) -> bool:
    """Whether columns give the same values in other units."""
    return all(
        len(one) == len(series[0])
        and all(abs(a - b) < within for a, b in zip(one, series[0], strict=True))
        for one in series[1:]
    )


def _take_frequency(draft: Draft) -> None:
    table = draft.table
    found = draft.holding(Quantity.FREQUENCY) or [
        index
        for index in draft.values
        if not draft.said[index].names_something
        and (cells := [cell for cell in table.cells(index)[:500] if is_value(cell)])
        and all(re.search("(?i)(hz|[kmg]z)$", cell) for cell in cells)
    ]
    # The same frequencies in two units are no rivals.
    shapes = {
        tuple(f"{x / (xs[-1] or 1):.4g}" for x in xs[:50])
        for i in found
        if (xs := table.numbers[i])
    }
    draft.take(Role.FREQUENCY, found, agree=len(shapes) == 1)
    for index in draft.values if not found else ():
        numbers = table.numbers[index]
        rising = numbers and numbers[0] > 0 and all(a <= b for a, b in pairwise(numbers))
        if rising and not draft.said[index].names_something:
            draft.roles[index] = Role.FREQUENCY
            draft.doubts[index] = "Which column holds the frequency?"
            return


def _take_factor(draft: Draft) -> None:
    found = [
        index
        for index in draft.holding(*FACTOR_QUANTITIES)
        if not draft.said[index].unknown or _could_be_factor(draft, index)
    ]
    named = [i for i in found if draft.said[i].quantity in FACTOR_QUANTITIES[:2]]
    if not (found := named or found):
        return
    owners = {owner_of(draft, index) for index in uncertainties(draft)}
    # Of an efficiency and a calibration factor, the first; or the one with an uncertainty.
    first = min(found, key=lambda i: (bool(draft.said[i].unknown), i not in owners, i))
    first = found[0] if shares_uncertainty(draft, found[0], first) else first
    kind = draft.said[first].quantity or Quantity.FACTOR
    alike = [i for i in found if draft.said[i].quantity is kind]
    alike.sort(key=lambda index: "dB" in draft.said[index].units)
    agree = _agree([fractions(draft.table, index) for index in alike], _FACTORS_AGREE)
    agree &= len({draft.said[index].units for index in alike}) == len(alike)
    draft.take(_FACTOR_ROLES[kind], alike, agree=agree)
    others = [i for i in named if draft.said[i].quantity is not kind]
    if len(others) == 1 and not draft.said[others[0]].unknown:
        draft.roles[others[0]] = Role.CHECK
    (index,) = draft.given(*FACTORS)
    context = draft.table.context
    is_spoken_of = "symbol" in draft.said[index].flags and _CORRECTION.search(context)
    multiplies = kind is not Quantity.EFFICIENCY and _MULTIPLIES.search(context)
    if kind is Quantity.CORRECTION or is_spoken_of or multiplies:
        draft.roles[index] = Role.CORRECTION
        draft.doubts[index] = (
            f"Does {draft.table.column_name(index)} multiply the meter's indication? Then the "
            "calibration factor is its reciprocal. If it divides it, it is the calibration "
            "factor itself."
        )


def _could_be_factor(draft: Draft, index: int) -> bool:
    middle = median(draft.table.numbers[index] or [0])
    return 0.5 <= middle <= 1.5 or 50 <= middle <= 150 or "dB" in draft.said[index].units


def _take_reflection(draft: Draft) -> None:
    said, found = draft.said, draft.holding(Quantity.REFLECTION)
    sizes = [i for i in found if said[i].part in (None, Part.MAGNITUDE)]
    reals, imaginaries, phases = (
        [i for i in found if said[i].part is part]
        for part in (Part.REAL, Part.IMAGINARY, Part.PHASE)
    )
    # A specification beside a measurement is no rival to it.
    sizes = [i for i in sizes if "bound" not in said[i].flags] or ([] if reals else sizes)
    series = [magnitudes(draft.table, index) for index in sizes]
    numbers = draft.table.numbers
    if reals and imaginaries:
        parts = zip(numbers[reals[0]], numbers[imaginaries[0]], strict=False)
        series.append([abs(complex(*pair)) for pair in parts])
    forms = {(said[i].units, said[i].flags) for i in sizes}
    agree = len({said[i].port for i in found} - {""}) < 2 and len(forms) == len(sizes)
    agree &= _agree(series, _REFLECTIONS_AGREE)
    if not sizes or (reals and imaginaries and agree):
        draft.take(Role.REAL, reals)
        draft.take(Role.IMAGINARY, imaginaries)
        if reals or imaginaries:
            return
    # The magnitude itself is usually given more finely than a VSWR.
    sizes.sort(key=lambda index: agree and bool(said[index].units))
    draft.take(Role.REFLECTION, sizes + reals[:1] * bool(imaginaries), agree=agree)
    ports = {"", *(said[index].port for index in draft.given(Role.REFLECTION))}
    own = [i for i in phases if not sizes or said[i].port in ports or ports == {""}]
    draft.take(Role.PHASE, own if sizes else [i for i in own if i not in draft.unnamed])


def _guess_the_unknown(draft: Draft) -> None:
    """By its values alone, where a column's heading says nothing and its role is free."""
    table = draft.table
    is_blind = not draft.given(*FACTORS, Role.REFLECTION, Role.REAL)
    for index in draft.values:
        said, numbers = draft.said[index], table.numbers[index]
        if said.names_something or index in draft.roles or not numbers:
            continue
        low, high = min(numbers), max(numbers)
        if not draft.given(*FACTORS) and (0.7 <= low <= high <= 1.1 or 70 <= low <= high <= 110):
            # A meter's own table has no headings, but names its reference factor.
            if len(table.headings) == 2 and re.search(r"(?im)^ref\w*\W*(cf|cal)", table.title):
                draft.roles[index] = Role.CALIBRATION_FACTOR
            else:
                draft.roles[index] = Role.FACTOR
        elif not is_blind:
            continue
        elif not draft.given(Role.REFLECTION) and (
            0 <= low <= high < 0.7 or -80 < low <= high < -3
        ):
            if not draft.given(*FACTORS):
                draft.roles[index] = Role.REFLECTION
                draft.doubts[index] = draft.asking(index)
        elif draft.roles.get(index - 1) is Role.REFLECTION and 7 < max(high, -low) <= 360:
            draft.roles[index] = Role.PHASE
            draft.doubts[index] = draft.asking(index)


def _guess_the_kind(draft: Draft) -> None:
    """Of a factor whose heading does not say, by the titles."""
    named = {understand(row.text).quantity for row in draft.table.titles[-5:]}
    kinds = [_FACTOR_ROLES[kind] for kind in FACTOR_QUANTITIES[:2] if kind in named]
    for index in draft.given(Role.FACTOR) if len(kinds) == 1 else ():
        draft.roles[index] = kinds[0]
        question = f"Is {draft.table.column_name(index)} an efficiency or a calibration factor?"
        draft.doubts.setdefault(index, question)
