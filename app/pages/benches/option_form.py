"""The fields for the options of an instrument's profile."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from app.pages.benches.fields import Choice, named
from hardware.visa.options import SERIAL_OPTIONS, Option
from widgets.controls import label, tooltip

_ONLY_WITH = {
    "switch_address": ("switch", "none"),
    "switch_position": ("switch", "none"),
    "vcomp_address": ("bridge", "Type IV"),
    "vcomp_v": ("bridge", "Type IV"),
}
"""Each of these is hidden, and left out, while that other option has that value."""


class OptionForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._options: Mapping[str, Option] = {}
        self._fields: dict[str, QComboBox | QLineEdit] = {}
        self._serial = False

    def show_address(self, address: str) -> None:
        """A serial port's settings are offered only for one."""
        self._serial = address.strip().upper().startswith("ASRL")
        self._hide_idle()

    def show_options(self, options: Mapping[str, Option], values: Mapping[str, str]) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self._options = options
        self._fields = {}
        for name, option in options.items():
            field = self._field(option, values.get(name, ""))
            named(field, f"option_{name}", option.label)
            field.setToolTip(tooltip(option.help))
            self._form.addRow(label(option.label), field)
            self._fields[name] = field
        self._hide_idle()

    def values(self) -> dict[str, str]:
        """Only those that differ from the profile's defaults."""
        return {
            name: self._text(name)
            for name, option in self._options.items()
            if self._applies(name) and self._text(name) not in ("", option.default)
        }

    def fields(self) -> list[QWidget]:
        return list(self._fields.values())

    def _field(self, option: Option, value: str) -> QComboBox | QLineEdit:
        if option.kind != "choice":
            line = QLineEdit(value)
            line.setPlaceholderText(option.default or "Optional")
            line.textEdited.connect(self._changed)
            return line
        box = Choice()
        # A saved value that the profile no longer offers stays in sight, and is refused on saving.
        box.addItems(list(dict.fromkeys((*option.choices, value or option.default))))
        box.setCurrentText(value or option.default)
        box.currentIndexChanged.connect(self._changed)
        return box

    def _text(self, name: str) -> str:
        field = self._fields[name]
        return field.currentText() if isinstance(field, QComboBox) else field.text().strip()

    def _applies(self, name: str) -> bool:
        if name in SERIAL_OPTIONS:
            return self._serial
        other, idle = _ONLY_WITH.get(name, ("", ""))
        return other not in self._fields or self._text(other) != idle

    def _hide_idle(self) -> None:
        for name, field in self._fields.items():
            self._form.setRowVisible(field, self._applies(name))

    def _changed(self) -> None:
        self._hide_idle()
        self.edited.emit()
