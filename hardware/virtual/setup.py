"""What a method's virtual set-up provides.

The module `hardware.virtual.setups.<key of the method>` has a function `build(rng) -> Setup`.
A paused run is resumed on the bench of its seed, so a new part must be drawn after all the others.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from hardware.hands import Kit
from hardware.virtual.sensor import Sensor


@dataclass(frozen=True)
class State:
    """Everything that can be set on the bench."""

    frequency_hz: float
    available_w: float
    """At the set-up's input; 0 while RF is off."""
    parts: Mapping[str, str]
    positions: Mapping[str, float]
    settings: Mapping[str, float]
    """By role: a bridge's resistance or an attenuator's decibels. Absent until first set."""


@dataclass(frozen=True)
class Solution:
    powers_w: Mapping[str, float]
    """What each detector would show with perfect electronics; one that is absent shows 0."""
    resistances_ohm: Mapping[str, float] = field(default_factory=dict)
    """What each bridge's element has reached."""
    reflections: Mapping[str, complex] = field(default_factory=dict)
    """What each analyser shows."""
    damaged: tuple[str, ...] = ()
    """Parts, other than the detectors, that this state overloads."""
    truth: Mapping[str, float] = field(default_factory=dict)
    """Anything that `Setup.truth` will need."""


@dataclass(frozen=True)
class Moment:
    """The bench as it was at one settled reading."""

    role: str
    state: State
    solution: Solution


class Setup(Protocol):
    @property
    def kit(self) -> Kit: ...

    @property
    def sensors(self) -> Mapping[str, Sensor]:
        """By role, for every power meter and null detector."""

    def solve(self, state: State) -> Solution: ...

    def truth(self, history: Sequence[Moment]) -> dict[str, float]:
        """The true value of the results of a run's last point, by their names."""
