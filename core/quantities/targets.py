"""A power for each of several frequencies, written "80 MHz 10 W; 200 MHz 38.5 dBm"."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping

from core.errors import InputError
from core.quantities.display import exact_text, format_frequency, format_quantity
from core.quantities.frequencies import MOST_POINTS
from core.quantities.numbers import quote
from core.quantities.parse import parse_frequency, parse_power

Targets = Mapping[float, float]
"""Watts by hertz, in the order given."""

MOST_TARGET_W = 5e5
"""More than this is "MW" written for "mW"."""
_PAIR = re.compile(r"(.{1,100}?hz)[,:=]?\s*(.+)", re.IGNORECASE)


def parse_targets(text: str) -> Targets:
    entries = [entry.strip() for entry in re.split(r"[;\n]", text) if entry.strip()]
    if len(entries) > MOST_POINTS:
        raise InputError(f"That is more than {MOST_POINTS} targets. Give fewer.")
    return collected(map(_pair, entries))


def collected(pairs: Iterable[tuple[float, float]]) -> Targets:
    table: dict[float, float] = {}
    for frequency_hz, power_w in pairs:
        if frequency_hz in table:
            raise InputError(f"{format_frequency(frequency_hz)} is listed twice. Remove one.")
        table[frequency_hz] = power_w
    if not table:
        raise InputError('No target is entered. Give one or more, like "80 MHz 10 W; 90 MHz 9 W".')
    return table


def targets_text(table: Targets) -> str:
    return "; ".join(
        f"{exact_text(hz, 'Hz')} {format_quantity(w, 'W', 8)}" for hz, w in table.items()
    )


def targets_at(table: Targets, frequencies_hz: Iterable[float]) -> Targets:
    """Between two rows, decibels go with the logarithm of the frequency. None is extrapolated."""
    known, found = sorted(table), {}
    for hz in frequencies_hz:
        if not known[0] <= hz <= known[-1]:
            raise InputError(
                f"{format_frequency(hz)} is outside the table of targets, which goes from "
                f"{format_frequency(known[0])} to {format_frequency(known[-1])}. Add a row to the "
                "table, or leave that frequency out."
            )
        if hz in table:
            found[hz] = table[hz]
            continue
        above = bisect_left(known, hz)
        low, high = known[above - 1], known[above]
        part = math.log(hz / low) / math.log(high / low)
        found[hz] = table[low] * (table[high] / table[low]) ** part
    return found


def _pair(entry: str) -> tuple[float, float]:
    if (pair := _PAIR.fullmatch(entry)) is None:
        raise InputError(
            f'{quote(entry)} is not a frequency and a power. Write each like "80 MHz 10 W", with '
            "semicolons between them, or paste two columns."
        )
    return parse_frequency(pair[1]), parse_power(pair[2], maximum_w=MOST_TARGET_W)
