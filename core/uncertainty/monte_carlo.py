"""The propagation of distributions (JCGM 101:2008), in chunks that stay in the cache."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.uncertainty.gum import TWO_SIGMA
from core.uncertainty.inputs import Error, Repeats, Shape, nominal
from core.uncertainty.maths import Number
from core.uncertainty.trace import Trace

_CHUNK = 8192
_TAIL = 0.05
# The place of the shortest interval is noisy, so it is used only where it is clearly shorter.
_CLEARLY_SHORTER = 0.95
_TOLERANCE = 0.05
# The standard error of a normal distribution's 2.5 % point is this many times u/√trials.
_QUANTILE_NOISE = 2.67

Interval = tuple[float, float]


@dataclass(frozen=True)
class Distribution:
    mean: float
    standard_uncertainty: float
    symmetric: Interval
    shortest: Interval
    trials: int
    wide_interval: Interval
    """As `interval`, for 95.45 %."""

    @property
    def interval(self) -> Interval:
        """The 95 % coverage interval: the shortest one for a lopsided distribution."""
        return _chosen(self.symmetric, self.shortest)

    def validates(self, value: float, expanded_uncertainty: float) -> bool:
        """Section 8: both ends of the GUM interval lie within a tolerance of this one's.

        The tolerance is 5 % of U, which is what ILAC P14 lets rounding change, plus three standard
        errors of the ends, so that the answer does not turn on the seed.
        """
        noise = _QUANTILE_NOISE * expanded_uncertainty / 2 / math.sqrt(self.trials)
        tolerance = _TOLERANCE * expanded_uncertainty + 3 * noise + 1e-12 * abs(value)
        low, high = self.interval
        ends = (value - expanded_uncertainty - low, value + expanded_uncertainty - high)
        return max(map(abs, ends)) <= tolerance


def simulate(
    traced: Trace, trials: int, seed: int, progress: Callable[[float], None] | None = None
) -> dict[str, Distribution]:
    random = np.random.Generator(np.random.SFC64(seed))
    roots = traced.roots
    # Single precision is ample for a change from the value, and halves the memory.
    changes = {name: np.empty(trials, dtype=np.float32) for name in traced.values}
    sums = {name: np.zeros(2) for name in traced.values}
    drawn: dict[Error, Number] = {}

    def x(term: Error | Repeats) -> Number:
        return nominal(term) if isinstance(term, Repeats) else drawn[term.root]

    for start in range(0, trials, _CHUNK):
        if progress is not None:
            progress(start / trials)
        count = min(_CHUNK, trials - start)
        drawn.update((root, _draw(root.shape, random, count)) for root in roots)
        students = [random.standard_t(s.degrees_of_freedom, count) for s in traced.scatters]
        for name, output in traced.equation(x).items():
            change = np.broadcast_to(output - traced.values[name], count)
            sums[name] += change.sum(), np.einsum("i,i", change, change)
            for scatter, student in zip(traced.scatters, students, strict=True):
                change = change + scatter.uncertainty[name] * student
            changes[name][start : start + count] = change
    return {name: _summary(traced, name, changes.pop(name), sums[name]) for name in traced.values}


def _draw(shape: Shape, random: np.random.Generator, count: int) -> Number:
    if shape is Shape.RECTANGULAR:
        return random.uniform(-1.0, 1.0, count)
    if shape is Shape.NORMAL:
        return shape.deviation * random.standard_normal(count)
    if shape is Shape.COMPLEX_NORMAL:
        return shape.deviation * random.standard_normal(2 * count).view(np.complex128)
    # Single-precision sines are several times quicker.
    angle = random.random(count, dtype=np.float32) * np.float32(2 * math.pi)
    if shape is Shape.ARCSINE:
        return np.cos(angle).astype(np.float64)
    point = np.empty(count, dtype=np.complex128)
    point.real, point.imag = np.cos(angle), np.sin(angle)
    for _ in range({Shape.RING: 0, Shape.DISK: 1, Shape.TWO_DISKS: 2}[shape]):
        point *= np.sqrt(random.random(count))
    return point


def _summary(
    traced: Trace, name: str, changes: NDArray[np.float32], sums: NDArray[np.float64]
) -> Distribution:
    value, trials = traced.values[name], len(changes)
    mean, mean_square = (sums / trials).tolist()
    variance = max(mean_square - mean**2, 0.0)
    for scatter in traced.scatters:
        # Student's t has no variance below three degrees of freedom (6.4.9.4). The GUM's stands in.
        degrees = scatter.degrees_of_freedom
        variance += scatter.uncertainty[name] ** 2 * (degrees / (degrees - 2) if degrees > 2 else 1)
    changes.sort()
    symmetric, shortest = _intervals(value, changes, _TAIL)
    wide = _chosen(*_intervals(value, changes, 1 - TWO_SIGMA))
    return Distribution(value + mean, math.sqrt(variance), symmetric, shortest, trials, wide)


def _intervals(
    value: float, changes: NDArray[np.float32], tail: float
) -> tuple[Interval, Interval]:
    """The symmetric and the shortest that leave out this part of the sorted trials."""
    outside = max(round(tail * len(changes)), 1)
    lows, highs = changes[:outside], changes[-outside:]

    def interval(start: int) -> Interval:
        return value + float(lows[start]), value + float(highs[start])

    return interval(outside // 2), interval(int((highs - lows).argmin()))


def _chosen(symmetric: Interval, shortest: Interval) -> Interval:
    widths = [high - low for low, high in (shortest, symmetric)]
    return shortest if widths[0] < _CLEARLY_SHORTER * widths[1] else symmetric
