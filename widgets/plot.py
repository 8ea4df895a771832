"""The one way to make a pyqtgraph plot, and to be rid of them all before the interpreter exits.

Importing this module does not import pyqtgraph; making the first plot does.
"""

import html
import weakref
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget
from shiboken6 import isValid

from widgets.theme import Colours, colours

_plots: "weakref.WeakSet[Plot]" = weakref.WeakSet()


class Plot(QWidget):
    """A plot in the theme's colours, which ignores the mouse and shows labels as plain text.

    `item` is pyqtgraph's `PlotItem`. `curve` and `line` take the name of a field of `Colours`, and
    follow a change of theme; whoever adds other items recolours them on `restyled`.
    """

    restyled = Signal()

    def __init__(self, x_label: str = "", y_label: str = "") -> None:
        import pyqtgraph

        super().__init__()
        self._pg: Any = pyqtgraph
        self._pens: list[tuple[Any, str, dict[str, Any]]] = []
        self._symbols: list[tuple[Any, str]] = []
        self._colours: Colours | None = None
        self._labels = (x_label, y_label)
        self.view: Any = pyqtgraph.PlotWidget(enableMenu=False)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.item: Any = self.view.getPlotItem()
        self.item.setMouseEnabled(x=False, y=False)
        self.item.hideButtons()
        self.item.layout.setContentsMargins(2, 8, 10, 2)
        for side in ("left", "bottom"):
            self.item.getAxis(side).enableAutoSIPrefix(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        self._restyle()
        _plots.add(self)

    def set_labels(self, x_label: str, y_label: str) -> None:
        self._labels = (x_label, y_label)
        for side, text in zip(("bottom", "left"), self._labels, strict=True):
            self.item.getAxis(side).setLabel(html.escape(text), color=colours().muted)
            self.item.showLabel(side, bool(text))

    def curve(self, colour: str = "accent", *, width: int = 1, symbol: str = "") -> Any:
        """An empty curve, to be filled by `setData(x, y)`. A width of 0 draws the symbols alone.

        A pen wider than one pixel is many times slower to draw: keep it for short, still curves.
        """
        if symbol:
            curve = self._pg.PlotDataItem(pen=None, symbol=symbol, symbolSize=8, symbolPen=None)
            curve.setSymbolBrush(getattr(colours(), colour))
            self._symbols.append((curve, colour))
        else:
            curve = self._pg.PlotCurveItem()
        if width:
            self._give_pen(curve, colour, width=width)
        self.item.addItem(curve)
        return curve

    def line(self, colour: str = "muted", *, at: float = 0.0, vertical: bool = False) -> Any:
        """A dashed line right across the plot, to be moved by `setValue`."""
        line = self._pg.InfiniteLine(pos=at, angle=90 if vertical else 0)
        self._give_pen(line, colour, style=Qt.PenStyle.DashLine)
        self.item.addItem(line, ignoreBounds=True)
        return line

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self in _plots:
            self._restyle()

    def _give_pen(self, item: Any, colour: str, width: int = 1, **style: Any) -> None:
        # pyqtgraph counts a pen in the screen's own pixels, which at 200 % is a hairline.
        style["width"] = width * round(self.devicePixelRatioF())
        self._pens.append((item, colour, style))
        item.setPen(self._pg.mkPen(getattr(colours(), colour), **style))

    def _restyle(self) -> None:
        if self._colours is (now := colours()):
            return
        self._colours = now
        self.view.setBackground(now.surface)
        for side in ("left", "bottom"):
            self.item.getAxis(side).setPen(now.line)
            self.item.getAxis(side).setTextPen(now.muted)
        self.set_labels(*self._labels)
        for item, colour, style in self._pens:
            item.setPen(self._pg.mkPen(getattr(now, colour), **style))
        for item, colour in self._symbols:
            item.setSymbolBrush(getattr(now, colour))
        self.restyled.emit()


def close_plots() -> None:
    """Destroy every plot, for good. One still alive at interpreter exit crashes the process."""
    for plot in list(_plots):
        _plots.discard(plot)
        if isValid(plot):
            plot.view.close()
            plot.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
