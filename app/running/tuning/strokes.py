"""Gathers whole strokes from a technician: marked, stepped, or watched on a simulated scale."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from app.running.context import StepContext
from app.running.tuning import evidence
from app.running.tuning.detectors import Detectors
from app.running.tuning.operator import has_signal, stroke_of
from app.running.tuning.request import Feed
from core.errors import InputError
from core.procedure.goals import Slide, Tuner
from core.tuning.detection import ScaleWatcher, SwingWatcher
from core.tuning.level import Level, to_decibels
from core.tuning.stroke import (
    LEAST_FREE_READINGS,
    Stroke,
    free_stroke,
    marked_positions,
    scatter,
    shows_motion,
)

_LONGEST_STROKE = 200_000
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
        return has_signal([level for level, _ in self.taken.values()])


class Strokes:
    def __init__(
        self,
        slide: Slide,
        tuner: Tuner | None,
        context: StepContext,
        detectors: Detectors,
        feed: Feed,
        on_stepped: Callable[[Stroke], None],
    ) -> None:
        self._slide, self._context, self._detectors, self._feed = slide, context, detectors, feed
        self._controls = [control.key for control in tuner.controls] if tuner else []
        self._on_stepped = on_stepped
        self._began_s = time.perf_counter()
        self._scale, self._swing = ScaleWatcher(slide.half_wavelength_mm), SwingWatcher()
        self._positions: dict[str, float] = {}
        self._marked: list[float] = []
        self._stepped: list[Level] = []
        self._ends, self._ends_of_stroke = _Ends(), _Ends()
        self.relative_noise = 0.0
        """Of the fast readings of the last marked stroke."""

    def stream(self) -> None:
        sample = self._detectors.sample()
        level, status = self._detectors.level(sample), self._feed.status
        time_s = time.perf_counter() - self._began_s
        if level.alive is not status.alive:
            self._feed.update(alive=level.alive)
        if level.reference_alive is False:
            self.discard()
            return
        self._feed.history.add(time_s, to_decibels(level.value))
        self._ends.add(level, sample)
        if self._context.bench.hands is not None:
            self._watch_scales(self._context.bench.hands.positions(), level)
        elif status.marking:
            self._marked.append(level.value)
            if len(self._marked) > _LONGEST_STROKE:
                self.discard()
        elif status.mark_mm is None and not status.prompt:
            stroke = self._swing.add(time_s, level.value)
            if stroke is not None and level.alive:
                self.show(stroke, counts=False)

    def show(self, stroke: Stroke, *, counts: bool) -> None:
        status = self._feed.status
        self._ends_of_stroke, self._ends = self._ends, _Ends()
        self._feed.update(
            stroke=stroke,
            counts=counts,
            previous=status.stroke.flatness if status.stroke else None,
            best=stroke.flatness if status.best is None else min(stroke.flatness, status.best),
            walk=status.walk if stroke.ripple is None else (*status.walk[-11:], stroke.ripple),
            refusal="",
        )

    def discard(self) -> None:
        """Nothing read so far counts towards a stroke."""
        self._scale.restart()
        self._swing.restart()
        self._marked, self._stepped, self._ends = [], [], _Ends()
        self._feed.update(counts=False, marking=False, mark_mm=None, prompt="")

    def keep_extremes(self) -> None:
        """Store the raw readings at the ends of the last stroke's swing."""
        for tag, (_, sample) in self._ends_of_stroke.taken.items():
            self._context.keep(sample, tag)

    def mark(self) -> None:
        marked, ends, was_marking = self._marked, self._ends, self._feed.status.marking
        self.discard()
        if not was_marking:
            self._feed.update(marking=True)
            return
        if len(marked) < LEAST_FREE_READINGS:
            raise InputError(
                f"That stroke held {len(marked)} readings, and {LEAST_FREE_READINGS} are needed. "
                "Slide more slowly."
            )
        if not ends.has_signal:
            raise InputError(evidence.NO_SIGNAL)
        if not shows_motion(marked):
            raise InputError(
                "The level did not rise and fall, so this cannot be told from a slide that stood "
                "still. Slide a whole stroke; if you did, step through the marks instead."
            )
        stroke = free_stroke(marked)
        self._ends, self.relative_noise = ends, scatter(marked) / stroke.mean
        self.show(stroke, counts=True)

    def step(self) -> None:
        marks = marked_positions(self._slide.half_wavelength_mm)
        mark_mm = self._feed.status.mark_mm
        if mark_mm is None:
            self.discard()
        else:
            self._stepped.append(self._detectors.settled(f"{mark_mm:g} mm"))
        levels = self._stepped
        if len(levels) < len(marks):
            self._feed.update(mark_mm=marks[len(levels)])
            return
        self.discard()
        stroke = stroke_of(marks, levels, self._slide)
        self.show(stroke, counts=True)
        self._on_stepped(stroke)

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

    def _watch_scales(self, positions: dict[str, float], level: Level) -> None:
        key = self._slide.key
        # A reading taken while the slide moved belongs to neither position.
        stood_still = self._positions.get(key) == positions[key]
        if self.note_scales(positions) or not stood_still:
            return
        stroke = self._scale.add(positions[key], level.value)
        if stroke is not None and self._ends.has_signal:
            self.show(stroke, counts=True)
