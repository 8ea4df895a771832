"""One frequency, or many: a list, a pasted column, or a range in equal or per-cent steps."""

import math
import re
from decimal import Decimal

from core.errors import InputError
from core.quantities.display import format_frequency
from core.quantities.numbers import quote, respell, split_unit, tidy, to_float
from core.quantities.units import HERTZ, PARTS

MOST_POINTS = 200_000
HIGHEST_FREQUENCY_HZ = 2e12

_EXAMPLE = "9.3 GHz"
_STEP_PARTS = 500
"""Rounding takes no more than one part in so many from a per-cent step."""
_RANGE = re.compile(
    r"(?:from )?(.+?) ?(?:to|\.\.\.?|…|(?<![eE])-) ?(.+?),? ?"
    r"(?:in steps of|steps of|step|every|by) ?(.+)",
    re.IGNORECASE,
)
_HEADING = re.compile(r"[^0-9]*?(?<![a-z])([kmgt]?hz)(?![a-z])[^0-9]*", re.IGNORECASE)
# A comma separates unless it stands between digits or opens a number such as ",5".
_SEPARATOR = re.compile(r"[;\t]|,(?![0-9])|(?<=[zZ]) ?,|(?<=[zZ]) (?=[0-9.])| and ")
_ONE_OR_SEVERAL = re.compile(
    r"(?<![0-9.,])[0-9]{1,3}(?: [0-9]{3}(?![0-9])|,[0-9]{3}\.)"
    r"|^(?:[0-9]+,[0-9]+,[0-9,]*|[0-9]{1,3}\.[0-9]{3},[0-9]+)(?![0-9.,])"
)


def parse_frequency(text: str | float) -> float:
    """Hertz. A bare number is refused."""
    return _hertz(*_split(text), text)


def parse_frequencies(text: str) -> tuple[float, ...]:
    """Hertz, in the order given.

    A unit may be written once, in a heading line or after the last of a rising list.
    """
    if len(text) > 40 * MOST_POINTS:
        raise _too_many()
    lines = [line.strip() for line in respell(text).splitlines() if line.strip()]
    heading_unit = ""
    if len(lines) > 1 and len(lines[0]) < 200 and not re.search("[0-9]", lines[0]):
        heading = _HEADING.fullmatch(lines.pop(0))
        heading_unit = heading[1] if heading else ""
    found: list[float] = []
    bare: list[tuple[Decimal, str]] = []
    for entry in (entry for line in lines for entry in _entries(line)):
        if span := _RANGE.fullmatch(entry):
            if bare:
                raise _no_unit(bare[0][1])
            found += _range(span[1], span[2], span[3], heading_unit)
        else:
            number, unit = _split(entry)
            bare.append((number, entry))
            if unit or heading_unit:
                numbers = [n for n, _ in bare]
                if len(bare) > 1 and (found or numbers != sorted(numbers)):
                    raise _no_unit(bare[0][1])
                found += [_hertz(n, unit or heading_unit, shown) for n, shown in bare]
                bare.clear()
        if len(found) + len(bare) > MOST_POINTS:
            raise _too_many()
    if bare:
        raise _no_unit(bare[0][1])
    if not found:
        raise InputError('No frequency is entered. Give one or more, like "8.2 GHz; 9.3 GHz".')
    seen: set[float] = set()
    for value in found:
        if value in seen:
            raise InputError(f"{format_frequency(value)} is listed twice. Remove one.")
        seen.add(value)
    return tuple(found)


def _entries(line: str) -> list[str]:
    entries: list[str] = []
    for part in line.split(";"):
        part = re.sub(r"\t(?=[a-zA-Z])", " ", re.sub(" +", " ", part)).strip()
        if len(part) < 200 and _RANGE.fullmatch(part):
            entries.append(part)
            continue
        for piece in filter(None, map(str.strip, _SEPARATOR.split(part))):
            if re.search(r"[0-9zZ] ?(to|-|\.\.) ?[0-9]", piece):
                raise InputError(
                    f"{quote(piece)} is not a whole range. Write it like "
                    '"8.2 GHz to 12.4 GHz step 100 MHz", or with "step 1 %".'
                )
            if _ONE_OR_SEVERAL.search(piece):
                raise InputError(
                    f"{quote(piece)} may be one frequency or several. Put semicolons between "
                    "frequencies, and leave out thousands separators."
                )
            for word in re.split(r"(?<=[0-9]) (?=[0-9.])", piece):
                # Beside decimal points, a comma can only be a separator.
                entries += word.split(",") if "." in word else [word]
    return [tidy(entry, _EXAMPLE) for entry in entries]


def _range(first: str, last: str, step: str, heading_unit: str) -> list[float]:
    stop_unit = _split(last)[1] or heading_unit
    start, stop = (_exact_hertz(text, stop_unit) for text in (first, last))
    if stop <= start:
        raise InputError(
            f"The range ends at {quote(last)}, which is not above {quote(first)}. "
            "Give the lower frequency first, with its unit."
        )
    number, unit = _split(step)
    if PARTS.get(unit.lower()) == PARTS["%"]:
        return _growing(start, stop, number / 100, step)
    stride = _exact_hertz(step, heading_unit)
    if stride > stop - start:
        raise InputError(f"The step {quote(step)} is wider than the range. Check its unit.")
    if (stop - start) / stride >= MOST_POINTS:
        raise _too_many()
    return [float(start + index * stride) for index in range(int((stop - start) / stride) + 1)]


def _growing(start: Decimal, stop: Decimal, share: Decimal, step: str) -> list[float]:
    """Each step is at most this share of the frequency before it, and the last ends on `stop`."""
    if not 0 < share <= 1:
        raise InputError(f'The step {quote(step)} is not between 0 and 100 %. Write it like "1 %".')
    if start * share < 1:
        raise InputError(f"The step {quote(step)} is less than 1 Hz. Use a wider one.")
    if math.log(stop / start) / math.log1p(share) >= MOST_POINTS:
        raise _too_many()
    found = [start]
    while (exact := found[-1] * (1 + share)) < stop:
        # Down to the kilohertz that any generator can be set to, or finer where a step is small.
        digit = Decimal(10) ** min(max((found[-1] * share / _STEP_PARTS).adjusted(), 0), 3)
        found.append(exact // digit * digit)
    return [*map(float, found), float(stop)]


def _exact_hertz(text: str, default_unit: str) -> Decimal:
    number, unit = _split(text)
    return Decimal(repr(_hertz(number, unit or default_unit, text)))


def _split(text: str | float) -> tuple[Decimal, str]:
    return split_unit(tidy(text, _EXAMPLE), _EXAMPLE)


def _hertz(number: Decimal, unit: str, text: object) -> float:
    if not unit:
        raise _no_unit(text)
    if unit.lower() not in HERTZ:
        raise InputError(f"{quote(text)} is not a frequency. Use Hz, kHz, MHz or GHz.")
    value = to_float(number, HERTZ[unit.lower()])
    if not 1 <= value <= HIGHEST_FREQUENCY_HZ:
        raise InputError(
            f"{quote(text)} is not between 1 Hz and 2 THz. Check the number and the unit."
        )
    return value


def _no_unit(text: object) -> InputError:
    return InputError(f"{quote(text)} has no unit. Add the unit of the frequency: MHz or GHz.")


def _too_many() -> InputError:
    return InputError(f"That is more than {MOST_POINTS} frequencies. Use a wider step.")
