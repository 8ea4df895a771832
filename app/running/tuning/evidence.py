"""Turns a null or a stroke into the record of a tuning, and says why one falls short."""

import numpy as np

from app.running.journal import now
from app.running.tuning.detectors import Detectors
from core.procedure.goals import Extremes, Flatness, Null
from core.procedure.steps import Severity, Tune
from core.records.attempt import Attempt, Tuning
from core.tuning.level import to_decibels
from core.tuning.null import Depth
from core.tuning.stroke import Floats, Stroke, thinned

NO_SIGNAL = "There is no signal. Check that the source is on, and the cables to the detectors."
NULL_OR_NO_SIGNAL = (
    "The detector shows only its own noise, as it would with a dead source. If this is the null, "
    "move a control very slightly until the reading lifts clear. If not, check the source."
)


def null_tuning(goal: Null, depth: Depth, x_label: str, x: Floats, depths_db: Floats) -> Tuning:
    return Tuning(
        goal="null",
        target=goal.target_db,
        depth_db=depth.decibels,
        at_noise_floor=depth.at_floor,
        x_label=x_label,
        y_label="Null depth (dB)",
        trace=thinned(x, depths_db),
    )


def numbered_null_tuning(goal: Null, depth: Depth, depths_db: list[float]) -> Tuning:
    numbers = np.arange(1.0, len(depths_db) + 1)
    return null_tuning(goal, depth, "Setting", numbers, np.array(depths_db))


def stroke_tuning(goal: Flatness | Extremes, stroke: Stroke, detectors: Detectors) -> Tuning:
    is_flatness = isinstance(goal, Flatness)
    return Tuning(
        goal="flatness" if is_flatness else "extremes",
        target=goal.target if isinstance(goal, Flatness) else None,
        flatness=stroke.flatness,
        maximum=detectors.in_signal_unit(stroke.maximum),
        minimum=detectors.in_signal_unit(stroke.minimum),
        x_label="Reading" if stroke.ripple is None else "Position (mm)",
        y_label="Level about its mean (%)" if is_flatness else "Level (dB)",
        trace=tuple(
            (x, 100 * (level / stroke.mean - 1) if is_flatness else to_decibels(level))
            for x, level in stroke.trace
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


def flatness_shortfall(goal: Flatness, stroke: Stroke) -> str:
    return (
        f"The level varies by {100 * stroke.flatness:.3g} % over the stroke, more than "
        f"{100 * goal.target:g} %. Go on tuning, or waive the target with a reason."
    )
