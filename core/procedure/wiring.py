"""How the bench is connected at a step: its picture, its parts and what it can stand."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

_MARGIN = 0.8
"""About 1 dB below a damage level, for the error of the generator and the amplifier."""


class Symbol(StrEnum):
    SOURCE = "source"
    COUPLER = "coupler"
    TUNER = "tuner"
    METER = "meter"
    ATTENUATOR = "attenuator"
    SHORT = "short"
    LOAD = "load"
    HYBRID = "hybrid"
    PART = "part"


@dataclass(frozen=True)
class Node:
    """A box of a diagram, on a grid of at most about nine columns and four rows."""

    key: str
    label: str
    """Up to two short lines."""
    symbol: Symbol
    column: int
    row: int
    part: str = ""
    place: str = ""
    """For whatever is fitted by hand, as a sentence names them: "the short", "on port 4". A place
    begins with "on" or "in". Every instruction to change the connections is made of these."""


@dataclass(frozen=True)
class Diagram:
    """Links run straight, or along the first node's row and then the second's column."""

    nodes: tuple[Node, ...]
    links: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Rating:
    """Something connected that too much power would damage."""

    name: str
    damage_w: float
    loss_db: float
    """The least loss between the set-up's input and it."""
    rated_w: float | None = None
    """The most that it is meant to take, where that is stated beside its damage level."""
    place: str = ""
    """Where it is, if it is ever taken away: "on the output"."""

    @property
    def most_w(self) -> float:
        """At the set-up's input."""
        return min(_MARGIN * self.damage_w, self.rated_w or math.inf) * 10 ** (self.loss_db / 10)


@dataclass(frozen=True)
class Watch:
    """A meter that the guard reads while it raises the level and while RF stays on."""

    role: str
    maximum_w: float
    overload_cause: str = ""
    """The likely slip, as a sentence, if it reads too much."""
    loss_db: float | None = None
    """For a monitor, the nominal loss from the set-up's input: 13 dB less than that trips."""
    floor_w: float = 1e-7
    """Its noise and zero offset; no reading is expected until the level is well clear of it."""
    lost_cause: str = ""


@dataclass(frozen=True)
class ReflectionWatch:
    """Trips where one watched meter reads more than `maximum_ratio` times another."""

    forward: str
    reflected: str
    maximum_ratio: float
    cause: str


@dataclass(frozen=True)
class Wiring:
    """The whole state of the connections, never a change from the last one."""

    diagram: Diagram
    parts: Mapping[str, str] = field(default_factory=dict)
    """The part in each slot, by the names that the method's virtual set-up uses."""
    attenuations_db: Mapping[str, float] = field(default_factory=dict)
    """Attenuators by role, which are set while RF is off."""
    ratings: tuple[Rating, ...] = ()
    watches: tuple[Watch, ...] = ()
    reflection: ReflectionWatch | None = None

    def same_connections(self, other: "Wiring") -> bool:
        """Whether going from one to the other takes no hands."""
        mine = self.diagram, self.parts, self.attenuations_db
        return mine == (other.diagram, other.parts, other.attenuations_db)
