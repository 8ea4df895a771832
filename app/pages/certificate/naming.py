"""Gives a dialog's fields the names by which tests and assistive tools find them."""

from typing import TypeVar

from PySide6.QtWidgets import QLineEdit, QWidget

_Widget = TypeVar("_Widget", bound=QWidget)


def named(widget: _Widget, name: str) -> _Widget:
    widget.setObjectName(name)
    return widget


def entry(name: str, text: str = "", hint: str = "") -> QLineEdit:
    edit = named(QLineEdit(text), name)
    edit.setPlaceholderText(hint)
    edit.setCursorPosition(0)
    return edit
