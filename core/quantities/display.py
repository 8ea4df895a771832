"""Values as text: for the eye, for a worksheet, and for a certificate."""

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
_PREFIX_RANGE = {"W": (-15, 9), "Hz": (0, 12), "ohm": (0, 6), "Ω": (0, 6), "m": (-3, 0)}
_WIDE = Context(prec=800, rounding=ROUND_HALF_UP)


@dataclass(frozen=True)
class Rounded:
    """A value and its expanded uncertainty as a certificate states them, both in `unit`."""

    value: str
    uncertainty: str
    unit: str
    power_of_ten: int = 0
    """What the prefix of `unit` stands for."""

    def __str__(self) -> str:
        both = f"{self.value} ± {self.uncertainty}"
        return f"({both}) {self.unit}" if self.unit else both


def format_quantity(value: float, unit: str = "", digits: int = 6, *, zeros: bool = False) -> str:
    """`digits` significant digits, with an SI prefix for W, Hz, ohm and m.

    `zeros` keeps trailing zeros, so that a live reading holds its width.
    """
    if not math.isfinite(value):
        return f"{'undefined' if math.isnan(value) else '∞' if value > 0 else '-∞'} {unit}".strip()
    number = Decimal(f"{value + 0.0:.{max(digits, 1) - 1}e}")
    power = _power_of_ten(number, unit)
    number = number.scaleb(-power)
    return f"{_digits(number if zeros else number.normalize())} {_symbol(unit, power)}".strip()


def format_frequency(frequency_hz: float) -> str:
    """With enough digits to tell any two points of a sweep apart."""
    return format_quantity(frequency_hz, "Hz", 12)


def watts(power_w: float) -> str:
    """A level in a sentence."""
    return format_quantity(power_w, "W", 3)


def exact_text(value: float, unit: str = "") -> str:
    """Text that the parser of `unit` reads back as the very same float."""
    number = Decimal(repr(float(value) + 0.0))
    # Megawatts stay in kilowatts, which no change of case can turn into something else.
    power = min(_power_of_ten(number, unit), 12 if unit == "Hz" else 3)
    prefix = _PREFIXES[power].replace("µ", "u")
    return f"{_digits(number.scaleb(-power).normalize())} {prefix}{unit}".strip()


def round_to_uncertainty(value: float, uncertainty: float, unit: str = "") -> Rounded:
    """U to two significant digits and the value to U's last digit (JCGM 100:2008, 7.2.6)."""
    if not (math.isfinite(value) and math.isfinite(uncertainty) and uncertainty > 0):
        # With no last digit to round to, show the value as it would be shown alone.
        shown, _, symbol = format_quantity(value, unit).partition(" ")
        power = _power_of_ten(Decimal(f"{value:.5e}"), unit) if math.isfinite(value) else 0
        return Rounded(shown, format_quantity(uncertainty), symbol, power)
    spread = Context(prec=2, rounding=ROUND_HALF_UP).create_decimal(repr(float(uncertainty)))
    last_digit = Decimal(1).scaleb(spread.adjusted() - 1)
    spread = _WIDE.quantize(spread, last_digit)
    number = _WIDE.plus(_WIDE.quantize(Decimal(repr(float(value))), last_digit))
    power = _power_of_ten(max(abs(number), spread), unit)
    return Rounded(
        f"{_WIDE.scaleb(number, -power):f}",
        f"{spread.scaleb(-power):f}",
        _symbol(unit, power),
        power,
    )


def _power_of_ten(number: Decimal, unit: str) -> int:
    if unit not in _PREFIX_RANGE or number == 0:
        return 0
    lowest, highest = _PREFIX_RANGE[unit]
    return max(lowest, min(highest, number.adjusted() // 3 * 3))


def _symbol(unit: str, power: int) -> str:
    return _PREFIXES[power] + ("Ω" if unit == "ohm" else unit)


def _digits(number: Decimal) -> str:
    return f"{number:f}" if number == 0 or -7 < number.adjusted() < 12 else f"{number:e}"
