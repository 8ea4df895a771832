"""Scales a plot's data to fractions of its frame, which is all that the template needs to draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

MOST_SERIES = 6
_MOST_BARS = 40


@dataclass(frozen=True)
class Series:
    """Points in the order in which a line would join them."""

    x: Sequence[float]
    y: Sequence[float]
    spans: Sequence[tuple[float, float]] = ()
    """The ends of each point's bar."""
    name: str = ""
    joined: bool = True

    @property
    def banded(self) -> bool:
        """Whether there are so many points that a band reads better than bars."""
        return self.joined and len(self.spans) > _MOST_BARS


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    logarithmic: bool = False

    def at(self, value: float) -> float:
        position = math.log10(value) if self.logarithmic else value
        return round((position - self.low) / (self.high - self.low), 4)

    def marks(self) -> list[dict[str, Any]]:
        return [{"at": self.at(value), "text": text} for value, text in self.ticks]


def chart(
    series: Sequence[Series],
    *,
    x_label: str,
    y_label: str,
    caption: str,
    limits: Sequence[tuple[float, str]] = (),
    log_x: bool = False,
    log_y: bool = False,
    ticks: int = 7,
) -> dict[str, Any]:
    """A plot for `plot.typ`. A logarithmic axis is used only where the data span decades."""
    heights = [value for value, _ in limits]
    for one in series:
        heights += [*one.y, *(end for span in one.spans for end in span)]
    across = _axis([x for one in series for x in one.x], ticks, log_x)
    up = _axis(heights, ticks - 1, log_y)
    return {
        "x_label": x_label,
        "y_label": y_label,
        "caption": caption,
        "x_ticks": across.marks(),
        "y_ticks": up.marks(),
        "limits": [{"at": up.at(value), "text": text} for value, text in limits],
        "series": [_drawn(one, across, up) for one in series],
    }


def _drawn(series: Series, across: _Axis, up: _Axis) -> dict[str, Any]:
    points = [(across.at(x), up.at(y)) for x, y in zip(series.x, series.y, strict=True)]
    bars = [
        (across.at(x), up.at(low), up.at(high))
        for x, (low, high) in zip(series.x, series.spans, strict=False)
    ]
    band = [(x, low) for x, low, _ in bars] + [(x, high) for x, _, high in reversed(bars)]
    return {
        "name": series.name,
        "points": points,
        "joined": series.joined and len(points) > 1,
        "band": band if series.banded else [],
        "bars": [] if series.banded else bars,
        "marks": points[:: len(points) // 8 if series.banded else 1]
        if bars and (series.name or not series.banded)
        else [],
    }


def _axis(values: Sequence[float], ticks: int, may_be_logarithmic: bool) -> _Axis:
    low, high = min(values), max(values)
    if may_be_logarithmic and low > 0 and high >= 50 * low:
        low, high = math.log10(low), math.log10(high)
        margin = 0.05 * (high - low)
        powers = range(math.ceil(low - margin), math.floor(high + margin) + 1)
        decades = [(10.0**power, _number(10.0**power, max(0, -power))) for power in powers]
        return _Axis(low - margin, high + margin, decades[:: len(decades) // ticks + 1], True)
    margin = 0.05 * (high - low)
    if margin <= 1e-12 * abs(high):
        margin = 0.01 * abs(high) or 1.0
    low, high = low - margin, high + margin
    power = math.floor(math.log10((high - low) / ticks))
    step = next(s * 10.0**power for s in (1, 2, 5, 10) if (high - low) / (s * 10.0**power) <= ticks)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    steps = range(math.ceil(low / step), math.floor(high / step) + 1)
    return _Axis(low, high, [(n * step, _number(n * step, decimals)) for n in steps])


def _number(value: float, decimals: int) -> str:
    return f"{value:.{decimals}f}".replace("-", "−")
