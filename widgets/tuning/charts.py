"""The plots of a tuning: a chart that finds its own range, and the ripple on a polar plot."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QGraphicsRectItem

from core.tuning.stroke import Floats
from widgets.controls import label
from widgets.plot import Plot
from widgets.theme import colours

EARLIER = 3
"""How many earlier curves a chart shows behind the latest."""
_FAR = 1e4
_Curve = tuple[Floats, Floats]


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
    """A curve, over fainter earlier ones and a target's band. Empty, it says what it waits for."""

    def __init__(self) -> None:
        super().__init__()
        self.band = QGraphicsRectItem()
        self.band.setPen(Qt.PenStyle.NoPen)
        self.band.setZValue(-10)
        self.item.addItem(self.band, ignoreBounds=True)
        self._edges = [self.line("good"), self.line("good")]
        self.earlier = [self.curve("muted") for _ in range(EARLIER)]
        for age, curve in enumerate(self.earlier):
            curve.setOpacity(0.75 * 0.55**age)
        self.trace = self.curve()
        self.trace.setSkipFiniteCheck(True)
        self._bold = self.curve(width=2)
        self._dots = self.curve(width=0, symbol="o")
        self.waiting = label(look="muted", wrap=True)
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.waiting.setParent(self)
        self._held: list[float] = []
        self._least_span = 1.0
        self._x = self._y = (0.0, 0.0)
        self.item.disableAutoRange()
        self.item.getAxis("left").setWidth(56)
        self.restyled.connect(self._tint)
        self._tint()
        self.setMinimumSize(180, 90)

    def begin(
        self,
        x_label: str,
        y_label: str,
        least_span: float,
        waiting: str,
        band: tuple[float, float] | None = None,
        x_range: tuple[float, float] = (0.0, 1.0),
    ) -> None:
        self.set_labels(x_label, y_label)
        for side in ("left", "bottom"):
            # pyqtgraph centres a label only when its axis is resized.
            self.item.getAxis(side).resizeEvent()
        self.setAccessibleName(f"{y_label} against {x_label}")
        self.waiting.setText(waiting)
        self._place_waiting()
        self._least_span, self._held = least_span, [y for y in band or () if math.isfinite(y)]
        self.band.setVisible(band is not None)
        if band is not None:
            self.band.setRect(QRectF(-_FAR, band[0], 2 * _FAR, min(band[1], _FAR) - band[0]))
        for place, edge in enumerate(self._edges):
            edge.setVisible(place < len(self._held))
            edge.setValue(self._held[place] if place < len(self._held) else 0.0)
        self._x = self._y = (0.0, 0.0)
        self.draw(np.empty(0), np.empty(0), x_range)

    def draw(
        self,
        x: Floats,
        y: Floats,
        x_range: tuple[float, float],
        *,
        still: bool = False,
        dots: _Curve | None = None,
        earlier: Sequence[_Curve] = (),
    ) -> None:
        """`earlier` is the newest first. The range is the latest curve's, with room for the one
        before unless that is far larger."""
        self.trace.setData(x, y, connect=_joins(x))
        # A wide pen is slow, so a stream's trace goes without.
        self._bold.setVisible(still)
        if still:
            self._bold.setData(x, y, connect=_joins(x))
        if dots is not None:
            self._dots.setData(*dots)
        self._dots.setVisible(dots is not None)
        for age, curve in enumerate(self.earlier):
            curve.setVisible(age < len(earlier))
            if age < len(earlier):
                curve.setData(*earlier[age], connect=_joins(earlier[age][0]))
        self.waiting.setVisible(not len(y))
        ends = self._held + ([float(y.min()), float(y.max())] if len(y) else [])
        low, high = min(ends, default=0.0), max(ends, default=0.0)
        if earlier:
            room, before = 1.5 * (high - low), earlier[0][1]
            low, high = (
                max(min(low, before.min()), low - room),
                min(max(high, before.max()), high + room),
            )
            self._y = (0.0, 0.0)
        y_range = steady_range(self._y, low, high, self._least_span)
        if (x_range, y_range) != (self._x, self._y):
            self._x, self._y = x_range, y_range
            self.item.setRange(xRange=x_range, yRange=y_range, padding=0.01)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_waiting()

    def _place_waiting(self) -> None:
        """Along the foot of the plot, where it hides least of the band."""
        room = self.rect().adjusted(62, 0, -12, -46)
        room.setTop(room.bottom() - self.waiting.heightForWidth(room.width()))
        self.waiting.setGeometry(room)

    def _tint(self) -> None:
        self.band.setBrush(QColor(colours().good_tint))
        self.waiting.setStyleSheet(f"background: {colours().surface}")


def _joins(x: Floats) -> str:
    """Two lines right across are drawn apart."""
    return "pairs" if len(x) == 4 and x[0] == x[2] else "all"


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
        self.setMinimumSize(120, 90)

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
