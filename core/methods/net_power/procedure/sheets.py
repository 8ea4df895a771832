"""From raw readings to a worksheet at each frequency."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

from core.errors import InputError
from core.methods.evaluate import evaluate
from core.methods.net_power.procedure.job import Job
from core.procedure.drive import Sample
from core.procedure.imported import assumptions
from core.procedure.meters import Meter, reflection_entry
from core.procedure.readings import Taken
from core.procedure.roles import SOURCE
from core.procedure.sheets import Table, at_most, given, percent_text, texts
from core.procedure.steps import Done, Shown
from core.quantities.decibels import to_db, to_dbm
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.quantities.reflection import Reflection, parse_reflection
from core.records.calibration import calibration_at

_SAME_STEP_DB, _SAME_LEVEL_DB = 0.06, 0.2
_SHOWN = {
    "net_power": "Net power",
    "incident_power": "Incident power",
    "reflected_power": "Reflected power",
    "vswr": "VSWR",
}


def worksheets(done: Done) -> list[tuple[str, Table]]:
    job = Job(done)
    return [("", _with_amplifier(finished(job, hz), job, hz)) for hz in job.frequencies_hz]


def finished(job: Job, hz: float) -> Table:
    measured, name = job.taken("measure", hz), job.forward.name
    forward, reflected = measured.repeats(name), measured.repeats(job.reflected.name)
    if job.one_sensor:
        forward, reflected = ([power_w] for power_w in job.indications({name: fmean(forward)}, hz))
    sheet = _sheet(job, hz, forward, reflected)
    if job.closes:
        sheet["check"] = _check(job, hz)
    steps = () if job.calibration == "file" else job.calibration_steps
    drift = max(
        each.spread(name) / 2 for each in (measured, *(job.calibrated.taken(s, hz) for s in steps))
    )
    sheet["limits"]["drift"] = percent_text(max(drift, job.fraction("stability") * job.one_sensor))
    return sheet


def _with_amplifier(sheet: Table, job: Job, hz: float) -> Table:
    if not job.is_plain:
        target_w = job.taken("measure", hz).attempt.target_w or job.targets_w[hz]
        sheet["target"] = {"power": exact_text(float(f"{target_w:.5g}"), "W"), "of": job.levelled}
    if job.checks_saturation:
        taken = job.taken("saturation", hz)
        bounds = {key: job.answer(f"saturation_{key}") for key in ("least", "most")}
        sheet["saturation"] = _stairs(job, taken) | bounds
        if cautions := list(_not_as_asked(job, taken)):
            sheet["cautions"] = cautions
    if job.finds_compression:
        sheet["compression"] = _stairs(job, job.taken("compression", hz))
    sheet["limits"] |= given(generator=job.answer("generator_steps"))
    return sheet


def _not_as_asked(job: Job, taken: Taken) -> Iterator[str]:
    """After a waiver, a changed form, or a measurement that was taken again at another level."""
    name = job.forward.name
    (upper_w, forward_w), (lower_w, _) = taken.lines(SOURCE.name, name)
    step_db, wanted_db = to_db(upper_w / lower_w), job.decibels("saturation_step")
    if abs(step_db - wanted_db) > _SAME_STEP_DB:
        yield (
            f"saturation: The generator was lowered by {step_db:.2f} dB, and the bounds are for "
            f"{wanted_db:g} dB. Take the point again."
        )
    wanted_w = job.saturation_share * job.taken("measure", taken.frequency_hz).mean(name)
    if (short_db := to_db(wanted_w / forward_w)) > _SAME_LEVEL_DB:
        yield (
            f"saturation: It was made {short_db:.1f} dB below the level asked for, so a pass says "
            "nothing of that level. Take the point again, if the amplifier can give more."
        )


def _stairs(job: Job, taken: Taken) -> Table:
    return {
        "generator": [f"{to_dbm(w):.4f} dBm" for w in taken.values(SOURCE.name)],
        "forward": _absorbed(job.forward, taken.values(job.forward.name), taken.frequency_hz),
    }


def live(job: Job, sample: Sample, hz: float) -> tuple[Shown, ...]:
    forward_w, reflected_w = job.indications(sample, hz)
    if forward_w < job.forward.low_w:
        raise InputError("The forward meter is below its range. Check that RF is on.")
    results = evaluate(_sheet(job, hz, [forward_w], [reflected_w]), trials=0).results
    figures = ((label, results[name]) for name, label in _SHOWN.items() if name in results)
    return tuple(Shown(label, f.value, f.unit, f.expanded_uncertainty) for label, f in figures)


def _sheet(job: Job, hz: float, forward_w: Sequence[float], reflected_w: Sequence[float]) -> Table:
    """For these indications with the load on port 4."""
    forward, reflected = job.forward.equipment, job.reflected.equipment
    sheet: Table = {
        "method": "net-power",
        "variant": "s-parameters" if job.calibration == "file" else "self-calibration",
        "meter": "single-channel" if job.one_sensor else "dual-channel",
        "frequency": exact_text(hz, "Hz"),
        "measurement": {
            "forward": _absorbed(job.forward, forward_w, hz),
            "reflected": _floored(job.reflected, reflected_w, hz),
            "noise_floor": _floored(job.reflected, [0.0], hz),
        },
        "gamma": given(
            forward_meter=reflection_entry(forward, hz),
            reflected_meter=reflection_entry(reflected, hz),
        ),
        "limits": given(
            forward_reading=forward.reading_limit,
            reflected_reading=reflected.reading_limit,
            forward_sensor=calibration_at(forward, hz).factor_limit,
            reflected_sensor=calibration_at(reflected, hz).factor_limit,
            nonlinearity=_nonlinearity(job, fmean(forward_w)),
            drift=percent_text(job.fraction("stability")) * job.one_sensor,
            **{key: job.answer(key) for key in ("ageing", "harmonics", "connection")},
        ),
    }
    if job.calibration == "saved" and not job.answer("ageing"):
        sheet["missing"] = ["limits.ageing"]
    (_add_file if job.calibration == "file" else _add_self_calibration)(sheet, job, hz)
    return sheet


def _add_file(sheet: Table, job: Job, hz: float) -> None:
    s, ports = job.network.at(hz), list(enumerate(job.ports, 1))
    sheet["system"] = {
        f"s{i}{j}": Reflection.known(s[row, column]).text()
        for i, row in ports
        for j, column in ports
    }
    for key in ("transmission", "reflection", "leakage"):
        sheet["limits"][key] = job.answer(f"{key}_limit")
    sheet |= given(cautions=assumptions(job.done))


def _add_self_calibration(sheet: Table, job: Job, hz: float) -> None:
    for step, other in (("short", "reflected"), ("through", "output")):
        sheet[step] = {
            port: _read(job, *job.calibration_point(step, port, hz)) for port in ("forward", other)
        }
    replaced = {
        role: given(
            reflection=reflection_entry(then, hz),
            reading=then.reading_limit,
            efficiency=calibration_at(then, hz).factor_limit,
        )
        for role, then in job.replaced(hz).items()
    }
    sheet |= given(replaced=replaced)
    short = calibration_at(job.calibrated.picked["short"], hz)
    if short.reflection:
        sheet["short"]["reflection"] = min(parse_reflection(short.reflection).magnitude, 1.0)
    sheet["limits"] |= given(short=short.reflection_limit)
    sheet["gamma"] |= given(termination=job.calibrated.reflection("termination", hz))
    coupling, directivity_db = math.sqrt(job.coupling), job.picked["coupler"].directivity_db
    leak = at_most(None if directivity_db is None else coupling * 10 ** (-directivity_db / 20))
    sheet["system"] = given(
        **dict.fromkeys(("s11", "s22", "s44"), at_most(job.most_reflection("coupler", hz))),
        s13=coupling,
        s24=coupling,
        s14=leak,
        s23=leak,
        s12=at_most(10 ** (-job.decibels("isolation") / 20)),
        s34=math.sqrt(job.transmission),
    )


def _nonlinearity(job: Job, forward_w: float) -> str:
    """The register's figure, in proportion to the power that this reading stands for."""
    coupler = job.picked["coupler"]
    if not coupler.nonlinearity_at_w:
        return ""
    limit, line_w = parse_limit(coupler.nonlinearity), forward_w / job.coupling
    share = f"{100 * limit.half_width(1.0, '') * line_w / coupler.nonlinearity_at_w:.4g} %"
    return share if limit.is_rectangular else f"{share} (k = {limit.coverage_factor:g})"


def _check(job: Job, hz: float) -> Table:
    meter, taken, limit = job.closing, job.taken("closing", hz), ""
    back = job.taken("closing_reflected", hz) if job.one_sensor else taken
    data = calibration_at(meter.equipment, hz)
    if meter.equipment.reading_limit and data.factor_limit:
        power_w, factor = taken.mean(meter.name), data.factor or 1.0
        limit = percent_text(
            parse_limit(meter.equipment.reading_limit).half_width(power_w, "W") / power_w
            + parse_limit(data.factor_limit).half_width(factor, "") / factor
        )
    return given(
        forward=_read(job, job.forward, taken),
        reflected=_floored(job.reflected, [back.mean(job.reflected.name)], hz),
        power=_read(job, meter, taken),
        limit=limit,
    )


def _read(job: Job, meter: Meter, taken: Taken) -> str | list[str]:
    readings = taken.repeats(meter.name)
    # Repeats in a worksheet count as read together, which one sensor's cannot have been.
    return _absorbed(meter, [fmean(readings)] if job.one_sensor else readings, taken.frequency_hz)


def _floored(meter: Meter, indications_w: Sequence[float], hz: float) -> str | list[str]:
    """A good load may reflect less than the meter can show: the worksheet gets its floor."""
    return _absorbed(meter, [max(power_w, meter.low_w) for power_w in indications_w], hz)


def _absorbed(meter: Meter, indications_w: Sequence[float], hz: float) -> str | list[str]:
    return texts(power_w / meter.efficiency(hz) for power_w in indications_w)
