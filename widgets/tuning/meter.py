"""The very large number, its bar and the few facts beside it, to be read from a metre away."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from widgets.theme import colours

_TALL, _SHORT = (122, 20), (88, 12)
"""The top of the bar, and its height."""
_MARGIN = 12
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True)
class Bar:
    """Places along the bar, from 0 to 1; further along is better."""

    now: float | None
    target: float
    best: float | None
    target_label: str
    ends: tuple[str, str]


@dataclass(frozen=True)
class Face:
    caption: str = ""
    figure: str = ""
    verdict: str = ""
    """Says in words, and with a sign, whatever the colour says."""
    colour: str = "text"
    """A field of `widgets.theme.Colours`."""
    facts: tuple[str, ...] = ()
    """Up to four short lines."""
    bar: Bar | None = None


class Meter(QWidget):
    """Painted by hand: labels whose text changed at every frame would lay the page out again."""

    def __init__(self) -> None:
        super().__init__()
        self.face = Face()
        self.set_tall(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Tuning meter")

    def show_face(self, face: Face) -> None:
        if face != self.face:
            if face.verdict != self.face.verdict:
                self.setAccessibleDescription(f"{face.caption} {face.figure}. {face.verdict}")
            self.face = face
            self._fit()
            self.update()

    def set_tall(self, tall: bool) -> None:
        self._bar_top, self._bar_height = _TALL if tall else _SHORT
        self._fit()

    def _fit(self) -> None:
        self.setFixedHeight(self._bar_top + (self._bar_height + 22 if self.face.bar else 0))

    def paintEvent(self, event: QPaintEvent) -> None:
        face, theme = self.face, colours()
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor(theme.surface))
        painter.setPen(QColor(theme.line))
        painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
        split, scale = self.width() * 0.5, self._bar_top / _TALL[0]
        left = QRectF(_MARGIN, 4 * scale, split - 2 * _MARGIN, 24)
        self._write(painter, left, face.caption, 16, theme.muted)
        colour = getattr(theme, face.colour)
        figure = QRectF(_MARGIN, 26, left.width(), self._bar_top - 28)
        self._write(painter, figure, face.figure, int(82 * scale), colour, bold=True)
        right = QRectF(split, left.top(), split - _MARGIN, 26)
        self._write(painter, right, face.verdict, 20, colour, bold=True)
        pitch = (self._bar_top - right.bottom() - 3) / 4
        for line, fact in enumerate(face.facts):
            place = QRectF(split, right.bottom() + pitch * line - 1, right.width(), pitch + 2)
            self._write(painter, place, fact, 15 if scale == 1 else 12, theme.text)
        if face.bar is not None:
            self._draw_bar(painter, face.bar, theme.accent if face.colour == "text" else colour)
        painter.end()

    def _draw_bar(self, painter: QPainter, bar: Bar, colour: str) -> None:
        theme = colours()
        track = QRectF(_MARGIN, self._bar_top, self.width() - 2 * _MARGIN, self._bar_height)

        def x(place: float) -> float:
            return track.left() + track.width() * min(max(place, 0.0), 1.0)

        painter.fillRect(track, QColor(theme.window))
        if bar.now is not None:
            painter.fillRect(track.adjusted(0, 0, x(bar.now) - track.right(), 0), QColor(colour))
        painter.setPen(QColor(theme.line))
        painter.drawRect(track)
        if bar.best is not None:
            painter.setBrush(QColor(theme.text))
            painter.setPen(QColor(theme.surface))
            at, middle = x(bar.best), track.center().y()
            corners = ((-6, 0), (0, -7), (6, 0), (0, 7))
            painter.drawPolygon([QPointF(at + dx, middle + dy) for dx, dy in corners])
        painter.setPen(QPen(QColor(theme.text), 3))
        target = x(bar.target)
        painter.drawLine(QPointF(target, track.top() - 3), QPointF(target, track.bottom() + 3))
        below = QRectF(track.left(), track.bottom() + 3, track.width(), 18)
        self._write(painter, below, bar.ends[0], 13, theme.muted)
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        self._write(painter, below, bar.ends[1], 13, theme.muted, align=right)
        around = QRectF(target - 80, below.top(), 160, 18)
        self._write(painter, around, bar.target_label, 13, theme.text, align=_CENTRE, bold=True)

    def _write(
        self,
        painter: QPainter,
        box: QRectF,
        text: str,
        pixels: int,
        colour: str,
        *,
        bold: bool = False,
        align: Qt.AlignmentFlag = _LEFT,
    ) -> None:
        """Shrinks a text that would not fit, rather than cut it off."""
        font = QFont(self.font())
        font.setBold(bold)
        font.setPixelSize(pixels)
        width = QFontMetricsF(font).horizontalAdvance(text)
        if width > box.width():
            font.setPixelSize(max(8, int(pixels * box.width() / width)))
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(box, align, text)
