"""The slips that show in the readings. A step reports the first, which hides what follows."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from core.methods.hybrid.procedure.record import Record
from core.methods.hybrid.procedure.setup import EQUIPMENT, METHOD, Setup
from core.methods.hybrid.procedure.sheets import is_complete, sheet
from core.procedure.judging import check_drift, check_range, check_result
from core.procedure.steps import Finding, Severity
from core.quantities.display import format_frequency
from core.quantities.limit import parse_limit
from core.quantities.parse import parse_power
from core.records.attempt import Attempt

# A plate returns a quarter of the power to arm C. An open flange returns a sixteenth of that.
_PLATE_SHARE = 0.25
_NO_PLATE = 0.2
_LIKE_A_PLATE = 0.7
_LARGE_REFLECTION = 0.2
_NO_NULL_DB = 35.0
_UNSTATED_STABILITY = 0.01
_MOST_EVALUATED = 11


def check_plate(record: Record, name: str, band: Sequence[int], attempt: Attempt) -> list[Finding]:
    record = record.with_attempt(attempt)
    return _first(record.setup, ((i, _plate(record, name, i)) for i in band))


def check_reflected(record: Record, band: Sequence[int], attempt: Attempt) -> list[Finding]:
    record = record.with_attempt(attempt)
    # A slip spoils the whole sweep, and the result step evaluates every frequency anyway.
    sample = band[:: max(1, len(band) // _MOST_EVALUATED)]
    return _first(record.setup, ((i, _reflected(record, i)) for i in band)) or _first(
        record.setup, ((i, _result(record, i)) for i in sample)
    )


def check_stroke(record: Record, name: str, index: int, attempt: Attempt) -> list[Finding]:
    record = record.with_attempt(attempt)
    return _first(
        record.setup, [(index, _stroke(record, name, index)), (index, _result(record, index))]
    )


def check_match(record: Record, index: int, attempt: Attempt) -> Iterator[Finding]:
    setup, record = record.setup, record.with_attempt(attempt)
    least, greatest = (setup.level(reading) for reading in record.extremes("match", index))
    expected = record.level("scale", index) if setup.balances else _plate_level(setup)
    if least <= max(_NO_PLATE * expected, _NO_PLATE * greatest, 0.0):
        yield Finding(
            "The level falls far below a short's. The sliding short is probably not fitted. If it "
            "is, check the source, and put a pad or an isolator after it.",
            redo=setup.key("slide", index),
        )
    yield from _range(setup, record.extremes("match", index))


def check_balance(record: Record, index: int, attempt: Attempt) -> Iterator[Finding]:
    setup, record = record.setup, record.with_attempt(attempt)
    plate_on = "The shorting plate is probably still on. Put the termination in its place"
    if not setup.slides:
        tuning = record.tuning("balance", index)
        depth_db = tuning.depth_db or 0.0
        # With its attenuator nearly out, arm D can cancel a plate.
        if depth_db < _NO_NULL_DB or tuning.settings.get("arm_d.attenuation", math.inf) < 2:
            yield Finding(
                f"This null of {depth_db:.0f} dB is no balance of the hybrid. {plate_on}.",
                redo=setup.key("guide", index),
            )
        return
    seen = record.amplitudes("balance", index)[0]
    if seen > 1.5 * (setup.most_reflection("sliding_termination", index) or _LARGE_REFLECTION):
        yield Finding(
            f"The level stands for a reflection of {seen:.2g}, far more than the termination's, "
            f"so its flatness means nothing. {plate_on}; otherwise turn arm D's attenuator further "
            "in, and balance again.",
            redo=setup.key("guide", index),
        )


def _plate_level(setup: Setup) -> float:
    """What a plate should read, or 0 where the indicator's mark is not known."""
    power_w = _PLATE_SHARE * setup.level_w * 10 ** (-setup.pads_db / 10)
    if not setup.attenuator:
        return power_w
    return power_w / parse_power(setup.answers["mark"]) if setup.answers["mark"] else 0.0


def _plate(record: Record, name: str, index: int) -> Iterator[Finding]:
    setup = record.setup
    expected = _plate_level(setup)
    if name == "incident" and setup.balances:
        expected = record.level("scale", index)
    share = record.level(name, index) / expected if expected else 1.0
    if share < _NO_PLATE:
        also = ", and that the plate was off for the balance" * (
            name == "incident" and setup.balances
        )
        below = f"{-10 * math.log10(share):.0f} dB below" if share > 0 else "nowhere near"
        yield Finding(
            f"The level is {below} a plate's. The shorting plate is probably not fitted. If it "
            f"is, check that the source is working and gives the power that you stated{also}.",
            Severity.WAIVABLE if share > 1e-6 else Severity.STOP,
            redo="connect" if name == "scale" else setup.key("plate", index),
        )
    yield from _meter(record, name, index)


def _reflected(record: Record, index: int) -> Iterator[Finding]:
    setup = record.setup
    reflection = math.sqrt(max(record.level("reflected", index), 0.0) / record.plate_level(index))
    yield from _too_large(setup, reflection, index)
    if setup.balances:
        residual = 10 ** (-(record.tuning("balance", index).depth_db or 0.0) / 20)
        if reflection < 2 * residual + 2 * setup.most_reflection("matched_termination", index):
            yield _no_item(setup, index, "The level is hardly above the null.")
    yield from _meter(record, "reflected", index)


def _stroke(record: Record, name: str, index: int) -> Iterator[Finding]:
    setup = record.setup
    least, greatest = record.amplitudes(name, index)
    yield from _too_large(setup, greatest, index)
    if greatest == 0:
        yield Finding("The stroke shows no signal. Check the source, and slide again.")
    ripple = 2 * (greatest**2 - least**2) / (greatest**2 + least**2)
    if setup.balances and ripple < 2 * (record.tuning("balance", index).flatness or 0.0) + 0.01:
        yield _no_item(setup, index, "The level is as flat as it was at the balance.")
    yield from _range(setup, record.extremes(name, index)[1:])
    if name == "second" and record.has(index, "extremes"):
        before = record.amplitudes("extremes", index)
        if math.dist(before, (least, greatest)) < 0.03 * greatest:
            yield Finding(
                "These extremes are the same as before. The first termination is probably still "
                "in. Put in one with a clearly different reflection.",
                redo=setup.key("exchange", index),
            )
    most = setup.most_reflection("sliding_termination", index)
    if setup.larger == "termination" and 0 < 1.2 * most < (greatest + least) / 2:
        yield Finding(
            f"The larger reflection is {(greatest + least) / 2:.2g}, and the register allows the "
            f"termination {most:.2g}. So the {setup.item} is probably the larger one, not the "
            "termination. Correct the answer, or use a second termination.",
            Severity.WAIVABLE,
            redo=EQUIPMENT,
        )


def _too_large(setup: Setup, reflection: float, index: int) -> Iterator[Finding]:
    if reflection > _LIKE_A_PLATE:
        yield Finding(
            "The level is close to the plate's. The shorting plate is probably still on, or was "
            f"not on for its own reading. Connect the {setup.item} and the termination.",
            redo=setup.key("fit", index),
        )
    elif reflection > _LARGE_REFLECTION:
        yield Finding(
            f"A reflection of {reflection:.2g} is that of an open flange. The termination is "
            "probably not in the guide. The method is at its best below 0.05.",
            Severity.WAIVABLE,
            redo=setup.key("fit", index),
        )


def _no_item(setup: Setup, index: int, sign: str) -> Finding:
    return Finding(
        f"{sign} The termination is probably still in the first guide, ahead of the {setup.item}. "
        f"If it is beyond it, the {setup.item} reflects too little to measure with this balance.",
        Severity.WAIVABLE,
        redo=setup.key("fit", index),
    )


def _meter(record: Record, name: str, index: int) -> Iterator[Finding]:
    setup = record.setup
    yield from _range(setup, record.readings(name, index))
    stability = setup.answers["stability"]
    allowed = parse_limit(stability).half_width(1.0, "") if stability else _UNSTATED_STABILITY
    levels = record.levels(name, index)
    noise = 0.0
    if (detector := setup.equipment.get("detector")) and detector.reading_limit:
        limit = parse_limit(detector.reading_limit)
        noise = limit.half_width(min(levels), "W") / min(levels) / 10
    yield from check_drift(levels, 2 * allowed + noise)


def _range(setup: Setup, readings: Sequence[float]) -> Iterator[Finding]:
    if not setup.attenuator:
        yield from check_range(setup.equipment.get("detector"), "The detector", readings)
    elif min(readings) < 0:
        yield Finding(
            "Even with the attenuator at 0 dB the indicator does not reach its mark, so the "
            "reading is out of the attenuator's range. Raise the power, and start again.",
            Severity.WAIVABLE,
            redo=METHOD,
        )


def _result(record: Record, index: int) -> Iterator[Finding]:
    if is_complete(record, index):
        yield from check_result(sheet(record, index))


def _first(setup: Setup, found: Iterable[tuple[int, Iterable[Finding]]]) -> list[Finding]:
    """The first objection that cannot be waived, or else the first at each of a few frequencies."""
    others: list[Finding] = []
    for index, findings in found:
        if (finding := next(iter(findings), None)) is None:
            continue
        if len(setup.frequencies_hz) > 1:
            where = format_frequency(setup.frequencies_hz[index])
            finding = replace(finding, message=f"At {where}: {finding.message}")
        if finding.severity is Severity.STOP:
            return [finding]
        others.append(finding)
    if len(others) > 3:
        gravest = max(others, key=lambda finding: finding.severity is Severity.WAIVABLE)
        more = f"The checks object at {len(others) - 1} more frequencies."
        return [gravest, Finding(more, gravest.severity)]
    return others
