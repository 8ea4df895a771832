"""The laboratory's best capability for each kind of result."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from core.errors import InputError
from core.methods.registry import NAMES
from core.methods.terms import capability_of
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.records.laboratory import Capability


class CapabilitiesField(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._edits = {name: QLineEdit() for name in NAMES}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for name, edit in self._edits.items():
            title, _, example = capability_of(name)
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
                    raise InputError(
                        f"Best capability, {capability_of(name)[0]}: {error}"
                    ) from error
        return found

    def show_capabilities(self, capabilities: dict[str, Capability]) -> None:
        for name, edit in self._edits.items():
            best = capabilities.get(name, Capability())
            parts = [f"{100 * best.relative:.12g} %"] if best.relative else []
            parts += (
                [exact_text(best.absolute, capability_of(name)[1] or "")] if best.absolute else []
            )
            edit.setText(" + ".join(parts))


def _parse(name: str, text: str) -> Capability:
    _, unit, example = capability_of(name)
    limit = parse_limit(text)
    if (limit.absolute and limit.unit != unit) or (limit.relative and unit == "dB"):
        raise InputError(f"The unit does not fit this result. Write it like {example}.")
    if unit == "" and limit.absolute >= 0.1:
        raise InputError(f'{limit.absolute:g} is too wide. If it is a percentage, add "%".')
    if limit.coverage_factor not in (None, 2):
        raise InputError("Give the uncertainty for k = 2.")
    return Capability(relative=limit.relative, absolute=limit.absolute, unit=unit)
