"""The steps of which a procedure is made.

A step states all that it needs, and the runner makes it so: the wiring of the nearest `Connect`
before it, and its own `Drive`. That is what lets any step be redone, and any run be resumed.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from core.errors import InputError
from core.procedure.drive import Drive, Sample
from core.procedure.fields import Field
from core.procedure.goals import Goal, Tuner
from core.procedure.points import Cell, Expected, Level, Point, Tread
from core.procedure.wiring import Wiring
from core.records.attempt import Attempt

Done = Mapping[str, Attempt]
"""The accepted attempt of each step that has one, by its key; of a reading step, by point."""


class Severity(Enum):
    WARNING = auto()
    """Shown and recorded; the run goes on."""
    WAIVABLE = auto()
    """Fails the step, unless the technician records a reason to go on."""
    STOP = auto()


@dataclass(frozen=True)
class Finding:
    """What a check objects to. The first sentence is a fact that a certificate can print; the rest
    name the likely cause and the remedy."""

    message: str
    severity: Severity = Severity.STOP
    field: str = ""
    """The field of a form, or the cell of a point, that it is about."""
    redo: str = ""
    """The key of an earlier step that is the likely cure."""


def refusals(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(finding for finding in findings if finding.severity is not Severity.WARNING)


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
    """Judges the attempt, or that of each point, before it is accepted. Raising `InputError`
    counts as a STOP."""

    def judge(self, attempt: Attempt) -> list[Finding]:
        try:
            return list(self.check(attempt)) if self.check else []
        except InputError as error:
            return [Finding(str(error))]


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
    factors: Mapping[str, str] = field(default_factory=dict)
    """The meters whose sensor's factor counts: by role, the key of the sensor's `Pick`, or "" if
    it has none. The runner settles `Attempt.factors`, and makes the picked entry agree."""


@dataclass(frozen=True, kw_only=True)
class Connect(Step):
    """RF is switched off and read back before this shows.

    What to change is worked out from the wiring, so the instruction holds only advice that is true
    whatever was connected before.
    """

    wiring: Wiring
    instruction: str = ""


@dataclass(frozen=True, kw_only=True)
class Zero(Step):
    roles: tuple[str, ...]
    stale_after_s: float = 1800.0


def zeroed(work: Sequence[Step], roles: Iterable[str], why: str, key: str = "zero") -> list[Step]:
    """The steps, with the meters zeroed once the first of them has connected the bench."""
    zero = Zero(
        key=key,
        title="Zero the meters",
        group=work[0].group,
        instruction="Let the sensors reach the bench's temperature.",
        help=why,
        roles=tuple(roles),
    )
    return [work[0], zero, *work[1:]]


@dataclass(frozen=True)
class Shown:
    """A quantity worked out from live readings."""

    label: str
    value: float
    unit: str
    uncertainty: float | None = None
    """Expanded."""


Lines = Sequence[tuple[float, ...]]
"""The generator's setting and the meter's reading, for each line of a point."""


@dataclass(frozen=True)
class Stairs:
    """Each point goes on from its level in steps of the generator, with a line of readings at
    each. The step's roles are the source and one meter, and `expected` is of the first line."""

    next_tread: Callable[[Lines, Point, float], Tread | None]
    """Of the lines so far, and the highest setting that the guard allows. None ends the point."""
    outcome: Callable[[Lines, Point], tuple[Shown, str]]
    """What a finished point comes to, and anything that is amiss with the item."""


@dataclass(frozen=True, kw_only=True)
class Read(Step):
    """Settled readings of the roles at each of its points, on one screen."""

    drive: Drive
    roles: tuple[str, ...]
    expected: Callable[[Point], Mapping[str, Expected]] = lambda point: {}
    """By role. It is called for every row on the screen, so it must be quick."""
    levels: tuple[Level, ...] = ()
    """With these, the frequencies are swept at each, and the drive's own level is not used."""
    repeats: int = 1
    bracketed: bool = False
    """Read A, B, A in each repeat, instead of all the roles at once."""
    live: Callable[[Sample, float], tuple[Shown, ...]] = lambda sample, frequency_hz: ()
    """Of a sample and the frequency, a few times a second. `InputError` is shown in its place."""
    adjustable: bool = False
    """Whether the technician may change the aim's target while watching."""
    stairs: Stairs | None = None

    @cached_property
    def points(self) -> tuple[Point, ...]:
        levels = self.levels or (Level(self.key, "", self.drive.level_w, self.drive.aim),)
        points = (
            Point(level.name, frequency_hz, level.level_w, level.aim, level.label)
            for level in levels
            for frequency_hz in self.drive.frequencies_hz
        )
        shares = self.drive.shares
        return tuple(p.scaled(shares[p.frequency_hz]) if shares else p for p in points)

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        """Of one point, in the order in which they are read."""
        columns = [(role, "") for role in self.roles] + [(self.roles[0], "again")] * self.bracketed
        return tuple(Cell(*column, line) for line in range(self.repeats) for column in columns)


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
