"""The laboratory's best capability for each kind of result."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from core.errors import InputError
from core.methods.registry import NAMES
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.records.laboratory import Capability

# The label, the headline's unit and an example. A method that is not here takes a percentage.
_HEADLINES = {
    "cascade-power": ("Cascade: power", "W", "0.8 %"),
    "cascade-coupling": ("Cascade: coupling", "dB", "0.03 dB"),
    "mount-efficiency": ("Mount efficiency", "", "0.5 % or 0.005"),
    "net-power": ("Net power", "W", "3 % + 1 µW"),
    "hybrid-mismatch": ("Reflection", "", "2 % + 0.0005"),
}


class CapabilitiesField(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._edits = {name: QLineEdit() for name in NAMES}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for name, edit in self._edits.items():
            title, _, example = _headline(name)
            edit.setObjectName(name)
            edit.setPlaceholderText(f"e.g. {example}")
            edit.textEdited.connect(self.changed)
            form.addRow(title, edit)

    def capabilities(self) -> dict[str, Capability]:
        found = {}
        for name, edit in self._edits.items():
            if edit.text().strip():
                try:
                    found[name] = _parse(name, edit.text())
                except InputError as error:
                    raise InputError(f"Best capability, {_headline(name)[0]}: {error}") from error
        return found

    def show_capabilities(self, capabilities: dict[str, Capability]) -> None:
        for name, edit in self._edits.items():
            best = capabilities.get(name, Capability())
            parts = [f"{100 * best.relative:.12g} %"] if best.relative else []
            parts += [exact_text(best.absolute, _headline(name)[1] or "")] if best.absolute else []
            edit.setText(" + ".join(parts))


def _headline(name: str) -> tuple[str, str | None, str]:
    return _HEADLINES.get(name, (name, None, "1 %"))


def _parse(name: str, text: str) -> Capability:
    _, unit, example = _headline(name)
    limit = parse_limit(text)
    if (limit.absolute and limit.unit != unit) or (limit.relative and unit == "dB"):
        raise InputError(f"The unit does not fit this result. Write it like {example}.")
    if unit == "" and limit.absolute >= 0.1:
        raise InputError(f'{limit.absolute:g} is too wide. If it is a percentage, add "%".')
    if limit.coverage_factor not in (None, 2):
        raise InputError("Give the uncertainty for k = 2.")
    return Capability(relative=limit.relative, absolute=limit.absolute, unit=unit)
