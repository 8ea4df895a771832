"""The view of a tuning step. It polls the step's feed, and never waits on a reading."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from app.running.requests import Reply, Request
from app.running.tuning.request import (
    CancelStroke,
    MarkStroke,
    RestartCoach,
    Status,
    StepStroke,
    Trial,
    TuneRequest,
)
from app.wizards.tune_face import face_of
from core.procedure.goals import Extremes, Flatness, Null
from core.tuning.history import RECENT_S
from core.tuning.stroke import MARKS, Stroke
from widgets.controls import Notice, Tone, button, column, label, row
from widgets.tuning.charts import Chart, PolarPlot
from widgets.tuning.coach_panel import CoachPanel
from widgets.tuning.meter import Meter
from widgets.tuning.tone import ToneSwitch

_FRAME_MS = 25


class TuneView(QWidget):
    """Whoever shows it provides the buttons that send `Accept`, `Waive` and `Automatic`."""

    def __init__(self, send: Callable[[Reply], None]) -> None:
        super().__init__()
        self._request: TuneRequest | None = None
        self._status: Status | None = None
        self._stroke: Stroke | None = None
        self._readings = -1
        self.meter, self.notice, self.coach = Meter(), Notice(), CoachPanel()
        self.strip, self.overview, self.polar = Chart(), Chart(), PolarPlot()
        self.tone, self._hint = ToneSwitch(), label(look="muted")
        self._mark = button("", lambda: send(MarkStroke()), name="mark-stroke")
        self._step = button("", lambda: send(StepStroke()), name="step-stroke")
        self._cancel = button("Cancel stroke", lambda: send(CancelStroke()), name="cancel-stroke")
        self._coach_me = button("&Coach me", self._arrange, name="coach")
        self._coach_me.setCheckable(True)
        self._coach_me.setToolTip("Type the scales' readings, and be told where to set them")
        self.coach.tried.connect(lambda setting: send(Trial(setting)))
        self.coach.restarted.connect(lambda highs: send(RestartCoach(highs)))
        # A button that took the focus from a click would take the next Enter too.
        for each in (self._mark, self._step, self._cancel, self._coach_me, self.tone):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        panes = row()
        for pane in (self.strip, self.polar, self.overview, self.coach):
            panes.addWidget(pane, 1)
        buttons = row(self._coach_me, self._mark, self._step, self._cancel, self._hint, None)
        buttons.addWidget(self.tone)
        layout = column(self.meter, self.notice)
        layout.addLayout(panes, 1)
        layout.addLayout(buttons)
        self.setLayout(layout)
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)

    def show_request(self, request: Request) -> None:
        assert isinstance(request, TuneRequest)
        is_new = self._request is None or request.feed is not self._request.feed
        self._request, self._status = request, None
        if is_new:
            self._begin(request)
        self._arrange()
        self._timer.start()
        self.refresh()

    def stop(self) -> None:
        self._timer.stop()

    def refresh(self) -> None:
        """One frame."""
        request = self._request
        assert request is not None
        status, history = request.feed.status, request.feed.history
        readings = history.count
        if status is not self._status or readings != self._readings:
            self.meter.show_face(face_of(request.step, status, history.latest))
        if status is not self._status:
            self._status = status
            self._show_status(request, status)
        if readings != self._readings:
            self._readings = readings
            self._draw_history(request)
        bar = self.meter.face.bar
        self.tone.sound(bar.now if bar else None)

    def _begin(self, request: TuneRequest) -> None:
        goal = request.step.goal
        self._stroke = None
        self.coach.begin(moves_tuner=request.simulated)
        if isinstance(goal, Null):
            self.strip.begin("Last 20 s", "Null depth (dB)", 10.0, goal.target_db)
            across = "Setting" if request.typed else "Whole tuning (minutes)"
            self.overview.begin(across, "Null depth (dB)", 10.0, goal.target_db)
        elif isinstance(goal, Flatness):
            self.strip.begin("Last 20 s", "Level (dB)", 5 * goal.target, None)
            self.overview.begin("Last stroke", "About the mean (%)", 100 * goal.target, None)
            self.polar.begin(goal.target)
            self.polar.draw(())
        else:
            self.strip.begin("Last 20 s", "Level (dB)", 0.02, None)
            self.overview.begin("Last stroke", "Level (dB)", 0.02, None)
        self.tone.setVisible(not request.typed and not isinstance(goal, Extremes))

    def _arrange(self) -> None:
        request = self._request
        assert request is not None
        goal = request.step.goal
        can_coach = request.step.tuner is not None and not isinstance(goal, Extremes)
        coaching = can_coach and self._coach_me.isChecked()
        self._coach_me.setVisible(can_coach)
        self.coach.setVisible(coaching)
        self.polar.setVisible(coaching and isinstance(goal, Flatness))
        self.strip.setVisible(not request.typed and self.polar.isHidden())
        self.overview.setVisible(not coaching or (request.typed and isinstance(goal, Null)))
        self._status, self._readings = None, -1
        if coaching:
            self.coach.entries[0].setFocus()

    def _show_status(self, request: TuneRequest, status: Status) -> None:
        goal = request.step.goal
        marked = not (isinstance(goal, Null) or request.typed or request.simulated)
        stepping = status.mark_mm is not None
        self._mark.setVisible(marked and not stepping)
        self._step.setVisible(marked and isinstance(goal, Flatness) and not status.marking)
        self._cancel.setVisible(marked and (stepping or status.marking))
        self._mark.setText("End &stroke" if status.marking else "Start &stroke")
        self._step.setText("At the &mark" if stepping else "Step through &marks")
        self._hint.setText(_hint(request, status))
        self.notice.say(*_message(request, status))
        self.coach.takes_enter = not (stepping or status.marking or status.meets(goal))
        if status.tuner is not None and not self.coach.isHidden():
            self.coach.show_advice(
                status.tuner,
                status.advice,
                status.remembered,
                status.settings,
                met=status.meets(goal),
            )
        if status.stroke is not None and status.stroke is not self._stroke:
            self._stroke = status.stroke
            self._draw_stroke(status.stroke, in_percent=isinstance(goal, Flatness))
            self.polar.draw(status.walk)

    def _draw_history(self, request: TuneRequest) -> None:
        history = request.feed.history
        if not self.strip.isHidden():
            times_s, values = history.recent()
            self.strip.draw(times_s - history.latest_s, values, (-RECENT_S, 0.0))
        if not isinstance(request.step.goal, Null) or self.overview.isHidden():
            return
        times_s, depths_db = history.whole()
        if request.typed:
            # Each typed reading has a bucket to itself, as both its least and its greatest.
            depths_db = depths_db[::2]
            numbers = np.arange(1.0, len(depths_db) + 1)
            self.overview.draw(numbers, depths_db, (0.0, max(8.0, len(numbers) + 1)), dots=True)
        else:
            minutes = 2.0 ** math.ceil(math.log2(max(history.latest_s / 60, 1.0)))
            self.overview.draw(times_s / 60, depths_db, (0.0, minutes))

    def _draw_stroke(self, stroke: Stroke, *, in_percent: bool) -> None:
        x, levels = np.array(stroke.trace).T
        y = 100 * (levels / stroke.mean - 1) if in_percent else 10 * np.log10(levels)
        across = "Last stroke (readings)" if stroke.ripple is None else "Last stroke (mm)"
        self.overview.set_labels(across, "About the mean (%)" if in_percent else "Level (dB)")
        self.overview.draw(x, y, (float(x[0]), float(x[-1])), dots=len(x) <= 2 * MARKS)


def _hint(request: TuneRequest, status: Status) -> str:
    goal = request.step.goal
    if request.typed:
        return "" if status.meets(goal) else "Press Enter to type new readings."
    if isinstance(goal, Null) or status.marking or status.mark_mm is not None:
        return ""
    return f"A whole stroke is {goal.slide.half_wavelength_mm:.1f} mm."


def _message(request: TuneRequest, status: Status) -> tuple[str, Tone]:
    goal = request.step.goal
    if status.refusal:
        return status.refusal, "bad"
    if isinstance(goal, Null):
        return "", "info"
    name = f"the {goal.slide.label.lower()}"
    if status.mark_mm is not None:
        return f"Set {name} to {status.mark_mm:g} mm, then press Enter.", "info"
    if status.marking:
        stroke = f"{name} over at least {goal.slide.half_wavelength_mm:.1f} mm"
        return f"Move {stroke}, touching nothing else, then press Enter.", "info"
    return status.prompt, "info"
