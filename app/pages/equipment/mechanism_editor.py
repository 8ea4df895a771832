"""The kind, line and scales of a tuner, or the line and scale of a slide."""

from collections.abc import Callable

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from core.errors import InputError
from core.procedure.guide import LINES
from core.quantities.display import exact_text
from core.quantities.parse import parse_length, parse_position
from core.records.mechanism import Mechanism, Part, Scale, TunerKind, parts_of
from widgets.controls import column, label, row
from widgets.forgiving import ChoiceBox

_NONE = "Not described"
_TUNERS: dict[str, tuple[TunerKind | None, int]] = {
    "Slide-screw: a probe on a carriage": (TunerKind.SLIDE_SCREW, 2),
    "E-H: two plungers": (TunerKind.E_H, 2),
    "Two stubs": (TunerKind.STUBS, 2),
    "Three stubs": (TunerKind.STUBS, 3),
    "Two slugs": (TunerKind.SLUGS, 2),
    "Two fixed screws": (TunerKind.SCREWS, 2),
    "Three fixed screws": (TunerKind.SCREWS, 3),
    "Arm: a phase and an attenuator": (TunerKind.ARM, 2),
    "Other, with two controls": (TunerKind.OTHER, 2),
    "Other, with three controls": (TunerKind.OTHER, 3),
}
_SLIDES: dict[str, tuple[TunerKind | None, int]] = {"Slides along a scale": (None, 1)}


class MechanismEditor(QWidget):
    def __init__(self, mechanism: Mechanism | None, *, is_tuner: bool) -> None:
        super().__init__()
        self._kinds = _TUNERS if is_tuner else _SLIDES
        self._kind, self._line = _box("mechanism", "Kind"), _box("line", "Line")
        self._kind.addItems([_NONE, *self._kinds])
        for line, name in LINES.items():
            self._line.addItem(name, line)
        self._line_name = label("Line")
        self._scales = [_ScaleEditor(number) for number in (1, 2, 3)]
        top = QGridLayout()
        top.setVerticalSpacing(4)
        heads = (label("Kind" if is_tuner else "Movement"), self._line_name)
        for place, (head, box) in enumerate(zip(heads, (self._kind, self._line), strict=True)):
            top.addWidget(head, 0, place)
            top.addWidget(box, 1, place)
        self.setLayout(column(top, *self._scales, None))
        self._kind.currentIndexChanged.connect(self._arrange)
        self._arrange()
        if mechanism is not None:
            shape = mechanism.kind, len(mechanism.scales)
            self._kind.setCurrentText(next((k for k, v in self._kinds.items() if v == shape), ""))
            self._line.setCurrentIndex(self._line.findData(mechanism.line))
            for editor, scale in zip(self._scales, mechanism.scales, strict=False):
                editor.show_scale(scale)

    def value(self) -> Mechanism | None:
        """Raises InputError, and puts the cursor in the field at fault."""
        if (shape := self._kinds.get(self._kind.currentText())) is None:
            return None
        if not (line := self._line.currentData()):
            self._line.setFocus()
            raise InputError("Line: Choose its waveguide size, or coaxial.")
        scales = tuple(editor.value() for editor in self._scales[: shape[1]])
        return Mechanism(kind=shape[0], line=line, scales=scales)

    def _arrange(self) -> None:
        shape = self._kinds.get(self._kind.currentText())
        parts = parts_of(*shape) if shape else ()
        for widget in (self._line, self._line_name):
            widget.setEnabled(bool(parts))
        for place, editor in enumerate(self._scales):
            editor.setVisible(place < len(parts))
            if place < len(parts):
                editor.describe(parts[place])


class _ScaleEditor(QWidget):
    def __init__(self, number: int) -> None:
        super().__init__()
        self._name = label(look="heading")
        self._unit = _box(f"unit_{number}", "Unit")
        self._falls = _box(f"falls_{number}", "Direction")
        self._falls.addItems(["", ""])
        self._falls.setCurrentIndex(0)
        self._low = _edit(f"low_{number}", "Lowest reading", "0")
        self._high = _edit(f"high_{number}", "Highest reading")
        self._pitch = _edit(f"pitch_{number}", "Pitch")
        self._pitch.setPlaceholderText("e.g. 0.5 mm")
        pitch = QWidget()
        pitch.setLayout(row(label("One turn moves it by"), self._pitch))
        travel = row(label("From"), self._low, label("to"), self._high, self._unit)
        self.setLayout(layout := column(self._name, travel, self._falls, pitch))
        layout.setSpacing(4)
        self._unit.currentTextChanged.connect(lambda unit: pitch.setVisible(unit == "turns"))
        pitch.hide()

    def describe(self, part: Part) -> None:
        self._name.setText(part.name[0].upper() + part.name[1:])
        unit = self._unit.currentText()
        self._unit.clear()
        self._unit.addItems(part.units)
        self._unit.setCurrentIndex(self._unit.findText(unit))
        for index, way in enumerate(("more", "less")):
            self._falls.setItemText(index, f"Reads {way} as it {part.motion}")

    def show_scale(self, scale: Scale) -> None:
        self._unit.setCurrentText(scale.unit)
        self._falls.setCurrentIndex(int(scale.falls))
        self._low.setText(exact_text(scale.low, ""))
        self._high.setText(exact_text(scale.high, ""))
        self._pitch.setText(f"{scale.pitch_mm:.10g} mm" if scale.pitch_mm else "")

    def value(self) -> Scale:
        if not (unit := self._unit.currentText()):
            self._unit.setFocus()
            raise InputError(f"{self._name.text()}: Choose the unit of its scale.")
        low, high = (
            self._read(edit, lambda text: parse_position(text, unit))
            for edit in (self._low, self._high)
        )
        values = {"unit": unit, "low": low, "high": high, "falls": self._falls.currentIndex() == 1}
        if unit == "turns" and self._pitch.text().strip():
            values["pitch_mm"] = round(1e3 * self._read(self._pitch, parse_length), 9)
        return Scale.model_validate(values)

    def _read(self, edit: QLineEdit, parse: Callable[[str], float]) -> float:
        try:
            return parse(edit.text())
        except InputError as error:
            edit.setFocus()
            edit.selectAll()
            what = f"{self._name.text()}, {edit.accessibleName().lower()}"
            raise InputError(f"{what}: {error}") from None


def _box(name: str, title: str) -> ChoiceBox:
    box = ChoiceBox()
    box.setObjectName(name)
    box.setAccessibleName(title)
    if title in ("Unit", "Line"):
        box.setPlaceholderText("Unit" if title == "Unit" else "Choose…")
    return box


def _edit(name: str, title: str, text: str = "") -> QLineEdit:
    edit = QLineEdit(text)
    edit.setObjectName(name)
    edit.setAccessibleName(title)
    return edit
