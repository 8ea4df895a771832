"""What a tuning step shows a front end, and the replies that only it takes."""

from dataclasses import dataclass, field, replace
from typing import Any

from app.running.requests import Reply, Request
from core.procedure.goals import Flatness, Goal, Null, Tuner
from core.procedure.steps import Tune
from core.tuning.coach.coach import Advice
from core.tuning.history import History
from core.tuning.null import Depth
from core.tuning.search import Setting
from core.tuning.stroke import Stroke


@dataclass(frozen=True)
class Status:
    """How the tuning stands."""

    alive: bool | None = None
    """Whether there is a signal; None before the first reading."""
    depth: Depth | None = None
    stroke: Stroke | None = None
    """The last one, even where it no longer counts."""
    counts: bool = False
    """That stroke was whole, and nothing is known to have been adjusted since."""
    best: float | None = None
    """The greatest depth in dB, or the least flatness, over every reading so far."""
    previous: float | None = None
    """The same figure at the stroke before, or a moment ago."""
    marking: bool = False
    mark_mm: float | None = None
    """Where the slide is to be set for the next reading of a stepped stroke."""
    prompt: str = ""
    """What to do next, where the step's own instruction no longer says it."""
    refusal: str = ""
    """Why the last reply was not acted on."""
    tuner: Tuner | None = None
    """With the travel that the technician has given it."""
    settings: Setting | None = None
    """What the tuner's scales read, on a simulated bench."""
    remembered: Setting | None = None
    advice: Advice | None = None
    walk: tuple[complex, ...] = ()
    """The ripple of each fitted stroke."""

    def meets(self, goal: Goal) -> bool:
        if isinstance(goal, Null):
            return self.depth is not None and self.depth.meets(goal)
        if self.stroke is None or not self.counts:
            return False
        return not isinstance(goal, Flatness) or self.stroke.flatness <= goal.target


@dataclass
class Feed:
    """The runner's thread writes it and the view polls it, so that no reading waits for a frame."""

    status: Status = field(default_factory=Status)
    history: History = field(default_factory=History)
    """Depth in dB for a null; otherwise the level in dB."""

    def update(self, **changes: Any) -> None:
        self.status = replace(self.status, **changes)


@dataclass(frozen=True, eq=False)
class TuneRequest(Request):
    """Takes `Accept`, `Waive`, `Automatic` and the replies below."""

    step: Tune
    feed: Feed
    typed: bool = False
    """No readings stream in; `Accept` asks for new ones."""
    simulated: bool = False
    """The scales are read for the technician, so that strokes need no marking."""


class MarkStroke(Reply):
    """A stroke begins, or the one begun has ended."""


@dataclass(frozen=True)
class Trial(Reply):
    """The tuner is at this setting: read it for the coach. A simulated tuner is moved there."""

    setting: Setting


class StepStroke(Reply):
    """Begin a stroke through the marked positions; or, during one, the slide is at its mark."""


class CancelStroke(Reply):
    pass


@dataclass(frozen=True)
class RestartCoach(Reply):
    """Forget the readings so far, and take these as the upper ends of the controls' travel."""

    highs: Setting
