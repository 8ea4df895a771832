"""How the automatic operator tunes: many quick trials, with no model of the tuner.

The coach spares a technician's hands and spends arithmetic. Here a trial costs less than a fit.
A search is a generator that yields a setting and is sent what was read there. It never ends by
itself: the caller stops when the reading is good enough, or when its patience is spent.
"""

from collections.abc import Generator
from itertools import count

import numpy as np

from core.procedure.goals import Tuner
from core.tuning.coach.coach import Setting
from core.tuning.stroke import Floats

_GOLDEN = 0.6180339887


def null_search(tuner: Tuner, start: Setting) -> Generator[Setting, float, None]:
    """Is sent levels. A sweep of each control finds a basin, and a simplex its bottom."""
    scale = _Scale(tuner)
    yield start
    for attempt in count():
        depth = (0.4 + attempt * _GOLDEN) % 1
        tried: list[tuple[float, float, float]] = []
        for position in np.linspace(0.08, 0.92, 8 + attempt % 3):
            tried.append(((yield scale.setting(position, depth)), position, depth))
        position = sorted(tried)[attempt % 2][1]
        tried = [trial for trial in tried if trial[1] == position]
        for depth in (0.1, 0.25, 0.55, 0.75):
            tried.append(((yield scale.setting(position, depth)), position, depth))
        yield from _simplex(scale, min(tried))


def ripple_search(tuner: Tuner, start: Setting) -> Generator[Setting, complex, None]:
    """Is sent complex ripples. Newton's method, with its steps limited and halved as needed."""
    scale = _Scale(tuner)
    yield start
    for attempt in count():
        depth = (0.4 + attempt * _GOLDEN) % 1
        tried = []
        for position in (0.2, 0.37, 0.54, 0.71):
            at = np.array([position + 0.07 * (attempt % 3 - 1), depth])
            tried.append(((yield scale.setting(*at)), at))
        ripple, at = min(tried, key=lambda trial: abs(trial[0]))
        for _ in range(20):
            slopes = []
            for nudge in np.diag(np.where(at > 0.5, -0.004, 0.004)):
                slopes.append(((yield scale.setting(*(at + nudge))) - ripple) / nudge.sum())
            jacobian = np.array([np.real(slopes), np.imag(slopes)])
            step = -np.linalg.lstsq(jacobian, [ripple.real, ripple.imag])[0]
            step /= max(1.0, np.abs(step).max() / 0.15)
            for share in (1.0, 0.4, 0.1):
                ahead = np.clip(at + share * step, 0, 1)
                found = yield scale.setting(*ahead)
                if abs(found) < 0.98 * abs(ripple):
                    ripple, at = found, ahead
                    break
            else:
                break


class _Scale:
    """From fractions of the travel to settings. A fraction beyond an end is folded back."""

    def __init__(self, tuner: Tuner) -> None:
        self._controls = tuner.controls

    def setting(self, *fractions: float) -> Setting:
        first, second = (
            min(control.high, control.low + (control.high - control.low) * abs((f + 1) % 2 - 1))
            for control, f in zip(self._controls, map(float, fractions), strict=True)
        )
        return first, second


def _simplex(scale: _Scale, best: tuple[float, float, float]) -> Generator[Setting, float, None]:
    """Nelder and Mead, Comput. J. 7, 308 (1965). Returns once it stops getting anywhere."""
    origin = np.array(best[1:])
    corners: list[tuple[float, Floats]] = [(best[0], origin)]
    for offset in ((0.04, 0.0), (0.0, 0.07)):
        corners.append(((yield scale.setting(*(origin + offset))), origin + offset))
    lowest: list[float] = []
    while len(lowest) < 20 or lowest[-1] < 0.8 * lowest[-20]:
        corners.sort(key=lambda corner: corner[0])
        (low, first), (middle, second), (high, worst) = corners
        lowest.append(low)
        centre = (first + second) / 2
        point = 2 * centre - worst
        level = yield scale.setting(*point)
        if level < low:
            further = 3 * centre - 2 * worst
            if (beyond := (yield scale.setting(*further))) < level:
                level, point = beyond, further
        elif level >= middle:
            outer = min(level, high)
            point = (centre + (point if level < high else worst)) / 2
            level = yield scale.setting(*point)
            if level > outer:
                second, point = (first + second) / 2, (first + worst) / 2
                corners[1] = ((yield scale.setting(*second)), second)
                level = yield scale.setting(*point)
        corners[2] = (level, point)
