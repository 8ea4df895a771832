"""What one stroke of a sliding short or termination shows: its flatness and its extremes."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.errors import InputError

Floats = NDArray[np.float64]

MARKS = 9
"""Stepping through this many positions leaves five degrees of freedom to judge the fit by."""
LEAST_FREE_READINGS = 24
"""With fewer, a stroke without positions could miss its crest by more than 1 % of the swing."""
_SLACK = 1.15
"""How much wider than even spacing the gap between two readings may be."""
_GUIDE_LOSS = 0.02
"""The greatest fall over one stroke that is put down to the guide; the rest counts as ripple."""
_NEAR = 1 / 24
"""Of half a guide wavelength: readings this close to an extreme help to locate it."""
_MARK_DOUBT, _SWEEP_DOUBT = 0.02, 0.05
"""In radians of the ripple: how well a hand sets a slide to a mark, and stops it at one."""
_SWEEP_LOSS, _SMALL_SWING = 0.01, 0.05
"""Between the two ends of a free stroke that swings no more than the second, up to the first is put
down to the guide. Any more is down to where the hand stopped."""


@dataclass(frozen=True)
class Ripple:
    """Each magnitude is a fitted flatness, and each angle places a crest along the slide."""

    of_level: complex
    of_inverse: complex
    """Of 1/level. A source's mismatch makes that the true sinusoid, and a leak the level."""
    doubt: float
    """Of the angles, in radians."""


@dataclass(frozen=True)
class Stroke:
    flatness: float
    """(max − min)/mean of the level."""
    maximum: float
    minimum: float
    mean: float
    ripple: Ripple | None
    """Needs to know where the slide was."""
    trace: tuple[tuple[float, float], ...]
    """Position in millimetres, or else the reading's number, against level."""
    slope: float | None = None
    """The level's steady rise over a stroke, as a part of its mean. Needs positions."""


def marked_positions(half_wavelength_mm: float, count: int = MARKS) -> list[float]:
    """Evenly spread over a whole stroke, as finely as a slide's scale can be set."""
    places = 1 if half_wavelength_mm > 10 else 2
    whole_mm = math.ceil(half_wavelength_mm * 10**places) / 10**places
    return [round(whole_mm * i / (count - 1), places) for i in range(count)]


def is_whole(positions_mm: ArrayLike, half_wavelength_mm: float, count: int = MARKS) -> bool:
    """Whether readings at these positions span half a guide wavelength as `count` marks would."""
    distinct = np.unique(np.asarray(positions_mm, dtype=float)) / half_wavelength_mm
    return bool(
        len(distinct) >= count
        and distinct[-1] - distinct[0] >= 0.995
        and np.diff(distinct).max() <= _SLACK / (count - 1)
    )


def fitted_stroke(
    positions_mm: ArrayLike, levels: ArrayLike, half_wavelength_mm: float, count: int = MARKS
) -> Stroke:
    """Fit a slope and a sinusoid, so that neither guide loss nor noise is taken for ripple.

    The flatness includes one standard error of the fit, so that readings which are no sinusoid,
    such as those of a drifting source, cannot pass for flat.
    """
    if not is_whole(positions_mm, half_wavelength_mm, count):
        raise InputError(
            f"That was not a whole stroke. Slide over at least {half_wavelength_mm:.1f} mm."
        )
    where, level = np.asarray(positions_mm, dtype=float), np.asarray(levels, dtype=float)
    turns = where / half_wavelength_mm
    design = np.column_stack([*_sinusoid(turns), turns - turns.mean()])
    inverse = np.linalg.inv(design.T @ design)
    fit = inverse @ (design.T @ level)
    mean = float(fit[0] if fit[0] > 0 else level.mean())
    variance = float(np.sum((level - design @ fit) ** 2)) / (len(level) - len(fit))
    error = math.sqrt(variance * max(inverse[1, 1], inverse[2, 2]))
    slope = float(fit[3]) / mean
    ripple = _ripple(inverse @ design.T, level)
    return Stroke(
        flatness=abs(ripple.of_level) + 2 * error / mean + max(0.0, abs(slope) - _GUIDE_LOSS),
        maximum=_extreme(turns, level, int(level.argmax()), 1),
        minimum=_extreme(turns, level, int(level.argmin()), -1),
        mean=mean,
        ripple=ripple,
        trace=_trace(where, level),
        slope=slope,
    )


def glimpsed_stroke(
    positions_mm: ArrayLike, levels: ArrayLike, half_wavelength_mm: float, slope: float = 0.0
) -> Stroke:
    """The sinusoid through three readings on a known slope, or through four on any.

    Nothing is left over to judge the fit by, so it serves the coach and never the record.
    """
    where, level = np.asarray(positions_mm, dtype=float), np.asarray(levels, dtype=float)
    turns = where / half_wavelength_mm
    solver = np.linalg.inv(np.array([*_sinusoid(turns), turns - 0.5][: len(level)]).T)
    levelled = level / (1 + slope * (turns - 0.5))
    ripple, mean = _ripple(solver, levelled), float(solver[0] @ levelled)
    mean, flatness = mean if mean > 0 else float(level.mean()), abs(ripple.of_level)
    ends = mean * (1 + flatness / 2), min(max(mean * (1 - flatness / 2), mean / 1e3), level.min())
    return Stroke(flatness, *ends, mean, ripple, _trace(where, level), slope)


def _ripple(solver: Floats, level: Floats) -> Ripple:
    """The first three rows of `solver` give a mean, a cosine and a sine."""
    ripples = []
    for values in (level, 1 / level):
        mean, cosine, sine = solver[:3] @ values
        ripples.append(2 * complex(cosine, sine) / float(mean if mean > 0 else values.mean()))
    return Ripple(ripples[0], ripples[1], _MARK_DOUBT)


def swept_stroke(levels: ArrayLike, *, backwards: bool) -> Stroke:
    """A free stroke from one end mark to the other, at any pace.

    Both ends are at one phase of the ripple. Their level between the extremes gives its cosine, and
    whether the crest or the trough came first gives its sign. What differs between them is the
    guide's loss, which would add to a small ripple or hide part of it.
    """
    level = np.asarray(levels, dtype=float)[:: -1 if backwards else 1]
    stroke, width = free_stroke(level), max(1, len(level) // 40)
    smooth = np.convolve(level, np.ones(width) / width, "valid")
    rise = float(smooth[-1] - smooth[0])
    is_small = stroke.flatness < _SMALL_SWING and abs(rise) < _SWEEP_LOSS * stroke.mean
    loss, scale = rise * is_small, 1.0
    levelled = smooth - loss * np.linspace(-0.5, 0.5, len(smooth))
    swing = float(np.ptp(levelled))
    if not abs(rise - loss) < 0.2 * swing:
        return stroke
    if is_small:
        stroke = replace(stroke, flatness=_swing_on_slope(level, loss) / stroke.mean)
        scale = _swing_on_slope(smooth, loss) / swing
    smooth = levelled
    sign = 1 if smooth.argmax() < smooth.argmin() else -1
    ripples, sine = [], 0.0
    for values, turn in ((1 / smooth, -sign), (smooth, sign)):
        middle, half = (values.max() + values.min()) / 2, np.ptp(values) / 2
        cosine = float(((values[0] + values[-1]) / 2 - middle) / half)
        sine = math.sqrt(max(0.0, 1 - cosine**2))
        ripples.append(complex(cosine, turn * sine) * float(2 * scale * half / middle))
    # Near a crest, the level says little about the phase.
    blur = math.hypot(0.005, 3 * scatter(level) / swing, 0.3 * loss / swing)
    doubt = math.hypot(_SWEEP_DOUBT, blur / max(sine, math.sqrt(blur)), sine * (sine < 0.2))
    return replace(stroke, ripple=Ripple(ripples[1], ripples[0], doubt))


def _swing_on_slope(level: Floats, rise: float) -> float:
    """Of a sinusoid on a slope, from one period of it taken at any pace.

    The greatest retreat against the slope does not depend on the pace. For a swing R it is
    R·(√(1 − k²) − k·arccos k), where k = rise/πR; with none, R may still be as much as rise/π.
    """
    twice = np.concatenate([level, level + rise]) * math.copysign(1, rise)
    retreat, slope = float((np.maximum.accumulate(twice) - twice).max()), abs(rise)
    if not slope:
        return retreat
    swings = np.linspace(slope / math.pi, retreat + slope, 100)
    k = np.minimum(slope / (math.pi * swings), 1)
    return float(np.interp(retreat, swings * (np.sqrt(1 - k**2) - k * np.arccos(k)), swings))


def needs_marks(stroke: Stroke, target: float) -> bool:
    """Whether a free stroke may have missed the target only through noise or a great loss in
    the guide, which count against it but not against a fit."""
    ripple = abs(stroke.ripple.of_level) if stroke.ripple else stroke.flatness - _GUIDE_LOSS
    return ripple < target < stroke.flatness


def free_stroke(levels: ArrayLike) -> Stroke:
    """Without positions, the readings' own extremes count, noise and all."""
    level = np.asarray(levels, dtype=float)
    maximum, minimum = float(level.max()), float(level.min())
    # The hand lingers at the ends, so the readings' own average would be biased.
    mean = (maximum + minimum) / 2
    numbers = np.arange(1.0, len(level) + 1)
    return Stroke((maximum - minimum) / mean, maximum, minimum, mean, None, _trace(numbers, level))


def scatter(levels: ArrayLike) -> float:
    """The noise's standard deviation, from second differences, which smooth motion leaves alone."""
    bends = np.abs(np.diff(np.asarray(levels, dtype=float), 2))
    # For Gaussian noise, the median of their size is 0.6745·√6 deviations.
    return float(np.median(bends)) / 1.652 if len(bends) else 0.0


def shows_motion(levels: ArrayLike) -> bool:
    """Whether the level both rose and fell by more than noise would: a still short does neither,
    and a drifting source only one."""
    level = np.asarray(levels, dtype=float)
    if len(level) < LEAST_FREE_READINGS:
        return False
    parts = np.array_split(level, min(16, len(level) // 3))
    means = np.array([part.mean() for part in parts])
    rise = (means - np.minimum.accumulate(means)).max()
    fall = (np.maximum.accumulate(means) - means).max()
    # A coarse meter repeats one number, and its last digit's flicker is no motion.
    digits = np.diff(np.unique(level))
    noise = max(scatter(level), float(digits.min()) / 2 if len(digits) else 0.0)
    return bool(min(rise, fall) > 8 * noise / math.sqrt(len(parts[-1])))


def crest(turns: ArrayLike, levels: ArrayLike, sign: int) -> tuple[float, float]:
    """Where, in strokes from 0 to 1, the sinusoid through some readings peaks, and its level.

    A `sign` of −1 finds the trough.
    """
    design = np.column_stack(_sinusoid(np.asarray(turns, dtype=float)))
    mean, cosine, sine = np.linalg.lstsq(design, np.asarray(levels, dtype=float))[0]
    turn = math.atan2(sign * sine, sign * cosine) / math.tau % 1
    return turn, float(mean + sign * math.hypot(cosine, sine))


def _sinusoid(turns: Floats) -> list[Floats]:
    return [np.ones_like(turns), np.cos(math.tau * turns), np.sin(math.tau * turns)]


def _extreme(turns: Floats, level: Floats, index: int, sign: int) -> float:
    """From the neighbouring readings alone: a deep minimum would drown in a fit to them all."""
    away = np.abs((turns - turns[index] + 0.5) % 1 - 0.5)
    spacings = np.unique(away.round(3))
    near = away <= max(_NEAR, spacings[min(2, len(spacings) - 1)] + 1e-3)
    turn, value = crest(turns[near], level[near], sign)
    is_inside = abs((turn - turns[index] + 0.5) % 1 - 0.5) <= away[near].max()
    return value if is_inside and value > 0 else float(level[index])


def _trace(x: Floats, y: Floats) -> tuple[tuple[float, float], ...]:
    order = np.argsort(x, kind="stable")
    return thinned(x[order], y[order])


def thinned(x: Floats, y: Floats, count: int = 200) -> tuple[tuple[float, float], ...]:
    """About `count` points at most, among which are the extremes of every stretch."""
    keep = np.arange(len(y))
    if len(y) > count:
        parts = np.array_split(keep, count // 2)
        keep = np.unique([part[pick(y[part])] for part in parts for pick in (np.argmin, np.argmax)])
    return tuple(zip(x[keep].tolist(), y[keep].tolist(), strict=True))
