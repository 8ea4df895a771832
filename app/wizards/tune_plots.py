"""The plots of a tuning step: what each shows for each goal, and what an empty one waits for."""

import math

import numpy as np

from app.running.tuning.request import Status, TuneRequest
from core.procedure.goals import Flatness, Goal, Null
from core.tuning.history import RECENT_S
from core.tuning.stroke import MARKS, Floats, Stroke
from widgets.tuning.charts import EARLIER, Chart, PolarPlot

_ALONG, _STROKE = "Stroke (%)", (0.0, 100.0)
_SETTINGS = 8.0


class TunePlots:
    def __init__(self) -> None:
        self.strip, self.overview, self.polar = Chart(), Chart(), PolarPlot()
        self._drawn: object = None
        self._by_setting = False

    def begin(self, request: TuneRequest, *, coached: bool) -> None:
        goal, self._drawn = request.step.goal, None
        self._by_setting = coached or bool(request.typed)
        signal = "Waiting for a signal"
        if isinstance(goal, Null):
            band, name = (goal.target_db, math.inf), "Depth (dB)"
            self.strip.begin("Last 20 s", name, 10.0, signal, band)
            across = "Setting" if self._by_setting else "Whole tuning (minutes)"
            waiting = "Each reading that you take will appear here" if self._by_setting else signal
            x_range = (0.0, _SETTINGS if self._by_setting else 1.0)
            self.overview.begin(across, name, 10.0, waiting, band, x_range)
            return
        waiting = f"Waiting for a stroke of the {goal.slide.label.lower()}"
        if isinstance(goal, Flatness):
            half = 50 * goal.target
            self.strip.begin("Last 20 s", "Level (dB)", 5 * goal.target, signal)
            self.overview.begin(_ALONG, "Ripple (%)", 3 * half, waiting, (-half, half), _STROKE)
            self.polar.begin(goal.target)
        else:
            self.strip.begin("Last 20 s", "Level (dB)", 0.02, signal)
            self.overview.begin(_ALONG, "Level (dB)", 0.02, waiting, None, _STROKE)

    def draw_history(self, request: TuneRequest) -> None:
        history = request.feed.history
        if not self.strip.isHidden():
            times_s, values = history.recent()
            self.strip.draw(times_s - history.latest_s, values, (-RECENT_S, 0.0))
        if isinstance(request.step.goal, Null) and not self._by_setting:
            times_s, depths_db = history.whole()
            minutes = 2.0 ** math.ceil(math.log2(max(history.latest_s / 60, 1.0)))
            self.overview.draw(times_s / 60, depths_db, (0.0, minutes))

    def draw_status(self, goal: Goal, status: Status) -> None:
        shown = status.depths_db if isinstance(goal, Null) else status.strokes
        if shown is self._drawn:
            return
        self._drawn = shown
        if isinstance(goal, Null):
            if self._by_setting:
                points = np.arange(1.0, len(shown) + 1), np.array(status.depths_db)
                self.overview.draw(
                    *points, (0.0, max(_SETTINGS, len(shown) + 1)), still=True, dots=points
                )
            return
        self.polar.draw([stroke.ripple.of_level for stroke in status.strokes if stroke.ripple])
        drawn = [
            _curves(stroke, goal.slide.half_wavelength_mm, in_percent=isinstance(goal, Flatness))
            for stroke in reversed(status.strokes[-1 - EARLIER :])
        ]
        if drawn:
            (line, dots), earlier = drawn[0], [line for line, _ in drawn[1:]]
            self.overview.draw(*line, _STROKE, still=True, dots=dots, earlier=earlier)


def _curves(
    stroke: Stroke, half_wavelength_mm: float, *, in_percent: bool
) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats] | None]:
    """A line, and dots where the readings are few. Typed extremes have no place on the stroke, so
    they are drawn as the two levels between which it lay."""

    def height(levels: Floats) -> Floats:
        return 100 * (levels / stroke.mean - 1) if in_percent else 10 * np.log10(levels)

    x, levels = np.array(stroke.trace).T
    if len(x) == 2:
        return (np.array([0.0, 100.0] * 2), height(np.repeat(levels, 2))), None
    if stroke.slope is None:
        x, levels = _while_moving(x, levels)
    along = 100 * (x - x[0]) / (x[-1] - x[0])
    if stroke.ripple is None or len(x) >= MARKS:
        points = along, height(levels)
        return points, points if len(x) <= 2 * MARKS else None
    turns = np.linspace(0, 1, 49)
    swing = (stroke.ripple.of_level.conjugate() * np.exp(1j * math.tau * turns)).real / 2
    line = 100 * turns, height(stroke.mean * (1 + swing))
    return line, (100 * x / half_wavelength_mm, height(levels))


def _while_moving(x: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """A free stroke without the waits at its ends, so that one stroke lies over the next."""
    left, came = (np.abs(levels - end) > 0.1 * np.ptp(levels) for end in (levels[0], levels[-1]))
    first, last = max(int(left.argmax()) - 1, 0), len(x) + 1 - int(came[::-1].argmax())
    return (x[first:last], levels[first:last]) if last - first > 2 * MARKS else (x, levels)
