"""A technician's search for a null."""

import math
import time
from collections import deque

from app.running.context import StepContext
from app.running.requests import Reply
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
        self._typed_db: list[float] = []

    def stream(self) -> None:
        met_before = self._feed.status.meets(self._goal)
        if self.show(self._detectors.fast()).meets(self._goal) and not met_before:
            self._feed.update(refusal="")
        if self._hands is not None and self._step.tuner is not None:
            self._feed.update(settings=read_scales(self._hands, self._step.tuner))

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

    def type_in(self) -> None:
        proof = "" if self._step.reference else " Check that it rises when you move a control."
        prompt = f"Aim for {self._goal.target_db:g} dB, and type the reading at the null.{proof}"
        self._read_typed(f"{self._step.instruction}\n{prompt}")

    def trial(self) -> None:
        if self._detectors.typed:
            level = self._read_typed("Type the reading at this setting.")
        else:
            self.show(level := self._detectors.settled("trial"))
        self._require_signal(level)
        self._guidance.learn(level)

    def handle(self, reply: Reply) -> None:
        """A null has no strokes."""

    def finish(self, *, waived: bool) -> tuple[Tuning, bool]:
        """Gives the tuning, and whether it meets the target."""
        if self._detectors.typed:
            assert self._typed is not None
            level = self._typed
        else:
            if not self._step.reference and not self._by_hand:
                # The only proof of a signal is its height above a floor, which may have drifted.
                self._detectors.measure_floors()
            both = self._detectors.settled(), self._detectors.settled()
            level = max(both, key=lambda each: (not each.alive, each.value))
            self.show(level)
        self._require_signal(level)
        depth = null_depth(level, self._goal)
        met = depth.meets(self._goal)
        if self._detectors.typed:
            tuning = evidence.numbered_null_tuning(self._goal, depth, self._typed_db)
        else:
            tuning = evidence.null_tuning(
                self._goal, depth, "Time (s)", *self._feed.history.whole()
            )
        if not met and not waived:
            shortfall = evidence.null_shortfall(self._goal, depth)
            raise InputError(f"{shortfall} {evidence.likely_slip(self._step, tuning)}".strip())
        return tuning, met

    def _read_typed(self, instruction: str) -> Level:
        (self._typed,) = self._detectors.ask(instruction, [""])
        if (decibels := self.show(self._typed).decibels) is not None:
            self._typed_db.append(decibels)
        return self._typed

    def _require_signal(self, level: Level) -> None:
        if self._detectors.typed and level.margin <= 0:
            raise InputError(
                "A reading of zero shows neither a depth nor a signal. Use a more sensitive range, "
                "or type the least that this range can show."
            )
        if not level.alive:
            alone = level.reference_alive is None
            raise InputError(evidence.NULL_OR_NO_SIGNAL if alone else evidence.NO_SIGNAL)
