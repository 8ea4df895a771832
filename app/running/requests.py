"""What the runner asks of a front end, and the replies that it takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.procedure.points import Cell, Expected, Point
from core.procedure.steps import Ask, Finding, Step, waivable
from core.records.equipment import Equipment


@dataclass(frozen=True, eq=False)
class Request:
    """The runner waits for a reply. A new request replaces the last."""

    step: Step | None


@dataclass(frozen=True, eq=False)
class FormRequest(Request):
    """Takes `Submit`."""

    step: Ask
    answers: Mapping[str, str]
    files: Mapping[str, str]
    virtual_equipment: tuple[Equipment, ...]
    earlier_runs: Mapping[str, Mapping[str, str]]
    """By field, the label of each run that could be reused, by its id."""
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class HandsRequest(Request):
    """Something to do by hand. Takes `Accept`."""

    instruction: str
    parts: Mapping[str, str] = field(default_factory=dict)
    """What doing it means on a simulated bench."""
    confirmation: str = "Done"
    rf_off: bool = False
    """It asks the technician to switch a manual source off."""
    vows: tuple[str, ...] = ()
    """Statements on which safety rests. Each takes a deliberate act, never just Enter."""
    highlight: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class PointRequest(Request):
    """One point of a reading step is being taken."""

    point: Point | None
    """None where a typed value of a tuning is being corrected."""
    instruction: str = ""
    """What to set by hand first."""
    parts: Mapping[str, str] = field(default_factory=dict)
    expected: Mapping[str, Expected] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class LiveRequest(PointRequest):
    """Live readings are showing. Takes `Accept`, to record them, or `SetTarget`."""

    target_w: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class TypeRequest(PointRequest):
    """Readings to be typed, by the keys of their cells. Takes `Submit`, or `Trim` if offered."""

    cells: tuple[Cell, ...]
    answers: Mapping[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    again: str = ""
    """Why the cells that have no answer are asked for a second time."""
    with_unit: tuple[Cell, ...] = ()
    """Those of them for which the column's unit is not taken on trust."""
    may_trim: bool = False
    correcting: bool = False
    """The point is finished. `Submit` needs a reason, and `Accept` leaves the point as it is."""
    first: str = ""
    """The key of the cell to begin at."""


@dataclass(frozen=True, eq=False)
class FailedRequest(Request):
    """A check has failed, or an instrument has. Takes `Retry` or `Waive`."""

    findings: tuple[Finding, ...]
    fault: bool = False

    @property
    def waivable(self) -> bool:
        return waivable(self.findings)


class Reply:
    """A front end's answer."""


class Accept(Reply):
    pass


@dataclass(frozen=True)
class Submit(Reply):
    answers: Mapping[str, str]
    files: Mapping[str, str] = field(default_factory=dict)
    waiver: str = ""
    """The reason for going on in spite of the findings that the request was shown with."""
    correction: str = ""
    pasted: bool = False
    """The readings were not keyed in, so typing them twice would prove nothing."""


@dataclass(frozen=True)
class SetTarget(Reply):
    power_w: float


@dataclass(frozen=True)
class Waive(Reply):
    reason: str
    onward: bool = False
    """It also holds where the step's later points fail in the same way."""


class Retry(Reply):
    pass


class Trim(Reply):
    """The typed readings are right: bring the source nearer to its aim, and ask for them again."""


@dataclass(frozen=True)
class Automatic(Reply):
    """Let the automatic operator do this step, or every step that it can."""

    to_the_end: bool = False
    seen: Request | None = None
    """What was on the screen. Once that has passed, the step is done and the next is left alone."""


class Diversion(Reply):
    """A reply that is taken at any time, and ends whatever is being done."""


@dataclass(frozen=True)
class Redo(Diversion):
    key: str
    """Of a step, or of one point."""
    why: str = ""
    """For the technician, where they did not ask for it."""


@dataclass(frozen=True)
class Correct(Diversion):
    """Change the typed values of a finished point or tuning, touching nothing on the bench."""

    key: str
    cell: str = ""
    """The key of the one that the technician pointed at."""


class Reconnect(Diversion):
    """Go over the connections again, and retake the readings made with them."""


class Halt(Diversion):
    """RF OFF was pressed."""


class Pause(Diversion):
    """Leave the run, to be resumed."""


class Abort(Diversion):
    """End the run without a result. Its readings are kept."""
