"""A technician who does just as the coach says, on one of `tuner_bench`'s benches."""

import time
from dataclasses import dataclass, field

from core.tuning.coach.coach import Coach
from core.tuning.marks import Stepping
from core.tuning.stroke import marked_positions, needs_marks, shows_motion, swept_stroke

PATIENCE = 25


@dataclass
class Visit:
    """`way` is "null", or how the strokes for flatness are made: "free" or "marks"."""

    bench: object
    way: str
    settings: int = 0
    """Those read, the first included."""
    met: bool = False
    too_fine: bool = False
    """The coach said that the null is finer than the scales."""
    advice_s: list = field(default_factory=list)
    lesson: object = None
    _slide_mm: float = 0.0
    _slope: float = 0.0

    def tune(self, law=None, place=None, *, start=None, tuner=None, misread_at=0, hasty=False):
        bench = self.bench
        self._goal = bench.goals["null" if self.way == "null" else "flatness"]
        coach = Coach(tuner or bench.tuner, bench.frequency_hz, self._goal, law, place, hasty=hasty)
        self._slides = self.way == "free"
        if start is not None:
            bench.set(start)
            bench.movements = 0
        advice = coach.opening()
        while self.settings < PATIENCE:
            bench.set(advice.setting if advice else bench.setting)
            self.settings += 1
            if self.way == "null":
                level = bench.null_level() * (10 if self.settings == misread_at else 1)
                coach.tell_null(bench.setting, level)
                self.met = level <= 10 ** (-self._goal.target_db / 10)
            else:
                stroke, counts = self._free() if self._slides else self._marks()
                coach.tell_stroke(bench.setting, stroke)
                self.met = counts and stroke.flatness <= self._goal.target
            if self.met:
                self.lesson = coach.lesson()
                break
            began = time.process_time()
            advice = coach.advise()
            self.advice_s.append(time.process_time() - began)
            self.too_fine |= advice.too_fine
        return self

    def _free(self):
        ends = [0.0, marked_positions(self.bench.slide.half_wavelength_mm)[-1]]
        backwards = self._slide_mm > ends[1] / 2
        levels = self.bench.free_stroke(*ends[:: -1 if backwards else 1])
        self._slide_mm = ends[not backwards]
        if not shows_motion(levels):
            self._slides = False
            return self._marks()
        stroke = swept_stroke(levels, backwards=backwards)
        self._slides = not needs_marks(stroke, self._goal.target)
        return stroke, True

    def _marks(self):
        stepping = Stepping(self.bench.slide, self._slide_mm, self._goal.target, self._slope)
        while True:
            self._slide_mm = stepping.mark_mm
            if stroke := stepping.add(self.bench.level_at(self._slide_mm)):
                self._slope = stepping.slope_after(stroke)
                return stroke, stepping.is_whole
