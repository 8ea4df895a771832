"""Holds each reading of a point against what is expected of it, and names the likely slip."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from statistics import fmean, median

from core.errors import InputError
from core.procedure.drive import Aim
from core.procedure.points import Cell, Expected, Point
from core.procedure.readings import by_cell, size_of, spread, value_of
from core.procedure.roles import SOURCE, Role
from core.procedure.steps import Finding, Severity, Step, refusals
from core.quantities.decibels import to_dbm
from core.quantities.display import format_quantity, watts
from core.records.attempt import Attempt
from core.records.calibration import equipment_label

_OFF_TARGET = 0.1
_MOST_SCATTER = 0.03
_VOUCHED = 0.04
"""So near to what something else says, a typed value cannot hide a slip that matters."""
_SAME = 0.01


@dataclass(frozen=True)
class Row:
    """A point's readings, all or so far, with what they are held against."""

    point: Point
    roles: Mapping[str, Role]
    expected: Mapping[str, Expected]
    values: Mapping[Cell, complex]
    typed: Collection[str] = ()
    line: int | None = None
    """Of a point whose lines are at different levels, the one that this is."""
    vouched_within: float = _VOUCHED
    in_dbm: Collection[str] = ()
    """The roles that the technician reads in dBm."""

    def of(self, attempt: Attempt) -> "Row":
        cells = by_cell(attempt.readings).items()
        return replace(
            self, values={c: value_of(r) for c, r in cells if self.line in (None, c.line)}
        )

    def findings(self, step: Step, attempt: Attempt) -> list[Finding]:
        """Only the first objection, since what follows from a slip would hide its cause; and
        with one that can be waived, the first that cannot."""
        own = [*_unexpected(self), *_out_of_range(self), *_scattered(self), *_unsteady(self)]
        if (echo := next((f for f in own if self._is_echo(f, own)), None)) is not None:
            own = [f for f in own if not self._is_echo(f, own)]
            if echo.severity is Severity.STOP:
                own[0] = replace(own[0], severity=Severity.STOP)
        if own and own[0].severity is Severity.STOP:
            return own[:1]
        findings = step.judge(attempt) if self.line is None else []
        if own:
            return [own[0], *[f for f in own + findings if f.severity is Severity.STOP][:1]]
        return findings if refusals(findings) else [*_off_target(self), *findings]

    def _is_echo(self, finding: Finding, own: list[Finding]) -> bool:
        """Of a reading that misfits only because the one that it goes by was mistyped."""
        cells = {cell.key: cell for cell in self.values}
        cell = cells[finding.field]
        other = self.expected[cell.role].against if cell.role in self.expected else ""
        alone = replace(self, values={cell: self.values[cell]})
        blamed = other in self.typed and any(cells[f.field].role == other for f in own)
        return blamed and self.excess(cell) != 1 and alone.fits and not _swapped(self)

    @cached_property
    def means(self) -> dict[str, float]:
        roles = dict.fromkeys(cell.role for cell in self.values)
        return {role: fmean(map(self.size, self.cells(role))) for role in roles}

    def cells(self, role: str) -> list[Cell]:
        return [cell for cell in self.values if cell.role == role]

    def size(self, cell: Cell) -> float:
        return size_of(self.values[cell])

    def level(self, role: str, value: float) -> float:
        """What ratios are taken of. A setting of A dB stands for a power of 10^(A/10)."""
        return 10 ** (value / 10) if self.roles[role].unit == "dB" else value

    def text(self, role: str, value: float, digits: int = 4) -> str:
        if role in self.in_dbm and value > 0:
            return f"{to_dbm(value):.2f} dBm"
        return format_quantity(value, self.roles[role].unit, digits)

    def wanted(self, cell: Cell) -> float:
        """The level expected in a cell, given what the role that it is held against reads."""
        expected = self.expected[cell.role]
        level = self.level(cell.role, expected.value)
        other = Cell(expected.against, "", cell.line)
        if other in self.values and other.role in self.expected and self.size(other) > 0:
            level *= self.size(other) / self.expected[other.role].value
        return level

    def excess(self, cell: Cell) -> float:
        """How many times a reading is above its bounds, or below; 1 inside them."""
        if (expected := self.expected.get(cell.role)) is None:
            return 1.0
        share = self.level(cell.role, self.size(cell)) / self.wanted(cell)
        # Noise takes a null below zero, but a zero that is further out would hide a signal.
        share = abs(share) if expected.is_ceiling else max(share, 0.0)
        if share < expected.least:
            return share / expected.least
        return max(share / expected.most, 1.0)

    def hides_unit(self, role: str) -> bool:
        """Whether a thousandth of the right power would be a fair reading too."""
        expected = self.expected.get(role)
        # A generator is set in dBm, and only the differences between its settings count.
        is_power = self.roles[role].unit == "W" and role != SOURCE.name
        return is_power and (expected is None or expected.least < 1e-3 * expected.most)

    @property
    def is_scattered(self) -> bool:
        return any(_scattered(self))

    @property
    def fits(self) -> bool:
        return all(self.excess(cell) == 1 for cell in self.values)


def aimed(
    point: Point, expected: Mapping[str, Expected], neighbour: Mapping[str, float]
) -> Mapping[str, Expected]:
    """`expected`, moved to what the meters will show once a worked-out power is on its target.

    `neighbour` holds the readings of the last point, whose load is the best guess at this one's.
    """
    aim = point.aim
    if aim is None or aim.power is None or not expected.keys() >= set(aim.roles):
        return expected
    first = aim.roles[0]
    nominal = {role: 0.0 if e.is_ceiling else e.value for role, e in expected.items()}
    guess = neighbour or nominal
    if (power_w := power_reached(aim, guess, point.frequency_hz)) <= 0:
        return expected
    factor = guess[first] * aim.target_w / power_w / expected[first].value
    return {
        role: replace(e, value=e.value * factor) if first in (role, e.against) else e
        for role, e in expected.items()
    }


def power_reached(aim: Aim, sample: Mapping[str, float], frequency_hz: float) -> float:
    try:
        return aim.power(sample, frequency_hz) if aim.power else sample[aim.roles[0]]
    except InputError:
        return 0.0


def _unexpected(row: Row) -> Iterator[Finding]:
    """A role that others are held against comes first, since its slip would show in them too."""
    misfits = [cell for cell in row.values if row.excess(cell) != 1]
    for cell in sorted(misfits, key=lambda cell: bool(row.expected[cell.role].against)):
        expected, excess = row.expected[cell.role], row.excess(cell)
        wanted, unit = row.wanted(cell), row.roles[cell.role].unit
        how = "about"
        if expected.is_ceiling or expected.is_floor:
            how = "at most" if expected.is_ceiling else "at least"
            wanted *= expected.most if expected.is_ceiling else expected.least
        shown = row.text(cell.role, 10 * math.log10(wanted) if unit == "dB" else wanted, 3)
        cause = expected.too_low if excess < 1 else expected.too_high
        if expected.is_ceiling and unit == "W" and row.size(cell) < 0:
            cause = "Noise cannot take it that far below zero. Zero the meter with RF off."
        slip = _slip(row, cell)
        if slip and cause:
            cause = f"If it really shows that: {cause[0].lower()}{cause[1:]}"
        impossible = not 1 / expected.impossible < excess < expected.impossible
        fact = (
            f"{row.roles[cell.role].label} reads {row.text(cell.role, row.size(cell))} where "
            f"{how} {shown} is expected."
        )
        yield Finding(
            " ".join(filter(None, (fact, slip, cause or "Check the connections." * (not slip)))),
            Severity.STOP if impossible else Severity.WAIVABLE,
            cell.key,
            expected.redo,
        )


def _slip(row: Row, cell: Cell) -> str:
    """The slip in typing that would explain a misfit."""
    if cell.role not in row.typed:
        return ""
    if labels := _swapped(row):
        return f"The readings of {labels} may be in each other's columns."
    expected, unit, size = row.expected[cell.role], row.roles[cell.role].unit, row.size(cell)
    guesses = [(size * 10.0**power, "the decimal point") for power in (1, -1, 2, -2)]
    if cell.role in row.in_dbm and size > 0:
        powers = {-1: "the minus sign", 10: "the decimal point", 0.1: "the decimal point"}
        milliwatts = min(max(size / 1e-3, 1e-30), 1e30)
        guesses = [(1e-3 * milliwatts**power, what) for power, what in powers.items()]
    elif unit == "W":
        guesses = [(size * 1e3**power, "the unit") for power in (1, -1, 2, -2, 3, -3)] + guesses
    for guess, what in guesses:
        if unit == "dB" and abs(guess) > 300:
            continue
        share = row.level(cell.role, guess) / row.wanted(cell)
        if max(expected.least, 0.4) <= share <= min(expected.most, 2.5) and not expected.is_ceiling:
            return f"Did you mean {row.text(cell.role, guess)}? Check {what}."
    return "Check the digits and the unit."


def _swapped(row: Row) -> str:
    """Names two meters whose typed readings would fit in each other's places."""
    typed = [role for role in row.means if role in row.typed]
    for one, other in combinations(typed, 2):
        if row.roles[one].unit == row.roles[other].unit and _exchanged(row, one, other).fits:
            return f"{row.roles[one].label} and {row.roles[other].label}"
    return ""


def _exchanged(row: Row, one: str, other: str) -> Row:
    sources = {one: other, other: one}
    values = {
        cell: row.values.get(Cell(sources.get(cell.role, cell.role), "", cell.line), value)
        for cell, value in row.values.items()
        if not cell.tag
    }
    return replace(row, values=values)


def _out_of_range(row: Row) -> Iterator[Finding]:
    for cell in row.values:
        expected, power_w = row.expected.get(cell.role), row.size(cell)
        if expected is None or expected.meter is None:
            continue
        low_w, high_w = expected.meter.min_power_w, expected.meter.max_power_w
        reads = f"{row.roles[cell.role].label} reads {watts(power_w)}"
        entry = f"and the entry of {equipment_label(expected.meter)}."
        if high_w and power_w > high_w:
            fact = f"{reads}, above its range, which ends at {watts(high_w)}."
            yield Finding(
                f"{fact} Lower the level now. Check it, {entry}", Severity.WAIVABLE, cell.key
            )
        elif low_w and power_w < low_w and not expected.is_ceiling:
            fact = f"{reads}, below its range, which starts at {watts(low_w)}."
            severity = Severity.WAIVABLE if power_w > 0 else Severity.STOP
            yield Finding(f"{fact} Check the level, the connections {entry}", severity, cell.key)


def _unsteady(row: Row) -> Iterator[Finding]:
    for role, expected in row.expected.items():
        moved = spread(abs(_share(row, cell)) for cell in row.cells(role))
        if expected.steady is not None and moved > expected.steady and not _negligible(row, role):
            yield Finding(
                f"{row.roles[role].label} moved by {100 * moved:.2g} % between readings, where "
                f"{100 * expected.steady:.2g} % is allowed. "
                + "Check what you typed. If it is right, the" * (role in row.typed)
                + "The" * (role not in row.typed)
                + " source is drifting: let it warm up, check the connectors, and read again.",
                Severity.WAIVABLE,
                row.cells(role)[-1].key,
            )


def _scattered(row: Row) -> Iterator[Finding]:
    """Typed readings of one meter that are too far apart to be the same number."""
    for role in row.typed:
        cells = row.cells(role)
        levels = [row.level(role, row.size(cell)) for cell in cells]
        if cells and spread(levels) > _MOST_SCATTER and not _negligible(row, role):
            # Of two, the one further from what is expected is the likelier slip.
            known = role in row.expected and len(cells) == 2
            middle = row.wanted(cells[0]) if known else median(levels)
            odd = max(cells, key=lambda cell: abs(row.level(role, row.size(cell)) - middle))
            yield Finding(
                f"The readings of {row.roles[role].label} differ by {100 * spread(levels):.3g} %. "
                f"Check the one typed as {row.text(role, row.size(odd))}. If it is right, the "
                "source is drifting: let it warm up, and read again.",
                Severity.WAIVABLE,
                odd.key,
            )


def _off_target(row: Row) -> Iterator[Finding]:
    """Only of a worked-out power, which is a result. Any other aim just keeps meters in range."""
    aim = row.point.aim
    if aim is None or aim.power is None:
        return
    power_w, first = power_reached(aim, row.means, row.point.frequency_hz), aim.roles[0]
    if abs(power_w / aim.target_w - 1) <= _OFF_TARGET:
        return
    remedy = "Check the readings and their units."
    if power_w > 0:
        mark = row.text(first, row.means[first] * aim.target_w / power_w, 3)
        remedy += f" If they are right, set the level until {row.roles[first].label} shows {mark}."
    yield Finding(
        f"The {aim.label} is {watts(power_w)} where {watts(aim.target_w)} is wanted. {remedy}",
        Severity.WAIVABLE,
        first,
    )


def unvouched(row: Row, neighbour: Row | None) -> list[Cell]:
    """The typed readings in which a dropped digit or a wrong unit would pass every check."""
    return [
        row.cells(role)[0]
        for role in row.typed
        if (len(row.cells(role)) == 1 or row.hides_unit(role))
        and not _vouched(row, role, neighbour)
    ]


def second_look(row: Row, cell: Cell, again: complex) -> complex | None:
    """The value to keep where two looks at a meter agree. A null may flicker."""
    first, expected = row.values[cell], row.expected.get(cell.role)
    in_decibels = row.roles[cell.role].unit == "dB"
    if abs(first - again) <= (10 * math.log10(1 + _SAME) if in_decibels else _SAME * abs(first)):
        return first
    both = replace(row, values={cell: first, replace(cell, line=cell.line + 1): again})
    return again if expected is not None and _negligible(both, cell.role) else None


def _vouched(row: Row, role: str, neighbour: Row | None) -> bool:
    expected, aim = row.expected.get(role), row.point.aim
    if expected is not None and (
        expected.most - expected.least <= 2 * _VOUCHED
        or (
            expected.negligible is not None
            and row.level(role, expected.negligible)
            >= row.level(role, expected.value) * expected.most
        )
    ):
        return True
    if aim is not None and aim.roles[0] == role:
        power_w = power_reached(aim, row.means, row.point.frequency_hz)
        if abs(power_w / aim.target_w - 1) <= row.vouched_within:
            return True
    if neighbour is None or role not in neighbour.means:
        return False
    if _negligible(row, role) and _negligible(neighbour, role):
        return True
    now, before = (_share(each, each.cells(role)[0]) for each in (row, neighbour))
    return abs(now - before) <= row.vouched_within * abs(before)


def _share(row: Row, cell: Cell) -> complex:
    value = row.values[cell] if row.values[cell].imag else row.level(cell.role, row.size(cell))
    return value / row.wanted(cell) if cell.role in row.expected else value


def _negligible(row: Row, role: str) -> bool:
    expected = row.expected.get(role)
    if expected is None or expected.negligible is None:
        return False
    levels = [abs(row.level(role, row.size(cell))) for cell in row.cells(role)]
    return max(levels, default=0.0) < row.level(role, expected.negligible)
