"""The steps of which a procedure is made.

A step states all that it needs, and the runner makes it so: the wiring of the nearest `Connect`
before it, and its own `Drive`. That is what lets any step be redone, and any run be resumed.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from core.procedure.drive import Drive, Sample
from core.procedure.fields import Field
from core.procedure.goals import Goal, Tuner
from core.procedure.wiring import Wiring
from core.records.attempt import Attempt

Done = Mapping[str, Attempt]
"""The accepted attempt of each step that has one, by the step's key."""


class Severity(Enum):
    WARNING = auto()
    """Shown and recorded; the run goes on."""
    WAIVABLE = auto()
    """Fails the step, unless the technician records a reason to go on."""
    STOP = auto()


@dataclass(frozen=True)
class Finding:
    """What a check objects to. The message names the likely cause and the remedy."""

    message: str
    severity: Severity = Severity.STOP
    field: str = ""
    """The field of a form that it is about."""
    redo: str = ""
    """The key of an earlier step that is the likely cure."""


def waivable(findings: Iterable[Finding]) -> bool:
    """Whether a recorded reason is both needed and enough to go on."""
    severities = {finding.severity for finding in findings}
    return Severity.WAIVABLE in severities and Severity.STOP not in severities


@dataclass(frozen=True, kw_only=True)
class Step:
    key: str
    title: str
    """About 30 characters at most, for the step list."""
    instruction: str
    """One or two plain sentences."""
    help: str = ""
    """Why the step is there and what goes wrong at it, for F1."""
    group: str = ""
    """Its heading in the step list."""
    highlight: tuple[str, ...] = ()
    """The nodes of the diagram to change or to watch."""
    after: tuple[str, ...] = ()
    """The earlier steps whose redoing invalidates this one, directly or through others. Name the
    tunings that a reading relies on, but neither connections, zeroing nor forms."""
    check: Callable[[Attempt], Iterable[Finding]] | None = None
    """Judges the attempt before it is accepted. Raising `InputError` counts as a STOP."""


@dataclass(frozen=True)
class Rung:
    """One meter's range on a ladder, as powers in the main line."""

    label: str
    low_w: float
    high_w: float


@dataclass(frozen=True)
class Ladder:
    rungs: tuple[Rung, ...]
    marks: tuple[tuple[str, float], ...]
    """The label and main-line power of each transfer."""


@dataclass(frozen=True, kw_only=True)
class Ask(Step):
    """A form. RF is off while it shows."""

    fields: tuple[Field, ...] = ()
    governs: bool = True
    """Whether changing an answer invalidates every later step."""
    ladder: Ladder | None = None


@dataclass(frozen=True, kw_only=True)
class Connect(Step):
    """RF is switched off and read back before this shows."""

    wiring: Wiring


@dataclass(frozen=True, kw_only=True)
class Zero(Step):
    roles: tuple[str, ...]
    stale_after_s: float = 1800.0


@dataclass(frozen=True)
class Shown:
    """A quantity worked out from live readings."""

    label: str
    value: float
    unit: str
    uncertainty: float | None = None
    """Expanded."""


@dataclass(frozen=True, kw_only=True)
class Read(Step):
    """Shows the roles live, then records settled readings of them at every frequency."""

    drive: Drive
    roles: tuple[str, ...]
    repeats: int = 1
    bracketed: bool = False
    """Read A, B, A in each repeat, instead of all the roles at once."""
    live: Callable[[Sample], tuple[Shown, ...]] | None = None
    """Called a few times a second at the first frequency. `InputError` is shown in its place."""
    adjustable: bool = False
    """Whether the technician may change the aim's target while watching."""


@dataclass(frozen=True, kw_only=True)
class Tune(Step):
    """Live tuning. The accepted attempt has a `tuning`, and the raw readings behind it."""

    drive: Drive
    goal: Goal
    tuner: Tuner | None
    """Once another step has moved this tuner, this step is redone before any that is `after` it."""
    signal: str
    reference: str = ""
    added_error: Callable[[float], float] | None = None
    """The relative limit that a depth in dB, or a flatness, would add to the result."""
    other_error: float = 0.0
    """The relative limit from everything else, against which more tuning is weighed."""
    stale_after_s: float | None = None
    """On resuming after this long, the tuning is done again before anything relies on it."""
