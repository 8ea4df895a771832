"""Null depth: 10·log10 of the full-scale level over the present one."""

from dataclasses import dataclass

from core.procedure.goals import Null
from core.tuning.level import Level, to_decibels


@dataclass(frozen=True, slots=True)
class Depth:
    decibels: float | None
    """None where there is no signal."""
    at_floor: bool = False
    """The null is deeper than `decibels`, which is all that the detector can show."""

    def meets(self, goal: Null) -> bool:
        return self.decibels is not None and self.decibels >= goal.target_db

    def __str__(self) -> str:
        if self.decibels is None:
            return "no signal"
        return f"{'deeper than ' if self.at_floor else ''}{self.decibels:.1f} dB"


def null_depth(level: Level, goal: Null) -> Depth:
    if not level.alive:
        return Depth(None, level.at_floor)
    return Depth(to_decibels(goal.full_scale / level.value), level.at_floor)
