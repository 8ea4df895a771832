"""What each meter should read, and the slip at the bench that would make it read otherwise."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.errors import InputError
from core.methods.cascade import WATTMETER
from core.methods.cascade.planner import Chain, Stage
from core.methods.cascade.procedure import wiring
from core.methods.cascade.procedure.job import COUPLING, UNIT, Job
from core.methods.cascade.procedure.sheets import chain_sheet
from core.methods.judging import check_agreement
from core.procedure.points import Expected, Point
from core.procedure.readings import Taken
from core.procedure.steps import Finding
from core.quantities.decibels import from_db
from core.records.attempt import Attempt

_WATTMETER_WITHIN = 1.3
_SHORT_WITHIN = 5.0
"""Untuned tuners reflect too."""
_LEVEL = "Check the level, and the couplings in the register: the plan rests on them."
_SWAPPED = "Two meters or two couplers may be swapped, or a coupler has not been removed."
_OFF_NOMINAL = "The device may be far from its nominal figure, or the standard on the wrong port."
_BAD_WATTMETER = "The wattmeter may be on the wrong range, turned round or not connected."
_NO_SHORT = "The sliding short is probably not fitted, or a tuner's screw is far in."
_REVERSE = "Check the reverse coupler's coupling, as it was given under Source match."


def expected(job: Job, layout: wiring.Layout, point: Point) -> dict[str, Expected]:
    """At a transfer, or a comparison: the meter that holds the calibration leads."""
    output_w, first = point.level_w / layout.input_w(1), layout.stages[0]
    if layout.output == "standard":
        holder, taker, high = job.standard, first, wiring.NO_STANDARD
        lead = Expected(value=output_w, too_low=f"{high} {_LEVEL}", too_high=_LEVEL)
    else:
        holder, taker = first.unit.meter, layout.stages[1]
        lead, high = _sidearm(first, output_w), f"{_SWAPPED} {wiring.lost_sidearm(first.unit)}"
    low = wiring.lost_sidearm(taker.unit)
    if job.attenuated:
        low, high = (f"An attenuator may not be at its setting. If it is: {c}" for c in (low, high))
    led = replace(_sidearm(taker, output_w), too_low=low, too_high=high, impossible=1)
    lead = replace(lead, meter=holder.equipment, steady=job.fraction("stability"))
    return {holder.name: lead, taker.unit.meter.name: replace(led, against=holder.name)}


def expected_of_short(job: Job, chain: Chain, output_w: float, _: Point) -> dict[str, Expected]:
    first, detector = chain.stages[0], job.reverse(chain.prefix)
    loss_db = job.decibels(f"{chain.prefix}reverse_coupling") + first.onward_loss_db
    returned = Expected(
        value=output_w * from_db(-loss_db),
        least=1 / _SHORT_WITHIN,
        most=_SHORT_WITHIN,
        against=first.unit.meter.name,
        too_low=f"{_NO_SHORT} {_REVERSE}",
        too_high=_REVERSE,
        meter=detector.equipment,
    )
    return {detector.name: returned, first.unit.meter.name: _sidearm(first, output_w)}


def expected_at_level(job: Job, layout: wiring.Layout, point: Point) -> dict[str, Expected]:
    """The last unit's factor is measured by now, so only the item itself is in doubt."""
    output_w, hz, name = (
        point.level_w / layout.input_w(1),
        point.frequency_hz,
        job.last.unit.meter.name,
    )
    lead = replace(_sidearm(job.last, output_w), steady=job.fraction("stability"))
    if job.kind == COUPLING:
        through = Expected(
            value=lead.value * _indicated(job, hz) * from_db(-job.decibels("nominal")),
            against=name,
            too_low=wiring.NOT_ON_DEVICE,
            too_high=_OFF_NOMINAL,
            meter=job.standard.equipment,
        )
        return {name: lead, job.standard.name: through}
    lead = replace(lead, value=output_w * job.standard.efficiency(hz) / _indicated(job, hz))
    if job.kind == UNIT:
        # Nothing is read against this meter, so a drift does no harm.
        return {name: replace(lead, steady=None)}
    within = _WATTMETER_WITHIN + job.power_w("resolution") / output_w
    shown = Expected(value=output_w, least=1 / within, most=within, against=name)
    return {
        name: lead,
        WATTMETER.name: replace(shown, too_low=_BAD_WATTMETER, too_high=_BAD_WATTMETER),
    }


def chains_agree(job: Job, attempt: Attempt) -> Iterator[Finding]:
    hz = Taken(attempt).frequency_hz
    last_w = job.transferred(job.chain, hz)[-1].mean(job.last.unit.meter.name)
    return check_agreement(
        chain_sheet(job.with_attempt(attempt), hz, [last_w]),
        "chain_difference",
        "The two chains",
        "A meter or coupler may be non-linear, a joint loose, or the source rich in harmonics. "
        "Find which, and redo the transfers.",
    )


def _sidearm(stage: Stage, output_w: float) -> Expected:
    return Expected(
        value=output_w / stage.factor,
        too_low=f"{wiring.lost_sidearm(stage.unit)} {_LEVEL}",
        too_high=f"{_SWAPPED} {_LEVEL}",
        meter=stage.unit.meter.equipment,
    )


def _indicated(job: Job, hz: float) -> float:
    """What the standard would show on the output for each watt at the last sidearm (eq. 1)."""
    try:
        transfers = job.transferred(job.chain, hz)
    except InputError:
        return job.last.factor
    pairs = (job.pair(job.chain, index) for index in range(len(transfers)))
    return math.prod(
        t.mean(a.name) / t.mean(b.name) for t, (a, b) in zip(transfers, pairs, strict=True)
    )
