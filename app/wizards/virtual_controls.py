"""The micrometers and slides of a simulated bench."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt, QVariantAnimation
from PySide6.QtWidgets import QDoubleSpinBox, QSlider, QWidget

from core.procedure.goals import Control
from widgets.controls import column, label, row

_TICKS = 2000
_STROKE_MS = 1500


class ControlKnob(QWidget):
    """A slider for coarse moves, and a number for fine ones."""

    def __init__(self, control: Control, move: Callable[[str, float], None]) -> None:
        super().__init__()
        self._control, self._move = control, move
        self.number = QDoubleSpinBox()
        self.number.setObjectName(control.key)
        self.number.setAccessibleName(control.label)
        self.number.setDecimals(4)
        self.number.setRange(control.low, control.high)
        self.number.setSuffix(f" {control.unit}")
        self.number.setKeyboardTracking(False)
        self.number.valueChanged.connect(self._moved)
        self._slider = QSlider(Qt.Orientation.Horizontal)
        self._slider.setAccessibleName(f"{control.label}, coarse")
        self._slider.setRange(0, _TICKS)
        self._slider.setPageStep(_TICKS // 50)
        self._slider.valueChanged.connect(self._slid)
        self._stroke = QVariantAnimation(self)
        self._stroke.setDuration(_STROKE_MS)
        self._stroke.valueChanged.connect(self.number.setValue)
        self.setLayout(layout := column(label(control.label), row(self._slider, self.number)))
        layout.setSpacing(1)

    def set_fineness(self, share: float) -> None:
        """Make an arrow key move the control by about this share of its travel."""
        travel = self._control.high - self._control.low
        self.number.setSingleStep(max(10.0 ** round(math.log10(travel * share)), 1e-4))

    def show_position(self, position: float) -> None:
        """Follow a move made by someone else."""
        in_hand = self.number.hasFocus() or self._slider.isSliderDown()
        if not in_hand and self._stroke.state() != QVariantAnimation.State.Running:
            self._set_quietly(position)

    def stroke(self, length: float) -> None:
        """Slide smoothly to the other end of a stroke that starts at the low end."""
        low = self._control.low
        high = min(low + length, self._control.high)
        self._stroke.stop()
        self._stroke.blockSignals(True)
        from_low = self.number.value() < (low + high) / 2
        self._stroke.setStartValue(low if from_low else high)
        self._stroke.setEndValue(high if from_low else low)
        self._stroke.blockSignals(False)
        self._stroke.start()

    def _moved(self, position: float) -> None:
        self._set_quietly(position)
        self._move(self._control.key, min(max(position, self._control.low), self._control.high))

    def _slid(self, tick: int) -> None:
        low, high = self._control.low, self._control.high
        self.number.setValue(low + (high - low) * tick / _TICKS)

    def _set_quietly(self, position: float) -> None:
        low, high = self._control.low, self._control.high
        for widget in (self.number, self._slider):
            widget.blockSignals(True)
        self.number.setValue(position)
        self._slider.setValue(round(_TICKS * (position - low) / (high - low)))
        for widget in (self.number, self._slider):
            widget.blockSignals(False)
