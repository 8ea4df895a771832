"""Fields with the names that screen readers and tests know them by."""

from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

_W = TypeVar("_W", bound=QWidget)


def named(widget: _W, name: str, spoken: str) -> _W:
    widget.setObjectName(name)
    widget.setAccessibleName(spoken)
    return widget


class Choice(QComboBox):
    """A list that scrolling the form past it does not change."""

    def __init__(self, *, editable: bool = False) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(20)
        if editable:
            self.setEditable(True)
            self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            # Completion would turn GPIB0::1 into the GPIB0::13 of another instrument.
            self.setCompleter(QCompleter([], self))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
