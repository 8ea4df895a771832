"""What each meter should read, and the slip at the bench that would make it read otherwise.

Every reading of the mount gives a rough efficiency by itself, so each is held to those before it.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from core.methods.judging import check_result
from core.methods.mount_efficiency import BRIDGE
from core.methods.mount_efficiency.costs import TYPICAL_EFFICIENCY
from core.methods.mount_efficiency.procedure.job import FORWARD, LEVELS, NULL, REFLECTED, Job, JobAt
from core.methods.mount_efficiency.procedure.sheets import finished, from_analyser
from core.methods.mount_efficiency.procedure.wiring import NO_FORWARD
from core.procedure.points import Expected, Point
from core.procedure.readings import Taken
from core.procedure.roles import ANALYSER
from core.procedure.steps import Finding, Severity
from core.quantities.display import watts
from core.records.attempt import Attempt

# Nominal couplings, and tuners left anywhere, account for this factor of power either way.
_NOMINAL = 4.0
_LEAST_EFFICIENCY = 0.5
_MOST_SCATTER = 0.003
_LOST_DB = 6.0
_TIGHTEST_ARM = 0.25
"""Of the source's power: the arm is fed, and joins the line, through couplers of 3 dB or more."""
# Any tuning at all does better than this; a wrong connection does not.
_NO_NULL_DB = 20.0
_NO_NULL = {
    "tv": "Coupler P has probably not been removed, so the null detector is not at point X. Check "
    "the connections against the diagram, and that the arm is on.",
    "tx": "The short is probably still on the test port. Connect the mount, check that any "
    "auxiliary arm is off, and tune again.",
    "arm": "The arm's switch is probably still off, or its attenuator is far too high. Turn the "
    "arm on, and tune again.",
}
_SHORT_LEFT = "A short is probably still on the test port. Connect the mount."
_NO_CHANGE = (
    "The mount is probably not on the test port, its bias lead is off, or the bridge has not been "
    "set."
)
_EARLIER = "If all is as it should be, an earlier reading is wrong: select its step to correct it."
_TYPING = "Check the digits and the unit of anything typed."


def expected(job: JobAt, name: str, held_ohm: float | None, point: Point) -> dict[str, Expected]:
    """Detector 4 stands for the source, and the levels of the other detectors go by it."""
    found, per_level = {}, point.level_w / job.level_w()
    if job.monitor:
        found[FORWARD] = _forward(job, name, per_level)
        per_level = found[FORWARD].value
    for role, level in _levels(job, name).items():
        value = level.value * per_level
        # A null may flicker. Just under the ceiling, since it enters the limit and needs its unit.
        faint = 0.99 * value if level.is_ceiling else None
        found[role] = replace(level, value=value, against=job.reference, negligible=faint)
    found = {role: replace(each, meter=job.picked.get(role)) for role, each in found.items()}
    power = f'the power{" for R1" * (name == "r1-scale")} in "Levels and targets"'
    return found | _bridge(held_ohm, power, LEVELS)


def _bridge(ohm: float | None, power: str, redo: str = "") -> dict[str, Expected]:
    hot = (
        "If the bridge is set right, the RF alone heats the element too much, or its cold "
        f"resistance is higher than that. Lower {power}."
    )
    cold = "Set the bridge, and check that it can give enough bias."
    return {BRIDGE.name: _about(ohm, 1.001, cold, hot, redo=redo, impossible=1)} if ohm else {}


def _forward(job: JobAt, name: str, share: float) -> Expected:
    def serves(earlier: str) -> bool:
        return job.did(earlier) and job.read(earlier).attempt.started > job.done[LEVELS].started

    if name in job.swings and serves("r2"):
        # With Tz tuned, the forward power is the same whatever the load.
        allowed = 0.03 + job.reached("tz") if job.did("tz") and share == 1 else 0.25
        cause = "The source is drifting, or its level was changed. Let it warm up, and read again."
        return _about(job.reference_w("r2") * share, 1 + allowed, cause, redo=job.key("r2"))
    if name != "scale" and serves("scale"):
        return _about(job.reference_w("scale") * share, 2.5, "Check the source's level.")
    swapped = (
        "Detectors 3 and 4 may be swapped: 3 belongs behind coupler P, and 4 on coupler Q. If so, "
        "exchange them and align again. If not, check the loss and the couplings that you gave."
    )
    redo = job.key("tv" if job.arm else "close")
    return _about(job.sidearm_w("coupling_q") * share, _NOMINAL, NO_FORWARD, swapped, redo=redo)


def _levels(job: JobAt, name: str) -> dict[str, Expected]:
    if name == "scale":
        return _scale(job)
    if name == "short":
        return {REFLECTED: _short(job)}
    if name == "r2":
        return {NULL: _kept_null(job)}
    least, likely, most = _efficiency(job, name)
    low, high = _NO_CHANGE, "The arm is still on" if job.arm else "Tuner Tx has been moved"
    if job.arm and name in ("r1", "difference"):
        resistance = "R2" if name == "r1" else "R3"
        low = f"The arm's switch is probably off, or the bridge is not at {resistance}."
        high = "The arm has been moved since its null"
    role, tap = (NULL, job.tap()) if name == "r1-scale" else (REFLECTED, 1.0)
    level = Expected(
        value=tap * job.short_level() * (likely * job.swings[name]) ** 2,
        least=(least / likely) ** 2,
        most=(most / likely) ** 2,
        too_low=f"{low} {_EARLIER}",
        too_high=f"{high}, or the bridge is at the wrong resistance. {_EARLIER}",
        steady=_MOST_SCATTER,
    )
    return {role: level}


def _scale(job: JobAt) -> dict[str, Expected]:
    level, redo = job.nominal_level(), job.key("close")
    broken = "coupler P has not been put back" if job.arm else "a flange is open"
    low = (
        f"The short is probably not fitted, or {broken}, or the source is dead. If not, withdraw "
        "the screws of tuners Tx and Ty, and check the loss and couplings that you gave."
    )
    high = "The mount would get too much power. Check the level, and the loss and couplings."
    astray = "Check the null detector's range, and that it is beside detector 3 and in tune."
    # Nothing says how loosely the null detector is coupled, until one frequency has shown it.
    before = job.previous
    tap, factor = (before.tap(), _NOMINAL) if before and before.did("scale") else (0.1, 200)
    return {
        REFLECTED: _about(level, _NOMINAL, low, high, redo=redo),
        NULL: _about(level * tap, factor, astray, redo=redo, impossible=math.inf),
    }


def _short(job: JobAt) -> Expected:
    least, most = job.extremes("ty") if job.did("ty") else (job.short_level(),) * 2
    high = (
        "A flange is loose or dirty, the source is drifting, the arm is on, or a tuner has moved."
    )
    low = f"The reference short is probably not fitted. Or else {high.lower()}"
    short = _about((least + most) / 2, 0.05 + most / least, low, high, redo=job.key("fit-short"))
    return replace(short, steady=_MOST_SCATTER, impossible=2)


def _kept_null(job: JobAt) -> Expected:
    tuned_db = min(job.reached("tx") if job.did("tx") else math.inf, job.targets["tx"])
    return Expected(
        value=job.tap() * job.short_level() * 10 ** ((_LOST_DB - tuned_db) / 10),
        least=0,
        most=1,
        too_high="The mount is not seated as it was for the null, the arm is on, or tuner Tx has "
        "been moved. Reseat the mount, or tune Tx again. Going on widens the limit.",
        redo=job.key("remount" if job.fixed_short else "tx"),
        impossible=math.inf,
    )


def _about(value: float, factor: float, low: str, high: str = "", **more: Any) -> Expected:
    high = high or low
    return Expected(value=value, least=1 / factor, most=factor, too_low=low, too_high=high, **more)


def _rough(job: JobAt, name: str) -> float:
    """The efficiency that one reading gives, as if the mount's reflections were in line."""
    level = job.level(name) if name != "r1-scale" else job.level(name, NULL) / job.tap()
    if name == "r1-scale" and not job.monitor:
        level *= job.level_w() / job.level_w(low=True)
    return math.sqrt(level / job.short_level()) / abs(job.swings[name])


def _efficiency(job: JobAt, name: str) -> tuple[float, float, float]:
    """The least, likely and greatest that `_rough` should be, by the readings before this one."""
    swings, stroke = job.swings, "ty" if job.fixed_short else "extremes"
    order = ["r3", "r1-scale", "r1", "difference"] if job.arm else ["r1", "r3"]
    earlier = {each: _rough(job, each) for each in order[: order.index(name)] if job.did(each)}
    likely = next(iter(earlier.values()), TYPICAL_EFFICIENCY)
    # The meters' errors, and the waves that the nulls and the arm leave, as parts of an amplitude.
    left = sum(10 ** (-job.reached(each) / 20) for each in ("tv", "arm") if job.did(each))
    tx = 10 ** (-job.tx_depth_db() / 20) if job.did("r2", "tx") else 0.0
    slack = 0.015 + left + 2 * tx / likely / min(map(abs, swings.values()))
    # The mount's loss, and what Ty lacks, bend the line on which the reflections lie (eq. 16).
    flaws = abs(1 - likely) + job.reached(stroke) / 4 if job.did(stroke) else 0.5
    bend = flaws * max(map(abs, swings.values()))
    if name == "difference" and {"r1", "r3"} <= earlier.keys():
        low, high = (earlier[each] * swings[each] / swings[name] for each in ("r1", "r3"))
        likely, factor = abs(high - low), 1 + slack * (abs(low) + abs(high)) / likely + bend**2
    elif earlier:
        factor = 1 + slack + bend
    elif (before := job.previous) and before.did(name, stroke) and job.did(stroke):
        likely = _rough(before, name)
        factor = 1.02 + slack + bend + 0.3 * abs(math.log(job.hz / before.hz))
    else:
        factor = likely / _LEAST_EFFICIENCY
    # A null detector need not be linear, and a short read before tuning is only a rough scale.
    by_null = 4 / 3 if "r1-scale" in (name, next(iter(earlier), "")) else 1.0
    unscaled = 1.0 if job.did(stroke) else 1.7
    short = job.short("short" if job.fixed_short else "sliding_short", job.hz)[0] or 0.98
    lossless = (1 + slack + bend) / short * unscaled * by_null
    factor *= by_null * (1.0 if earlier else unscaled)
    return likely / factor, likely, max(min(likely * factor, lossless), likely * (1 + slack))


def reading(job: JobAt, name: str, attempt: Attempt) -> Iterator[Finding]:
    job = job.with_attempt(attempt)
    if name == "scale" and job.read(name).mean(NULL) <= 1000 * job.null_floor_w:
        yield Finding(
            "The null detector shows next to nothing with a short on the test port. Connect it "
            "beside detector 3, and check that it is switched on and tuned to the frequency.",
            field=NULL,
            redo=job.key("close"),
        )
    elif name == "r2" and job.tx_depth_db() < _LOST_DB:
        redo = job.key("remount" if job.fixed_short else "mount")
        yield Finding(f"The level is that of a short. {_SHORT_LEFT}", field=NULL, redo=redo)
    elif job.did("scale", "r2", *job.readings) and (job.did("short", "ty") or job.did("extremes")):
        yield from check_result(finished(job))


def null(job: JobAt, name: str, attempt: Attempt) -> Iterator[Finding]:
    """Each tuning's own target is judged as it is tuned."""
    depth_db = attempt.tuning.depth_db if attempt.tuning else None
    if depth_db is not None and depth_db < _NO_NULL_DB:
        yield Finding(f"There is no null: the depth is only {depth_db:.0f} dB. {_NO_NULL[name]}")
    # Too large a reference would make the null look deeper than it is.
    elif name == "tv":
        most_w = job.level_w() * _TIGHTEST_ARM
        if (read_w := attempt.values(REFLECTED)) and read_w[-1] > most_w:
            yield Finding(
                f"Detector 3 reads {watts(read_w[-1])} where the arm can bring it "
                f"{watts(most_w)} at most. {_TYPING}",
                Severity.WAIVABLE,
            )
    elif read_w := attempt.values(FORWARD):
        wanted = _forward(job, name, job.level_w(low=name == "arm") / job.level_w())
        if not wanted.least <= read_w[-1] / wanted.value <= wanted.most:
            yield Finding(
                f"Detector 4 reads {watts(read_w[-1])} where about {watts(wanted.value)} is "
                f"expected. {_TYPING} Check the source's level too.",
                Severity.WAIVABLE,
            )


def stroke(job: JobAt, name: str, attempt: Attempt) -> Iterator[Finding]:
    if name in ("tu", "tz"):
        return
    short, job = job.short_level(), job.with_attempt(attempt)
    least, greatest = job.extremes(name)
    if not 1 / _NOMINAL < greatest / short < _NOMINAL**2:
        left_on = "The mount is probably still on the test port: connect the sliding short. "
        yield Finding(
            f"The stroke's greatest level is {greatest / short:.2g} times the short's earlier "
            f"level. {left_on * (greatest < short)}{_TYPING}",
            redo=job.key("slide"),
        )
    elif name == "extremes":
        if greatest > _NOMINAL * least:
            yield Finding(
                f"The level swings by {10 * math.log10(greatest / least):.0f} dB over the stroke. "
                f"{_TYPING} If all is right, withdraw the screw of tuner Ty, and tune Tx again.",
                Severity.WAIVABLE,
                redo=job.key("tx"),
            )
        yield from islice(_rescaled(job), 1)
        yield from reading(job, name, attempt)


def _rescaled(job: JobAt) -> Iterator[Finding]:
    """The stroke gives the scale and the bend, so the mount's readings can now be held closely."""
    for name in filter(job.did, job.readings):
        (least, _, most), rough = _efficiency(job, name), _rough(job, name)
        if not least <= rough <= most:
            yield Finding(
                f'With this stroke, "{job.read(name).attempt.title}" gives an efficiency of about '
                f"{rough:.2f}, where {least:.2f} to {most:.2f} is expected. {_TYPING} Check that "
                "no tuner has been moved.",
                Severity.WAIVABLE,
            )


def expected_of_analyser(job: Job, held_ohm: float | None, point: Point) -> dict[str, Expected]:
    """Only the size of a reflection; `reflection` judges where it lies."""
    name, most = point.name, 0.6
    if name != "r2" and job.has("r2", point.frequency_hz):
        most = abs(_gamma(job, "r2", point.frequency_hz)) + 1.1 * abs(job.swings[name]) + 0.01
    cause = "The analyser may have lost its calibration, or the bridge may be set wrongly."
    size = Expected(value=most, least=0, most=1, too_high=cause, redo="mount")
    return {ANALYSER.name: size} | _bridge(held_ohm, "the analyser's power")


def reflection(job: Job, name: str, attempt: Attempt) -> Iterator[Finding]:
    job, hz = job.with_attempt(attempt), Taken(attempt).frequency_hz
    if (size := abs(_gamma(job, name, hz))) > 0.9:
        yield Finding(f"The reflection is {size:.2f}. {_SHORT_LEFT}", redo="mount")
    elif name != "r2" and job.has("r2", hz):
        yield from _misplaced(job, name, hz)
    if size <= 0.9 and all(job.has(each, hz) for each in job.ohms):
        yield from check_result(from_analyser(job, hz))


def _misplaced(job: Job, name: str, hz: float) -> Iterator[Finding]:
    def moved(name: str) -> complex:
        """From R2, as a tuned reflectometer sees it. Its size is a rough efficiency."""
        gamma, zero = _gamma(job, name, hz), _gamma(job, "r2", hz)
        return (gamma - zero) / (1 - zero.conjugate() * gamma) / job.swings[name]

    rough, swings = abs(moved(name)), job.swings
    # An analyser's errors of 0.002 in each reflection, and the bend of eq. 16.
    slack = 0.004 / min(map(abs, swings.values())) + abs(1 - rough) * abs(swings["difference"])
    fact = f"The change of the reflection from R2 is {100 * rough:.0f} % of a lossless mount's."
    slip = f"{_TYPING} If not, the cable or the flange has moved. {_EARLIER}"
    if rough < 0.1:
        yield Finding(f"The reflection has hardly changed from R2. {_NO_CHANGE}")
    elif not _LEAST_EFFICIENCY < rough < 1 + slack:
        yield Finding(f"{fact} {slip}", Severity.WAIVABLE, ANALYSER.name)
    elif name == "r3" and job.has("r1", hz) and abs(moved("r3") - moved("r1")) > 1.5 * slack:
        off = f"The reflection is not in line with those at R1 and R2. {slip}"
        yield Finding(off, Severity.WAIVABLE, ANALYSER.name)


def _gamma(job: Job, name: str, hz: float) -> complex:
    return job.taken(name, hz).reflection(ANALYSER.name)
