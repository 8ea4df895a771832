"""Gathers strokes from a technician: free, stepped, typed, or watched on a simulated scale."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from app.running.context import StepContext
from app.running.tuning import evidence
from app.running.tuning.detectors import Detectors
from app.running.tuning.request import Feed
from core.errors import InputError
from core.procedure.goals import Flatness, Null
from core.procedure.steps import Tune
from core.tuning.detection import ScaleWatcher, SwingWatcher
from core.tuning.level import Level, to_decibels
from core.tuning.marks import Stepping
from core.tuning.stroke import (
    LEAST_FREE_READINGS,
    Stroke,
    free_stroke,
    marked_positions,
    needs_marks,
    scatter,
    shows_motion,
    swept_stroke,
)

_LONGEST_STROKE = 200_000
_SHOWN = 12
_NEARLY_FLAT = 0.03
_Taken = tuple[Level, dict[str, float]]


@dataclass
class _Ends:
    """The raw readings at the least and the greatest level so far."""

    taken: dict[str, _Taken] = field(default_factory=dict)

    def add(self, level: Level, sample: dict[str, float]) -> None:
        for tag, sign in (("stroke minimum", -1), ("stroke maximum", 1)):
            if tag not in self.taken or sign * level.value > sign * self.taken[tag][0].value:
                self.taken[tag] = level, sample

    @property
    def has_signal(self) -> bool:
        return evidence.has_signal([level for level, _ in self.taken.values()])


class Strokes:
    def __init__(self, step: Tune, context: StepContext, detectors: Detectors, feed: Feed) -> None:
        assert not isinstance(step.goal, Null)
        self._slide, self._context, self._detectors = step.goal.slide, context, detectors
        self._feed, self._hands = feed, None if detectors.typed else context.bench.hands
        self._target = step.goal.target if isinstance(step.goal, Flatness) else None
        self._controls = [control.key for control in step.tuner.controls] if step.tuner else []
        self._began_s = time.perf_counter()
        self._scale, self._swing = ScaleWatcher(self._slide.half_wavelength_mm), SwingWatcher()
        self._ends_mm = 0.0, marked_positions(self._slide.half_wavelength_mm)[-1]
        self._positions: dict[str, float] = {}
        self._free: list[float] | None = None
        self._stepping: Stepping | None = None
        self._levels: list[Level] = []
        self._ends, self._ends_of_stroke = _Ends(), _Ends()
        self._at_mm = self._slope = 0.0
        self._too_flat_to_slide = False
        self._first_look: Mapping[str, float] = {}
        self.relative_noise = 0.0
        """Of the fast readings of the last free stroke."""

    def asking(self) -> dict[str, object]:
        """The part of the status that says what comes next."""
        name, coached = f"the {self._slide.label.lower()}", self._feed.status.manner.coached
        under_way = bool(self._levels or self._first_look) or self._free is not None
        action, mark_mm, marks = "Take reading", None, (0, 0)
        tuner = self._feed.status.about_the_tuner
        first = f"{tuner}, and set" if coached and not under_way else "Set"
        whole = f"{name} over at least {self._slide.span}, touching nothing else"
        if self._hands is not None:
            action, prompt = "Set and read" * coached, ""
        elif self._by_marks:
            stepping = self._stepping or self._new_stepping()
            mark_mm, marks = stepping.mark_mm, (len(stepping.levels) + 1, stepping.needed)
            then = "type the reading" if self._detectors.typed else "press Enter"
            prompt = f"{first} {name} to {self._slide.reading(mark_mm)}. Then {then}."
        elif self._first_look:
            prompt = "This goes straight into the result. Look again, and type it once more."
        elif self._detectors.typed:
            prompt = f"Move {whole}. Stop at the greatest reading, and type it."
            prompt = "Now move it to the least reading, and type that." if under_way else prompt
        elif coached:
            action, mark_mm = (
                ("End stroke" if under_way else "Start stroke"),
                self._end_mm(under_way),
            )
            first = "Touching nothing else, slide" if under_way else first
            prompt = f"{first} {name} to {self._slide.reading(mark_mm)}. Then press Enter."
        else:
            action = "End stroke" if under_way else "Start stroke"
            prompt = f"Move {whole}, then press Enter." * under_way
        asked = {"action": action, "prompt": prompt, "under_way": under_way}
        return asked | {"mark_mm": mark_mm, "marks": marks}

    def take(self, typed: Mapping[str, float]) -> Stroke | None:
        """Gives the stroke, if that ends one."""
        if self._hands is not None:
            stroke = None
            while stroke is None:
                self._hands.move(self._slide.key, (self._stepping or self._new_stepping()).mark_mm)
                stroke = self._step({})
            self._positions = self._hands.positions()
            self._feed.update(settings=tuple(self._positions[key] for key in self._controls))
            return stroke
        if self._by_marks:
            return self._step(typed)
        return self._type_extreme(typed) if self._detectors.typed else self._mark()

    def stream(self, *, watching: bool) -> Level:
        """While `watching`, a stroke that nobody marked is shown too."""
        sample = self._detectors.sample()
        level, status = self._detectors.level(sample), self._feed.status
        time_s = time.perf_counter() - self._began_s
        if level.alive is not status.alive:
            self._feed.update(alive=level.alive)
        if level.reference_alive is False or len(self._free or ()) > _LONGEST_STROKE:
            self.discard()
            self._feed.update(**self.asking())
            return level
        self._feed.history.add(time_s, to_decibels(level.value))
        self._ends.add(level, sample)
        if self._hands is not None:
            self._watch_scales(self._hands.positions(), level)
        elif self._free is not None:
            self._free.append(level.value)
        elif watching and not status.under_way and not status.manner.coached:
            stroke = self._swing.add(time_s, level.value)
            if stroke is not None and level.alive:
                self._show(stroke, counts=False)
        return level

    def discard(self) -> None:
        """Nothing read so far counts towards a stroke."""
        self.cancel()
        self._feed.update(counts=False, reached=False)

    def cancel(self) -> None:
        """Drop any stroke that is under way."""
        self._scale.restart()
        self._swing.restart()
        self._free, self._stepping, self._levels, self._ends = None, None, [], _Ends()
        self._first_look = {}

    def keep_extremes(self) -> None:
        """Store the raw readings at the ends of the last stroke's swing."""
        for tag, (_, sample) in self._ends_of_stroke.taken.items():
            self._context.keep(sample, tag)

    def note_scales(self, positions: dict[str, float]) -> bool:
        """Gives whether anything but the slide has moved, which voids the last stroke."""
        moved = any(
            positions[key] != before
            for key, before in self._positions.items()
            if key != self._slide.key
        )
        self._positions = positions
        if moved:
            self.discard()
        if self._controls and (moved or self._feed.status.settings is None):
            self._feed.update(settings=tuple(positions[key] for key in self._controls))
        return moved

    @property
    def _by_marks(self) -> bool:
        manner = self._feed.status.manner
        by_coach = manner.coached and bool(self._detectors.typed)
        return self._target is not None and (manner.by_marks or by_coach or self._too_flat_to_slide)

    def _end_mm(self, far: bool) -> float:
        return self._ends_mm[far != (self._at_mm > self._ends_mm[1] / 2)]

    def _new_stepping(self) -> Stepping:
        brief = self._feed.status.manner.coached
        return Stepping(self._slide, self._at_mm, self._target if brief else None, self._slope)

    def _show(self, stroke: Stroke, *, counts: bool) -> Stroke:
        status = self._feed.status
        self._ends_of_stroke, self._ends = self._ends, _Ends()
        self._feed.update(
            alive=True,
            strokes=(*status.strokes, stroke)[-_SHOWN:],
            counts=counts,
            previous=status.stroke.flatness if status.stroke else None,
            best=stroke.flatness if status.best is None else min(stroke.flatness, status.best),
            refusal="",
        )
        return stroke

    def _step(self, typed: Mapping[str, float]) -> Stroke | None:
        if self._stepping is None:
            self.discard()
            self._stepping = self._new_stepping()
        stepping = self._stepping
        level = self._detectors.settled(evidence.mark_tag(stepping.mark_mm), typed)
        if typed and level.margin <= 0:
            raise InputError(evidence.TYPED_ZERO)
        self._at_mm, self._levels = stepping.mark_mm, [*self._levels, level]
        if (stroke := stepping.add(level.value)) is None:
            return None
        levels = self._levels
        self.discard()
        evidence.require_stroke_signal(levels, self._slide, typed=bool(typed))
        self._slope = stepping.slope_after(stroke)
        self._too_flat_to_slide &= stroke.flatness < _NEARLY_FLAT
        return self._show(stroke, counts=stepping.is_whole)

    def _type_extreme(self, typed: Mapping[str, float]) -> Stroke | None:
        levels, first = self._levels, self._first_look
        self.discard()
        if self._target is None and not (first and self._detectors.agree(first, typed)):
            self._levels, self._first_look = levels, typed
            if first:
                raise InputError("That is not what you typed before. Look, and type it once more.")
            return None
        levels.append(self._detectors.settled(evidence.EXTREMES[len(levels)], typed))
        if len(levels) < len(evidence.EXTREMES):
            self._levels = levels
            return None
        return self._show(evidence.typed_stroke(levels, self._slide), counts=True)

    def _mark(self) -> Stroke | None:
        levels, ends, coached = self._free, self._ends, self._feed.status.manner.coached
        self.discard()
        if levels is None:
            self._free = []
            return None
        self._at_mm = self._end_mm(True) if coached else self._at_mm
        if len(levels) < LEAST_FREE_READINGS:
            raise InputError(
                f"That stroke held {len(levels)} readings, and {LEAST_FREE_READINGS} are needed. "
                "Slide more slowly" + (", or go by marks." if self._target else ".")
            )
        if not ends.has_signal:
            raise InputError(evidence.NO_SIGNAL)
        if not shows_motion(levels):
            self._too_flat_to_slide = coached
            raise InputError(
                "The level did not rise and fall, so this cannot be told from a slide that stood "
                "still. " + ("Go by marks." if coached else "Slide a whole stroke, or go by marks.")
            )
        stroke = swept_stroke(levels, backwards=not self._at_mm) if coached else free_stroke(levels)
        if coached and self._target is not None:
            self._too_flat_to_slide = needs_marks(stroke, self._target)
        self._ends, self.relative_noise = ends, scatter(levels) / stroke.mean
        return self._show(stroke, counts=True)

    def _watch_scales(self, positions: dict[str, float], level: Level) -> None:
        key = self._slide.key
        # A reading taken while the slide moved belongs to neither position.
        stood_still = self._positions.get(key) == positions[key]
        if self.note_scales(positions) or not stood_still:
            return
        stroke = self._scale.add(positions[key], level.value)
        if stroke is not None and self._ends.has_signal:
            self._show(stroke, counts=True)
