"""Readings in the unit that was chosen for their column."""

import cmath
import math
import re

from core.quantities.display import format_quantity

POWER_UNITS = {
    "fW": 1e-15,
    "pW": 1e-12,
    "nW": 1e-9,
    "µW": 1e-6,
    "mW": 1e-3,
    "W": 1.0,
    "kW": 1e3,
    "dBm": 1e-3,
}
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])(0,\d+|\d+,(\d{1,2}|\d{4,}))(?![\d.,])")
_EITHER_COMMA = re.compile(r"(?<![\d.,])(\d{1,3}),(\d{3})(?![\d.,])")


def suited_to(power_w: float) -> str:
    """As a meter would show it. What is expected a little under 1 mW may well be over."""
    linear = [unit for unit in POWER_UNITS if unit != "dBm"]
    return next((unit for unit in reversed(linear) if power_w >= POWER_UNITS[unit] * 0.9), "fW")


def with_unit(text: str, unit: str) -> str:
    """A unit that was typed after the number outranks the column's."""
    text = text.strip()
    return f"{text} {unit}".strip() if text[-1:].isdigit() or text[-1:] in (".", ",") else text


def has_decimal_comma(text: str) -> bool:
    """One that cannot mark thousands."""
    return bool(_DECIMAL_COMMA.search(text))


def with_decimal_point(text: str) -> str:
    """Of someone who is known to write decimal commas, so that "9,520" is no longer in doubt."""
    return _EITHER_COMMA.sub(r"\1.\2", text)


def bare(value: complex, unit: str, digits: int) -> str:
    """Without its unit, unless the value cannot be put in that one."""
    if not unit:
        size, angle = cmath.polar(value)
        return f"{size:.{digits}g} @ {math.degrees(angle):.{digits}g}"
    number = value.real / POWER_UNITS.get(unit, 1.0)
    if unit != "dBm":
        return format_quantity(number, "", digits)
    if number <= 0:
        return format_quantity(value.real, "W", digits)
    return format_quantity(round(10 * math.log10(number), max(digits - 2, 2)), "", 15)
