"""Typed values, to SI. Messages give the cause and the remedy; the caller adds the field's name."""

import re
from datetime import date
from decimal import Decimal

from core.errors import InputError
from core.quantities import units
from core.quantities.display import format_quantity
from core.quantities.frequencies import parse_frequencies, parse_frequency
from core.quantities.numbers import quote, split_unit, tidy, to_float

__all__ = [
    "parse_date",
    "parse_decibels",
    "parse_fraction",
    "parse_frequencies",
    "parse_frequency",
    "parse_length",
    "parse_number",
    "parse_power",
    "parse_resistance",
    "parse_temperature",
]

_LEAST_POWER_W = 1e-30
_MOST_POWER_W = 1e10
_MOST_DECIBELS = 300
_MONTHS = "january february march april may june july august september october november december"


def parse_power(
    text: str | float, *, maximum_w: float = _MOST_POWER_W, signed: bool = False
) -> float:
    """Watts. `maximum_w` is the most that is plausible here: it tells "MW" from a mistyped "mW".

    `signed` admits zero and less, as a meter shows with RF off.
    """
    number, unit = split_unit(tidy(text, "9.87 mW"), "9.87 mW")
    if unit.lower() in ("dbm", "dbmw", "dbw"):
        if abs(number) > _MOST_DECIBELS:
            raise InputError(f"{quote(text)} is not a possible power. Check the number.")
        value = float(10 ** (to_float(number) / 10 - (0 if unit.lower() == "dbw" else 3)))
    elif (scale := units.watts(unit)) is not None:
        value = to_float(number, scale)
    else:
        raise _wrong_unit(text, unit, "power", "W, mW, µW or dBm")
    if value <= 0 and not signed:
        raise InputError(
            f"{quote(text)} is not above zero, as a power must be. Check the sign and the meter's "
            "zero; a level in decibels takes the unit dBm."
        )
    if abs(value) > maximum_w:
        remedy = "MW is megawatts: write mW for milliwatts" if unit == "MW" else "Check the unit"
        raise InputError(
            f"{quote(text)} is implausible here, where at most "
            f"{format_quantity(maximum_w, 'W')} is expected. {remedy}."
        )
    if 0 < abs(value) < _LEAST_POWER_W:
        raise InputError(f"{quote(text)} is too small to be measured. Check the exponent.")
    return value


def parse_resistance(text: str | float) -> float:
    """Ohms, which a bare number is taken to be."""
    number, unit = split_unit(tidy(text, "200 ohm"), "200 ohm")
    scale = units.ohms(unit) if unit else 0
    if scale is None:
        raise _wrong_unit(text, unit, "resistance", "ohm, Ω or kΩ")
    if number <= 0:
        raise InputError(f"{quote(text)} is not above zero, as a resistance must be. Check it.")
    return to_float(number, scale)


def parse_decibels(text: str | float) -> float:
    """A ratio in decibels, which a bare number is taken to be."""
    number, unit = split_unit(tidy(text, "26.3 dB"), "26.3 dB")
    if unit.lower() not in ("", "db", "decibel", "decibels"):
        raise _wrong_unit(text, unit, "ratio", "dB")
    if abs(number) > _MOST_DECIBELS:
        raise InputError(f"{quote(text)} is beyond ±{_MOST_DECIBELS} dB. Check the decimal mark.")
    return to_float(number)


def parse_length(text: str | float) -> float:
    """Metres. A position on a scale may be zero or negative."""
    number, unit = split_unit(tidy(text, "22.86 mm"), "22.86 mm")
    if unit.lower() in ("in", "inch", "inches", '"'):
        return to_float(number * Decimal("0.0254"))
    if unit.lower() not in units.METRES:
        raise _wrong_unit(text, unit, "length", "mm, cm, m or in")
    return to_float(number, units.METRES[unit.lower()])


def parse_position(text: str | float, unit: str) -> float:
    """On a scale. Its unit stands beside the entry, so it may be left out, but not contradicted."""
    number, typed = split_unit(tidy(text, "12.35"), "12.35")
    names = {"in": ("inches", "inch", '"'), "turns": ("turns", "turn")}.get(unit, (unit,))
    if typed not in ("", unit, *names):
        raise InputError(f"Give it in {names[0]}.")
    return to_float(number)


def parse_temperature(text: str | float) -> float:
    """Degrees Celsius, which a bare number is taken to be."""
    number, unit = split_unit(tidy(text, "23.0 °C"), "23.0 °C")
    scale = re.sub(r"°|degrees?|deg| ", "", unit.lower())
    if scale in ("k", "kelvin"):
        number -= Decimal("273.15")
    elif scale in ("f", "fahrenheit"):
        number = (number - 32) * 5 / 9
    elif scale not in ("", "c", "celsius"):
        raise _wrong_unit(text, unit, "temperature", "°C, K or °F")
    if number < Decimal("-273.15"):
        raise InputError(f"{quote(text)} is below absolute zero. Check the sign and the unit.")
    return to_float(number)


def parse_number(text: str | float) -> float:
    """A finite number without a unit."""
    number, unit = split_unit(tidy(text, "1.5"), "1.5")
    if unit:
        raise InputError(f"{quote(text)} is not a plain number. Leave out {quote(unit)}.")
    return to_float(number)


def parse_fraction(text: str | float, *, maximum: float = 1.0) -> float:
    """A fraction from "0.97" or "97 %". A factor that may pass 1 needs a higher `maximum`."""
    number, unit = split_unit(tidy(text, "0.97"), "0.97")
    if unit and unit.lower() not in units.PARTS:
        raise _wrong_unit(text, unit, "fraction", "% or no unit")
    value = to_float(number, units.PARTS.get(unit.lower(), 0))
    if not 0 <= value <= maximum:
        percentage = not unit and 0 < value <= 100 * maximum
        remedy = f'For a percentage write "{value:g} %"' if percentage else "Check the number"
        raise InputError(f"{quote(text)} is not between 0 and {maximum:g}. {remedy}.")
    return value


def parse_date(text: str) -> date:
    """A date in any order that leaves no doubt: 03/04/2027 is refused."""
    spelt = tidy(text, "2027-03-31").lower()
    parts = re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", spelt))
    names = [part for part in parts if not (part.isascii() and part.isdigit())]
    figures = [part for part in parts if part not in names]
    found: tuple[int, int, int] | None = None
    if len(names) == 1 and len(names[0]) >= 3 and len(figures) == 2:
        day, year = sorted(figures, key=len)
        for month, name in enumerate(_MONTHS.split(), start=1):
            if name.startswith(names[0]) and len(year) == 4:
                found = int(year), month, int(day)
    elif not names and len(figures) == 3:
        first, second, third = map(int, figures)
        if len(figures[0]) == 4:
            found = first, second, third
        elif len(figures[2]) == 4:
            # Dotted dates are day first wherever they are used.
            if "." in spelt or first > 12 or first == second:
                found = third, second, first
            elif second > 12:
                found = third, first, second
            else:
                raise InputError(
                    f"{quote(text)} is ambiguous: day and month could be either way round. "
                    f"Write {third}-{second:02}-{first:02} or {third}-{first:02}-{second:02}."
                )
    try:
        if found is not None:
            return date(*found)
    except (ValueError, OverflowError):
        pass
    raise InputError(f"{quote(text)} is not a date. Write year-month-day, like 2027-03-31.")


def _wrong_unit(text: object, unit: str, quantity: str, choices: str) -> InputError:
    if not unit:
        return InputError(f"{quote(text)} has no unit. Add the unit of the {quantity}: {choices}.")
    return InputError(f"{quote(text)} is not a {quantity}. Use {choices}.")
