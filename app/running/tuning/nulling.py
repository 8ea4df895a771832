"""A technician's search for a null."""

import math
import time
from collections import deque
from collections.abc import Mapping

from app.running.context import StepContext
from app.running.tuning import evidence
from app.running.tuning.detectors import Detectors
from app.running.tuning.guidance import Guidance
from app.running.tuning.operator import read_scales
from app.running.tuning.request import Feed
from core.errors import InputError
from core.procedure.goals import Null
from core.procedure.steps import Tune
from core.records.attempt import Tuning
from core.tuning.level import Level
from core.tuning.null import Depth, null_depth

_TREND_S, _TREND_STEPS = 1.0, 4


class Nulling:
    """A method that cannot do what is asked raises `InputError`, and the tuning goes on."""

    def __init__(
        self, step: Tune, context: StepContext, detectors: Detectors, guidance: Guidance, feed: Feed
    ) -> None:
        assert isinstance(step.goal, Null)
        self._step, self._goal, self._hands = step, step.goal, context.bench.hands
        self._detectors, self._guidance, self._feed = detectors, guidance, feed
        self._by_hand = context.guard.by_hand
        self._began_s = time.perf_counter()
        self._lately: deque[tuple[float, float | None]] = deque(maxlen=_TREND_STEPS)
        self._typed: Level | None = None

    def asking(self) -> dict[str, object]:
        """The part of the status that says what comes next."""
        status, prompt = self._feed.status, ""
        if self._detectors.typed and not status.meets(self._goal):
            prompt = status.about_the_tuner if status.manner.coached else "Tune"
            proof = "" if self._step.reference else " It should change when you move a control."
            prompt += f", and type the reading.{proof}"
        elif status.manner.coached and status.advice is None and self._hands is None:
            prompt = f"{status.about_the_tuner}, and press Enter."
        wanted = self._detectors.typed or status.manner.coached
        return {"action": "Take reading" if wanted else "", "prompt": prompt}

    def stream(self) -> Level:
        met_before, level = self._feed.status.meets(self._goal), self._detectors.fast()
        if self.show(level).meets(self._goal) and not met_before:
            self._feed.update(refusal="")
        if self._hands is not None and self._step.tuner is not None:
            self._feed.update(settings=read_scales(self._hands, self._step.tuner))
        return level

    def show(self, level: Level) -> Depth:
        depth, best = null_depth(level, self._goal), self._feed.status.best
        time_s = time.perf_counter() - self._began_s
        if depth.decibels is not None:
            self._feed.history.add(time_s, depth.decibels)
            best = max(depth.decibels, -math.inf if best is None else best)
        if not self._lately or time_s - self._lately[-1][0] > _TREND_S / _TREND_STEPS:
            self._lately.append((time_s, depth.decibels))
        previous = self._feed.status.depth if self._detectors.typed else None
        before = previous.decibels if previous else self._lately[0][1]
        self._feed.update(alive=level.alive, depth=depth, best=best, previous=before)
        return depth

    def take(self, typed: Mapping[str, float]) -> None:
        level = self._detectors.settled("" if typed else "trial", typed)
        try:
            evidence.require_null_signal(level, typed=bool(typed))
        except InputError:
            # The reading before is no longer the last on the record, so it cannot end the step.
            self._typed = None
            self._feed.update(depth=None, alive=None)
            raise
        self._typed, depth = level, self.show(level)
        self._feed.update(depths_db=(*self._feed.status.depths_db, depth.decibels))
        self._guidance.learn(level)

    def cancel(self) -> None:
        """A null has no strokes."""

    def finish(self, *, waived: bool) -> tuple[Tuning, bool]:
        """Gives the tuning, and whether it meets the target."""
        if self._detectors.typed:
            if (level := self._typed) is None:
                raise InputError("There is no reading yet. Type one first.")
        else:
            if not self._step.reference and not self._by_hand:
                # The only proof of a signal is its height above a floor, which may have drifted.
                self._detectors.measure_floors()
            both = self._detectors.settled(), self._detectors.settled()
            level = max(both, key=lambda each: (not each.alive, each.value))
            self.show(level)
        evidence.require_null_signal(level, typed=bool(self._detectors.typed))
        depth = null_depth(level, self._goal)
        met = depth.meets(self._goal)
        if self._detectors.typed:
            tuning = evidence.numbered_null_tuning(self._goal, depth, self._feed.status.depths_db)
        else:
            tuning = evidence.null_tuning(
                self._goal, depth, "Time (s)", *self._feed.history.whole()
            )
        if not met and not waived:
            shortfall = evidence.null_shortfall(self._goal, depth)
            raise InputError(f"{shortfall} {evidence.likely_slip(self._step, tuning)}".strip())
        return tuning, met
