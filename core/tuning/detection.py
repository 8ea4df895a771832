"""Picks strokes out of a stream of readings, so that the technician need not touch a key."""

from collections import deque

from core.tuning.stroke import (
    LEAST_FREE_READINGS,
    MARKS,
    Stroke,
    fitted_stroke,
    free_stroke,
    is_whole,
    scatter,
)

_REST_S = 0.4
_MOST_READINGS = 20_000


class ScaleWatcher:
    """Where the slide's scale can be read: a stroke ends once the whole of it has been covered."""

    def __init__(self, half_wavelength_mm: float) -> None:
        self._half_wavelength_mm = half_wavelength_mm
        self._levels: dict[float, float] = {}

    def restart(self) -> None:
        self._levels.clear()

    def add(self, position_mm: float, level: float) -> Stroke | None:
        is_new = position_mm not in self._levels
        self._levels[position_mm] = level
        if not is_new or len(self._levels) < MARKS:
            return None
        positions = list(self._levels)
        if not is_whole(positions, self._half_wavelength_mm):
            if len(positions) > _MOST_READINGS:
                self.restart()
            return None
        stroke = fitted_stroke(positions, list(self._levels.values()), self._half_wavelength_mm)
        self._levels = {position_mm: level}
        return stroke


class SwingWatcher:
    """From the level alone. Over a whole stroke it turns and comes back to where it began, which a
    touch on a tuner seldom does. That is a guide for the hands, and never evidence for a record.
    """

    def __init__(self) -> None:
        self._latest: deque[float] = deque(maxlen=64)
        self._count = 0
        self._band = 0.0
        self.restart()

    def restart(self) -> None:
        self._levels: list[float] = []
        self._peak = self._direction = self._turns = 0.0
        self._moved_s = 0.0

    def add(self, time_s: float, level: float) -> Stroke | None:
        self._latest.append(level)
        self._count += 1
        if self._count % 16 == 0:
            self._band = max(7 * scatter(self._latest), 1e-5 * level)
        if not self._band or not self._levels:
            self._levels, self._peak, self._anchor = [level], level, level
            return None
        self._follow(time_s, level)
        if not self._direction:
            return None
        self._levels.append(level)
        at_rest = time_s - self._moved_s > _REST_S
        if not (at_rest or self._turns >= 4 or len(self._levels) > _MOST_READINGS):
            return None
        levels, turns = self._levels, self._turns
        self.restart()
        came_back = abs(levels[-1] - levels[0]) < 0.3 * (max(levels) - min(levels))
        is_stroke = len(levels) >= LEAST_FREE_READINGS / 2 and (turns >= 2 or (turns and came_back))
        return free_stroke(levels) if is_stroke else None

    def _follow(self, time_s: float, level: float) -> None:
        if abs(level - self._anchor) > self._band:
            self._anchor, self._moved_s = level, time_s
        change = level - self._peak
        if change * self._direction > 0:
            self._peak = level
        elif abs(change) > self._band:
            self._turns += bool(self._direction)
            self._peak, self._direction = level, 1.0 if change > 0 else -1.0


class SettleWatcher:
    """Tells how long the level has stood still, once a hand has been seen to move it."""

    def __init__(self, steadiness: float) -> None:
        """A change of less than `steadiness`, as a part of the level, is no movement."""
        self._steadiness = steadiness
        self._latest: deque[float] = deque(maxlen=32)
        self.restart()

    def restart(self) -> None:
        self._anchor: float | None = None
        self._moved_s: float | None = None
        self._strays = 0

    def add(self, time_s: float, level: float) -> float | None:
        self._latest.append(level)
        if self._anchor is None or len(self._latest) < 8:
            self._anchor = level
        change = abs(level - self._anchor)
        strayed = change > self._steadiness * level and change > 7 * scatter(self._latest)
        # One stray reading is a glitch, not a hand.
        self._strays = self._strays + 1 if strayed else 0
        if self._strays > 1:
            self._anchor, self._moved_s = level, time_s
        return None if self._moved_s is None else time_s - self._moved_s
