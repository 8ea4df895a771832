"""The slips that show in the readings."""

import math
from collections.abc import Iterator
from statistics import fmean

from core.methods.mount_efficiency import BRIDGE, DETECTOR_3, NULL_DETECTOR
from core.methods.mount_efficiency.procedure.point import Point
from core.methods.mount_efficiency.procedure.setup import LEVELS
from core.methods.mount_efficiency.procedure.sheets import reflectometer_sheet
from core.methods.mount_efficiency.procedure.tuning_checks import check_stroke
from core.procedure.judging import check_drift, check_range, check_result
from core.procedure.steps import Finding, Severity
from core.records.attempt import Attempt

_BRIDGE_TOLERANCE = 1e-3
_MOST_SCATTER = 0.003
_MOST_LEVEL_CHANGE = 0.03
_LOST_DB = 6.0
# Each reading alone gives a rough efficiency. Outside these, something is not as it should be.
_LEAST_EFFICIENCY = 0.1
_MOST_EFFICIENCY = 1.25
_MOST_RIPPLE = 4.0


def check_bridge(
    attempt: Attempt, name: str, wanted_ohm: float, remedy: str, redo: str = LEVELS
) -> Iterator[Finding]:
    worst_ohm = max(
        attempt.values(BRIDGE.name), key=lambda ohm: abs(ohm - wanted_ohm), default=wanted_ohm
    )
    shows = f"The element is at {worst_ohm:.1f} Ω, not at {name} = {wanted_ohm:g} Ω."
    if worst_ohm > wanted_ohm * (1 + _BRIDGE_TOLERANCE):
        yield Finding(
            f"{shows} If the bridge is set right, the RF alone heats the element too much, or "
            f"{name} is below its cold resistance. {remedy}",
            redo=redo,
        )
    elif worst_ohm < wanted_ohm * (1 - _BRIDGE_TOLERANCE):
        yield Finding(f"{shows} Set the bridge, and check that it can give enough bias.")


def check_short(point: Point, attempt: Attempt) -> Iterator[Finding]:
    point = point.with_attempt("short", attempt)
    if findings := list(_check_meters(point, "short")):
        yield from findings
        return
    if point.has("ty"):
        least, greatest = point.extremes("ty")
        share = point.level("short") / ((least + greatest) / 2)
        margin = 0.05 + greatest / least - 1
        if share < 0.5:
            yield Finding(
                f"The level is only {100 * share:.2g} % of the sliding short's. The reference "
                "short is probably not fitted. Put it on the test port.",
                redo=point.key("fit-short"),
            )
            return
        if abs(share - 1) > margin:
            yield Finding(
                f"The reference short reads {100 * (share - 1):+.1f} % from the sliding short. "
                "A flange is loose or dirty, the arm is on, or a tuner has been moved.",
                Severity.WAIVABLE,
                redo=point.key("fit-short"),
            )
    yield from _check_result(point)


def check_extremes(point: Point, attempt: Attempt) -> Iterator[Finding]:
    if findings := list(check_stroke(point, "extremes", attempt)):
        yield from findings
        return
    point = point.with_attempt("extremes", attempt)
    least, greatest = point.extremes("extremes")
    if greatest > _MOST_RIPPLE * least:
        yield Finding(
            f"The level swings by {10 * math.log10(greatest / least):.0f} dB, so Ty is far out. "
            "Withdraw its screw, and start again from Tx.",
            Severity.WAIVABLE,
            redo=point.key("tx"),
        )
    yield from _check_result(point)


def check_r2(point: Point, attempt: Attempt) -> Iterator[Finding]:
    setup, point = point.setup, point.with_attempt("r2", attempt)
    remedy = 'Lower the power in "Levels and targets", and tune Tx again.'
    yield from check_bridge(attempt, "R2", setup.resistances_ohm[1], remedy)
    depth_db = point.tx_depth_db()
    tuned_db = min(point.tuning("tx").depth_db or 0.0, setup.decibels("tx_target"))
    if depth_db < 6:
        yield Finding(
            "The level is that of a short. The short is probably still on the test port. "
            "Connect the mount.",
            redo=point.key("remount" if setup.fixed_short else "mount"),
        )
    elif depth_db < tuned_db - _LOST_DB:
        yield Finding(
            f"The null is now {depth_db:.0f} dB deep, less than when Tx was tuned. The mount is "
            "not seated as it was, the arm is on, or Tx has been moved. Reseat the mount, or tune "
            "Tx again. Going on widens the limit.",
            Severity.WAIVABLE,
            redo=point.key("tx"),
        )


def check_r1_scale(point: Point, attempt: Attempt) -> Iterator[Finding]:
    setup, point = point.setup, point.with_attempt("r1-scale", attempt)
    remedy = 'Lower the power for R1 in "Levels and targets".'
    if findings := list(check_bridge(attempt, "R1", setup.resistances_ohm[0], remedy)):
        yield from findings
        return
    level = point.level("r1-scale", NULL_DETECTOR.name) / point.null_scale("scale")
    if not setup.monitor:
        level *= setup.mount_power_w() / setup.mount_power_w(low=True)
    if _rough_efficiency(point, "r1", level) < _LEAST_EFFICIENCY:
        yield _no_change()


def check_reading(point: Point, name: str, attempt: Attempt) -> Iterator[Finding]:
    setup, point = point.setup, point.with_attempt(name, attempt)
    r1, _, r3 = setup.resistances_ohm
    which, ohm = ("R1", r1) if name == "r1" else ("R3", r3)
    findings = [
        *check_bridge(attempt, which, ohm, 'Lower the power in "Levels and targets".'),
        *_check_size(point, name),
    ]
    yield from findings or list(_check_meters(point, name)) or _check_result(point)


def _check_size(point: Point, name: str) -> Iterator[Finding]:
    setup = point.setup
    efficiency = _rough_efficiency(point, name, point.level(name) / point.short_level())
    # Until a short has been read with the tuners set, the scale is only roughly known.
    slack = 1.0 if setup.fixed_short else 1.4
    by_arm = setup.arm and name != "r3"
    if efficiency < _LEAST_EFFICIENCY and name == "r1" and by_arm:
        yield Finding(
            "Detector 3 shows next to nothing. The arm's switch is probably off, or the bridge "
            "is still at R1. Turn the arm on, and set R2."
        )
    elif efficiency < _LEAST_EFFICIENCY:
        yield _no_change()
    elif efficiency > slack * _MOST_EFFICIENCY:
        cause = "The arm has been moved since its null" if by_arm else "The arm is still on"
        yield Finding(
            "The reading is more than even a lossless mount could give. "
            f"{cause if setup.arm else 'Tx has been moved'}, the bridge is at the wrong "
            "resistance, or the unit is mistyped. Check these, and read again."
        )
    elif name == "difference" and point.has("r1-scale"):
        # R3's share of the difference follows from R1's, since the two are nearly in line.
        at_r1 = point.level("r1-scale", NULL_DETECTOR.name) / point.null_scale("scale")
        at_r1 *= point.level("scale") / point.short_level()
        if not setup.monitor:
            at_r1 *= setup.mount_power_w() / setup.mount_power_w(low=True)
        if efficiency < 0.75 * _rough_efficiency(point, "r1", at_r1):
            yield Finding(
                "The reading is too small for the difference between R3 and R1. The arm's switch "
                "is probably off, or the bridge is not at R3. Check both, and read again.",
                Severity.WAIVABLE,
            )


def _rough_efficiency(point: Point, name: str, level: float) -> float:
    """From one level over the short's: a lossless mount reflects as its element does (eq. 14)."""
    r1, r2, r3 = point.setup.resistances_ohm
    low, high = ((ohm - r2) / (ohm + r2) for ohm in (r1, r3))
    return math.sqrt(max(level, 0.0)) / abs({"r1": low, "r3": high, "difference": high - low}[name])


def _no_change() -> Finding:
    return Finding(
        "The reflection has hardly changed with the resistance. The mount is probably not on the "
        "test port, its bias lead is off, or the bridge has not been set. Check these, and read "
        "again."
    )


def _check_meters(point: Point, name: str) -> Iterator[Finding]:
    setup, attempt = point.setup, point.attempt(name)
    for role, label in zip(setup.meters, ("Detector 3", "Detector 4"), strict=False):
        yield from check_range(setup.equipment.get(role), label, attempt.values(role))
    if min(attempt.values(DETECTOR_3.name)) <= 0:
        return
    # With Tz tuned, the forward power is the same whatever the load.
    if setup.arm and setup.monitor and point.has("tz", "r2") and name != "short":
        allowed = _MOST_LEVEL_CHANGE + (point.tuning("tz").flatness or 0.0)
        change = fmean(point.references_w(name)) / fmean(point.references_w("r2")) - 1
        if abs(change) > allowed:
            yield Finding(
                f"Detector 4 has moved by {100 * change:+.1f} % since the null was checked. Unless "
                "you changed the power, the source is drifting. Let it warm up, and read again.",
                Severity.WAIVABLE,
                redo=point.key("r2"),
            )
            return
    yield from check_drift(point.levels(name), _MOST_SCATTER)


def _check_result(point: Point) -> Iterator[Finding]:
    """Judge the readings together, as soon as the last of them is in."""
    setup = point.setup
    short = ("short", "ty") if setup.fixed_short else ("extremes",)
    if point.has("scale", "r2", *short, *setup.readings):
        yield from check_result(reflectometer_sheet(point))
