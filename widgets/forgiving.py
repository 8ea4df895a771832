"""Controls that a tired hand cannot work by accident."""

import math
import time
from collections.abc import Callable
from typing import ClassVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QLineEdit, QPlainTextEdit, QWidget

from widgets.controls import confirm

_LEAST_PAUSE_S = 0.6


class PressGate(QObject):
    """Lets a press through only after a pause, since the prompt appeared and since the last press.

    So a double click, a held key or presses that queued up behind a busy window answer nothing.
    """

    clock: ClassVar[Callable[[], float]] = time.monotonic
    """Tests replace it, so that they need not wait."""

    def __init__(self) -> None:
        super().__init__()
        self._last_s = -math.inf

    @property
    def pause_s(self) -> float:
        return max(_LEAST_PAUSE_S, QApplication.doubleClickInterval() / 1000 + 0.1)

    def shown(self) -> None:
        """Something new is being asked."""
        self._last_s = PressGate.clock()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A held key counts as presses, since a busy X server passes some repeats off as new."""
        if isinstance(event, QKeyEvent) and event.isAutoRepeat():
            self.shown()
        return False

    def admits(self) -> bool:
        """Call once for each press. A refused press starts the pause again."""
        last_s, self._last_s = self._last_s, PressGate.clock()
        return self._last_s - last_s >= self.pause_s


class ChoiceBox(QComboBox):
    """The wheel scrolls whatever holds it, and never changes the choice."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt shows the focus only if a key brought it here, and a new form's is given."""
        super().paintEvent(event)
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setPen(self.palette().highlight().color())
                painter.drawRoundedRect(self.rect().adjusted(0, 0, -1, -1), 2, 2)


class FormDialog(QDialog):
    """Asks before Esc, or the frame's close button, throws away what was typed."""

    def has_entries(self) -> bool:
        return any(edit.isModified() for edit in self.findChildren(QLineEdit)) or any(
            edit.document().isModified() for edit in self.findChildren(QPlainTextEdit)
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape or self._may_discard():
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if event.spontaneous() and not self._may_discard():
            event.ignore()
        else:
            super().closeEvent(event)

    def _may_discard(self) -> bool:
        question = "What you have entered here is not saved. Close, and lose it?"
        return not self.has_entries() or confirm(self, question, "Close and lose it")
