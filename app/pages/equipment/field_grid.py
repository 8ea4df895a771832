"""Some of an entry's fields, side by side under their labels."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QWidget

from app.pages.equipment.fields import EntryField
from core.errors import InputError
from core.model import Model
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind
from widgets.controls import label
from widgets.quantity_field import QuantityField


class FieldGrid(QWidget):
    def __init__(self, fields: Sequence[EntryField], kind: EquipmentKind, values: Model) -> None:
        super().__init__()
        self.editors: dict[EntryField, QuantityField] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setHorizontalSpacing(12)
        for index, field in enumerate(field for field in fields if kind in field.only):
            # A sensor's factor may pass 1, which a fraction's own field would mark as wrong.
            is_factor = field.kind is Kind.FRACTION
            editor = QuantityField(
                Kind.TEXT if is_factor else field.kind, field.text(getattr(values, field.key))
            )
            editor.edit.setObjectName(field.key)
            if example := "0.97 or 97 %" if is_factor else field.example:
                editor.edit.setPlaceholderText(f"e.g. {example}")
            title = label(field.label)
            title.setBuddy(editor.edit)
            line, place = divmod(index, 2)
            grid.addWidget(title, 2 * line, place)
            grid.addWidget(editor, 2 * line + 1, place)
            grid.setColumnStretch(place, 1)
            self.editors[field] = editor

    def values(self) -> dict[str, object]:
        """Raises InputError, and puts the cursor in the field at fault."""
        found = {}
        for field, editor in self.editors.items():
            try:
                if editor.problem():
                    raise InputError(editor.problem())
                found[field.key] = field.value(editor.text())
            except InputError as error:
                editor.setFocus()
                raise InputError(f"{field.label}: {error}") from error
        return found

    def clear(self, key: str) -> None:
        for field, editor in self.editors.items():
            if field.key == key:
                editor.setText("")
