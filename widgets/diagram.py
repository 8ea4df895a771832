"""Draws a connection diagram, with the parts to change or watch picked out."""

import math
from collections.abc import Collection

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.procedure.wiring import Diagram, Node, Symbol
from widgets.theme import colours

_CELL_WIDTH, _CELL_HEIGHT = 100.0, 80.0
_BOX_WIDTH, _BOX_HEIGHT = 86.0, 64.0
_LARGEST_SCALE = 1.45
_LABEL_FLAGS = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap

# Each symbol is a set of polylines about the origin, within 16 by 9 either way.
_Stroke = tuple[tuple[float, float], ...]
_CIRCLE: _Stroke = tuple(
    (9 * math.cos(math.tau * i / 24), 9 * math.sin(math.tau * i / 24)) for i in range(25)
)
_STROKES: dict[Symbol, tuple[_Stroke, ...]] = {
    Symbol.SOURCE: (_CIRCLE, tuple((x, 3.5 * math.sin(x * math.pi / 6)) for x in range(-6, 7))),
    Symbol.METER: (_CIRCLE, ((-3, 4), (5, -5)), ((-6, 4), (6, 4))),
    Symbol.COUPLER: (
        ((-16, -6), (16, -6)),
        ((-16, 6), (16, 6)),
        ((-7, -6), (7, 6)),
        ((-7, 6), (7, -6)),
    ),
    Symbol.TUNER: (
        ((-16, 7), (16, 7)),
        ((0, -8), (0, 4)),
        ((-6, -8), (6, -8)),
        ((-3, -2), (3, -2)),
    ),
    Symbol.ATTENUATOR: (
        ((-16, 0), (-10, 0), (-7, -6), (-2, 6), (2, -6), (7, 6), (10, 0), (16, 0)),
    ),
    Symbol.SHORT: (((-14, 0), (7, 0)), ((7, -9), (7, 9), (10, 9), (10, -9), (7, -9))),
    Symbol.LOAD: (((-16, 0), (-6, 0)), ((-6, 0), (12, -8), (12, 8), (-6, 0))),
    Symbol.HYBRID: (((-12, 0), (0, -9), (12, 0), (0, 9), (-12, 0)), ((-16, 0), (16, 0))),
    Symbol.PART: (
        ((-16, 0), (-9, 0)),
        ((-9, -6), (9, -6), (9, 6), (-9, 6), (-9, -6)),
        ((9, 0), (16, 0)),
    ),
}


class DiagramView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(120)
        self.setAccessibleName("Connection diagram")
        self._diagram = Diagram((), ())
        self._highlight: Collection[str] = ()

    def show_diagram(self, diagram: Diagram, highlight: Collection[str] = ()) -> None:
        self._diagram, self._highlight = diagram, highlight
        self.setAccessibleDescription(", ".join(node.label for node in diagram.nodes))
        self.update()

    def highlight(self, keys: Collection[str]) -> None:
        self.show_diagram(self._diagram, keys)

    def sizeHint(self) -> QSize:
        return QSize(600, 260)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._diagram.nodes:
            return
        centres = {
            node.key: QPointF(node.column * _CELL_WIDTH, node.row * _CELL_HEIGHT)
            for node in self._diagram.nodes
        }
        bounds = QRectF()
        for centre in centres.values():
            bounds = bounds.united(_box(centre).adjusted(-4, -4, 4, 4))
        scale = min(self.width() / bounds.width(), self.height() / bounds.height(), _LARGEST_SCALE)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(QRectF(self.rect()).center())
            painter.scale(scale, scale)
            painter.translate(-bounds.center())
            painter.setPen(QPen(QColor(colours().muted), 2.5))
            for one, other in self._diagram.links:
                start, end = centres[one], centres[other]
                painter.drawPolyline([start, QPointF(end.x(), start.y()), end])
            for node in self._diagram.nodes:
                _draw_node(painter, node, _box(centres[node.key]), node.key in self._highlight)


def _box(centre: QPointF) -> QRectF:
    corner = centre - QPointF(_BOX_WIDTH / 2, _BOX_HEIGHT / 2)
    return QRectF(corner.x(), corner.y(), _BOX_WIDTH, _BOX_HEIGHT)


def _draw_node(painter: QPainter, node: Node, box: QRectF, highlighted: bool) -> None:
    c = colours()
    painter.setPen(QPen(QColor(c.accent if highlighted else c.line), 3.5 if highlighted else 1.2))
    painter.setBrush(QColor(c.accent_tint if highlighted else c.surface))
    painter.drawRoundedRect(box, 6, 6)
    path = QPainterPath()
    for first, *rest in _STROKES[node.symbol]:
        path.moveTo(*first)
        for point in rest:
            path.lineTo(*point)
    pen = QPen(QColor(c.accent if highlighted else c.muted), 1.5)
    painter.strokePath(path.translated(box.center().x(), box.top() + 16), pen)
    room = box.adjusted(3, 27, -3, -2)
    font = painter.font()
    font.setBold(highlighted)
    for size in range(13, 7, -1):
        font.setPixelSize(size)
        needed = QFontMetricsF(font).boundingRect(room, _LABEL_FLAGS, node.label)
        if needed.width() <= room.width() and needed.height() <= room.height():
            break
    painter.setFont(font)
    painter.setPen(QColor(c.text))
    painter.drawText(room, _LABEL_FLAGS, node.label)
