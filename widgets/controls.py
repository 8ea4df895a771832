"""Labels, buttons and layouts in the application's look. Text is always shown as plain text."""

import html
from collections.abc import Callable
from pathlib import Path
from typing import Literal, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

Tone = Literal["info", "good", "warning", "bad"]
_SIGNS = {"info": "", "good": "✓  ", "warning": "⚠  ", "bad": "✗  "}
_Box = TypeVar("_Box", bound=QBoxLayout)


def set_look(widget: QWidget, look: str, name: str = "look") -> None:
    """Choose among the looks of `widgets.theme`."""
    if widget.property(name) != look:
        widget.setProperty(name, look)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", look: str = "", *, wrap: bool = False) -> QLabel:
    """Looks: title, heading, instruction, figure, muted, good, warning, bad, simulated."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setProperty("look", look)
    return widget


def tooltip(text: str) -> str:
    """Qt takes any tooltip that resembles HTML for HTML."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def button(
    text: str, on_click: Callable[[], object], *, name: str = "", look: str = ""
) -> QPushButton:
    """Looks: primary. `name` is the object name by which a test finds it."""
    widget = QPushButton(text)
    widget.setObjectName(name)
    widget.setProperty("look", look)
    widget.clicked.connect(lambda: on_click())
    return widget


class Notice(QLabel):
    """A message in a tinted box, with a sign so that colour is not the only signal."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        # The padding is fixed when the style is first applied, so a tone is needed from the start.
        self.setProperty("notice", "info")
        self.hide()

    def say(self, text: str, tone: Tone = "info") -> None:
        """An empty text hides the box."""
        set_look(self, tone, "notice")
        self.setText(_SIGNS[tone] + text if text else "")
        self.setVisible(bool(text))


def _fill(box: _Box, items: tuple[QWidget | QLayout | None, ...], margin: int) -> _Box:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(8)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item)
        else:
            box.addLayout(item)
    return box


def row(*items: QWidget | QLayout | None, margin: int = 0) -> QHBoxLayout:
    """Side by side; None is a stretch."""
    return _fill(QHBoxLayout(), items, margin)


def column(*items: QWidget | QLayout | None, margin: int = 0) -> QVBoxLayout:
    """One above another; None is a stretch."""
    return _fill(QVBoxLayout(), items, margin)


def scrolled(content: QWidget) -> QScrollArea:
    """Frameless, and showing what lies behind it."""
    scroll = QScrollArea(widgetResizable=True)
    scroll.setFrameShape(QFrame.Shape.NoFrame)
    scroll.setWidget(content)
    content.setAutoFillBackground(False)
    scroll.viewport().setAutoFillBackground(False)
    return scroll


def card(layout: QLayout) -> QFrame:
    frame = QFrame()
    frame.setProperty("look", "card")
    layout.setContentsMargins(12, 10, 12, 10)
    frame.setLayout(layout)
    return frame


def confirm(parent: QWidget, question: str, action: str) -> bool:
    """Ask before something that cannot be undone; `action` is the button that does it."""
    box = QMessageBox(QMessageBox.Icon.Question, "Wavebench", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    go_ahead = box.addButton(action, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    return box.clickedButton() is go_ahead


def ask_save_path(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    """`kinds` is a filter such as "PDF (*.pdf)". Tests replace `QFileDialog.getSaveFileName`."""
    path, _ = QFileDialog.getSaveFileName(parent, title, name, kinds)
    return Path(path) if path else None


def ask_open_path(parent: QWidget, title: str, kinds: str) -> Path | None:
    path, _ = QFileDialog.getOpenFileName(parent, title, "", kinds)
    return Path(path) if path else None
