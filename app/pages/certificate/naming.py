"""Gives a dialog's fields the names by which tests and assistive tools find them."""

from collections.abc import Iterable
from typing import TypeVar

from PySide6.QtWidgets import QLineEdit, QWidget

from widgets.forgiving import ChoiceBox

_Widget = TypeVar("_Widget", bound=QWidget)


def named(widget: _Widget, name: str) -> _Widget:
    widget.setObjectName(name)
    return widget


def entry(name: str, text: str = "", hint: str = "") -> QLineEdit:
    edit = named(QLineEdit(text), name)
    edit.setPlaceholderText(hint)
    edit.setCursorPosition(0)
    return edit


def secret(name: str, hint: str = "") -> QLineEdit:
    edit = entry(name, hint=hint)
    edit.setEchoMode(QLineEdit.EchoMode.Password)
    return edit


def choice(name: str, options: Iterable[str] = (), *, editable: bool = False) -> ChoiceBox:
    """With nothing chosen, and no wider for a long option."""
    box = named(ChoiceBox(), name)
    box.setMinimumContentsLength(16)
    box.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setEditable(editable)
    box.setInsertPolicy(ChoiceBox.InsertPolicy.NoInsert)
    box.setPlaceholderText("Choose…")
    box.addItems(list(options))
    box.setCurrentIndex(-1)
    return box
