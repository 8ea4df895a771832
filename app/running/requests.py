"""What the runner asks of a front end, and the replies that it takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.procedure.steps import Ask, Finding, Read, Step, waivable
from core.quantities.kinds import Kind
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


@dataclass(frozen=True)
class Blank:
    """One number to be typed."""

    key: str
    label: str
    kind: Kind


@dataclass(frozen=True, eq=False)
class TypeRequest(Request):
    """Readings to be typed. Takes `Submit`."""

    instruction: str
    blanks: tuple[Blank, ...]
    answers: Mapping[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class LiveRequest(Request):
    """Live readings are showing. Takes `Accept`, to record them, or `SetTarget`."""

    step: Read
    target_w: float | None


@dataclass(frozen=True, eq=False)
class FailedRequest(Request):
    """A check has failed, or an instrument has. Takes `Retry`, `Reconnect` or `Waive`."""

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
    """The reason for going on in spite of the findings that the form was shown with."""


@dataclass(frozen=True)
class SetTarget(Reply):
    power_w: float


@dataclass(frozen=True)
class Waive(Reply):
    reason: str


class Retry(Reply):
    pass


class Reconnect(Reply):
    """Go over the connections again, and retake the readings made with them."""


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


class Halt(Diversion):
    """RF OFF was pressed."""


class Pause(Diversion):
    """Leave the run, to be resumed."""


class Abort(Diversion):
    """End the run without a result. Its readings are kept."""
