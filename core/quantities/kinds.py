"""The kinds of entry that a form can ask for, and how each was understood."""

import cmath
import math
from collections.abc import Callable
from enum import StrEnum

from core.quantities import parse
from core.quantities.decibels import to_dbm
from core.quantities.display import format_quantity
from core.quantities.limit import parse_limit
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.quantities.targets import parse_targets


class Kind(StrEnum):
    TEXT = "text"
    POWER = "power"
    FREQUENCY = "frequency"
    FREQUENCIES = "frequencies"
    TARGETS = "targets"
    RESISTANCE = "resistance"
    DECIBELS = "decibels"
    LENGTH = "length"
    TEMPERATURE = "temperature"
    NUMBER = "number"
    FRACTION = "fraction"
    REFLECTION = "reflection"
    LIMIT = "limit"
    DATE = "date"


def understood(kind: Kind, text: str) -> str:
    """Say the entry back in other words, so that a slip shows. Raises InputError."""
    return _READINGS[kind](text)


def _show(value: float, unit: str = "") -> str:
    return format_quantity(value, unit, 12 if unit == "Hz" else 8)


def _power(text: str) -> str:
    watts = parse.parse_power(text)
    shown = _show(watts, "W").replace("MW", "megawatts")
    return f"{shown} ({round(to_dbm(watts), 2) + 0.0:+.2f} dBm)"


def _frequencies(text: str) -> str:
    values = parse.parse_frequencies(text)
    if len(values) == 1:
        return f"1 frequency: {_show(values[0], 'Hz')}"
    if len(values) <= 4:
        return f"{len(values)} frequencies: " + "; ".join(_show(f, "Hz") for f in values)
    return f"{len(values)} frequencies, {_show(min(values), 'Hz')} to {_show(max(values), 'Hz')}"


def _targets(text: str) -> str:
    table = parse_targets(text)
    band = dict.fromkeys(_show(end(table), "Hz") for end in (min, max))
    powers = dict.fromkeys(format_quantity(end(table.values()), "W", 4) for end in (min, max))
    count = f"{len(table)} target{'s' * (len(table) > 1)}"
    return f"{count}, {' to '.join(band)}: {' to '.join(powers)}".replace("MW", "megawatts")


def _fraction(text: str) -> str:
    value = parse.parse_fraction(text)
    return f"{_show(value)} ({_show(100 * value, '%')})"


def _reflection(text: str) -> str:
    reflection = parse_reflection(text)
    size = format_quantity(reflection.magnitude, digits=4)
    if reflection.kind is ReflectionKind.KNOWN:
        return f"|Γ| = {size} at {round(math.degrees(cmath.phase(reflection.value)), 2) + 0.0:g}°"
    return f"|Γ| {'≤' if reflection.kind is ReflectionKind.DISK else '='} {size}, phase unknown"


def _limit(text: str) -> str:
    limit = parse_limit(text)
    parts = [_show(100 * limit.relative, "%")] if limit.relative else []
    if limit.absolute or not parts:
        parts.append(_show(limit.absolute, limit.unit))
    size = " + ".join(parts)
    if limit.coverage_factor is not None:
        return f"U = {size}, normal, k = {limit.coverage_factor:g}"
    return f"±({size}), rectangular" if len(parts) > 1 else f"±{size}, rectangular"


def _date(text: str) -> str:
    day = parse.parse_date(text)
    return f"{day.day} {day:%B} {day.year}"


_READINGS: dict[Kind, Callable[[str], str]] = {
    Kind.TEXT: str.strip,
    Kind.POWER: _power,
    Kind.FREQUENCY: lambda text: _show(parse.parse_frequency(text), "Hz"),
    Kind.FREQUENCIES: _frequencies,
    Kind.TARGETS: _targets,
    Kind.RESISTANCE: lambda text: _show(parse.parse_resistance(text), "ohm"),
    Kind.DECIBELS: lambda text: _show(parse.parse_decibels(text), "dB"),
    Kind.LENGTH: lambda text: _show(parse.parse_length(text), "m"),
    Kind.TEMPERATURE: lambda text: format_quantity(parse.parse_temperature(text), "°C"),
    Kind.NUMBER: lambda text: _show(parse.parse_number(text)),
    Kind.FRACTION: _fraction,
    Kind.REFLECTION: _reflection,
    Kind.LIMIT: _limit,
    Kind.DATE: _date,
}
