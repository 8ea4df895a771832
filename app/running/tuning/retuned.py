"""Works a typed tuning out again from its readings, after one of them has been corrected."""

from collections.abc import Sequence

from app.running.tuning import evidence
from core.errors import InputError
from core.procedure.goals import Null
from core.procedure.steps import Tune
from core.records.attempt import Attempt, Reading, Tuning
from core.tuning.level import Floors, Level, from_decibels, noise_floor
from core.tuning.null import null_depth
from core.tuning.stroke import MARKS, fitted_stroke


def final_readings(step: Tune, attempt: Attempt) -> tuple[Reading, ...]:
    """Those that its tuning rests on. The rest were taken on the way there."""
    readings, roles = attempt.readings, 1 + bool(step.reference)
    if isinstance(step.goal, Null):
        return readings[-roles:]
    by_extremes = any(reading.tag in evidence.EXTREMES for reading in readings[-1:])
    return readings[-roles * (len(evidence.EXTREMES) if by_extremes else MARKS) :]


def retuned(step: Tune, attempt: Attempt) -> Tuning:
    """Raises `InputError` where the readings give no tuning, or miss a target with no waiver."""
    goal, readings = step.goal, final_readings(step, attempt)
    if not any(reading.typed for reading in readings):
        raise InputError("This tuning was read by instruments. Redo the step to change it.")
    levels = _levels(step, readings)
    before = attempt.tuning
    if isinstance(goal, Null):
        evidence.require_null_signal(levels[""], typed=True)
        depth = null_depth(levels[""], goal)
        earlier = [decibels for _, decibels in before.trace[:-1]] if before else []
        tuning = evidence.numbered_null_tuning(goal, depth, [*earlier, depth.decibels or 0.0])
        shortfall = "" if depth.meets(goal) else evidence.null_shortfall(goal, depth)
    else:
        if set(levels) == set(evidence.EXTREMES):
            stroke = evidence.typed_stroke([levels[tag] for tag in evidence.EXTREMES], goal.slide)
        else:
            evidence.require_stroke_signal(list(levels.values()), goal.slide, typed=True)
            marks = [float(tag.removesuffix(" mm")) for tag in levels]
            values = [level.value for level in levels.values()]
            stroke = fitted_stroke(marks, values, goal.slide.half_wavelength_mm)
        in_decibels = all(reading.unit == "dB" for reading in readings) and not step.reference
        tuning = evidence.stroke_tuning(goal, stroke, in_decibels=in_decibels)
        shortfall = evidence.flatness_shortfall(goal, stroke)
    if shortfall and not attempt.waiver:
        raise InputError(f"{shortfall} To do either, redo the step.")
    return tuning.model_copy(update={"settings": before.settings if before else {}})


def _levels(step: Tune, readings: Sequence[Reading]) -> dict[str, Level]:
    """By tag."""
    floors = Floors(noise_floor((), step.goal.floor_w if isinstance(step.goal, Null) else 0.0))
    powers = {
        (each.tag, each.role): from_decibels(each.value) if each.unit == "dB" else each.value
        for each in readings
    }
    roles = [role for role in (step.signal, step.reference) if role]
    try:
        return {tag: floors.level(*(powers[tag, role] for role in roles)) for tag, _ in powers}
    except KeyError:
        raise InputError("Some of this tuning's readings are missing. Redo the step.") from None
