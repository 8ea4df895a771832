"""Decibels of a ratio of powers."""

import math


def from_db(decibels: float) -> float:
    return 10 ** (decibels / 10)


def to_db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def to_dbm(power_w: float) -> float:
    return to_db(power_w) + 30
