"""Where the technician tells the coach what the scales read, and is told where to set them."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLineEdit

from core.errors import InputError
from core.procedure.goals import Control, Tuner
from core.quantities.numbers import split_unit, tidy, to_float
from core.tuning.coach.coach import Advice
from core.tuning.search import Setting
from widgets.controls import button, column, label, row, set_look

_FIRST = "Type what the two scales read now, and take a reading. I will learn the tuner as we go."
_FROM_BELOW = "Arrive at each from below, against backlash."
_LOST = (
    "⚠ I am lost: the readings fit no tuner that I can learn, or its travel cannot reach the "
    "target. Check the scales and connections and start again, or tune by hand."
)


class CoachPanel(QFrame):
    tried = Signal(tuple)
    """The setting at which to take a reading."""
    restarted = Signal(tuple)
    """The upper ends of the two controls' travel."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self._tuner: Tuner | None = None
        self._shown: object = None
        self.takes_enter = True
        """False while Enter has a use in the step itself."""
        self.advice = label(look="heading", wrap=True)
        self._note = label(look="muted", wrap=True)
        self._names, self._units = (label(), label()), (label(), label())
        self.entries, self.travels = (QLineEdit(), QLineEdit()), (QLineEdit(), QLineEdit())
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        for line in (0, 1):
            cells = self._names[line], self.entries[line], label("of", "muted")
            for place, cell in enumerate((*cells, self.travels[line], self._units[line])):
                grid.addWidget(cell, line, place)
            self.travels[line].setFixedWidth(52)
            self.travels[line].setToolTip("The end of this control's travel")
            self.entries[line].installEventFilter(self)
        self._take = button("Take &reading", self._try, name="coach-reading")
        again = button("Start again", self._restart, name="coach-restart")
        for each in (self._take, again):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        layout = column(self.advice, self._note, None, grid, row(self._take, again, None), margin=8)
        layout.setSpacing(4)
        self.setLayout(layout)
        self.setTabOrder(*self.entries)

    def begin(self, *, moves_tuner: bool) -> None:
        """`moves_tuner` is for a simulated bench, where taking a reading also sets the controls."""
        self._tuner, self._shown = None, None
        self._take.setText("Set and &read" if moves_tuner else "Take &reading")
        for travel in self.travels:
            travel.setEnabled(not moves_tuner)

    def show_advice(
        self,
        tuner: Tuner,
        advice: Advice | None,
        remembered: Setting | None,
        scales: Setting | None,
        *,
        met: bool,
    ) -> None:
        """Leaves what has been typed alone unless there is something new to say."""
        if tuner != self._tuner:
            self._describe(tuner)
        start = remembered or scales
        if (shown := (advice, None if advice else start, met)) == self._shown:
            return
        self._shown = shown
        set_look(self._note, "warning" if advice and advice.lost and not met else "muted")
        if met:
            self._say(
                "✓ The target is met.", "Go on to the next step, or read again to improve it."
            )
        if advice is not None:
            texts = [f"{x:.{n}f}" for x, n in zip(advice.setting, advice.digits, strict=True)]
            seems = f" This looks like {advice.model}." if advice.model else ""
            heading = _sentence(tuner, texts)
            note = _LOST if advice.lost else _FROM_BELOW + seems
        else:
            texts = [f"{round(x, 3):g}" for x in start] if start else ["", ""]
            heading = _sentence(tuner, texts) if remembered else "Where is the tuner now?"
            note = f"That is where it ended last time. {_FROM_BELOW}" if remembered else _FIRST
        if not met:
            self._say(heading, note)
        for entry, text in zip(self.entries, texts, strict=True):
            entry.setText(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """In an entry, Enter takes the reading instead of ending the step."""
        if isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not self.takes_enter:
                return False
            if event.type() == QEvent.Type.KeyPress:
                self._try()
            event.accept()
            return True
        return False

    def _describe(self, tuner: Tuner) -> None:
        self._tuner = tuner
        for line, control in enumerate(tuner.controls):
            self._names[line].setText(control.label)
            self._units[line].setText(control.unit)
            self.entries[line].setAccessibleName(control.label)
            self.travels[line].setAccessibleName(f"{control.label}, end of travel")
            self.travels[line].setText(f"{control.high:g}")

    def _say(self, heading: str, note: str) -> None:
        self.advice.setText(heading)
        self._note.setText(note)

    def _try(self) -> None:
        setting, highs = self._numbers(self.entries), self._numbers(self.travels)
        if self._tuner is not None and setting is not None and highs is not None:
            if highs != tuple(control.high for control in self._tuner.controls):
                self.restarted.emit(highs)
            self.tried.emit(setting)

    def _restart(self) -> None:
        if (highs := self._numbers(self.travels)) is not None:
            self._shown = None
            self.restarted.emit(highs)

    def _numbers(self, entries: tuple[QLineEdit, QLineEdit]) -> Setting | None:
        assert self._tuner is not None
        numbers = []
        for entry, control in zip(entries, self._tuner.controls, strict=True):
            try:
                numbers.append(_position(entry.text(), control))
            except InputError as error:
                set_look(self._note, "bad")
                self._note.setText(f"✗ {control.label}: {error}")
                entry.setFocus()
                return None
        return numbers[0], numbers[1]


def _position(text: str, control: Control) -> float:
    """The unit stands beside the entry, so it may be left out, but not contradicted."""
    number, unit = split_unit(tidy(text, "12.35"), "12.35")
    if unit not in ("", control.unit):
        raise InputError(f"Give it in {control.unit}.")
    return to_float(number)


def _name(control: Control, tuner: Tuner) -> str:
    return control.label.removeprefix(f"{tuner.label} ")


def _sentence(tuner: Tuner, texts: list[str]) -> str:
    first, second = (
        f"{_name(control, tuner)} to {text}\N{NO-BREAK SPACE}{control.unit}"
        for control, text in zip(tuner.controls, texts, strict=True)
    )
    return f"Set {first} and {second}."
