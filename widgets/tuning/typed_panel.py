"""Where a tuning's readings are typed, one after another, each meter's unit being chosen once."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QLineEdit

from core.errors import InputError
from core.procedure.roles import Role
from core.quantities.numbers import split_unit, tidy
from core.quantities.parse import parse_decibels, parse_power
from widgets.controls import column, label, row
from widgets.forgiving import ChoiceBox

_POWER_UNITS = ("W", "mW", "µW", "nW", "pW", "dBm")
_HIGHEST_W = 5e5
"""A meter that reads more is "MW" typed for "mW"."""


class TypedPanel(QFrame):
    """`entries` and `units` are by role. No unit comes ready chosen, to be overlooked."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.entries: dict[str, QLineEdit] = {}
        self.units: dict[str, ChoiceBox] = {}
        self._roles: Sequence[Role] = ()
        self._step = ""
        self._chosen: dict[tuple[str, str], str] = {}
        self._lines = [(label(), QLineEdit(), ChoiceBox()) for _ in range(2)]
        self.setLayout(layout := column(margin=6))
        layout.setSpacing(1)
        for name, entry, unit in self._lines:
            name.setMinimumWidth(1)
            unit.setPlaceholderText("Unit")
            unit.setFixedWidth(68)
            unit.activated.connect(lambda _, entry=entry: entry.setFocus())
            layout.addWidget(name)
            layout.addLayout(row(entry, unit))
        layout.addStretch(1)
        self.setFixedWidth(190)

    def begin(self, roles: Sequence[Role], step: str) -> None:
        """The units are as they were left at the last step with this name."""
        self._roles, self._step, self.entries, self.units = roles, step, {}, {}
        for place, line in enumerate(self._lines):
            for widget in line:
                widget.setVisible(place < len(roles))
        for role, (name, entry, unit) in zip(roles, self._lines, strict=False):
            self.entries[role.name], self.units[role.name] = entry, unit
            name.setText(role.label)
            entry.clear()
            entry.setObjectName(f"tuning-{role.name}")
            entry.setAccessibleName(role.label)
            unit.setAccessibleName(f"Unit of {role.label}")
            unit.clear()
            unit.addItems(_POWER_UNITS if role.unit == "W" else [role.unit])
            usual = "" if role.unit == "W" else role.unit
            unit.setCurrentIndex(unit.findText(self._chosen.get((step, role.name), usual)))

    @property
    def is_begun(self) -> bool:
        return any(entry.text().strip() for entry in self.entries.values())

    def take_focus(self) -> bool:
        """Where a reading has yet to be typed."""
        blank = [entry for entry in self.entries.values() if not entry.text().strip()]
        if blank:
            blank[0].setFocus()
        return bool(blank)

    def readings(self) -> dict[str, float]:
        """Raises `InputError`, with the focus on what is not understood."""
        return {role.name: self._reading(role) for role in self._roles}

    def clear(self) -> None:
        for entry in self.entries.values():
            entry.clear()

    def _reading(self, role: Role) -> float:
        entry, box = self.entries[role.name], self.units[role.name]
        try:
            text = tidy(entry.text(), "9.87")
            unit = split_unit(text, "9.87")[1]
            if role.unit != "W":
                return parse_decibels(text)
            if not unit and not box.currentText():
                raise InputError("Choose its unit, or type it after the number. Once is enough.")
            text = text if unit else f"{text} {box.currentText()}"
            value = parse_power(text, maximum_w=_HIGHEST_W, signed=True)
        except InputError as error:
            entry.setFocus()
            entry.selectAll()
            raise InputError(f"{role.label}: {error}") from None
        if unit:
            box.setCurrentIndex(box.findText(unit.replace("u", "µ")))
        self._chosen[self._step, role.name] = box.currentText()
        return value
