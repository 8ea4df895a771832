"""Fields with the names that screen readers and tests know them by."""

from typing import TypeVar

from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from widgets.forgiving import ChoiceBox

_W = TypeVar("_W", bound=QWidget)


def named(widget: _W, name: str, spoken: str) -> _W:
    widget.setObjectName(name)
    widget.setAccessibleName(spoken)
    return widget


class Choice(ChoiceBox):
    """A list that takes no more room than it is given."""

    def __init__(self, *, editable: bool = False) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(20)
        if editable:
            self.setEditable(True)
            self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            # Completion would turn GPIB0::1 into the GPIB0::13 of another instrument.
            self.setCompleter(QCompleter([], self))
