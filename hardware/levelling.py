"""The next level on the way to a target, through an amplifier that may compress."""

import math

_ONE_DB = 10**0.1
_TELLING_RISE = 1.05
"""A smaller rise in level is too near the noise to give a slope."""
_NEAR = 30.0
"""Further than this from its target, a reading may be noise."""
_COMPRESSED, _SATURATED = 0.5, 0.25
"""Decibels out for a decibel in."""


class Levelling:
    def __init__(self) -> None:
        self.saturated = False
        """Twice running, more drive has brought little more power."""
        self._slope = 1.0
        self._last: tuple[float, float] | None = None

    def next_level(self, level_w: float, linear_w: float) -> float:
        """`linear_w` is the level that would reach the target if the power went in proportion."""
        shortfall = linear_w / level_w
        last, self._last = self._last, (level_w, shortfall) if shortfall < _NEAR else None
        if last and self._last and level_w > _TELLING_RISE * last[0]:
            slope = math.log(last[1] / shortfall) / math.log(level_w / last[0])
            self.saturated = slope < _SATURATED and self._slope < _COMPRESSED and shortfall > 1
            self._slope = min(max(slope, _SATURATED), 1.0)
        if shortfall <= 1 or self._last is None:
            return linear_w
        # A meter that lags looks like compression, so the slope may add only so much.
        most_w = (level_w if self._slope < _COMPRESSED else linear_w) * _ONE_DB
        return min(level_w * float(shortfall ** (1 / self._slope)), most_w)
