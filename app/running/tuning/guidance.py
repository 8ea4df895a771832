"""The coach's part in a tuning step."""

from app.running.context import StepContext
from app.running.tuning import memory
from app.running.tuning.request import Feed
from core.errors import InputError
from core.procedure.goals import Extremes
from core.procedure.steps import Tune
from core.tuning.coach.coach import Coach, require_within_travel
from core.tuning.level import Level
from core.tuning.search import Setting
from core.tuning.stroke import Stroke


class Guidance:
    def __init__(self, step: Tune, context: StepContext, feed: Feed) -> None:
        self._step, self._context, self._feed = step, context, feed
        self._coach: Coach | None = None
        self.setting: Setting | None = None
        """Where the technician last said that the tuner was."""
        self.reached_target = False
        """Whether the reading at that setting met the target."""
        if step.tuner is not None:
            tuner = memory.recall_travel(step.tuner, context)
            feed.update(tuner=tuner, remembered=memory.recall_setting(step, context))

    def restart(self, highs: Setting) -> None:
        tuner = self._step.tuner
        assert tuner is not None
        for control, high in zip(tuner.controls, highs, strict=True):
            if not high > control.low:
                raise InputError(f"{control.label} must travel beyond {control.low:g}.")
        if self._context.bench.hands is None:
            memory.remember_travel(tuner, self._context, highs)
        self._coach = None
        self._feed.update(tuner=memory.recall_travel(tuner, self._context), advice=None, walk=())

    def note(self, setting: Setting) -> None:
        tuner = self._feed.status.tuner
        if tuner is None or isinstance(self._step.goal, Extremes):
            raise InputError("This step has no tuner for the coach to learn.")
        require_within_travel(tuner, setting)
        self.setting, self.reached_target = setting, False

    def learn(self, reading: Level | Stroke) -> None:
        """From a reading taken at the setting last noted."""
        tuner, goal = self._feed.status.tuner, self._step.goal
        assert tuner is not None
        assert self.setting is not None
        assert not isinstance(goal, Extremes)
        if self._coach is None:
            self._coach = Coach(tuner, self._step.drive.frequencies_hz[0], goal)
        if isinstance(reading, Level):
            self._coach.tell_null(self.setting, reading.value)
        else:
            self._coach.tell_stroke(self.setting, reading)
        self.reached_target = self._feed.status.meets(goal)
        self._feed.update(advice=self._coach.advise())
