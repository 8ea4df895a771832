"""What a run has settled and read so far. Each method's `Job` adds its own words for it."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self, cast

from core.errors import InputError
from core.procedure.meters import greatest_reflection, reflection_entry
from core.procedure.readings import Taken, attempt_at, taken
from core.procedure.steps import Done
from core.quantities import parse
from core.records.attempt import Attempt, Tuning
from core.records.equipment import Equipment
from core.records.instruments import SensorFactor


@dataclass(frozen=True)
class BaseJob:
    done: Done
    FORMS: ClassVar[tuple[str, ...]]
    """The keys of the method's own forms."""

    def with_attempt(self, attempt: Attempt) -> Self:
        """As it would stand if this attempt were accepted."""
        done = ChainMap({attempt.step: attempt}, cast(dict[str, Attempt], self.done))
        job = replace(self, done=done)
        if attempt.step not in self.FORMS:
            # Only what the forms settled may be cached, and that has not changed.
            vars(job).update({k: v for k, v in vars(self).items() if k != "done"})
        return job

    @cached_property
    def answers(self) -> Mapping[str, str]:
        return {key: text for form in self._forms for key, text in form.answers.items()}

    @cached_property
    def picked(self) -> Mapping[str, Equipment]:
        return {key: entry for form in self._forms for key, entry in form.equipment.items()}

    @cached_property
    def factors(self) -> Mapping[str, SensorFactor]:
        """By role, for the meters in a form's `factors`."""
        return {role: factor for form in self._forms for role, factor in form.factors.items()}

    @cached_property
    def frequencies_hz(self) -> tuple[float, ...]:
        return parse.parse_frequencies(self.answer("frequencies"))

    def answer(self, key: str) -> str:
        """Empty where the field was left so, was not shown, or is newer than the run."""
        return self.answers.get(key, "")

    def power_w(self, key: str) -> float:
        return parse.parse_power(self.answer(key))

    def decibels(self, key: str) -> float:
        return parse.parse_decibels(self.answer(key))

    def fraction(self, key: str) -> float:
        return parse.parse_fraction(self.answer(key))

    def reflection(self, key: str, frequency_hz: float) -> str | dict[str, str]:
        """Of a picked entry, as a worksheet holds it; blank where it is not known."""
        return reflection_entry(self.picked[key], frequency_hz) if key in self.picked else ""

    def most_reflection(self, key: str, frequency_hz: float) -> float | None:
        return greatest_reflection(self.picked[key], frequency_hz) if key in self.picked else None

    def has(self, name: str, frequency_hz: float) -> bool:
        """Whether the step of this name is done, at this frequency if it is a reading step."""
        tuned = name in self.done and self.done[name].tuning is not None
        return tuned or attempt_at(self.done, name, frequency_hz) is not None

    def taken(self, name: str, frequency_hz: float) -> Taken:
        return taken(self.done, name, frequency_hz)

    def tuning(self, key: str) -> Tuning:
        if key not in self.done or (tuning := self.done[key].tuning) is None:
            raise InputError("An earlier tuning at this frequency is not done. Do that first.")
        return tuning

    @property
    def _forms(self) -> list[Attempt]:
        return [self.done[key] for key in self.FORMS if key in self.done]
