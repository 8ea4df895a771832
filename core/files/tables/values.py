"""One cell, read with its column's unit into the forms of a worksheet."""

import re
from decimal import Context

from core.errors import InputError
from core.files.tables.cells import BARE, REFERENCE, is_plain
from core.files.tables.columns import RECTANGULAR, Column, Role
from core.files.tables.headings import coverage_named
from core.quantities.frequencies import HIGHEST_FREQUENCY_HZ, parse_frequency
from core.quantities.limit import parse_limit
from core.quantities.numbers import (
    UNSIGNED,
    DecimalMark,
    quote,
    split_unit,
    tidy,
    to_decimal,
    to_float,
)
from core.quantities.parse import parse_number
from core.quantities.reflection import parse_reflection
from core.quantities.units import HERTZ

# Wide enough for any sensor, and narrow enough to catch per cent taken for a fraction.
_LEAST_FACTOR, _MOST_FACTOR = 0.05, 1.5
_SCALES = {"%": -2, "percentage points": -2, "milliunits": -3}
_ROUNDED_DECIBELS = 1e-8


def frequency(cell: str, column: Column, mark: DecimalMark | None) -> float:
    if column.unit and is_plain(cell) and ("." if mark == "," else ",") not in cell:
        hertz = _scaled(cell.replace(",", "."), HERTZ[column.unit.lower()])
        if 1 <= hertz <= HIGHEST_FREQUENCY_HZ:
            return hertz
    if REFERENCE.search(cell) and (found := re.search(rf"(?i){UNSIGNED}( ?[kmg]?hz)?", cell)):
        cell = found[0]
    if re.search(r"(?i)[0-9z] ?(-|to|\.\.+|…|bis) ?[0-9]", cell) and not is_plain(cell):
        raise InputError(f"{quote(cell)} is a band. Give a row for each of its ends.")
    # A meter's display has no room for the H of MHz.
    cell = re.sub(r"(?i)(?<=[0-9]) ?([kmg])z$", r" \1Hz", _respelt(cell, mark))
    return parse_frequency(f"{cell} {column.unit}" if BARE.fullmatch(cell) else cell)


def factor(cell: str, column: Column) -> float:
    """As a fraction. A multiplier of the reading gives the calibration factor."""
    number, unit = (
        (cell.replace(",", "."), "") if is_plain(cell) else split_unit(_decimal(cell), "98.5 %")
    )
    if unit.lower() == "db":
        if float(number) > 0 and not column.unit.startswith("dB"):
            raise InputError(f"{quote(cell)} may be a gain or a loss. Set the column's unit.")
        unit = column.unit if column.unit.startswith("dB") else "dB"
    unit = unit or column.unit
    if unit.startswith("dB"):
        decibels = float(number) * (-1 if unit == "dB of loss" else 1)
        value = float(10 ** (decibels / 10)) if abs(decibels) < 100 else 0.0
    elif unit in ("%", "fraction"):
        value = _scaled(str(number), _SCALES.get(unit, 0))
    else:
        raise InputError(f"{quote(cell)} is not a factor. Give it in %, in dB or as a fraction.")
    most = 1.0 if column.role is Role.EFFICIENCY else _MOST_FACTOR
    if not _LEAST_FACTOR <= value <= most:
        raise InputError(
            f"{quote(cell)}, read as {unit}, is not between {100 * _LEAST_FACTOR:g} % and "
            f"{100 * most:g} %. Check the number and the column's unit."
        )
    return 1 / value if column.role is Role.CORRECTION else value


def limit(cell: str, unit: str, coverage: str) -> str:
    """Absolute, in per cent of the value or in decibels, with its coverage factor."""
    cell = _decimal(cell.lstrip("<= "))
    coverage = coverage_named(cell) or coverage
    size = re.sub(r"(?i)[,;]? ?\(? ?k ?=.*", "", cell)
    if bare := BARE.fullmatch(size.removesuffix("%").strip() if "points" in unit else size):
        if unit in ("%", "dB"):
            size = f"{bare[1]} {unit}"
        elif unit == "fraction of the value":
            size = f"{_scaled(bare[1], 2):.12g} %"
        else:
            size = repr(_scaled(bare[1], _SCALES[unit])) if unit in _SCALES else bare[1]
    if not coverage:
        raise InputError("The coverage factor is missing. Fill it in.")
    text = size if coverage == RECTANGULAR else f"{size} ({coverage})"
    parsed = parse_limit(text)
    if parsed.unit not in ("", "dB") or (not parsed.unit and parsed.absolute > 0.3):
        raise InputError(f"{quote(cell)} does not fit as an uncertainty. Check the column's unit.")
    return text


def limit_of_reciprocal(text: str, calibration_factor: float) -> str:
    """A multiplier's absolute uncertainty, as that of the calibration factor."""
    parsed = parse_limit(text)
    if parsed.unit or not parsed.absolute:
        return text
    return stated(parsed.absolute * calibration_factor**2, parsed.coverage_factor)


def limit_of_magnitude(text: str, unit: str, reflection: str) -> str:
    """The uncertainty of a VSWR or a return loss, as that of the reflection's magnitude."""
    parsed = parse_limit(text)
    if parsed.unit != "dB" and (unit != "VSWR" or not parsed.absolute):
        return text
    if not reflection:
        raise InputError("An uncertainty in dB or of a VSWR needs its value in the same row.")
    size = parse_reflection(reflection).magnitude
    slope = size * (10 ** (parsed.absolute / 20) - 1)
    width = slope if parsed.unit == "dB" else parsed.absolute * (1 - size) ** 2 / 2
    return stated(width, parsed.coverage_factor)


def stated(width: float, coverage_factor: float | None) -> str:
    return f"{width:.6g}" + (f" (k = {coverage_factor:g})" if coverage_factor else "")


def magnitude(cell: str, column: Column, *, is_loss: bool) -> str:
    """`is_loss` says that decibels are given without their sign."""
    if is_plain(cell):
        size = float(cell := _pointed(cell))
        if column.unit == "magnitude" and 0 <= size <= 1:
            return cell
        if column.unit == "dB" and -1000 < size <= 0:
            return f"RL {cell.lstrip('+-')} dB"
    cell = _decimal(cell)
    bound, cell = (
        (found[0].strip(), cell[found.end() :])
        if (found := re.match("[<>]=? ?", cell))
        else ("", cell)
    )
    bare = BARE.fullmatch(cell.removesuffix("%").strip())
    if bare and (cell.endswith("%") or column.unit in _SCALES):
        cell = repr(_scaled(bare[1], -2 if cell.endswith("%") else _SCALES[column.unit]))
    elif column.unit == "VSWR" and "swr" not in cell.lower():
        cell = f"VSWR {bound} {cell}" if bound else f"VSWR {cell}"
        bound = ""
    elif column.unit == "dB" and bare:
        if not is_loss and float(bare[1].replace(" ", "")) > _ROUNDED_DECIBELS:
            raise InputError(
                f"{quote(cell)} is above 0 dB, which no passive part reflects. Calibrate the "
                "analyser and measure again, or leave out the row."
            )
        cell = f"{cell} dB" if bound else f"RL {cell.lstrip('+-')} dB"
    cell = f"{bound} {cell}".strip()
    parse_reflection(cell)
    return cell


def phase(cell: str, column: Column, *, unwrapped: bool = False) -> str:
    """In degrees."""
    if column.unit == "degrees" and is_plain(cell) and abs(float(cell := _pointed(cell))) <= 360:
        return cell
    size, unit = split_unit(_decimal(cell), "-110")
    unit = unit.lower() or column.unit
    if not unit.startswith(("rad", "deg", "°")):
        raise InputError(f"{quote(cell)} is not an angle. Give it in degrees.")
    degrees = to_float(size) * (57.29577951308232 if unit.startswith("rad") else 1)
    if abs(degrees) > 360.001 and not unwrapped:
        raise InputError(f"{quote(cell)} is beyond ±360°. Check the number and the column's unit.")
    return f"{degrees if abs(degrees) <= 360 else (degrees + 180) % 360 - 180:.12g}"


def number(cell: str) -> float:
    return float(cell.replace(",", ".")) if is_plain(cell) else parse_number(_decimal(cell))


def _scaled(number: str, power_of_ten: int) -> float:
    """In decimal, so that 9.3 GHz and 9300 MHz are the very same float."""
    if len(number) < 16 and "e" not in number and "E" not in number and " " not in number:
        return float(f"{number}e{power_of_ten}")
    # A sixteenth digit is a binary fraction's noise, as in 8.199999999999999.
    return to_float(Context(prec=15).create_decimal(number.replace(" ", "")), power_of_ten)


def _pointed(plain: str) -> str:
    """As the register will show it: -2,6E+001 becomes -26."""
    plain = plain.replace(",", ".")
    return f"{float(plain):.14g}" if "e" in plain or "E" in plain else plain


def _decimal(cell: str) -> str:
    """No factor, reflection or angle reaches a thousand, so its one separator marks decimals."""
    return _pointed(cell) if is_plain(cell) else _respelt(cell, "," if "." not in cell else ".")


def _respelt(cell: str, mark: DecimalMark | None) -> str:
    """With decimal points and no digit groups, so that it reads the same outside its table."""

    def digits(found: re.Match[str]) -> str:
        exact = to_decimal(found[0].rstrip(","), mark)
        return f"{exact:f}" if abs(exact.adjusted()) < 16 else str(exact)

    # Decimals after an exponent are taken in, and so refused: 9.8e1.5 must not become 98.5.
    return re.sub(rf"(?<![A-Za-z0-9.,]){UNSIGNED}(?:[.,][0-9]+)?", digits, tidy(cell, "0.98"))
