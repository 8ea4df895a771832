"""The view of a tuning step. It polls the step's feed, and never waits on a reading."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from app.running.requests import Reply, Request
from app.running.tuning.request import CancelStroke, Manner, RestartCoach, Status, Take, TuneRequest
from app.wizards.tune_face import face_of
from app.wizards.tune_plots import TunePlots
from core.errors import InputError
from core.procedure.goals import Extremes, Flatness, Null
from widgets.controls import Notice, button, column, row
from widgets.forgiving import PressGate
from widgets.tuning.coach_panel import CoachPanel
from widgets.tuning.meter import Meter
from widgets.tuning.tone import ToneSwitch
from widgets.tuning.typed_panel import TypedPanel

_FRAME_MS = 25
_TALL_PX, _WIDE_PX = 440, 800
_NEXT = "Next"


class TuneView(QWidget):
    """Whoever shows it provides the one key, and the buttons that send `Waive` and `Automatic`.

    The key is offered to `take_enter` first, and otherwise sends `Accept`. `action` names its use.
    """

    action_changed = Signal(str)

    def __init__(self, send: Callable[[Reply], None]) -> None:
        super().__init__()
        self.action, self.gate = _NEXT, PressGate()
        self._send = send
        self._request: TuneRequest | None = None
        self._status: Status | None = None
        self._readings = self._turn = self._answered = -1
        self._complaint = ""
        self.meter, self.notice, self.plots = Meter(), Notice(), TunePlots()
        self.coach, self.typed, self.tone = CoachPanel(), TypedPanel(), ToneSwitch()
        self._coach_me = button("&Coach me", self._change_manner, name="coach")
        self._coach_me.setCheckable(True)
        self._coach_me.setToolTip("Be told where to set the tuner")
        self._by_marks = self._choice("By &marks", "by-marks", "Stop the slide at stated positions")
        self._hands_free = self._choice(
            "Read when &steady", "hands-free", "Take each reading once the level has settled"
        )
        self._again = button("", lambda: self._press(self._take), name="take-again")
        self._cancel = button("Cancel stroke", lambda: send(CancelStroke()), name="cancel-stroke")
        self.coach.restarted.connect(lambda: self._press(self._restart))
        controls = self._coach_me, self._by_marks, self._hands_free, self._again, self._cancel
        # A button that took the focus from a click would take the next Enter too.
        for each in (*controls, self.tone):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        panes, plots = row(), self.plots
        shares = (plots.strip, 5), (plots.overview, 5), (plots.polar, 2), (self.coach, 6)
        for pane, share in (*shares, (self.typed, 0)):
            panes.addWidget(pane, share)
        self.setLayout(layout := column(self.meter, self.notice, panes))
        layout.addLayout(row(*controls, None, self.tone))
        layout.setStretch(2, 1)
        layout.setSpacing(4)
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)

    def show_request(self, request: Request) -> None:
        assert isinstance(request, TuneRequest)
        if self._request is None or request.feed is not self._request.feed:
            self._request, self._turn, self._answered, self._complaint = request, -1, -1, ""
            self.coach.begin()
            self.typed.begin(request.typed, request.step.title)
            self._change_manner()
        self._status = None
        self._timer.start()
        self.refresh()

    def stop(self) -> None:
        self._timer.stop()

    def take_focus(self) -> bool:
        """Gives whether there is something to type."""
        return (not self.coach.isHidden() and self.coach.take_focus()) or self.typed.take_focus()

    def take_enter(self) -> bool:
        """Gives False where the press is one that ends the step."""
        request, status = self._request, self._status
        assert request is not None
        if status is None or self._answered == status.turn:
            self.gate.shown()
        elif self.typed.is_begun or (not status.is_done(request.step.goal) and self.take_focus()):
            # What has just been typed shows that the prompt was seen.
            if not self.take_focus():
                self._attempt(self._take)
            self.gate.shown()
        elif status.is_done(request.step.goal):
            return not self._admits()
        else:
            self._press(self._take)
        return True

    def refresh(self) -> None:
        """One frame."""
        request = self._request
        assert request is not None
        status, history = request.feed.status, request.feed.history
        readings = history.count
        if status is not self._status or readings != self._readings:
            self.meter.show_face(face_of(request, status, history.latest))
        if status is not self._status:
            self._status = status
            self._show_status(request, status)
        if readings != self._readings:
            self._readings = readings
            self.plots.draw_history(request)
        done = status.is_done(request.step.goal) and not self.typed.is_begun
        if (action := _NEXT if done else status.action) != self.action:
            self.action = action
            self.gate.shown()
            self.action_changed.emit(action)
        bar = self.meter.face.bar
        self.tone.sound(bar.now if bar else None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.meter.set_tall(self.height() >= _TALL_PX)
        if self._request is not None:
            self._arrange(self._request)

    def _choice(self, text: str, name: str, tip: str) -> QCheckBox:
        box = QCheckBox(text)
        box.setObjectName(name)
        box.setToolTip(tip)
        box.clicked.connect(lambda: self._change_manner())
        return box

    def _manner(self, request: TuneRequest) -> Manner:
        """The choices stay as they were left, from one step to the next."""
        can_coach = request.step.tuner is not None and not isinstance(request.step.goal, Extremes)
        coached = can_coach and self._coach_me.isChecked()
        self._coach_me.setVisible(can_coach)
        hands_free = self._hands_free.isChecked() and not (request.typed or request.simulated)
        return Manner(coached, self._by_marks.isChecked(), coached and hands_free)

    def _change_manner(self) -> None:
        request = self._request
        assert request is not None
        manner, status = self._manner(request), request.feed.status
        self.plots.begin(request, coached=manner.coached)
        self._arrange(request)
        self._status, self._readings = None, -1
        if manner != status.manner:
            self._answered = status.turn
            self._send(manner)

    def _arrange(self, request: TuneRequest) -> None:
        goal, coached, typed = request.step.goal, self._manner(request).coached, bool(request.typed)
        is_flatness, is_live = isinstance(goal, Flatness), not (typed or request.simulated)
        controls = len(request.step.tuner.controls) if request.step.tuner else 0
        crowded = coached and typed and self.width() < _WIDE_PX - 100 * (controls < 3)
        self.coach.setVisible(coached)
        self.typed.setVisible(typed)
        self.plots.strip.setVisible(not (typed or coached))
        self.plots.overview.setVisible(not crowded)
        self.plots.polar.setVisible(
            coached and is_flatness and not typed and self.width() >= _WIDE_PX
        )
        self._by_marks.setVisible(is_flatness and (is_live or (typed and not coached)))
        self._hands_free.setVisible(coached and is_live)
        self.tone.setVisible(not typed and not isinstance(goal, Extremes))

    def _show_status(self, request: TuneRequest, status: Status) -> None:
        goal = request.step.goal
        is_news = status.turn != self._turn
        if is_news:
            self._turn, self._complaint = status.turn, ""
        self._again.setText("Read &again" if isinstance(goal, Null) else "&Another stroke")
        self._again.setVisible(status.is_done(goal) and bool(status.action) and not request.typed)
        self._cancel.setVisible(status.under_way)
        refusal = self._complaint or status.refusal
        self.notice.say(refusal or status.prompt, "bad" if refusal else "info")
        if status.tuner is not None and status.manner.coached:
            note = "That is where it should be, by what was learnt before." * status.remembered
            fixed = request.simulated or bool(status.tuner.entry)
            note = "✓ Leave the tuner there." if status.reached else note
            self.coach.show_advice(status.tuner, status.advice, status.settings, note, fixed=fixed)
        self.plots.draw_status(goal, status)
        if is_news:
            self.gate.shown()
            if self.isVisible() and not self._complaint and self._has_the_keys():
                self.take_focus()

    def _has_the_keys(self) -> bool:
        """Not while something else is being typed, such as the reason for a waiver."""
        focused = self.window().focusWidget()
        return focused is None or self.isAncestorOf(focused) or not focused.inherits("QLineEdit")

    def _admits(self) -> bool:
        admitted = self.gate.admits()
        if not admitted and self._status is not None and not self._status.refusal:
            self.notice.say(f"Too quick to count. {self._status.prompt}".strip(), "warning")
        return admitted

    def _press(self, act: Callable[[TuneRequest, Status], None]) -> None:
        if self._admits():
            self._attempt(act)

    def _attempt(self, act: Callable[[TuneRequest, Status], None]) -> None:
        assert self._request is not None
        if self._status is not None:
            try:
                act(self._request, self._status)
            except InputError as error:
                self._complaint = str(error)
                self.notice.say(self._complaint, "bad")

    def _take(self, request: TuneRequest, status: Status) -> None:
        take = Take(status.turn, None, self.typed.readings())
        if status.tuner is not None and status.manner.coached and not status.under_way:
            take = replace(take, setting=self.coach.setting())
            if (highs := self.coach.highs()) != tuple(c.high for c in status.tuner.controls):
                self._send(RestartCoach(highs))
                take = replace(take, turn=take.turn + 1)
        self.typed.clear()
        self._answered = take.turn
        self._send(take)

    def _restart(self, request: TuneRequest, status: Status) -> None:
        self._send(RestartCoach(self.coach.highs()))
