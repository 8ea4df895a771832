"""Bramall's procedure: read the standard, pass its calibration up the chain, and measure."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

from core.methods.cascade import WATTMETER, reflectometer
from core.methods.cascade.planner import Chain
from core.methods.cascade.procedure import checks
from core.methods.cascade.procedure.forms import forms
from core.methods.cascade.procedure.job import COUPLING, LINEARITY, UNIT, Job, level_key
from core.methods.cascade.procedure.sheets import live, unit_factor
from core.methods.cascade.procedure.wiring import Layout, at_measurement, at_transfer, wiring
from core.procedure.drive import Aim, Drive, Sample
from core.procedure.forms import answered
from core.procedure.goals import Flatness, Null
from core.procedure.points import Level
from core.procedure.steps import Connect, Done, Read, Step, Tune, zeroed
from core.quantities.decibels import from_db
from core.quantities.display import format_frequency, watts
from core.quantities.reflection import parse_reflection
from core.records.calibration import calibration_at

_NULL_DB, _FLATNESS = 50.0, 0.01
# The short sends all of it back to the amplifier.
_MOST_TUNING_W = 0.1
_STALE_AFTER_S = 4 * 3600.0
_WHY = {
    "standard": "The standard and the first unit are read together, which calibrates that unit "
    "with all the later ones as part of its main arm. Disturb no joint after it from here on, "
    "except the output.",
    "transfer": "One meter is near the top of its range and the other near the bottom. Reading "
    "them together passes the calibration on, with no mismatch error as long as the load stays "
    "connected. What lies between the source and the calibrated unit may be changed freely.",
    "measure": "The last unit now holds the calibration, whatever feeds it. Anything before it "
    "that would be overloaded must go.",
    "compare": "Two linear units keep the same ratio at every level. The comparison shows only "
    "their difference, so use units of different makes. The lowest level is the reference.",
    "tune": "The tuners and the reverse coupler go between the first two units, and come out with "
    "the first, so they never carry high power.",
}
_IN_TURN = " An attenuator may move only while the other unit holds the calibration."


def plan(done: Done) -> list[Step]:
    job = Job(done)
    steps: list[Step] = list(forms(job))
    if not answered(steps, done):
        return steps
    work = list(_compare(job) if job.kind == LINEARITY else _calibrate_and_measure(job))
    roles = dict.fromkeys(role for step in work if isinstance(step, Read) for role in step.roles)
    why = "Each meter is first read near the bottom of its range, where an offset counts most."
    return steps + zeroed(work, roles, why)


def _calibrate_and_measure(job: Job) -> Iterator[Step]:
    for chain in job.chains:
        group = "Second chain" if chain.prefix else "Calibration"
        transfers = range(len(chain.stages))
        if job.tuned(chain):
            # The tuners come out with the first unit, and only then can the frequencies be swept.
            for hz in job.frequencies_hz:
                heading = f"{group}, {format_frequency(hz)}"
                yield from _tune(job, chain, hz, heading)
                for index in transfers[:2]:
                    yield from _transfer(job, chain, index, (hz,), heading)
            transfers = transfers[2:]
        for index in transfers:
            yield from _transfer(job, chain, index, job.frequencies_hz, group)
    yield from _measure(job)


def _transfer(
    job: Job, chain: Chain, index: int, frequencies_hz: tuple[float, ...], group: str
) -> Iterator[Step]:
    """Transfer 0 is the one from the standard."""
    layout, level_w = at_transfer(job, chain, index), job.transfers(chain)[index].level_w
    key, number = job.transfer_key(chain, index, frequencies_hz[0]), chain.stages[index].unit.number
    (holder, taker), giver = job.pair(chain, index), layout.stages[0]
    to_fit = {0: "Fit the standard", 1: "Exchange the standard"}.get(index)
    why = _WHY["transfer" if index else "standard"] + _IN_TURN * job.attenuated
    after: tuple[str, ...] = ()
    if layout.reflectometer is not None:
        after = (job.tuned_key(chain, "flatness", frequencies_hz[0]),)
    if job.attenuated and index > 1:
        # Going back resets an attenuator, which never returns to quite the same loss.
        after += _keys(job, chain, index - 1)
    aim = Aim((holder.name,), level_w / giver.factor if index else level_w)
    closes = chain.prefix and index == len(chain.stages) - 1
    yield _connect(job, layout, f"connect_{key}", to_fit or f"Prepare transfer {index}", group, why)
    yield _read(
        job,
        key=key,
        title=f"Transfer to unit {number}" if index else "Read the standard",
        group=group,
        instruction=f"With about {watts(level_w)} at the output, wait until both meters are "
        "steady, then record them.",
        help=why,
        highlight=(f"meter_{giver.unit.number}" if index else "output", f"meter_{number}"),
        after=after,
        drive=Drive(frequencies_hz, layout.input_w(level_w), aim),
        roles=(holder.name, taker.name),
        expected=partial(checks.expected, job, layout),
        check=partial(checks.chains_agree, job) if closes else None,
    )


def _measure(job: Job) -> Iterator[Step]:
    layout, name, why = at_measurement(job), job.last.unit.meter.name, _WHY["measure"]
    factor = cache(partial(unit_factor, job))

    def load_power(sample: Sample, hz: float) -> float:
        return sample[name] * factor(hz)

    levels = _levels(job, layout, [Aim((name,), w, load_power, "load power") for w in job.levels_w])
    rests_on_settings = job.attenuated or layout.reflectometer is not None
    read = partial(
        _read,
        job,
        key=level_key(0),
        group="Measurement",
        help=why,
        after=_keys(job, job.chain, len(job.chain.stages) - 1) * rests_on_settings,
        highlight=(f"meter_{job.last.unit.number}", "output", "standard"),
        drive=Drive(job.frequencies_hz, levels[0].level_w, levels[0].aim),
        expected=partial(checks.expected_at_level, job, layout),
    )
    yield _connect(job, layout, "connect_measure", "Prepare for full power", "Measurement", why)
    if job.kind == UNIT:
        yield read(
            title="Monitor the power",
            instruction="The load's power is brought to its target at each frequency.",
            roles=(name,),
            live=partial(live, job),
            adjustable=True,
        )
    elif job.kind == COUPLING:
        aim = Aim((name,), job.levels_w[0] / job.last.factor)
        yield read(
            title="Read through the device",
            instruction="Wait until both meters are steady, then record them.",
            drive=Drive(job.frequencies_hz, levels[0].level_w, aim),
            roles=(name, job.standard.name),
        )
    else:
        yield read(
            key="measure",
            title="Read the wattmeter",
            instruction="Let the wattmeter settle at each level, then record both.",
            roles=(name, WATTMETER.name),
            levels=levels,
            live=partial(live, job),
        )


def _compare(job: Job) -> Iterator[Step]:
    """Section 6."""
    layout, why = at_transfer(job, job.chain, 1), _WHY["compare"]
    roles, factor = tuple(meter.name for meter in job.meters), layout.stages[0].factor
    levels = _levels(job, layout, [Aim(roles[:1], w / factor) for w in job.levels_w])
    yield _connect(job, layout, "connect_measure", "Connect both units", "Measurement", why)
    yield _read(
        job,
        key="measure",
        title="Compare the units",
        group="Measurement",
        instruction="At each level, let the couplers reach their temperature, then record both.",
        help=why,
        highlight=("meter_1", "meter_2"),
        drive=Drive(job.frequencies_hz, levels[0].level_w),
        roles=roles,
        levels=levels,
        expected=partial(checks.expected, job, layout),
    )


def _tune(job: Job, chain: Chain, hz: float, group: str) -> Iterator[Step]:
    """Section 5: a reflectometer between the first two units tunes ΓGE out."""
    first, detector = chain.stages[0], job.reverse(chain.prefix)
    layout, key = at_transfer(job, chain, 0), partial(job.tuned_key, chain, frequency_hz=hz)
    level_w = max(job.transfers(chain)[0].level_w, min(first.high_w / 10, _MOST_TUNING_W))
    signal, reference = detector.name, first.unit.meter.name
    drive = Drive((hz,), layout.input_w(level_w), Aim((reference,), level_w / first.factor))
    short = job.taken(key("short"), hz) if job.has(key("short"), hz) else None
    typed = job.answer("item_reflection")
    load = parse_reflection(typed).magnitude if typed else job.most_reflection("load", hz)
    mismatch = reflectometer.sensitivity((job.most_reflection("standard", hz), load))
    other = reflectometer.other_error(
        calibration_at(job.standard.equipment, hz).factor_limit, chain
    )
    tune = partial(
        Tune,
        group=group,
        drive=drive,
        signal=signal,
        reference=reference,
        other_error=other,
        stale_after_s=_STALE_AFTER_S,
    )

    def fit(name: str, title: str, output: str) -> Connect:
        return _connect(job, replace(layout, output=output), key(name), title, group, _WHY["tune"])

    yield fit("connect_short", "Fit the sliding short", "sliding_short")
    yield Read(
        key=key("short"),
        title="Read the short's level",
        group=group,
        instruction="Record the level of a full reflection, which the null is judged against.",
        help="The null's depth is the reverse detector's reading over that of the first unit, "
        "compared with the same ratio for a short.",
        highlight=("reverse_detector",),
        drive=drive,
        roles=(signal, reference),
        expected=partial(checks.expected_of_short, job, chain, level_w),
    )
    yield fit("connect_match", "Fit the matched load", "tuning_load")
    full_scale = short.mean(signal) / short.mean(reference) if short else 1.0
    yield tune(
        key=key("null"),
        title="Null with tuner A",
        instruction="Adjust tuner A until the reverse detector reads as little as possible.",
        help="This cancels the reverse coupler's leakage, so the next step shows the source "
        "match, ΓGE, alone.",
        highlight=("tuner_a", "reverse_detector"),
        after=(key("short"),),
        goal=Null(_NULL_DB, full_scale, detector.low_w),
        tuner=job.tuner(chain, "tuner_a"),
        added_error=lambda depth_db: mismatch * from_db(-depth_db / 2),
    )
    refit = fit("connect_slide", "Refit the sliding short", "sliding_short")
    yield replace(refit, instruction=f"Leave tuner A as it is set. {refit.instruction}".strip())
    yield tune(
        key=key("flatness"),
        title="Flatten with tuner B",
        instruction="Slide the short, and adjust tuner B until the ratio no longer changes as it "
        "moves.",
        help="A ratio that does not depend on the short's position means that the source match, "
        "ΓGE, is nought. What ripple remains goes into the uncertainty.",
        highlight=("tuner_b", "output"),
        after=(key("null"),),
        goal=Flatness(_FLATNESS, job.slide(chain, hz)),
        tuner=job.tuner(chain, "tuner_b"),
        added_error=lambda flatness: mismatch * flatness / 4,
    )


def _connect(job: Job, layout: Layout, key: str, title: str, group: str, why: str) -> Connect:
    advice = "Turn no attenuator unless a setting is given for it." * job.attenuated
    wired = wiring(job, layout)
    return Connect(key=key, title=title, group=group, instruction=advice, help=why, wiring=wired)


def _read(job: Job, roles: tuple[str, ...], **step: Any) -> Read:
    """Readings that are taken together show a drift only from one repeat to the next."""
    bracketed = job.answer("timing") == "bracketed"
    repeats = max(int(job.answer("repeats")), 1 if bracketed else 3)
    return Read(repeats=repeats, bracketed=bracketed and len(roles) > 1, roles=roles, **step)


def _levels(job: Job, layout: Layout, aims: list[Aim]) -> tuple[Level, ...]:
    return tuple(
        Level(level_key(index), watts(level_w), layout.input_w(level_w), aims[index])
        for index, level_w in enumerate(job.levels_w)
    )


def _keys(job: Job, chain: Chain, index: int) -> tuple[str, ...]:
    return tuple(dict.fromkeys(job.transfer_key(chain, index, hz) for hz in job.frequencies_hz))
