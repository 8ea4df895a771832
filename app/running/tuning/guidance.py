"""The coach's part in a tuning step."""

from app.running.context import StepContext
from app.running.tuning.memory import Memory
from app.running.tuning.request import Feed, Manner
from core.errors import InputError
from core.procedure.goals import Extremes
from core.procedure.steps import Tune
from core.tuning.coach.coach import Advice, Coach, Setting, require_within_travel
from core.tuning.level import Level
from core.tuning.stroke import Stroke


class Guidance:
    def __init__(self, step: Tune, context: StepContext, feed: Feed) -> None:
        self._step, self._feed, self._memory = step, feed, Memory(step, context)
        self._coach: Coach | None = None
        self._is_told = False
        self.setting: Setting | None = None
        """Where the technician last said that the tuner was."""
        if step.tuner is not None and not isinstance(step.goal, Extremes):
            feed.update(tuner=self._memory.tuner())

    def offer(self, manner: Manner) -> None:
        if manner.coached and self._coach is None:
            self._begin(afresh=False)
        self._feed.update(manner=manner)

    def restart(self, highs: Setting) -> None:
        self._memory.correct_travel(highs)
        self._feed.update(tuner=self._memory.tuner())
        self._begin(afresh=True)

    def note(self, setting: Setting | None) -> None:
        """A reading or a stroke begins, with the tuner at a setting that may not be known."""
        self._feed.update(reached=False)
        self._is_told = False
        if setting is not None:
            if self._coach is None:
                self._begin(afresh=False)
            assert self._feed.status.tuner is not None
            require_within_travel(self._feed.status.tuner, setting)
            self.setting, self._is_told = setting, True

    def learn(self, reading: Level | Stroke) -> None:
        """From what was read at the setting last noted."""
        if not self._is_told or self._coach is None or self.setting is None:
            return
        if isinstance(reading, Level):
            self._coach.tell_null(self.setting, reading.value)
        else:
            self._coach.tell_stroke(self.setting, reading)
        if self._feed.status.meets(self._step.goal):
            self._feed.update(reached=True, advice=Advice.to_stay(self.setting), remembered=False)
        else:
            self._feed.update(advice=self._coach.advise(), remembered=False)

    def remember(self, setting: Setting | None) -> None:
        """The step is ending here."""
        if setting is not None:
            self._memory.keep_setting(setting)
        if self._feed.status.reached and self._coach and (lesson := self._coach.lesson()):
            self._memory.keep_lesson(lesson)

    def _begin(self, *, afresh: bool) -> None:
        tuner, goal = self._feed.status.tuner, self._step.goal
        if tuner is None or isinstance(goal, Extremes):
            raise InputError("This step has no tuner for the coach to learn.")
        lessons = (None, None) if afresh else self._memory.lessons()
        self._coach = Coach(tuner, self._step.drive.frequencies_hz[0], goal, *lessons)
        advice, last = self._coach.opening(), None if afresh else self._memory.setting()
        if last is not None:
            advice = Advice.to_stay(last)
        self._feed.update(advice=advice, remembered=advice is not None, reached=False)
