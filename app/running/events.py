"""What the runner tells a front end, beside its requests, and the states that it goes through."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from app.running.requests import Request
from core.procedure.roles import Role
from core.procedure.steps import Done, Finding, Shown, Step
from core.procedure.wiring import Wiring
from core.records.attempt import Attempt, Reading
from hardware.guard import RFState
from hardware.hands import Hands, Kit


class State(Enum):
    NEW = auto()
    STEPPING = auto()
    HELD = auto()
    """At a failed check or a fault, with RF off, until the technician decides."""
    COMPUTING = auto()
    COMPLETE = auto()
    PAUSED = auto()
    ABORTED = auto()
    CRASHED = auto()
    """An error that the run could not go on from. It stays unfinished, and can be resumed."""


_WAYS_OUT = {State.PAUSED, State.ABORTED, State.CRASHED}
TRANSITIONS: Mapping[State, set[State]] = {
    State.NEW: {State.STEPPING, State.HELD, *_WAYS_OUT},
    State.STEPPING: {State.STEPPING, State.HELD, State.COMPUTING, *_WAYS_OUT},
    State.HELD: {State.STEPPING, State.HELD, *_WAYS_OUT},
    State.COMPUTING: {State.STEPPING, State.HELD, State.COMPLETE, *_WAYS_OUT},
}


@dataclass(frozen=True)
class Simulating:
    """The bench is simulated, and these are its cables and controls."""

    hands: Hands
    kit: Kit


@dataclass(frozen=True)
class Reached:
    """A step begins; None once all are done."""

    plan: tuple[Step, ...]
    done: Done
    step: Step | None
    wiring: Wiring | None
    roles: Mapping[str, Role]
    typed: frozenset[str]
    """The roles whose readings the technician types."""


@dataclass(frozen=True)
class Working:
    """The runner is busy, and no request is open."""

    text: str
    fraction: float | None = None


@dataclass(frozen=True)
class Live:
    readings: tuple[Shown, ...]
    worked_out: tuple[Shown, ...] = ()
    problem: str = ""


@dataclass(frozen=True)
class Stored:
    """These readings are committed to the database."""

    readings: tuple[Reading, ...]


@dataclass(frozen=True)
class PointTaken:
    """One point of the reading step has been accepted."""

    attempt: Attempt


@dataclass(frozen=True)
class Instructed:
    """What to set by hand for the tuning that follows, whose readings are typed."""

    text: str


@dataclass(frozen=True)
class Passed:
    """A step has been accepted, perhaps with warnings or a waiver."""

    step: Step
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Remark:
    """Why the run goes back to an earlier step."""

    text: str


@dataclass(frozen=True)
class Ended:
    """The last event. RF is off, or the alarm is raised."""

    state: State
    error: Exception | None = None


Event = (
    Request
    | RFState
    | Simulating
    | Reached
    | Working
    | Live
    | Stored
    | PointTaken
    | Instructed
    | Passed
    | Remark
    | Ended
)
Listener = Callable[[Event], None]
"""Called on the worker thread, and on the thread that switches RF off."""
