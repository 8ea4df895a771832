"""A technician's work with a slide: flattening the level, or measuring its extremes."""

import math

from app.running.context import StepContext
from app.running.requests import Accept, HandsRequest, Reply
from app.running.tuning import evidence
from app.running.tuning.detectors import Detectors
from app.running.tuning.guidance import Guidance
from app.running.tuning.operator import require_signal, stepped_stroke, stroke_of, with_extremes
from app.running.tuning.request import CancelStroke, Feed, MarkStroke, StepStroke
from app.running.tuning.strokes import Strokes
from core.errors import InputError
from core.procedure.goals import Flatness, Null
from core.procedure.steps import Tune
from core.records.attempt import Tuning
from core.tuning.level import Level
from core.tuning.stroke import Stroke, free_stroke, marked_positions

_PARKING = 0.01
"""How near to an extreme the slide must be brought back, as a part of the amplitude's swing."""


class UnfinishedError(Exception):
    """The reply was acted on, and the feed's prompt says what comes next."""


class Sliding:
    """A method that cannot do what is asked raises `InputError`, and the tuning goes on."""

    def __init__(
        self, step: Tune, context: StepContext, detectors: Detectors, guidance: Guidance, feed: Feed
    ) -> None:
        assert not isinstance(step.goal, Null)
        self._step, self._goal, self._slide = step, step.goal, step.goal.slide
        self._context, self._detectors, self._feed = context, detectors, feed
        self._guidance, self._hands = guidance, context.bench.hands
        self._strokes = Strokes(self._slide, step.tuner, context, detectors, feed, self._stepped)
        self._name = f"the {self._slide.label.lower()}"
        self._coaching = False
        self._minimum: Level | None = None

    def stream(self) -> None:
        self._strokes.stream()

    def type_in(self) -> None:
        self._strokes.discard()
        goal, step = self._goal, self._step
        aim = f"Aim for {100 * goal.target:g} %. Then, " if isinstance(goal, Flatness) else "Now, "
        stroke = (
            f"{aim}without touching anything else, move {self._name} over at least "
            f"{self._slide.half_wavelength_mm:.1f} mm and note the greatest and least readings."
        )
        request = HandsRequest(step, f"{step.instruction}\n{stroke}", {}, "Whole stroke made")
        while not isinstance(self._context.channel.ask(request, self._context.watch), Accept):
            continue
        levels = self._detectors.ask("Type the extremes of that stroke.", ["maximum", "minimum"])
        maximum, minimum = (level.value for level in levels)
        require_signal(levels, self._slide)
        if levels[1].margin <= 0:
            raise InputError("The minimum is zero. Type the least that this range can show.")
        if maximum < minimum:
            raise InputError(
                "The maximum is below the minimum. Were they typed the wrong way round?"
            )
        if maximum == minimum:
            raise InputError(
                "The two readings are equal, as they would be if the slide had stood still. Read "
                "more digits, or type the two nearest marks of the scale."
            )
        self._feed.update(alive=True)
        self._strokes.show(free_stroke([maximum, minimum]), counts=True)

    def trial(self) -> None:
        self._strokes.discard()
        if self._detectors.typed:
            marks = marked_positions(self._slide.half_wavelength_mm)
            instruction = f"Step {self._name} through these positions, and type each reading."
            levels = self._detectors.ask(instruction, [f"{mark:g} mm" for mark in marks])
            stroke = stroke_of(marks, levels, self._slide)
        elif self._hands is not None:
            stroke = stepped_stroke(self._hands, self._slide, self._detectors, settled=True)
            self._strokes.note_scales(self._hands.positions())
        else:
            self._coaching = True
            self._strokes.step()
            return
        self._strokes.show(stroke, counts=True)
        self._guidance.learn(stroke)

    def handle(self, reply: Reply) -> None:
        if self._detectors.typed or self._hands is not None:
            return
        if not isinstance(reply, StepStroke) or self._feed.status.mark_mm is None:
            self._coaching = False
        if isinstance(reply, MarkStroke):
            self._strokes.mark()
        elif isinstance(reply, StepStroke):
            self._strokes.step()
        elif isinstance(reply, CancelStroke):
            self._strokes.discard()

    def finish(self, *, waived: bool) -> tuple[Tuning, bool]:
        """Gives the tuning, and whether it meets the target."""
        status, goal = self._feed.status, self._goal
        if not waived and (status.marking or status.mark_mm is not None):
            # Enter is the one key that the technician can find without looking.
            self.handle(MarkStroke() if status.marking else StepStroke())
            raise UnfinishedError
        stroke = self._whole_stroke()
        met = not isinstance(goal, Flatness) or stroke.flatness <= goal.target
        if isinstance(goal, Flatness) and not met and not waived:
            slip = evidence.likely_slip(
                self._step, evidence.stroke_tuning(goal, stroke, self._detectors)
            )
            raise InputError(f"{evidence.flatness_shortfall(goal, stroke)} {slip}".strip())
        if not self._detectors.typed:
            if isinstance(goal, Flatness) or self._hands is not None:
                self._confirm(stroke)
            else:
                stroke = self._park(stroke)
            self._strokes.keep_extremes()
        return evidence.stroke_tuning(goal, stroke, self._detectors), met

    def _stepped(self, stroke: Stroke) -> None:
        if self._coaching:
            self._guidance.learn(stroke)

    def _whole_stroke(self) -> Stroke:
        if self._hands is not None and not self._detectors.typed:
            self._strokes.note_scales(self._hands.positions())
        status = self._feed.status
        if status.stroke is not None and status.counts:
            return status.stroke
        if status.alive is False:
            raise InputError(evidence.NO_SIGNAL)
        how = "Move" if self._hands or self._detectors.typed else "Start a stroke, and move"
        raise InputError(
            f"There has been no whole stroke since the last adjustment. {how} {self._name} "
            f"over at least {self._slide.half_wavelength_mm:.1f} mm, touching nothing else."
        )

    def _confirm(self, stroke: Stroke) -> None:
        """A settled level outside the stroke's band betrays a later touch, or a failed source."""
        level = self._detectors.settled()
        seen = [value for _, value in stroke.trace]
        low, high = min(stroke.minimum, *seen), max(stroke.maximum, *seen)
        target = self._goal.target if isinstance(self._goal, Flatness) else 0.002
        slack = max(0.1 * (high - low), target * stroke.mean / 2)
        if not level.alive:
            self._strokes.discard()
            raise InputError(evidence.NO_SIGNAL)
        if not low - slack <= level.value <= high + slack:
            self._strokes.discard()
            raise InputError(
                "The level has changed since that stroke: a control was touched, or the source has "
                "drifted. Make another whole stroke."
            )

    def _park(self, stroke: Stroke) -> Stroke:
        """Readings snatched on the move are no measurement, so each extreme is read at rest."""
        if not self._feed.status.prompt:
            self._minimum = None
            self._feed.update(prompt="Slide back to the least reading, then press Enter.")
            raise UnfinishedError
        tag, sign = ("minimum", -1) if self._minimum is None else ("maximum", 1)
        level = self._detectors.settled(tag)
        low, high = math.sqrt(stroke.minimum), math.sqrt(stroke.maximum)
        end = low if sign < 0 else high
        slack = _PARKING * (high - low) + 2 * self._strokes.relative_noise * end
        if level.reference_alive is False:
            raise InputError(evidence.NO_SIGNAL)
        if sign * (end - math.sqrt(level.value)) > slack:
            raise InputError(f"That is not the stroke's {tag}. Slide closer, and press Enter.")
        if self._minimum is None:
            self._minimum = level
            self._feed.update(prompt="Now slide to the greatest reading, then press Enter.")
            raise UnfinishedError
        return with_extremes(stroke, self._minimum, level)
