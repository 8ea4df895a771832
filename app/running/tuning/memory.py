"""What a station remembers of a tuner: its travel, its law, and where each tuning ended."""

from contextlib import suppress
from dataclasses import replace

from pydantic import ValidationError

from app.running.context import StepContext
from app.store.settings import Settings
from core.errors import InputError
from core.procedure.goals import Tuner
from core.procedure.steps import Tune
from core.quantities.display import format_frequency
from core.records.equipment import Equipment
from core.tuning.coach.coach import Setting, require_within_travel
from core.tuning.coach.lesson import Lesson, nearest, scales_of
from core.tuning.tuners import picked_tuner, standard_tuner

_MOST_LESSONS = 32


class Memory:
    """For one step. The law goes with the tuner's entry in the register, from bench to bench."""

    def __init__(self, step: Tune, context: StepContext) -> None:
        self._step, self._settings = step, context.settings
        self._frequency_hz = step.drive.frequencies_hz[0]
        key, entry = (step.tuner.key, step.tuner.entry) if step.tuner else ("", "")
        bench = f"bench/{context.bench.setup.name}"
        # Each seed makes a simulated bench of other parts.
        world = "" if context.seed is None else f"/seed {context.seed}"
        self._is_described = bool(entry) or context.bench.hands is not None
        self._travel = f"{bench}/travel/{key}"
        self._law = (_law_key(entry) if entry else f"{bench}/tuning/{key}/lessons") + world
        # One tuner may serve several tunings, and a step's key changes with the frequency's place.
        place = "/".join(filter(None, (bench, "tuning", key, entry, step.title))) + world
        self._place, self._setting = f"{place}/lessons", f"{place}/{self._frequency_hz:.0f} Hz"

    def tuner(self) -> Tuner:
        """Without an entry, a procedure describes a typical tuner; this is the one on the bench."""
        tuner = self._step.tuner
        assert tuner is not None
        highs = None if self._is_described else self._settings.get(self._travel)
        if not highs or len(highs) != len(tuner.controls):
            return tuner
        pairs = zip(tuner.controls, highs, strict=True)
        controls = (control.model_copy(update={"high": float(high)}) for control, high in pairs)
        return replace(tuner, controls=tuple(controls))

    def correct_travel(self, highs: Setting) -> None:
        for control, high in zip(self.tuner().controls, highs, strict=True):
            if not high > control.low:
                raise InputError(f"{control.label} must travel beyond {control.low:g}.")
        if not self._is_described:
            self._settings.put(self._travel, list(highs))

    def setting(self) -> Setting | None:
        """Where this step last ended at this very frequency, if the tuner can still go there."""
        with suppress(InputError, TypeError, ValueError):
            setting = tuple(map(float, self._settings.get(self._setting)))
            require_within_travel(self.tuner(), setting)
            return setting
        return None

    def keep_setting(self, setting: Setting) -> None:
        self._settings.put(self._setting, list(setting))

    def lessons(self) -> tuple[Lesson | None, Lesson | None]:
        """The nearest in frequency: from any step, and from this one."""
        law, place = (
            nearest(_lessons(self._settings, name), self.tuner(), self._frequency_hz)
            for name in (self._law, self._place)
        )
        return law, place

    def keep_lesson(self, lesson: Lesson) -> None:
        for name in (self._law, self._place):
            others = [
                each
                for each in _lessons(self._settings, name)
                if each.frequency_hz != lesson.frequency_hz
            ]
            lessons = [*others, lesson][-_MOST_LESSONS:]
            self._settings.put(name, [each.model_dump() for each in lessons])


def learnt_of(settings: Settings, entry: Equipment) -> str:
    """A sentence on what is kept with a tuner's entry."""
    scales = scales_of(picked_tuner(standard_tuner("", ""), entry))
    lessons = _lessons(settings, _law_key(entry.id))
    known = sorted(each.frequency_hz for each in lessons if each.scales == scales)
    if not known:
        return "The coach has not learnt this tuner yet."
    where = f"at {format_frequency(known[0])}"
    if len(known) > 1:
        low, high = format_frequency(known[0]), format_frequency(known[-1])
        where = f"at {len(known)} frequencies, from {low} to {high}"
    return f"The coach has learnt this tuner {where}. It learns afresh if a scale is changed."


def _law_key(entry: str) -> str:
    return f"tuner/{entry}/lessons"


def _lessons(settings: Settings, name: str) -> list[Lesson]:
    """A lesson is only advice: without one that can be read, the tuner is learnt again."""
    try:
        return [Lesson.model_validate(each) for each in settings.get(name, [])]
    except (ValidationError, TypeError):
        return []
