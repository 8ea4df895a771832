"""Draws each meter's range as a bar on a scale of main-line power, with the transfers marked."""

import math

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.procedure.steps import Ladder
from core.quantities.display import format_quantity
from widgets.theme import colours

_ROW_PX = 40
_LINE_PX = 18


class LadderView(QWidget):
    def __init__(self, ladder: Ladder) -> None:
        super().__init__()
        self._ladder = ladder
        self.setAccessibleName("Ladder of levels")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(_ROW_PX * len(ladder.rungs) + 6 * _LINE_PX)

    def paintEvent(self, event: QPaintEvent) -> None:
        rungs, marks, c = self._ladder.rungs, self._ladder.marks, colours()
        powers = [p for rung in rungs for p in (rung.low_w, rung.high_w)] + [p for _, p in marks]
        first, last = math.floor(math.log10(min(powers))), math.ceil(math.log10(max(powers)))
        left = 16 + min(200, max(self.fontMetrics().horizontalAdvance(r.label) for r in rungs))
        top, bottom = 4 * _LINE_PX + 4, self.height() - _LINE_PX - 4

        def x(power_w: float) -> float:
            share = (math.log10(power_w) - first) / max(last - first, 1)
            return left + share * (self.width() - left - 60)

        def write(centre: float, y: float, text: str) -> None:
            painter.drawText(
                QRectF(centre - 90, y, 180, _LINE_PX), Qt.AlignmentFlag.AlignCenter, text
            )

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for decade in range(first, last + 1):
                painter.setPen(QColor(c.line))
                painter.drawLine(QLineF(x(10.0**decade), top, x(10.0**decade), bottom))
                painter.setPen(QColor(c.muted))
                if last - first < 9 or decade % 2 == 0:
                    write(x(10.0**decade), bottom + 2, format_quantity(10.0**decade, "W"))
            for index, rung in enumerate(rungs):
                y = top + index * _ROW_PX + 8
                painter.setPen(QColor(c.text))
                name = self.fontMetrics().elidedText(rung.label, Qt.TextElideMode.ElideRight, 201)
                painter.drawText(QRectF(0, y, left, 24), Qt.AlignmentFlag.AlignVCenter, name)
                painter.setPen(QColor(c.accent))
                painter.setBrush(QColor(c.accent_tint))
                bar = QRectF(x(rung.low_w), y, x(rung.high_w) - x(rung.low_w), 24)
                painter.drawRoundedRect(bar, 4, 4)
            for index, (label, power_w) in enumerate(sorted(marks, key=lambda mark: mark[1])):
                # Neighbours take turns at two heights, so that their labels do not collide.
                y = index % 2 * 2 * _LINE_PX
                painter.setPen(QPen(QColor(c.text), 1.5, Qt.PenStyle.DashLine))
                painter.drawLine(QLineF(x(power_w), top, x(power_w), bottom))
                write(x(power_w), y, label)
                write(x(power_w), y + _LINE_PX, format_quantity(power_w, "W", 3))
