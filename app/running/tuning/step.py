"""Carries out a `Tune` step, whoever turns the controls and however the readings come."""

import time

from app.running.context import StepContext
from app.running.requests import Accept, Automatic, Reply, Waive
from app.running.tuning import memory
from app.running.tuning.detectors import Detectors
from app.running.tuning.guidance import Guidance
from app.running.tuning.nulling import Nulling
from app.running.tuning.operator import read_scales, set_tuner, tune_automatically
from app.running.tuning.request import Feed, RestartCoach, Trial, TuneRequest
from app.running.tuning.sliding import Sliding, UnfinishedError
from core.errors import InputError
from core.procedure.goals import Null
from core.procedure.steps import Tune
from core.records.attempt import Tuning

_SIMULATED_PERIOD_S, _TYPED_PERIOD_S = 0.005, 0.25
"""A real instrument sets its own pace, but a virtual one would take a whole core."""


def run_tuning(step: Tune, context: StepContext) -> tuple[Tuning, str]:
    """Gives the tuning reached, and the reason for a waiver: "" where the target was met."""
    return _TuningStep(step, context).run()


class _TuningStep:
    def __init__(self, step: Tune, context: StepContext) -> None:
        self._step, self._context, self._channel = step, context, context.channel
        self._hands, self._feed = context.bench.hands, Feed()
        self._detectors = detectors = Detectors(step, context)
        self._guidance = Guidance(step, context, self._feed)
        task = Nulling if isinstance(step.goal, Null) else Sliding
        self._task = task(step, context, detectors, self._guidance, self._feed)
        self._typed = bool(detectors.typed)

    def run(self) -> tuple[Tuning, str]:
        self._detectors.measure_floors()
        reply = Accept() if self._typed else self._listen(post=True)
        while True:
            if isinstance(reply, Automatic) and self._hands is not None and not self._typed:
                tuning = tune_automatically(self._step, self._detectors, self._hands, self._feed)
                return self._with_settings(tuning), ""
            self._feed.update(refusal="")
            try:
                if (outcome := self._act(reply)) is not None:
                    return outcome
            except UnfinishedError:
                pass
            except InputError as error:
                self._feed.update(refusal=str(error))
            # Typing puts other requests in this one's place.
            reply = self._listen(post=self._typed and not isinstance(reply, Automatic))

    def _listen(self, *, post: bool) -> Reply:
        """Stream readings until a reply comes."""
        simulated = self._hands is not None
        if post:
            self._channel.post(TuneRequest(self._step, self._feed, self._typed, simulated))
        period_s = _SIMULATED_PERIOD_S if simulated else 0.0
        wait_s = 0.0
        while (reply := self._channel.poll(wait_s)) is None:
            began_s = time.perf_counter()
            if self._typed:
                self._context.watch()
                wait_s = _TYPED_PERIOD_S
            else:
                self._task.stream()
                wait_s = max(0.0, began_s + period_s - time.perf_counter())
        return reply

    def _act(self, reply: Reply) -> tuple[Tuning, str] | None:
        match reply:
            case Accept():
                # Readings just typed for the coach need not be typed again.
                if self._typed and not self._guidance.reached_target:
                    self._task.type_in()
                return self._with_settings(self._task.finish(waived=False)[0]), ""
            case Waive(reason):
                if not reason.strip():
                    raise InputError("A waiver needs a reason, which goes on the record.")
                tuning, met = self._task.finish(waived=True)
                return self._with_settings(tuning), "" if met else reason.strip()
            case Automatic():
                raise InputError("The automatic operator can only tune a simulated bench.")
            case Trial(setting):
                self._guidance.note(setting)
                if self._hands is not None and self._step.tuner is not None:
                    set_tuner(self._hands, self._step.tuner, setting)
                self._task.trial()
            case RestartCoach(highs):
                self._guidance.restart(highs)
            case _:
                self._task.handle(reply)
        return None

    def _with_settings(self, tuning: Tuning) -> Tuning:
        tuner = self._step.tuner
        if tuner is None:
            return tuning
        setting = read_scales(self._hands, tuner) if self._hands else self._guidance.setting
        if setting is None:
            return tuning
        memory.remember_setting(self._step, self._context, setting)
        # A setting that was touched up by hand afterwards is a good start, but no record.
        if self._hands is None and not self._guidance.reached_target:
            return tuning
        keys = [control.key for control in tuner.controls]
        return tuning.model_copy(update={"settings": dict(zip(keys, setting, strict=True))})
