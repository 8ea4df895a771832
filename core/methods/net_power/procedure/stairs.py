"""The generator's next setting in each of the amplifier's checks, and what a point comes to."""

import math

from core.methods.net_power.curve import Curve
from core.methods.net_power.procedure.job import Job
from core.procedure.points import Expected, Point, Tread
from core.procedure.steps import Lines, Shown
from core.quantities.decibels import from_db, to_db

_STRIDES_DB = ((0.1, 3.0), (0.65, 1.0), (math.inf, 0.5))
"""While the compression is below the first, the generator goes up by the second."""
_FINE_ENOUGH_DB = 0.55
_SLACK_DB = 0.2
_LEAST_FALL_DB, _SPARE_FALL_DB = 0.3, 3.0
_NOT_FOLLOWING = (
    "Check that the generator was set as asked, and that the amplifier has no levelling of its own "
    "and has not shut down."
)


def lowered(job: Job, lines: Lines, point: Point, highest_w: float) -> Tread | None:
    if len(lines) > 1:
        return None
    generator_w = lines[0][0] * from_db(-job.decibels("saturation_step"))
    return Tread(generator_w, after_lowering(job, lines[0][1]))


def after_lowering(job: Job, forward_w: float) -> Expected:
    """Wider than the laboratory's bounds, since an amplifier that fails is no slip."""
    step_db = job.decibels("saturation_step")
    most_db = max(step_db, job.saturation_bounds_db[1]) + _SPARE_FALL_DB
    return _expected(job, forward_w, -most_db, -step_db, -_LEAST_FALL_DB)


def fall(job: Job, lines: Lines, point: Point) -> tuple[Shown, str]:
    fall_db, (least, most) = to_db(lines[0][1] / lines[-1][1]), job.saturation_bounds_db
    amiss = "" if least <= fall_db <= most else f"outside {least:g} to {most:g} dB"
    return Shown("Fall", fall_db, "dB"), amiss


def climbed(job: Job, lines: Lines, point: Point, highest_w: float) -> Tread | None:
    """Up until the gain has fallen by 1 dB, then into that gap, and back to the first setting."""
    curve = Curve(lines)
    if len(curve.rungs) < len(lines):
        return None
    top = curve.rungs[-1]
    if curve.bracket is not None:
        top, above = curve.bracket
        gap_db = to_db(above.generator_w / top.generator_w)
        stride_db = round(gap_db / 2, 1) * (gap_db > _FINE_ENOUGH_DB)
    else:
        stride_db = next(db for below, db in _STRIDES_DB if curve.compression_db(top) < below)
        most_w = job.power_w("compression_most") / job.incident_per_watt(point.frequency_hz)
        room = min(min(most_w, job.forward.high_w) / top.forward_w, highest_w / top.generator_w)
        # In the tenths of a decibel that a hand can set.
        stride_db = min(stride_db, math.floor(10 * to_db(room)) / 10)
    generator_w = top.generator_w * from_db(stride_db) if stride_db > 0 else lines[0][0]
    return Tread(generator_w, foreseen(job, lines, generator_w))


def foreseen(job: Job, lines: Lines, generator_w: float) -> Expected:
    """From the nearest setting below. More drive gives no less power, and hardly more gain."""
    rungs = Curve(lines).rungs
    below = [rung for rung in rungs if rung.generator_w < 1.0001 * generator_w] or rungs[:1]
    last, before = below[-1], below[max(len(below) - 2, 0)]
    stride_db, slope = max(to_db(generator_w / last.generator_w), 0.0), 1.0
    if before is not last:
        rise_db = to_db(last.forward_w / before.forward_w)
        slope = min(max(rise_db / to_db(last.generator_w / before.generator_w), 0.0), 1.0)
    return _expected(
        job, last.forward_w, -_SLACK_DB, slope * stride_db, 1.1 * stride_db + _SLACK_DB
    )


def compression(job: Job, lines: Lines, point: Point) -> tuple[Shown, str]:
    curve = Curve(lines)
    power_w = curve.reading_at_compression() * job.incident_per_watt(point.frequency_hz)
    if curve.bracket is None:
        return Shown("Highest tried", power_w, "W"), "short of 1 dB"
    return Shown("1 dB point", power_w, "W"), ""


def _expected(job: Job, from_w: float, least_db: float, db: float, most_db: float) -> Expected:
    return Expected(
        value=from_w * from_db(db),
        least=from_db(least_db - db),
        most=from_db(most_db - db),
        too_low=_NOT_FOLLOWING,
        too_high=_NOT_FOLLOWING,
        impossible=3.0,
        meter=job.forward.equipment,
    )
