"""What a tuning step shows a front end, and the replies that only it takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from app.running.requests import Reply, Request
from core.procedure.goals import Flatness, Goal, Null, Tuner
from core.procedure.roles import Role
from core.procedure.steps import Tune
from core.tuning.coach.coach import Advice, Setting
from core.tuning.history import History
from core.tuning.null import Depth
from core.tuning.stroke import Stroke


@dataclass(frozen=True)
class Manner(Reply):
    """How the technician wants to work. A change drops any stroke that is under way."""

    coached: bool = False
    by_marks: bool = False
    """The slide is stepped through marks, instead of being moved freely."""
    hands_free: bool = False
    """The coach's readings are taken whenever the level has moved and then settled."""


@dataclass(frozen=True)
class Take(Reply):
    """The one key: do what the status's `action` says."""

    turn: int
    """That of the status on the screen. Once that has passed, this does nothing."""
    setting: Setting | None = None
    """What the tuner's scales read, for the coach. A simulated tuner is moved there."""
    typed: Mapping[str, float] = field(default_factory=dict)
    """By role."""


class CancelStroke(Reply):
    pass


@dataclass(frozen=True)
class RestartCoach(Reply):
    """Forget the readings and lessons so far, and take these as the upper ends of the travel."""

    highs: Setting


@dataclass(frozen=True)
class Status:
    """How the tuning stands."""

    turn: int = 0
    """Counts the replies that have been dealt with."""
    manner: Manner = field(default_factory=Manner)
    action: str = ""
    """What `Take` would do, in two or three words."""
    prompt: str = ""
    """What to do first, where the step's own instruction does not say it."""
    refusal: str = ""
    """Why the last reply was not acted on."""
    alive: bool | None = None
    """Whether there is a signal; None before the first reading."""
    depth: Depth | None = None
    depths_db: tuple[float, ...] = ()
    """Of each reading that was typed, or taken for the coach."""
    strokes: tuple[Stroke, ...] = ()
    """The last few, even where they no longer count."""
    counts: bool = False
    """The last stroke was whole, and nothing is known to have been adjusted since."""
    best: float | None = None
    """The greatest depth in dB, or the least flatness, over every reading so far."""
    previous: float | None = None
    """The same figure at the stroke before, or a moment ago."""
    under_way: bool = False
    """A stroke has been begun."""
    mark_mm: float | None = None
    """Where the slide is to be for the next `Take`."""
    marks: tuple[int, int] = (0, 0)
    """That mark's number in a stepped stroke, and how many there will be."""
    settling_s: int | None = None
    """How long the level has yet to stay still, before the reading takes itself."""
    tuner: Tuner | None = None
    """With the travel that the technician has given it."""
    settings: Setting | None = None
    """What the tuner's scales read, on a simulated bench."""
    advice: Advice | None = None
    remembered: bool = False
    """The advice is from an earlier tuning."""
    reached: bool = False
    """The coach's last reading met the target."""

    @property
    def stroke(self) -> Stroke | None:
        return self.strokes[-1] if self.strokes else None

    @property
    def about_the_tuner(self) -> str:
        """The first words of a coached prompt."""
        return "Set the tuner as shown" if self.advice else "Type what the tuner's scales read"

    def meets(self, goal: Goal) -> bool:
        if isinstance(goal, Null):
            return self.depth is not None and self.depth.meets(goal)
        if self.stroke is None or not self.counts:
            return False
        return not isinstance(goal, Flatness) or self.stroke.flatness <= goal.target

    def is_done(self, goal: Goal) -> bool:
        """Whether the one key should now end the step, rather than take a reading."""
        if self.under_way or (self.manner.coached and not self.reached):
            return False
        return self.meets(goal) or not self.action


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
    """Stays open for the whole step. Takes `Accept`, `Waive`, `Automatic` and the replies above."""

    step: Tune
    feed: Feed
    typed: tuple[Role, ...] = ()
    """Those whose readings each `Take` has to bring. With any, no readings stream in."""
    simulated: bool = False
    """The scales are read for the technician, so that strokes need no marking."""
