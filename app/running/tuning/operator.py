"""The automatic operator at a tuning step. It moves controls, and sees only the readings."""

import math
from dataclasses import replace

from app.running.tuning import evidence
from app.running.tuning.detectors import Detectors
from app.running.tuning.request import Feed
from core.errors import InputError
from core.procedure.goals import Extremes, Flatness, Null, Slide, Tuner
from core.procedure.steps import Tune
from core.records.attempt import Tuning
from core.tuning.coach.coach import Coach, Setting
from core.tuning.level import Level
from core.tuning.null import null_depth
from core.tuning.stroke import (
    MARKS,
    Stroke,
    crest,
    fitted_stroke,
    glimpsed_stroke,
    marked_positions,
)
from hardware.hands import Hands

_MARGIN_DB, _MARGIN = 6.0, 4.0
"""It tunes this far beyond a target, where the noise allows."""
_MOST_SETTINGS, _SPARE_SETTINGS = 40, 4
"""The second is what it spends on that margin."""
_QUICK_MARKS = 4
_REMEDY = "Check the connections against the diagram and the source, or tune by hand."


def set_tuner(hands: Hands, tuner: Tuner, setting: Setting) -> None:
    for control, position in zip(tuner.controls, setting, strict=True):
        hands.move(control.key, position)


def read_scales(hands: Hands, tuner: Tuner) -> Setting:
    positions = hands.positions()
    return tuple(positions[control.key] for control in tuner.controls)


def stepped_stroke(
    hands: Hands, slide: Slide, detectors: Detectors, *, settled: bool, count: int = MARKS
) -> Stroke:
    positions, levels = marked_positions(slide.half_wavelength_mm, count), []
    for position in positions:
        hands.move(slide.key, position)
        levels.append(
            detectors.settled(evidence.mark_tag(position)) if settled else detectors.fast()
        )
    evidence.require_stroke_signal(levels, slide)
    values = [level.value for level in levels]
    if count == _QUICK_MARKS:
        return glimpsed_stroke(positions, values, slide.half_wavelength_mm)
    return fitted_stroke(positions, values, slide.half_wavelength_mm, count)


def tune_automatically(step: Tune, detectors: Detectors, hands: Hands, feed: Feed) -> Tuning:
    """Raises `InputError` where the goal cannot be met, and leaves the tuner at its best."""
    goal = step.goal
    if isinstance(goal, Extremes):
        return _extremes(goal, detectors, hands)
    if step.tuner is None:
        raise InputError("This step names no tuner for the automatic operator. Tune by hand.")
    # It keeps no lessons, so that a seed always gives the same run.
    frequency_hz = step.drive.frequencies_hz[0]
    if isinstance(goal, Null):
        aim = replace(goal, target_db=goal.target_db + _MARGIN_DB)
        coach = Coach(step.tuner, frequency_hz, aim, hasty=True)
        tuning, shortfall = _null(goal, step.tuner, coach, detectors, hands, feed)
    else:
        finer = replace(goal, target=goal.target / _MARGIN)
        coach = Coach(step.tuner, frequency_hz, finer, hasty=True)
        tuning, shortfall = _flatten(goal, step.tuner, coach, detectors, hands, feed)
    if shortfall:
        remedy = evidence.likely_slip(step, tuning) or _REMEDY
        raise InputError(f"The automatic operator could not {shortfall}. {remedy}")
    return tuning


def _null(
    goal: Null, tuner: Tuner, coach: Coach, detectors: Detectors, hands: Hands, feed: Feed
) -> tuple[Tuning, str]:
    setting, spare = read_scales(hands, tuner), _SPARE_SETTINGS
    tried: list[tuple[float, Setting]] = []
    depths_db = []
    for count in range(_MOST_SETTINGS):
        set_tuner(hands, tuner, setting)
        level = detectors.fast()
        if level.reference_alive is None and level.margin < 2 and tried:
            setting, level = _lift_clear(tuner, detectors, hands, setting, min(tried)[1])
            spare = 0
        depth = null_depth(level, goal)
        feed.update(alive=level.alive, depth=depth)
        if depth.decibels is None:
            if count > 2 and not tried:
                raise InputError(evidence.NO_SIGNAL)
        else:
            tried.append((level.value, setting))
            depths_db.append(depth.decibels)
            spare -= max(depths_db) >= goal.target_db
            if depth.at_floor or depth.decibels >= goal.target_db + _MARGIN_DB or spare <= 0:
                break
        coach.tell_null(setting, level.value)
        setting = coach.advise().setting
    set_tuner(hands, tuner, min(tried)[1])
    depth = null_depth(detectors.settled(), goal)
    if depth.decibels is None:
        raise InputError(evidence.NO_SIGNAL)
    tuning = evidence.numbered_null_tuning(goal, depth, [*depths_db, depth.decibels])
    shortfall = f"show a null of {goal.target_db:g} dB; its best was {depth}"
    return tuning, "" if depth.meets(goal) else shortfall


def _lift_clear(
    tuner: Tuner, detectors: Detectors, hands: Hands, null: Setting, away: Setting
) -> tuple[Setting, Level]:
    """With no reference, back out of the null until the reading proves that there is a signal."""
    for power in range(-16, 1):
        share = math.sqrt(2) ** power
        setting = tuple(a + share * (b - a) for a, b in zip(null, away, strict=True))
        set_tuner(hands, tuner, setting)
        if (level := detectors.fast()).margin > 2:
            break
    return setting, level


def _flatten(
    goal: Flatness, tuner: Tuner, coach: Coach, detectors: Detectors, hands: Hands, feed: Feed
) -> tuple[Tuning, str]:
    setting, spare = read_scales(hands, tuner), _SPARE_SETTINGS
    best = (math.inf, setting)
    for _ in range(_MOST_SETTINGS):
        set_tuner(hands, tuner, setting)
        stroke = stepped_stroke(hands, goal.slide, detectors, settled=False, count=_QUICK_MARKS)
        feed.update(alive=True, strokes=(*feed.status.strokes, stroke), counts=False)
        best = min(best, (stroke.flatness, setting))
        spare -= best[0] < goal.target
        if best[0] < goal.target / _MARGIN or spare <= 0:
            break
        coach.tell_stroke(setting, stroke)
        setting = coach.advise().setting
    set_tuner(hands, tuner, best[1])
    stroke = stepped_stroke(hands, goal.slide, detectors, settled=True)
    tuning = evidence.stroke_tuning(goal, stroke, in_decibels=detectors.in_decibels)
    shortfall = (
        f"reach a flatness of {100 * goal.target:g} %; its best was {100 * stroke.flatness:.3g} %"
    )
    return tuning, "" if stroke.flatness <= goal.target else shortfall


def _extremes(goal: Extremes, detectors: Detectors, hands: Hands) -> Tuning:
    """Close in on each extreme, and read it there. The maximum, last, proves the source alive."""
    slide = goal.slide
    stroke = stepped_stroke(hands, slide, detectors, settled=False, count=2 * MARKS - 1)
    found = {}
    for tag, sign in (("minimum", -1), ("maximum", 1)):
        turn = max(stroke.trace, key=lambda point: sign * point[1])[0] / slide.half_wavelength_mm
        for spread in (1 / 12, 1 / 40):
            turns, levels = [(turn + offset) % 1 for offset in (-spread, 0, spread)], []
            for each in turns:
                hands.move(slide.key, each * slide.half_wavelength_mm)
                levels.append(detectors.fast().value)
            better = crest(turns, levels, sign)[0]
            # On a level that is nearly flat, noise could send the slide anywhere.
            turn = better if abs((better - turn + 0.5) % 1 - 0.5) < spread else turn
        hands.move(slide.key, turn * slide.half_wavelength_mm)
        found[tag] = detectors.settled(tag)
    evidence.require_stroke_signal(list(found.values()), slide)
    stroke = with_extremes(stroke, *found.values())
    return evidence.stroke_tuning(goal, stroke, in_decibels=detectors.in_decibels)


def with_extremes(stroke: Stroke, one: Level, other: Level) -> Stroke:
    """The stroke, with settled readings in place of its own extremes."""
    minimum, maximum = sorted((one.value, other.value))
    flatness = 2 * (maximum - minimum) / (maximum + minimum)
    return replace(stroke, minimum=minimum, maximum=maximum, flatness=flatness)
