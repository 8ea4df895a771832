"""The plots of a tuning: a chart that finds its own range, and the ripple on a polar plot."""

import math
from collections.abc import Sequence

import numpy as np

from core.tuning.stroke import Floats
from widgets.plot import Plot
from widgets.theme import colours


def steady_range(
    shown: tuple[float, float], low: float, high: float, least_span: float
) -> tuple[float, float]:
    """A range that holds the data, and changes seldom: a still axis is easier to read, and is
    drawn from its cache."""
    span = max(high - low, least_span)
    if shown[0] <= low and high <= shown[1] and shown[1] - shown[0] < 3 * span:
        return shown
    middle = (low + high) / 2
    return middle - 0.7 * span, middle + 0.7 * span


class Chart(Plot):
    """One curve, and perhaps a dashed target."""

    def __init__(self) -> None:
        super().__init__()
        self.trace = self.curve()
        self.trace.setSkipFiniteCheck(True)
        self._dots = self.curve(width=0, symbol="o")
        self._target_line = self.line("good")
        self._target: float | None = None
        self._least_span = 1.0
        self._x = self._y = (0.0, 0.0)
        self.item.disableAutoRange()
        self.item.getAxis("left").setWidth(62)
        self.setMinimumSize(200, 130)

    def begin(self, x_label: str, y_label: str, least_span: float, target: float | None) -> None:
        self.set_labels(x_label, y_label)
        self.setAccessibleName(f"{y_label} against {x_label}")
        self._least_span, self._target = least_span, target
        self._target_line.setVisible(target is not None)
        self._target_line.setValue(target or 0.0)
        self._x = self._y = (0.0, 0.0)
        self.draw(np.empty(0), np.empty(0), (0.0, 1.0))

    def draw(
        self, x: Floats, y: Floats, x_range: tuple[float, float], *, dots: bool = False
    ) -> None:
        self.trace.setData(x, y)
        if dots:
            self._dots.setData(x, y)
        self._dots.setVisible(dots)
        ends = [float(y.min()), float(y.max())] if len(y) else []
        ends += [] if self._target is None else [self._target]
        y_range = steady_range(
            self._y, min(ends, default=0.0), max(ends, default=0.0), self._least_span
        )
        if (x_range, y_range) != (self._x, self._y):
            self._x, self._y = x_range, y_range
            self.item.setRange(xRange=x_range, yRange=y_range, padding=0.01)


class PolarPlot(Plot):
    """Each stroke's ripple as a point, to be walked into the target's ring at the centre.

    The radius is logarithmic, so that the first stroke and the last can be seen together.
    """

    def __init__(self) -> None:
        import pyqtgraph

        super().__init__()
        self._turn = np.exp(1j * np.linspace(0, math.tau, 73))
        self._target = 1.0
        self._rings = [self.curve("good", width=2), self.curve("line"), self.curve("line")]
        self._names = [pyqtgraph.TextItem(anchor=(0, 1)) for _ in self._rings]
        self._path = self.curve("muted", symbol="o")
        self.latest = self.curve(width=0, symbol="d")
        self.latest.setSymbolSize(16)
        for name in self._names:
            self.item.addItem(name)
        for side in ("left", "bottom"):
            self.item.hideAxis(side)
        self.item.setAspectLocked()
        self.restyled.connect(lambda: self.begin(self._target))
        self.setAccessibleName("Ripple of each stroke, on a polar plot")
        self.setMinimumSize(200, 130)

    def begin(self, target: float) -> None:
        self._target = target
        for decade, (ring, name) in enumerate(zip(self._rings, self._names, strict=True)):
            ripple = target * 10**decade
            radius = self._place(ripple).real
            ring.setData(radius * self._turn.real, radius * self._turn.imag)
            name.setText(f"{100 * ripple:g} %", colours().muted)
            name.setPos(0.66 * radius, 0.66 * radius)
        reach = 1.15 * self._place(100 * target).real
        self.item.setRange(xRange=(-reach, reach), yRange=(-reach, reach), padding=0)

    def draw(self, ripples: Sequence[complex]) -> None:
        points = np.array([self._place(ripple) for ripple in ripples], dtype=complex)
        self._path.setData(points.real, points.imag)
        self.latest.setData(points.real[-1:], points.imag[-1:])

    def _place(self, ripple: complex) -> complex:
        size = min(abs(ripple) / self._target, 200.0)
        return ripple / abs(ripple) * math.asinh(size) if ripple else 0j
