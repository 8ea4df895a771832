"""Which mark a slide is set to next, so that it is moved no more often than the fit needs."""

from core.procedure.goals import Slide
from core.tuning.stroke import MARKS, Stroke, fitted_stroke, glimpsed_stroke, marked_positions

_GLIMPSE, _REST = (2, 4, 6), (7, 8, 5, 3, 1, 0)
"""Three marks a quarter of the ripple apart fix it. The rest go on outwards, and then back."""


class Stepping:
    """One stroke through the marks.

    Given a `target`, it stops after three marks unless they show the target met: only a stroke that
    is to be recorded needs them all. `slope` is that of the last whole stroke.
    """

    def __init__(
        self, slide: Slide, at_mm: float = 0.0, target: float | None = None, slope: float = 0.0
    ) -> None:
        self._half_mm, self._target, self._slope = slide.half_wavelength_mm, target, slope
        marks = marked_positions(self._half_mm)[:: -1 if at_mm > self._half_mm / 2 else 1]
        self.marks_mm = marks if target is None else [marks[i] for i in (*_GLIMPSE, *_REST)]
        self.levels: list[float] = []

    @property
    def mark_mm(self) -> float:
        return self.marks_mm[len(self.levels)]

    @property
    def needed(self) -> int:
        """How many marks it will take, as far as is known."""
        return MARKS if self._target is None or len(self.levels) >= len(_GLIMPSE) else len(_GLIMPSE)

    @property
    def is_whole(self) -> bool:
        return len(self.levels) == MARKS

    def add(self, level: float) -> Stroke | None:
        """The level at `mark_mm`. Gives the stroke once no more marks are needed."""
        self.levels.append(level)
        marks = self.marks_mm[: len(self.levels)]
        if self.is_whole:
            return fitted_stroke(marks, self.levels, self._half_mm)
        if self._target is None or len(marks) != len(_GLIMPSE):
            return None
        glimpse = glimpsed_stroke(marks, self.levels, self._half_mm, self._slope)
        return glimpse if glimpse.flatness > 0.9 * self._target else None

    def slope_after(self, stroke: Stroke) -> float:
        """For the next stroke. A large ripple is no pure sinusoid, and would pass for a slope."""
        return stroke.slope or 0.0 if self.is_whole and stroke.flatness < 0.05 else self._slope
