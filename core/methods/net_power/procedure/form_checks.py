"""What can be found wrong before any RF is switched on."""

import math
from collections.abc import Iterator

from core.errors import InputError
from core.methods.net_power.procedure.job import EQUIPMENT, PORTS, SETUP, SYSTEM, Job
from core.methods.net_power.worksheet import Limits
from core.procedure.answers import check_limits
from core.procedure.imported import file_warnings
from core.procedure.meters import equipment_findings
from core.procedure.steps import Done, Finding, Severity
from core.procedure.sweep import Sweep, at
from core.quantities.display import watts
from core.quantities.parse import parse_decibels, parse_number, parse_power
from core.records.attempt import Attempt
from core.records.calibration import equipment_label

_COUPLING_AGREES_DB = 3.0
_AGEING = {"ageing": ("", "0.02 dB")}
_IMPERFECTIONS = {"harmonics": ("", "0.05 %"), "connection": ("", "0.002 dB")}


def check_setup(attempt: Attempt) -> Iterator[Finding]:
    job = Job({SETUP: attempt})
    if job.target_w > parse_power(job.answer("load_rating")):
        yield Finding(
            "The net power wanted is more than the load can take. Lower it, or correct the "
            "load's rating.",
            field="target",
        )
    if not 0.1 <= job.most_reflection <= 0.95:
        yield Finding(
            "Give a reflection from 0.1 (VSWR 1.22) to 0.95 (VSWR 39): a coupler cannot tell a "
            "smaller one from its own leakage, nor a greater one from a short.",
            field="most_reflection",
        )
    if not 0 < job.stability <= 0.1:
        yield Finding('Give more than 0 and at most 10 %, like "0.5 %".', field="stability")


def check_equipment(done: Done, attempt: Attempt) -> list[Finding]:
    job = Job({**done, EQUIPMENT: attempt})
    findings = list(equipment_findings(attempt.equipment, job.frequencies_hz))
    findings += check_limits(attempt, _IMPERFECTIONS)
    if all(finding.severity is Severity.WARNING for finding in findings):
        findings += _levels(job)
    if job.calibration != "file" and parse_decibels(job.answer("isolation")) <= 0:
        findings.append(Finding('Give it as a loss, like "60 dB".', field="isolation"))
    return findings


def _levels(job: Job) -> Iterator[Finding]:
    for meter in job.meters:
        meter.efficiency(job.frequencies_hz[0])
    most_w = job.coupler.max_power_w or job.coupler.damage_w or math.inf
    if job.level_w > most_w:
        yield Finding(
            f"The coupler is rated for {watts(most_w)}, and {watts(job.level_w)} is needed. "
            "Choose another coupler, or a lower net power.",
            field="coupler",
            redo=SETUP,
        )
    levels = {"the net power wanted": job.level_w}
    if job.calibration == "new":
        levels["the low level of the calibration"] = job.low_level_w(job.reflected)
    if job.closes:
        levels["the low level of the closing check"] = job.low_level_w(job.closing)
    meter = job.forward
    for name, level_w in levels.items():
        if not meter.low_w <= level_w * job.coupling <= meter.high_w:
            yield Finding(
                f"At {name}, the forward sensor would get {watts(level_w * job.coupling)}, out of "
                f"its range of {watts(meter.low_w)} to {watts(meter.high_w)}. Choose another "
                "sensor or coupler, or another power.",
                field="forward_sensor",
            )


def check_saved(done: Done, attempt: Attempt) -> Iterator[Finding]:
    job = Job({**done, SYSTEM: attempt})
    steps = [job.calibrated[step] for step in job.calibration_steps]
    covered = set.intersection(*(set(Sweep(step).frequencies_hz) for step in steps))
    if missing := [f for f in job.frequencies_hz if f not in covered]:
        yield Finding(
            f"That run made no calibration {at(missing[0])}, and none is interpolated. Use its "
            "frequencies, choose another run, or calibrate now.",
            field="saved",
            redo=SETUP,
        )
    days = (attempt.started - min(step.started for step in steps)).total_seconds() / 86_400
    if days > parse_number(job.answer("most_days")):
        yield Finding(
            f"The calibration is {days:.0f} days old. Calibrate again, or make the closing check.",
            Severity.WARNING,
            "saved",
        )
    yield from check_limits(attempt, _AGEING)
    then = job.calibrated[EQUIPMENT].equipment["coupler"]
    if (then.id, then.serial) != (job.coupler.id, job.coupler.serial):
        yield Finding(
            f"That calibration is of another coupler, {equipment_label(then)}. Use that one, "
            "choose another run, or calibrate now.",
            field="saved",
            redo=EQUIPMENT,
        )
    for meter in () if missing else dict.fromkeys((job.forward, job.reflected)):
        if any(job.is_replaced(meter, frequency_hz) for frequency_hz in job.frequencies_hz):
            then = job.calibrating(meter).equipment
            yield Finding(
                f"The calibration was made with {equipment_label(then)} "
                f"as it then stood, and this run has {equipment_label(meter.equipment)} with other "
                "data. Both count in the uncertainty, so calibrating again would lower it.",
                Severity.WARNING,
                "saved",
            )


def check_file(done: Done, attempt: Attempt) -> Iterator[Finding]:
    job = Job({**done, SYSTEM: attempt})
    yield from check_limits(attempt, _AGEING)
    for key in ("transmission", "reflection", "leakage"):
        try:
            Limits.parse({key: job.answer(f"{key}_limit")})
        except InputError as error:
            yield Finding(str(error).removeprefix(f"{key}: "), field=f"{key}_limit")
    if len(set(job.ports)) < len(PORTS):
        yield Finding("A port is chosen twice. Give each its own.", field=PORTS[0])
        return
    forward, reflected, generator, load = job.ports
    for frequency_hz in job.frequencies_hz:
        s = abs(job.network.at(frequency_hz))
        wanted = min(s[forward, generator], s[reflected, load])
        leaking = max(s[forward, load], s[reflected, generator])
        if wanted <= leaking or s[load, generator] <= s[forward, generator]:
            yield Finding(
                f"With these ports the file is not a dual coupler {at(frequency_hz)}. Forward "
                "and reflected may be swapped: the forward sidearm is the one coupled to the "
                "input.",
                field=PORTS[0],
            )
            return
        coupling_db = -20 * math.log10(s[forward, generator])
        if abs(coupling_db - job.coupling_db) > _COUPLING_AGREES_DB:
            yield Finding(
                f"The file's coupling is {coupling_db:.1f} dB {at(frequency_hz)}, and the "
                f"register's is {job.coupling_db:g} dB. Check the file and the ports.",
                field="coupler_file",
            )
            return
    yield from file_warnings(attempt, "coupler_file", job.frequencies_hz)
