"""The statements on which safety rests. Each is ticked by itself; Enter ticks none."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from widgets.controls import column, label, row
from widgets.forgiving import PressGate


class _Vow(QWidget):
    """A box's own text cannot wrap, so a label stands beside it, and takes a click too."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.box = QCheckBox()
        self.box.setObjectName("vow")
        self.box.setAccessibleName(text)
        self.box.setProperty("look", "vow")
        self.setLayout(line := row(self.box, label(text, "heading", wrap=True), margin=2))
        line.setStretch(1, 1)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.box.click()


class Vows(QWidget):
    made = Signal()
    """All are now ticked."""

    def __init__(self, gate: PressGate) -> None:
        super().__init__()
        self.boxes: list[QCheckBox] = []
        self._gate = gate
        self.setLayout(lines := column())
        self._lines = lines
        self.hide()

    @property
    def outstanding(self) -> bool:
        return not all(box.isChecked() for box in self.boxes)

    def ask(self, vows: Sequence[str]) -> None:
        for old in self.findChildren(_Vow):
            old.hide()
            old.deleteLater()
        self.boxes = []
        for text in vows:
            self._lines.addWidget(vow := _Vow(text))
            vow.box.clicked.connect(lambda _=False, box=vow.box: self._ticked(box))
            vow.box.installEventFilter(self._gate)
            self.boxes.append(vow.box)
        self.setVisible(bool(vows))

    def take_focus(self) -> bool:
        box = next((box for box in self.boxes if not box.isChecked()), None)
        if box is not None:
            box.setFocus()
        return box is not None

    def _ticked(self, box: QCheckBox) -> None:
        if not self._gate.admits():
            box.toggle()
        elif not self.take_focus():
            self.made.emit()
