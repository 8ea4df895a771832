"""Live numbers, large enough to read from a metre away."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QWidget

from core.procedure.steps import Shown
from core.quantities.display import format_quantity, round_to_uncertainty
from widgets.controls import card, column, label

ACROSS = 4


class Readouts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._cards: list[tuple[QFrame, QLabel, QLabel, QLabel]] = []

    def show_values(self, values: Sequence[Shown]) -> None:
        while len(self._cards) < len(values):
            name, figure, spread = label(look="muted"), label(look="figure"), label(look="muted")
            # A changing number must not push its neighbours about.
            for each in (name, figure, spread):
                each.setMinimumWidth(1)
            frame = card(column(name, figure, spread, None))
            self._grid.addWidget(frame, *divmod(len(self._cards), ACROSS))
            self._cards.append((frame, name, figure, spread))
        for index, (frame, name, figure, spread) in enumerate(self._cards):
            frame.setVisible(index < len(values))
            if index < ACROSS:
                self._grid.setColumnStretch(index, int(index < len(values)))
            if index < len(values):
                number, uncertainty = _texts(values[index])
                name.setText(values[index].label)
                figure.setText(number)
                spread.setText(uncertainty)
                spread.setVisible(bool(uncertainty))
        self.setVisible(bool(values))


def _texts(shown: Shown) -> tuple[str, str]:
    if not shown.uncertainty:
        return format_quantity(shown.value, shown.unit, 4, zeros=True), ""
    rounded = round_to_uncertainty(shown.value, shown.uncertainty, shown.unit)
    return f"{rounded.value} {rounded.unit}".strip(), f"± {rounded.uncertainty} {rounded.unit}"
