"""Looking up what was read at a point."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean

from core.errors import InputError
from core.procedure.points import Cell, point_key
from core.quantities.parse import parse_decibels, parse_power, parse_resistance
from core.quantities.reflection import parse_reflection
from core.records.attempt import Attempt, Reading

_HIGHEST_TYPED_W = 5e5
"""A meter that reads more is "MW" typed for "mW"."""


def attempt_at(done: Mapping[str, Attempt], name: str, frequency_hz: float) -> Attempt | None:
    """The accepted attempt at a point of the step, or the level, of this name."""
    if (attempt := done.get(point_key(name, frequency_hz))) is not None:
        return attempt
    # Version 1 of the stored formats kept a step's whole sweep in one attempt.
    if (sweep := done.get(name)) is None:
        return None
    readings = tuple(r for r in sweep.readings if r.frequency_hz == frequency_hz)
    own = {"step": point_key(name, frequency_hz), "readings": readings}
    return sweep.model_copy(update=own) if readings else None


def taken(done: Mapping[str, Attempt], name: str, frequency_hz: float) -> "Taken":
    if (attempt := attempt_at(done, name, frequency_hz)) is None:
        raise InputError("An earlier step at this frequency is not done. Do that first.")
    return Taken(attempt)


@dataclass(frozen=True)
class Taken:
    """The readings of one point."""

    attempt: Attempt

    @property
    def frequency_hz(self) -> float:
        return self.attempt.readings[0].frequency_hz

    def values(self, role: str) -> list[float]:
        return self.attempt.values(role)

    def repeats(self, role: str) -> list[float]:
        """One value for each repeat. The two readings of a bracket give their mean."""
        lines: dict[int, list[float]] = {}
        for cell, reading in by_cell(self.attempt.readings).items():
            if cell.role == role:
                lines.setdefault(cell.line, []).append(reading.value)
        return [fmean(values) for values in lines.values()]

    def lines(self, *roles: str) -> list[tuple[float, ...]]:
        return list(zip(*map(self.repeats, roles), strict=True))

    def mean(self, role: str) -> float:
        return fmean(self.values(role))

    def spread(self, role: str) -> float:
        return spread(self.values(role))

    def reflection(self, role: str) -> complex:
        values = [complex(r.value, r.imaginary) for r in self.attempt.readings if r.role == role]
        return sum(values) / len(values)


def spread(values: Iterable[float]) -> float:
    """(max − min)/mean."""
    found = list(values)
    return (max(found) - min(found)) / fmean(map(abs, found)) if any(found) else 0.0


def by_cell(readings: Iterable[Reading]) -> dict[Cell, Reading]:
    """Each further reading of a role with the same tag is on the next line."""
    seen: Counter[tuple[str, str]] = Counter()
    cells = {}
    for reading in readings:
        column = reading.role, reading.tag
        cells[Cell(*column, seen[column])] = reading
        seen[column] += 1
    return cells


def size_of(value: complex) -> float:
    """A reflection's magnitude; any other reading keeps its sign."""
    return abs(value) if value.imag else value.real


def value_of(reading: Reading) -> complex:
    return complex(reading.value, reading.imaginary)


def parse_reading(text: str, unit: str, *, signed: bool) -> complex:
    """`signed` admits a power of zero or less, as a meter shows at a null."""
    if unit == "W":
        return parse_power(text, maximum_w=_HIGHEST_TYPED_W, signed=signed)
    if unit:
        return parse_decibels(text) if unit == "dB" else parse_resistance(text)
    reflection = parse_reflection(text)
    if not reflection.has_phase:
        raise InputError('This needs its phase too, as in "0.05 @ -110".')
    return reflection.value
