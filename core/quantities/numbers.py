"""Numbers as people spell them: decimal commas, digit groups, typographic signs, exponents."""

import math
import re
from decimal import Decimal
from typing import Literal

from core.errors import InputError

DecimalMark = Literal[".", ","]

LONGEST_VALUE = 200
"""Characters in one typed value. It bounds the work that any pattern here can do."""

# Not NFKC, which would turn 10³ into 103.
_SPELLINGS = str.maketrans(
    {
        **{chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-"),
        **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " "),
        **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad", ""),
        **dict.fromkeys("\u00b5\u03bc\u039c", "u"),
        **dict.fromkeys("\u2126\u03a9\u03c9", "ohm"),
        **dict.fromkeys("\u00ba\u02da", "°"),
        "\u2019": "'",
        "\u2103": "°C",
        "\u2264": "<=",
        "\u2265": ">=",
    }
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER_OF_TEN = re.compile(r"(?<=[0-9]) ?[x×*·] ?10(?:\^([+-]?[0-9]+)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))")

UNSIGNED = r"(?:[0-9]|[.,](?=[0-9]))(?:[0-9.,']| (?=[0-9]{3}(?![0-9])))*(?:[eE][+-]?[0-9]+)?"
NUMBER = rf"(?:[+-] ?)?{UNSIGNED}"
_WITH_UNIT = re.compile(rf"({NUMBER}) ?([^0-9]*)")
_PARTS = re.compile(r"([+-]?) ?([0-9.,' ]+?)(?:[eE]([+-]?[0-9]{1,4}))?")
_PLAIN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_COMMA = re.compile(r"[0-9]*,[0-9]+")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([ ',.])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_SPACED_DECIMALS = re.compile(r"[0-9]+[.,](?:[0-9]{3} )+[0-9]{3}")


def respell(text: str) -> str:
    """One spelling for each sign, space, micro and ohm. Line ends and tabs are kept."""
    if not text.isascii():
        text = text.translate(_SPELLINGS)
    return _POWER_OF_TEN.sub(lambda m: "e" + (m[1] or m[2].translate(_SUPERSCRIPTS)), text)


def quote(text: object) -> str:
    """Someone's text, short and printable enough to stand in a message."""
    whole = str(text).strip()
    shown = "".join(c if c.isprintable() else " " for c in whole[:40])
    return f'"{shown}…"' if len(whole) > 40 else f'"{shown}"'


def tidy(text: object, example: str) -> str:
    """One value, respelt and singly spaced. A worksheet may hand over any TOML type."""
    if isinstance(text, bool) or not isinstance(text, str | int | float):
        raise InputError(f'This is not a single value. Write it like "{example}".')
    if isinstance(text, int) and abs(text) > 10**100:
        raise InputError(f'The number is too large. Write it like "{example}".')
    spelt = str(text).strip()
    if len(spelt) > LONGEST_VALUE:
        raise InputError(f'{quote(spelt)} is too long for one value. Write it like "{example}".')
    if len(spelt.splitlines()) > 1 or re.search(r"[0-9]\s*\t\s*[0-9]", spelt):
        raise InputError(f'{quote(spelt)} holds several values. Give one, like "{example}".')
    spelt = " ".join(respell(spelt).split())
    if not spelt:
        raise InputError(f'Nothing is entered. Give a value like "{example}".')
    return spelt


def to_decimal(text: str, mark: DecimalMark | None = None) -> Decimal:
    """Read a respelt number exactly. `mark` is the decimal mark, where a file has shown it."""
    parts = _PARTS.fullmatch(text)
    if parts is None:
        raise _not_a_number(text)
    sign, digits, exponent = parts[1], parts[2], parts[3]
    if exponent is None and _EITHER.fullmatch(digits):
        if mark is None and "," in digits:
            raise InputError(
                f"{quote(text)} is ambiguous: the comma may mark decimals or thousands. "
                f"Write {sign}{digits.replace(',', '.')} or {sign}{digits.replace(',', '')}."
            )
        if mark is not None and mark not in digits:
            digits = digits.replace(",", "").replace(".", "")
    if _SPACED_DECIMALS.fullmatch(digits):
        digits = digits.replace(" ", "")
    if _PLAIN.fullmatch(digits) or _COMMA.fullmatch(digits):
        digits = digits.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    else:
        raise _not_a_number(text)
    return Decimal(f"{sign}{digits}e{exponent or 0}")


def to_float(number: Decimal, power_of_ten: int = 0) -> float:
    """Scale in decimal, so that 9.3 GHz and 9300 MHz are the very same float."""
    value = float(number.scaleb(power_of_ten))
    if not math.isfinite(value) or (value == 0 and number != 0):
        raise InputError(f"{number:.3e} is beyond any measurement. Check the exponent.")
    return value + 0.0


def split_unit(text: str, example: str, mark: DecimalMark | None = None) -> tuple[Decimal, str]:
    """The number of a tidy value, and whatever follows it."""
    match = _WITH_UNIT.fullmatch(text)
    if match is None:
        raise InputError(f'{quote(text)} is not understood. Write it like "{example}".')
    return to_decimal(match[1], mark), match[2].strip()


def _not_a_number(text: str) -> InputError:
    return InputError(f"{quote(text)} is not a number. Write it like 1234.5 or 1.2345e3.")
