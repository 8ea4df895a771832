"""The cables and controls of a simulated bench, beside the wizard."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QLabel, QWidget

from app.wizards.virtual_controls import ControlKnob
from core.errors import WavebenchError
from core.procedure.goals import Extremes, Flatness, Slide
from core.procedure.steps import Step, Tune
from hardware.hands import Hands, Kit, Slot
from widgets.controls import Notice, button, column, label, row, scrolled, set_look
from widgets.forgiving import ChoiceBox

_FINENESS = {"Coarse": 1e-2, "Medium": 1e-3, "Fine": 1e-4, "Finest": 1e-5}
_FOLLOW_MS = 200
_STROKE_MARGIN = 1.1


class VirtualPanel(QFrame):
    """The bench may be in another process, so every call to it goes through a worker."""

    automatic = Signal(bool)
    """The operator is wanted: to the end of the run, or for this step."""
    _seen = Signal(object, object)
    _failed = Signal(str)

    def __init__(self, hands: Hands, kit: Kit) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.setFixedWidth(248)
        self.hands = hands
        self._worker = ThreadPoolExecutor(1, "hands")
        self._slide: Slide | None = None
        self._needed: Mapping[str, str] = {}
        self._slots = {slot.key: (slot, label(wrap=True), self._box(slot)) for slot in kit.slots}
        self._knobs = {control.key: ControlKnob(control, self._move) for control in kit.controls}
        self._fineness = ChoiceBox()
        self._fineness.addItems(list(_FINENESS))
        self._fineness.currentTextChanged.connect(self._set_fineness)
        self._stroke = button("Slide a whole stroke (F7)", self._slide_stroke, name="stroke")
        self._stroke.setShortcut("F7")
        self._tuning = QWidget()
        self._tuning.setLayout(
            column(*self._knobs.values(), row(label("Arrow keys"), self._fineness), self._stroke)
        )
        self._problem = Notice()
        self._follower = QTimer(self, interval=_FOLLOW_MS)
        self._follower.timeout.connect(self._look)
        self._seen.connect(self._show)
        self._failed.connect(self._complain)
        self._lay_out()
        self._set_fineness(self._fineness.currentText())

    def show_step(self, step: Step | None, needed: Mapping[str, str]) -> None:
        """`needed` is the part that each slot should have now."""
        self._needed = needed
        self._slide, keys = None, set()
        if isinstance(step, Tune):
            keys = {control.key for control in step.tuner.controls} if step.tuner else set()
            if isinstance(step.goal, Flatness | Extremes):
                self._slide = step.goal.slide
                keys.add(self._slide.key)
            self._follower.start()
        else:
            self._follower.stop()
        for key, knob in self._knobs.items():
            knob.setVisible(key in keys)
        self._stroke.setVisible(self._slide is not None)
        self._tuning.setVisible(bool(keys))
        self._look()

    def set_live(self, live: bool) -> None:
        """No connector can be touched while RF is on."""
        for slot, _, box in self._slots.values():
            box.setEnabled(slot.switch or not live)

    def when_settled(self, then: Callable[[], object]) -> None:
        """Call `then`, on the worker, once every move asked for has been made."""
        self._worker.submit(then)

    def stop(self) -> None:
        self._follower.stop()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _lay_out(self) -> None:
        step = button("Do this step for me (F5)", lambda: self.automatic.emit(False), name="auto")
        rest = button("Do the rest for me (F6)", lambda: self.automatic.emit(True), name="auto-all")
        step.setShortcut("F5")
        rest.setShortcut("F6")
        sheet = QWidget()
        sheet.setLayout(lines := column(self._tuning, label("Cables and switches", "heading")))
        lines.setContentsMargins(0, 0, 6, 0)
        for _, name, box in self._slots.values():
            pair = column(name, box)
            pair.setSpacing(1)
            lines.addLayout(pair)
        lines.addStretch(1)
        self._scroll = scroll = scrolled(sheet)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        heading = label("Virtual bench", "heading")
        self.setLayout(column(heading, step, rest, self._problem, scroll, margin=10))

    def _box(self, slot: Slot) -> QComboBox:
        box = ChoiceBox()
        box.setObjectName(f"slot-{slot.key}")
        box.setAccessibleName(slot.label)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for part, text in slot.parts.items():
            box.addItem(text, part)
        box.activated.connect(lambda index: self._fit(slot.key, box.itemData(index)))
        return box

    def _fit(self, slot: str, part: str) -> None:
        self._do(partial(self.hands.fit, slot, part))
        self._look()

    def _move(self, control: str, position: float) -> None:
        self._do(partial(self.hands.move, control, position))

    def _look(self) -> None:
        self._do(lambda: self._seen.emit(self.hands.parts(), self.hands.positions()))

    def _do(self, action: Callable[[], object]) -> None:
        def guarded() -> None:
            try:
                action()
            except WavebenchError as error:
                self._failed.emit(str(error))

        self._worker.submit(guarded)

    def _complain(self, message: str) -> None:
        self._problem.say(message, "bad")

    def _show(self, parts: Mapping[str, str], positions: Mapping[str, float]) -> None:
        to_change: list[QLabel] = []
        for key, (slot, name, box) in self._slots.items():
            if not box.view().isVisible():
                box.setCurrentIndex(box.findData(parts[key]))
            needed = self._needed.get(key, parts[key])
            wrong = needed != parts[key]
            name.setText(f"▶ {slot.label} → {slot.parts[needed]}" if wrong else slot.label)
            set_look(name, "warning" if wrong else "")
            to_change += [name] * wrong
        if to_change:
            self._scroll.ensureWidgetVisible(to_change[0], 0, 80)
        for key, knob in self._knobs.items():
            knob.show_position(positions[key])

    def _set_fineness(self, name: str) -> None:
        for knob in self._knobs.values():
            knob.set_fineness(_FINENESS[name])

    def _slide_stroke(self) -> None:
        if self._slide is not None:
            self._knobs[self._slide.key].stroke(_STROKE_MARGIN * self._slide.half_wavelength_mm)
