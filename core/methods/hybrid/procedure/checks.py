"""What each reading should be, and the slip at the bench that would make it otherwise."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from core.methods.hybrid.procedure.job import EQUIPMENT, METHOD, Job
from core.methods.hybrid.procedure.sheets import is_complete, sheet
from core.methods.hybrid.separation import compare_alone, separate
from core.methods.hybrid.worksheet import Worksheet
from core.methods.judging import check_result
from core.procedure.points import Expected, Point
from core.procedure.readings import Taken
from core.procedure.steps import Finding, Severity
from core.quantities.display import format_frequency, watts
from core.quantities.limit import parse_limit
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.attempt import Attempt
from core.records.calibration import calibration_at, equipment_label

# A plate returns a quarter of the power to arm C. An open flange returns a sixteenth of that.
_PLATE_SHARE = 0.25
_NO_PLATE = 0.2
_LIKE_A_PLATE = 0.7
_LARGE_REFLECTION = 0.2
_FAINT = 0.001
_NO_NULL_DB = 35.0
_UNSTATED_STABILITY = "1 %"
_NOT_FITTED = (
    "The shorting plate is probably not fitted. If it is, check that the source is working"
)
_PLATE_ON = "The shorting plate is probably still on"
_TOO_LARGE = (
    f"{_PLATE_ON}, or was not on for its own reading. If not, the termination is not in the guide, "
    "which leaves an open flange. The method is at its best below a reflection of 0.05."
)
_RETAKE = "Check the digits of what was typed, and slide again."
_ANSWER = 'Correct the answer to "Which reflects more?".'


def expected(job: Job, name: str, point: Point) -> dict[str, Expected]:
    hz = point.frequency_hz
    scale = job.plate_level(hz, ("scale",)) if job.balances and name == "incident" else 0.0
    if name == "reflected":
        plate = job.plate_level(hz) or _nominal_plate(job).value
        most, faint = plate * _LARGE_REFLECTION**2, job.reading(plate * _FAINT**2)
        found = Expected(value=most, least=0, most=1, too_high=_TOO_LARGE, negligible=faint)
    elif scale:
        # The balance takes the hybrid's leak out of the plate's reading, and no more than that.
        low = f"{_NOT_FITTED} at the same level, and that the plate was off for the balance."
        high = "The source's level has probably risen, or the first reading of the plate was wrong."
        found = Expected(value=scale, least=0.6, most=1.6, too_low=low, too_high=high)
    else:
        found = _nominal_plate(job)
    steady = 2 * parse_limit(job.answer("stability") or _UNSTATED_STABILITY).half_width(1.0, "")
    if (meter := job.picked.get("detector")) and meter.reading_limit:
        # A meter's noise is about a tenth of its limit, and counts most in a small reflection.
        faint_w = found.value / (100 if found.is_ceiling else 1)
        steady += parse_limit(meter.reading_limit).half_width(faint_w, "W") / faint_w / 10
    value = job.reading(found.value)
    redo = job.key({"scale": "connect", "incident": "plate", "reflected": "fit"}[name], hz)
    return {job.signal: replace(found, value=value, meter=meter, steady=steady, redo=redo)}


def _nominal_plate(job: Job) -> Expected:
    """As a level."""
    low = f"{_NOT_FITTED} and gives the power that you stated."
    if job.attenuator and not job.answer("mark"):
        # With less than 20 dB to take out, no reflection worth measuring could reach the mark.
        return Expected(value=100.0, least=1, most=math.inf, too_low=low, impossible=math.inf)
    pads = [job.picked.get(f"{end}_pad") for end in ("source", "detector") if job.padded(end)]
    loss_db = sum(pad.insertion_loss_db or 0.0 for pad in pads if pad)
    power_w = _PLATE_SHARE * job.power_w("power") * 10 ** (-loss_db / 10)
    high = "Check the power that you stated" + ", and that at the mark" * job.attenuator + "."
    found = Expected(value=power_w, least=_NO_PLATE, too_low=low, too_high=high)
    if job.attenuator or not all(pads):
        # It rests on a guess, so only a dead source is beyond a waiver.
        found = replace(found, impossible=1e5)
    if job.attenuator:
        # Few indicators are calibrated to better than 10 dB.
        return replace(found, value=power_w / job.power_w("mark"), most=10)
    return found


def null(job: Job, hz: float, attempt: Attempt) -> Iterator[Finding]:
    tuning = job.with_attempt(attempt).tuning(attempt.step)
    depth_db, attenuator = tuning.depth_db or 0.0, job.arm_d.controls[1]
    # With its attenuator nearly out, arm D can cancel a plate.
    if depth_db < _NO_NULL_DB or tuning.settings.get(attenuator.key, math.inf) < 2:
        yield Finding(
            f"This null of {depth_db:.0f} dB is no balance of the hybrid. {_PLATE_ON}. Put the "
            "termination in its place.",
            redo=job.key("guide", hz),
        )


def flatness(job: Job, hz: float, attempt: Attempt) -> Iterator[Finding]:
    seen = job.with_attempt(attempt).amplitudes("balance", hz)[0]
    most = job.most_reflection(job.termination, hz)
    if seen > 1.5 * (most or _LARGE_REFLECTION):
        entry = f", and the entry of {equipment_label(job.picked[job.termination])}" if most else ""
        yield Finding(
            f"The level stands for a reflection of {seen:.2g}, far more than the termination's, so "
            f"its flatness means nothing. {_PLATE_ON}. If not, turn arm D's attenuator further in, "
            f"and balance again. Check what was typed{entry}.",
            redo=job.key("guide", hz),
        )
    else:
        yield from _unlike_entry(job, job.termination, hz, [seen], 0.3 * seen, _RETAKE)


def reflected(job: Job, attempt: Attempt) -> Iterator[Finding]:
    job, hz = job.with_attempt(attempt), Taken(attempt).frequency_hz
    least, findings = min(job.readings("reflected", hz)), []
    if job.balances:
        residual = 10 ** (-(job.tuning(job.key("balance", hz)).depth_db or 0.0) / 20)
        stray = job.most_reflection(job.termination, hz) or 0.0
        if job.reflection_of(least, hz) < 2 * (residual + stray):
            findings.append(_no_item(job, hz, "The level is hardly above the null."))
    return _verdict(job, hz, chain(findings, _out_of_range(job, least)))


def stroke(job: Job, name: str, hz: float, attempt: Attempt) -> Iterator[Finding]:
    job = job.with_attempt(attempt)
    if name == "match":
        return _short_slid(job, hz)
    typed = any(reading.typed for reading in attempt.readings)
    # The balance vouches for both extremes, and more closely than another frequency can.
    by_neighbour = typed and not (job.balances and job.loss_db is not None and name == "extremes")
    findings = chain(
        _termination_slid(job, name, hz),
        which_is_larger(job, hz) if name == "extremes" else _second(job, hz),
        _unlike_neighbour(job, name, hz) if by_neighbour else (),
    )
    return _verdict(job, hz, findings)


def which_is_larger(job: Job, hz: float) -> Iterator[Finding]:
    """Holds the first stroke, and the answer, against the balance and the register."""
    if not (job.slides and is_complete(job, hz, "")):
        return
    stated = {"coupling": True, "termination": False}.get(job.larger)
    least, greatest = job.amplitudes("extremes", hz)
    if greatest > _LIKE_A_PLATE:
        return
    pair = separate(greatest, least)
    if job.balances and job.loss_db is not None:
        found = compare_alone(Worksheet.parse(sheet(job, hz, "balance")))
        if stated is not None and found.joint_is_larger is (not stated) and found.agrees:
            which = job.item if found.joint_is_larger else "termination"
            told = f"{found} So the {which} reflects more. {_ANSWER}"
            yield Finding(told, field="larger", redo=EQUIPMENT)
        elif not found.agrees:
            yield Finding(
                f"{found} It should be one of the two. {_RETAKE} If it is right, the source's "
                "level or arm D has changed, the termination is another, or a loss is misstated.",
                Severity.WAIVABLE,
                redo=job.key("balance", hz),
            )
        elif found.joint_is_larger is None and job.larger == "balance":
            yield Finding(
                f"The {job.item} and the termination reflect too nearly alike to be told apart: "
                f"{pair[0]:.3g} and {pair[1]:.3g}. Balance again with another termination. If you "
                "go on, the result lies midway, and its uncertainty covers both.",
                Severity.WAIVABLE,
                redo=job.key("balance", hz),
            )
    if stated is None:
        if not job.balances:
            yield from _unlike_entry(job, job.termination, hz, pair, 0.03 * greatest, _RETAKE)
        return
    other = "termination" if stated else job.item
    remedy = f"The {other} is probably the larger. {_ANSWER} If it is right: {_RETAKE}"
    for finding in _unlike_entry(job, job.termination, hz, [pair[stated]], 0.03 * greatest, remedy):
        yield replace(finding, field="larger", redo=EQUIPMENT)


def _short_slid(job: Job, hz: float) -> Iterator[Finding]:
    least, greatest = job.extremes("match", hz)
    plate = job.plate_level(hz) or _nominal_plate(job).value
    if job.level(least) <= _NO_PLATE * max(plate, job.level(greatest)):
        yield Finding(
            "The level falls far below a short's. The sliding short is probably not fitted. If it "
            "is, check what was typed and the source, and put a pad or an isolator after it.",
            redo=job.key("slide", hz),
        )
    yield from _out_of_range(job, greatest)


def _termination_slid(job: Job, name: str, hz: float) -> Iterator[Finding]:
    least, greatest = job.amplitudes(name, hz)
    if greatest > _LARGE_REFLECTION:
        yield Finding(
            f"The greatest reading stands for a reflection of {greatest:.2g}. {_TOO_LARGE}",
            Severity.STOP if greatest > _LIKE_A_PLATE else Severity.WAIVABLE,
            redo=job.key("fit", hz),
        )
    if job.balances:
        ripple = 2 * (greatest**2 - least**2) / (greatest**2 + least**2)
        if ripple < 2 * (job.tuning(job.key("balance", hz)).flatness or 0.0) + 0.01:
            yield _no_item(job, hz, "The level is as flat as it was at the balance.")
    yield from _out_of_range(job, job.extremes(name, hz)[1])


def _second(job: Job, hz: float) -> Iterator[Finding]:
    least, greatest = job.amplitudes("second", hz)
    if math.dist(job.amplitudes("extremes", hz), (least, greatest)) < 0.03 * greatest:
        yield Finding(
            "These extremes are the same as before. The first termination is probably still in. "
            "Put in one with a clearly different reflection.",
            redo=job.key("exchange", hz),
        )
    pair = separate(greatest, least)
    yield from _unlike_entry(job, "second_termination", hz, pair, 0.03 * greatest, _RETAKE)


def _unlike_entry(
    job: Job, field: str, hz: float, seen: Iterable[float], slack: float, remedy: str
) -> Iterator[Finding]:
    """Objects unless one of the reflections `seen` could be that of the termination picked."""
    if not (most := job.most_reflection(field, hz)):
        return
    entry, values = job.picked[field], list(seen)
    known = parse_reflection(calibration_at(entry, hz).reflection)
    bound, least = known.kind is ReflectionKind.DISK, 0.0
    if not bound and job.loss_db is not None:
        least = (2 * known.magnitude - most) * 10 ** (-job.loss_db / 10)
    if not any(0.8 * least - slack <= value <= 1.2 * most + slack for value in values):
        yield Finding(
            f"The readings make the termination's reflection "
            f"{' or '.join(f'{value:.2g}' for value in values)}, where the register gives "
            f"{'at most ' * bound}{known.magnitude:.2g}. {remedy} Check the entry of "
            f"{equipment_label(entry)} too.",
            Severity.WAIVABLE,
        )


def _unlike_neighbour(job: Job, name: str, hz: float) -> Iterator[Finding]:
    index = job.frequencies_hz.index(hz)
    before = job.frequencies_hz[index - 1]
    if not (index and job.has_all(before, name, "incident")):
        return
    if job.done[job.key(name, before)].doubts:
        return
    # A lost digit moves a reading by 9 dB or more; a small step in frequency moves it little.
    allowed = 10 ** (min(1 + 100 * abs(hz / before - 1), 8) / 20)
    now, then = job.amplitudes(name, hz), job.amplitudes(name, before)
    for word, one, other in zip(("least", "greatest"), now, then, strict=True):
        if max(one, other) > allowed * min(one, other) + 0.05 * min(now[1], then[1]):
            yield Finding(
                f"The {word} reading stands for a reflection of {one:.2g}, and at "
                f"{format_frequency(before)} it was {other:.2g}. {_RETAKE} If it is right, check "
                "that earlier stroke.",
                Severity.WAIVABLE,
                redo=job.key(name, before),
            )


def _no_item(job: Job, hz: float, sign: str) -> Finding:
    return Finding(
        f"{sign} The termination is probably still in the first guide, ahead of the {job.item}. "
        f"If it is beyond it, the {job.item} reflects too little to measure with this balance.",
        Severity.WAIVABLE,
        redo=job.key("fit", hz),
    )


def _out_of_range(job: Job, reading: float) -> Iterator[Finding]:
    """Of a reading that the result rests on, though it might honestly be very small."""
    if job.attenuator and reading < 0:
        yield Finding(
            "Even at 0 dB the indicator does not reach its mark, so the reading is out of the "
            "attenuator's range. Raise the power, and start again.",
            Severity.WAIVABLE,
            redo=METHOD,
        )
    elif meter := job.picked.get("detector"):
        low_w, high_w = meter.min_power_w or 0.0, meter.max_power_w or math.inf
        if not low_w <= reading <= high_w:
            yield Finding(
                f"The detector reads {watts(reading)}, {'below' if reading < low_w else 'above'} "
                f"its range. Check the unit, the power, and the entry of {equipment_label(meter)}.",
                Severity.WAIVABLE if reading < low_w else Severity.STOP,
            )


def _verdict(job: Job, hz: float, findings: Iterable[Finding]) -> Iterator[Finding]:
    """The first objection hides those that follow from it, but not an impossible result."""
    if first := next(iter(findings), None):
        yield first
    if (first is None or first.severity is not Severity.STOP) and is_complete(job, hz, job.larger):
        yield from check_result(sheet(job, hz, job.larger))
