"""A technician's work with a slide: flattening the level, or measuring its extremes."""

import math
from collections.abc import Mapping

from app.running.context import StepContext
from app.running.tuning import evidence
from app.running.tuning.detectors import Detectors
from app.running.tuning.guidance import Guidance
from app.running.tuning.operator import with_extremes
from app.running.tuning.request import Feed
from app.running.tuning.strokes import Strokes
from core.errors import InputError
from core.procedure.goals import Flatness, Null
from core.procedure.steps import Tune
from core.records.attempt import Tuning
from core.tuning.level import Level
from core.tuning.stroke import Stroke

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
        self._detectors, self._feed, self._guidance = detectors, feed, guidance
        self._hands, self._strokes = context.bench.hands, Strokes(step, context, detectors, feed)
        self._parking = False
        self._minimum: Level | None = None

    def asking(self) -> dict[str, object]:
        """The part of the status that says what comes next."""
        asking, status = self._strokes.asking(), self._feed.status
        self._parking &= status.counts
        if self._parking:
            where = "Now slide to the greatest" if self._minimum else "Slide back to the least"
            return asking | {"prompt": f"{where} reading, then press Enter."}
        is_done = status.meets(self._goal) and (status.reached or not status.manner.coached)
        return asking | {"prompt": "", "mark_mm": None} if is_done else asking

    def stream(self) -> Level:
        return self._strokes.stream(watching=not self._parking)

    def take(self, typed: Mapping[str, float]) -> None:
        if (stroke := self._strokes.take(typed)) is not None:
            self._guidance.learn(stroke)

    def cancel(self) -> None:
        self._strokes.cancel()

    def finish(self, *, waived: bool) -> tuple[Tuning, bool]:
        """Gives the tuning, and whether it meets the target."""
        goal, in_decibels = self._goal, self._detectors.in_decibels
        stroke = self._whole_stroke()
        if (shortfall := evidence.flatness_shortfall(goal, stroke)) and not waived:
            reached = evidence.stroke_tuning(goal, stroke, in_decibels=in_decibels)
            raise InputError(f"{shortfall} {evidence.likely_slip(self._step, reached)}".strip())
        if not self._detectors.typed:
            if isinstance(goal, Flatness) or self._hands is not None:
                self._confirm(stroke)
            else:
                stroke = self._park(stroke)
            self._strokes.keep_extremes()
        return evidence.stroke_tuning(goal, stroke, in_decibels=in_decibels), not shortfall

    def _whole_stroke(self) -> Stroke:
        if self._hands is not None and not self._detectors.typed:
            self._strokes.note_scales(self._hands.positions())
        status = self._feed.status
        if status.stroke is not None and status.counts:
            return status.stroke
        if status.alive is False:
            raise InputError(evidence.NO_SIGNAL)
        if status.manner.coached:
            raise InputError(
                "The coach's strokes stop short while the target is missed. To go on without it, "
                "turn the coach off and make one whole stroke."
            )
        how = "Move" if self._hands or self._detectors.typed else "Start a stroke, and move"
        raise InputError(
            f"There has been no whole stroke since the last adjustment. {how} the "
            f"{self._slide.label.lower()} over at least {self._slide.span}, touching nothing else."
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
        if not self._parking:
            self._parking, self._minimum = True, None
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
            raise UnfinishedError
        return with_extremes(stroke, self._minimum, level)
