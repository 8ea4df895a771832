"""The level that a tuning watches, and whether there is any signal behind it."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

_FLOOR_DEVIATIONS = 5.0
"""Noise alone passes this many standard deviations about once in three million readings."""
_ALIVE_FLOORS = 10.0
_LEAST_W = 1e-30


def from_decibels(decibels: float) -> float:
    return math.pow(10, decibels / 10)


def to_decibels(level: float) -> float:
    return 10 * math.log10(max(level, _LEAST_W))


def noise_floor(dark_w: Sequence[float], declared_w: float = 0.0) -> float:
    """The most that a detector may show with no signal, from its readings with RF off."""
    if not dark_w:
        return max(declared_w, _LEAST_W)
    scatter = statistics.stdev(dark_w) if len(dark_w) > 1 else 0.0
    measured = abs(statistics.fmean(dark_w)) + _FLOOR_DEVIATIONS * scatter
    return max(measured, declared_w, _LEAST_W)


@dataclass(frozen=True, slots=True)
class Level:
    value: float
    """The signal's power over the reference's, or the power alone; never below the floor."""
    margin: float
    """The signal over its detector's floor."""
    reference_alive: bool | None
    """None where there is no reference."""

    @property
    def at_floor(self) -> bool:
        """The signal is lost in its detector's noise, so that `value` is only an upper bound."""
        return self.margin <= 1

    @property
    def alive(self) -> bool:
        """Whether some detector proves that the source is delivering.

        With one detector, a perfect null and a dead source read the same, and neither counts.
        """
        return not self.at_floor if self.reference_alive is None else self.reference_alive

    @property
    def strong(self) -> bool:
        """The signal itself is well clear of the noise."""
        return self.alive and self.margin > _ALIVE_FLOORS


@dataclass(frozen=True)
class Floors:
    signal: float = _LEAST_W
    reference: float = _LEAST_W

    def level(self, signal: float, reference: float | None = None) -> Level:
        shown, margin = max(signal, self.signal), signal / self.signal
        if reference is None:
            return Level(shown, margin, None)
        least = _ALIVE_FLOORS * self.reference
        return Level(shown / max(reference, least), margin, reference > least)
