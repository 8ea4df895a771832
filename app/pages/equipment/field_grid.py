"""Some of an entry's fields, side by side under their labels."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QWidget

from app.pages.equipment.fields import EntryField
from core.errors import InputError
from core.model import Model
from core.quantities.kinds import Kind
from core.records.equipment_check import EntryError
from widgets.controls import label
from widgets.forgiving import ChoiceBox
from widgets.quantity_field import QuantityField


class FieldGrid(QWidget):
    def __init__(self, fields: Sequence[EntryField], values: Model) -> None:
        super().__init__()
        self.editors: dict[EntryField, QuantityField | ChoiceBox] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setHorizontalSpacing(12)
        for index, field in enumerate(fields):
            editor = self.editors[field] = _editor(field, field.text(getattr(values, field.key)))
            editor.setToolTip(field.help)
            title = label(field.label)
            title.setBuddy(editor.edit if isinstance(editor, QuantityField) else editor)
            line, place = divmod(index, 2)
            grid.addWidget(title, 2 * line, place)
            grid.addWidget(editor, 2 * line + 1, place)
            grid.setColumnStretch(place, 1)

    def values(self) -> dict[str, object]:
        """Raises EntryError."""
        found = {}
        for field, editor in self.editors.items():
            if isinstance(editor, ChoiceBox):
                found[field.key] = editor.currentData() or ""
                continue
            try:
                if editor.problem():
                    raise InputError(editor.problem())
                found[field.key] = field.value(editor.text())
            except InputError as error:
                raise EntryError(field.key, f"{field.label}: {error}") from error
        return found

    def show_value(self, key: str, value: object) -> None:
        for field, editor in self.editors.items():
            if field.key == key and isinstance(editor, QuantityField):
                editor.setText(field.text(value))


def _editor(field: EntryField, text: str) -> QuantityField | ChoiceBox:
    if field.options:
        box = ChoiceBox()
        box.setPlaceholderText("Choose…")
        box.setObjectName(field.key)
        for value, name in field.options:
            box.addItem(name, value)
        box.setCurrentIndex(box.findData(text))
        return box
    # A sensor's factor may pass 1, which a fraction's own field would mark as wrong.
    editor = QuantityField(Kind.TEXT if field.kind is Kind.FRACTION else field.kind, text)
    editor.edit.setObjectName(field.key)
    if field.example:
        editor.edit.setPlaceholderText(f"e.g. {field.example}")
    return editor
