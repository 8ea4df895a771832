"""The spellings of each unit, as powers of ten. Case matters only between milli and mega."""

from core.errors import InputError

HERTZ = {"hz": 0, "khz": 3, "mhz": 6, "ghz": 9, "thz": 12}
"""No bench works in millihertz, so "mhz" is megahertz."""
METRES = {"m": 0, "cm": -2, "mm": -3, "um": -6}
PARTS = {"%": -2, "percent": -2, "per cent": -2, "pct": -2, "ppm": -6}

_PREFIXES = {"": 0, "f": -15, "p": -12, "n": -9, "u": -6, "k": 3, "g": 9}
_PREFIXES |= {"nano": -9, "micro": -6, "milli": -3, "kilo": 3, "mega": 6}


def watts(unit: str) -> int | None:
    """The power of ten of a respelt unit of power, or None if it is not one."""
    if unit == "Mw":
        raise InputError('"Mw" may be milliwatts or megawatts. Write mW or MW.')
    return _prefixed(unit, ("watts", "watt", "w"))


def ohms(unit: str) -> int | None:
    """The power of ten of a respelt unit of resistance, or None if it is not one."""
    if unit in ("MOHM", "MOHMS"):
        raise InputError(f'"{unit}" may be milliohms or megohms. Write mΩ or MΩ, or use ohm.')
    return _prefixed(unit, ("ohms", "ohm"))


def _prefixed(unit: str, names: tuple[str, ...]) -> int | None:
    for name in names:
        if unit.lower().endswith(name):
            prefix = unit[: -len(name)].strip()
            return {"m": -3, "M": 6}.get(prefix, _PREFIXES.get(prefix.lower()))
    return None
