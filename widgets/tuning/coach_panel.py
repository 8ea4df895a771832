"""Where the coach says how to set a tuner, in figures that can be read from a metre away."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QFrame, QGridLayout, QLineEdit, QSizePolicy

from core.errors import InputError
from core.procedure.goals import Tuner
from core.quantities.parse import parse_position
from core.tuning.coach.coach import Advice, Setting
from widgets.controls import button, column, label, row, set_look

_MOST_CONTROLS = 3
_LARGEST_PX = 84
_FROM_BELOW = "Arrive at each from below, against backlash."
_TOO_FINE = "It is here, but finer than the scales. Turn the coach off, and ease it in."
_LOST = "⚠ The coach is lost. Check the scales, travel and flanges, and start again."


class CoachPanel(QFrame):
    """Its entries hold the advice, and can be typed over where the tuner was set otherwise."""

    restarted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self._tuner: Tuner | None = None
        self._shown: object = None
        self._last: Setting | None = None
        self.note = label(look="muted", wrap=True)
        self.names = [label() for _ in range(_MOST_CONTROLS)]
        self.entries = [QLineEdit() for _ in self.names]
        self.travels = [QLineEdit() for _ in self.names]
        self._of = [label("of", "muted") for _ in self.names]
        self._grid = QGridLayout()
        self._grid.setSpacing(3)
        for place, (name, entry) in enumerate(zip(self.names, self.entries, strict=True)):
            name.setMinimumWidth(1)
            name.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            name.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom)
            entry.setAlignment(Qt.AlignmentFlag.AlignCenter)
            entry.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            entry.setMaximumHeight(int(1.4 * _LARGEST_PX))
            entry.setMinimumHeight(30)
            entry.textChanged.connect(self._fit_figures)
            entry.installEventFilter(self)
            self.travels[place].setFixedWidth(48)
            self.travels[place].setToolTip("The end of this control's travel")
            line = row(entry, self._of[place], self.travels[place])
            line.setSpacing(3)
            self._grid.addWidget(name, 0, place)
            self._grid.addLayout(line, 1, place)
        self._grid.setRowStretch(1, 1)
        again = button("Start again", self.restarted.emit, name="coach-restart")
        again.setToolTip("Set aside what the coach has learnt of this tuner")
        again.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        below = row(self.note, again)
        below.setStretch(0, 1)
        self.setLayout(layout := column(None, self._grid, None, below, margin=6))
        layout.setSpacing(3)
        # The figures take all the height that they can use, and stand in the middle of the rest.
        layout.setStretch(1, 100)
        for one, other in zip(self.entries, self.entries[1:], strict=False):
            self.setTabOrder(one, other)

    def begin(self) -> None:
        self._tuner = self._shown = self._last = None

    def show_advice(
        self, tuner: Tuner, advice: Advice | None, scales: Setting | None, note: str, *, fixed: bool
    ) -> None:
        """Leaves what has been typed alone unless there is something new to say.

        `scales` is what a simulated tuner reads. `fixed` is for a travel that is known.
        """
        if tuner != self._tuner:
            self._describe(tuner)
        if (shown := (advice, None if advice else scales, note)) == self._shown:
            return
        self._shown = shown
        texts = [f"{round(x, 3):g}" for x in scales] if scales else [""] * len(tuner.controls)
        usual = ""
        if advice is not None:
            texts = [f"{x:.{n}f}" for x, n in zip(advice.setting, advice.digits, strict=True)]
            usual = _TOO_FINE if advice.too_fine else _LOST if advice.lost else _FROM_BELOW
        set_look(self.note, "warning" if usual in (_LOST, _TOO_FINE) and not note else "muted")
        self.note.setText(note or usual)
        self.setToolTip(f"This looks like {advice.model}." if advice and advice.model else "")
        for place, (control, text) in enumerate(zip(tuner.controls, texts, strict=True)):
            change = advice.setting[place] - self._last[place] if advice and self._last else 0.0
            way = "▲ " if change > 0 else "▼ " if change < 0 else ""
            name = control.label.removeprefix(f"{tuner.label} ")
            self.names[place].setText(f"{way}{name[:1].upper()}{name[1:]} ({control.unit})")
            self.entries[place].setText(text)
            for widget in (self._of[place], self.travels[place]):
                widget.setVisible(advice is None and not fixed)

    def setting(self) -> Setting:
        """Raises `InputError`, with the focus on the entry that is not understood."""
        self._last = self._numbers(self.entries)
        return self._last

    def highs(self) -> Setting:
        """The ends of the travel, as the tuner has them unless they were typed over."""
        assert self._tuner is not None
        pairs = zip(self._numbers(self.travels), self._tuner.controls, strict=True)
        return tuple(c.high if f"{high:g}" == f"{c.high:g}" else high for high, c in pairs)

    def take_focus(self) -> bool:
        """Where a scale has yet to be typed."""
        blank = [entry for entry in self.entries if entry.isVisibleTo(self) and not entry.text()]
        if blank:
            blank[0].setFocus()
        return bool(blank)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._fit_figures()
        return False

    def _fit_figures(self) -> None:
        entries = [entry for entry in self.entries if entry.isVisibleTo(self)]
        font = self.font()
        font.setBold(True)
        font.setPixelSize(100)
        sizes = [_LARGEST_PX]
        for entry in entries:
            width = QFontMetrics(font).horizontalAdvance(entry.text().ljust(5, "0"))
            sizes += [100 * (entry.width() - 14) // width, int((entry.height() - 6) / 1.1)]
        font.setPixelSize(max(14, min(sizes)))
        for entry in entries:
            entry.setFont(font)

    def _describe(self, tuner: Tuner) -> None:
        self._tuner, self._shown = tuner, None
        for place in range(_MOST_CONTROLS):
            is_used = place < len(tuner.controls)
            self._grid.setColumnStretch(place, int(is_used))
            for widgets in (self.names, self.entries, self._of, self.travels):
                widgets[place].setVisible(is_used)
        for control, entry, travel in zip(tuner.controls, self.entries, self.travels, strict=False):
            entry.setAccessibleName(control.label)
            travel.setAccessibleName(f"{control.label}, end of travel")
            travel.setText(f"{control.high:g}")

    def _numbers(self, entries: list[QLineEdit]) -> Setting:
        assert self._tuner is not None
        numbers = []
        for entry, control in zip(entries, self._tuner.controls, strict=False):
            try:
                numbers.append(parse_position(entry.text(), control.unit))
            except InputError as error:
                entry.setFocus()
                entry.selectAll()
                raise InputError(f"{control.label}: {error}") from None
        return tuple(numbers)
