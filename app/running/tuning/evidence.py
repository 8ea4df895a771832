"""Turns a null or a stroke into the record of a tuning, and says why one falls short."""

from collections.abc import Sequence

import numpy as np

from app.running.journal import now
from core.errors import InputError
from core.procedure.goals import Extremes, Flatness, Null, Slide
from core.procedure.steps import Severity, Tune
from core.records.attempt import Attempt, Tuning
from core.tuning.level import Level, to_decibels
from core.tuning.null import Depth
from core.tuning.stroke import Floats, Stroke, free_stroke, thinned

NO_SIGNAL = "There is no signal. Check that the source is on, and the cables to the detectors."
_NULL_OR_NO_SIGNAL = (
    "The detector shows only its own noise, as it would with a dead source. If this is the null, "
    "move a control very slightly until the reading lifts clear. If not, check the source."
)
TYPED_ZERO = (
    "A reading of zero shows neither a level nor a signal. Use a more sensitive range, or type the "
    "least that this range can show."
)
EXTREMES = ("maximum", "minimum")
"""The tags of a typed stroke's readings, in the order taken."""
_LEAST_TRACE = 3
"""Two points would be drawn as a line that nobody measured."""


def mark_tag(mark_mm: float) -> str:
    return f"{mark_mm:g} mm"


def require_null_signal(level: Level, *, typed: bool) -> None:
    if typed and level.margin <= 0:
        raise InputError(TYPED_ZERO)
    if not level.alive:
        raise InputError(_NULL_OR_NO_SIGNAL if level.reference_alive is None else NO_SIGNAL)


def has_signal(levels: Sequence[Level]) -> bool:
    """A detector that is unplugged would be perfectly flat."""
    no_gap = all(level.reference_alive is not False for level in levels)
    return no_gap and any(level.strong for level in levels)


def require_stroke_signal(levels: Sequence[Level], slide: Slide, *, typed: bool = False) -> None:
    if not has_signal(levels) and all(level.reference_alive for level in levels):
        raise InputError(
            f"The source is on, but the detector shows no signal. The {slide.label.lower()} is "
            "probably not fitted, or the detector's cable is off. Check both."
        )
    if not has_signal(levels):
        raise InputError(NO_SIGNAL)
    if typed and min(level.margin for level in levels) <= 0:
        raise InputError(TYPED_ZERO)
    if typed and len({level.value for level in levels}) == 1:
        raise InputError(
            "The readings are all equal, as they would be if the slide had stood still. Read more "
            "digits, or type the two nearest marks of the scale as the extremes."
        )


def typed_stroke(levels: Sequence[Level], slide: Slide) -> Stroke:
    """From its greatest and its least reading."""
    require_stroke_signal(levels, slide, typed=True)
    if levels[0].value < levels[1].value:
        raise InputError(
            "The greatest reading is below the least. Were they typed the wrong way round?"
        )
    return free_stroke([level.value for level in levels])


def null_tuning(goal: Null, depth: Depth, x_label: str, x: Floats, depths_db: Floats) -> Tuning:
    return Tuning(
        goal="null",
        target=goal.target_db,
        depth_db=depth.decibels,
        at_noise_floor=depth.at_floor,
        x_label=x_label,
        y_label="Null depth (dB)",
        trace=thinned(x, depths_db) if len(x) >= _LEAST_TRACE else (),
    )


def numbered_null_tuning(goal: Null, depth: Depth, depths_db: Sequence[float]) -> Tuning:
    numbers = np.arange(1.0, len(depths_db) + 1)
    return null_tuning(goal, depth, "Setting", numbers, np.array(depths_db))


def stroke_tuning(goal: Flatness | Extremes, stroke: Stroke, *, in_decibels: bool) -> Tuning:
    is_flatness, in_unit = isinstance(goal, Flatness), to_decibels if in_decibels else float
    return Tuning(
        goal="flatness" if is_flatness else "extremes",
        target=goal.target if isinstance(goal, Flatness) else None,
        flatness=stroke.flatness,
        maximum=in_unit(stroke.maximum),
        minimum=in_unit(stroke.minimum),
        x_label="Reading" if stroke.slope is None else "Position (mm)",
        y_label="Level about its mean (%)" if is_flatness else "Level (dB)",
        trace=tuple(
            (x, 100 * (level / stroke.mean - 1) if is_flatness else to_decibels(level))
            for x, level in stroke.trace
            if len(stroke.trace) >= _LEAST_TRACE
        ),
    )


def likely_slip(step: Tune, reached: Tuning) -> str:
    """What the step's own check makes of a tuning that falls short, such as a part left on."""
    attempt = Attempt(step=step.key, title=step.title, started=now(), tuning=reached)
    findings = step.check(attempt) if step.check else ()
    return " ".join(f.message for f in findings if f.severity is Severity.STOP)


def null_shortfall(goal: Null, depth: Depth) -> str:
    if depth.at_floor:
        return (
            f"The null is {depth}, but the detector's noise hides whether it reaches "
            f"{goal.target_db:g} dB. Use a more sensitive detector, or waive the target."
        )
    return (
        f"The null is {depth} deep, short of {goal.target_db:g} dB. "
        "Go on tuning, or waive the target with a reason."
    )


def flatness_shortfall(goal: Flatness | Extremes, stroke: Stroke) -> str:
    """Nothing, where there is none."""
    if not isinstance(goal, Flatness) or stroke.flatness <= goal.target:
        return ""
    return (
        f"The level varies by {100 * stroke.flatness:.3g} % over the stroke, more than "
        f"{100 * goal.target:g} %. Go on tuning, or waive the target with a reason."
    )
