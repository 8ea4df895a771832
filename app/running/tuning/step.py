"""Carries out a `Tune` step, whoever turns the controls and however the readings come."""

import math
import time
from dataclasses import replace

from app.running.context import StepContext
from app.running.requests import Accept, Automatic, Reply, Waive
from app.running.tuning.detectors import Detectors
from app.running.tuning.guidance import Guidance
from app.running.tuning.nulling import Nulling
from app.running.tuning.operator import read_scales, set_tuner, tune_automatically
from app.running.tuning.request import CancelStroke, Feed, Manner, RestartCoach, Take, TuneRequest
from app.running.tuning.sliding import Sliding, UnfinishedError
from core.errors import InputError
from core.procedure.goals import Flatness, Null
from core.procedure.steps import Tune
from core.records.attempt import Tuning
from core.tuning.coach.coach import Setting
from core.tuning.detection import SettleWatcher
from core.tuning.level import Level
from core.tuning.tuners import mechanism_of

_SIMULATED_PERIOD_S, _TYPED_PERIOD_S = 0.005, 0.25
"""A real instrument sets its own pace, but a virtual one would take a whole core."""
_TUNER_DWELL_S, _SLIDE_DWELL_S = 3.0, 1.5
"""A hand that goes from one of a tuner's controls to the next must not be taken to have done."""


def run_tuning(step: Tune, context: StepContext) -> tuple[Tuning, str]:
    """Gives the tuning reached, and the reason for a waiver: "" where the target was met."""
    simulated = context.bench.hands is not None
    return _TuningStep(_as_simulated(step) if simulated else step, context).run()


def _as_simulated(step: Tune) -> Tune:
    """A simulated bench has its own tuners and slides, whichever entries were picked for them."""
    goal, tuner = step.goal, step.tuner
    if not isinstance(goal, Null):
        goal = replace(goal, slide=replace(goal.slide, scale=None))
    if tuner and tuner.typical and mechanism_of(tuner, "") != mechanism_of(tuner.typical, ""):
        tuner = tuner.typical
    return replace(step, goal=goal, tuner=tuner)


class _TuningStep:
    def __init__(self, step: Tune, context: StepContext) -> None:
        self._step, self._context, self._channel = step, context, context.channel
        self._hands, self._feed = context.bench.hands, Feed()
        self._detectors = detectors = Detectors(step, context)
        self._guidance = Guidance(step, context, self._feed)
        task = Nulling if isinstance(step.goal, Null) else Sliding
        self._task = task(step, context, detectors, self._guidance, self._feed)
        self._typed = tuple(context.bench.roles[role] for role in detectors.typed)
        self._settle = SettleWatcher(
            step.goal.target / 5 if isinstance(step.goal, Flatness) else 0.03
        )

    def run(self) -> tuple[Tuning, str]:
        self._detectors.measure_floors()
        self._feed.update(**self._task.asking())
        simulated = self._hands is not None
        self._channel.post(TuneRequest(self._step, self._feed, self._typed, simulated))
        while True:
            reply = self._listen()
            if isinstance(reply, Take) and reply.turn != self._feed.status.turn:
                continue
            if isinstance(reply, Automatic) and self._hands is not None and not self._typed:
                tuning = tune_automatically(self._step, self._detectors, self._hands, self._feed)
                return self._with_settings(tuning, None), ""
            refusal = ""
            try:
                if (outcome := self._act(reply)) is not None:
                    return outcome
            except UnfinishedError:
                pass
            except InputError as error:
                refusal = str(error)
            self._settle.restart()
            turn = self._feed.status.turn + 1
            self._feed.update(**self._task.asking(), refusal=refusal, turn=turn, settling_s=None)

    def _listen(self) -> Reply:
        """Stream readings until a reply comes."""
        period_s = _SIMULATED_PERIOD_S if self._hands is not None else 0.0
        wait_s = 0.0
        while (reply := self._channel.poll(wait_s)) is None:
            began_s = time.perf_counter()
            if self._typed:
                self._context.watch()
                wait_s = _TYPED_PERIOD_S
            elif take := self._once_settled(self._task.stream(), began_s):
                return take
            else:
                wait_s = max(0.0, began_s + period_s - time.perf_counter())
        return reply

    def _once_settled(self, level: Level, time_s: float) -> Take | None:
        """Never what ends the step: that needs a press."""
        status = self._feed.status
        wanted = status.manner.hands_free and status.manner.coached and not status.reached
        if not wanted or status.advice is None:
            return None
        still_s = self._settle.add(time_s, level.value) if level.alive else None
        dwell_s = _SLIDE_DWELL_S if status.under_way else _TUNER_DWELL_S
        left_s = None if still_s is None else math.ceil(dwell_s - still_s)
        if left_s is not None and left_s <= 0:
            return Take(status.turn, status.advice.setting)
        if left_s != status.settling_s:
            self._feed.update(settling_s=left_s)
        return None

    def _act(self, reply: Reply) -> tuple[Tuning, str] | None:
        match reply:
            case Accept():
                return self._finish("")
            case Waive(reason):
                if not reason.strip():
                    raise InputError("A waiver needs a reason, which goes on the record.")
                return self._finish(reason.strip())
            case Automatic():
                raise InputError("The automatic operator can only tune a simulated bench.")
            case Take(_, setting, typed):
                if not self._feed.status.under_way:
                    self._guidance.note(setting)
                    if setting and self._hands is not None and self._step.tuner is not None:
                        set_tuner(self._hands, self._step.tuner, setting)
                self._task.take(typed)
            case Manner():
                self._guidance.offer(reply)
                self._task.cancel()
            case RestartCoach(highs):
                self._guidance.restart(highs)
                self._task.cancel()
            case CancelStroke():
                self._task.cancel()
        return None

    def _finish(self, waiver: str) -> tuple[Tuning, str]:
        tuning, met = self._task.finish(waived=bool(waiver))
        tuning = self._with_settings(tuning, self._guidance.setting)
        self._guidance.remember(tuple(tuning.settings.values()) or self._guidance.setting)
        return tuning, "" if met else waiver

    def _with_settings(self, tuning: Tuning, told: Setting | None) -> Tuning:
        """A setting that was touched up by hand afterwards is a good start, but no record."""
        tuner = self._step.tuner
        if tuner is not None and self._hands is not None:
            told = read_scales(self._hands, tuner)
        elif tuner is None or told is None or not self._feed.status.reached:
            return tuning
        keys = [control.key for control in tuner.controls]
        return tuning.model_copy(update={"settings": dict(zip(keys, told, strict=True))})
