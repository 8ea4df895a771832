"""From raw readings to a worksheet at each frequency."""

from collections.abc import Mapping, Sequence

from core.methods.mount_efficiency.costs import TYPICAL_EFFICIENCY
from core.methods.mount_efficiency.procedure.job import FORWARD, REFLECTED, Job, JobAt
from core.procedure.roles import ANALYSER
from core.procedure.sheets import Table, given, texts
from core.procedure.steps import Done
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.quantities.reflection import Reflection


def worksheets(done: Done) -> list[tuple[str, Table]]:
    job = Job(done)
    if job.analyser:
        return [("", from_analyser(job, hz)) for hz in job.frequencies_hz]
    return [("", finished(each)) for each in job.at_each_frequency()]


def from_analyser(job: Job, hz: float) -> Table:
    read = {name: job.taken(name, hz).reflection(ANALYSER.name) for name in job.ohms}
    gamma = {name: Reflection.known(value).text() for name, value in read.items()}
    return _sheet(job, hz, {"gamma": gamma}, reflection=_reading_limit(job, ANALYSER.name))


def finished(job: JobAt) -> Table:
    read = (*job.readings, "short") if job.fixed_short else job.readings
    # Scaled to detector 4's least reading, no power looks larger, and so surer, than it was.
    held_w = min(map(job.reference_w, read))
    levels = {name: job.levels(name) for name in read}
    tuning = {"tx": job.tx_depth_db()}
    if job.arm:
        steps = {"tv": "tv", "tu": "tu" if job.monitor else "tz", "auxiliary_null": "arm"}
        tuning |= {key: job.reached(name) for key, name in steps.items()}
    if job.fixed_short:
        tuning["ty"] = job.reached("ty")
    else:
        levels["minimum"], levels["maximum"] = ([level] for level in job.extremes("extremes"))
    powers_w = {name: [level * held_w for level in each] for name, each in levels.items()}
    return _tuned(job, job.hz, powers_w, tuning, held_w)


def typical(job: Job) -> Table:
    """Of a typical mount, with every tuning just at its target."""
    amplitudes = {name: TYPICAL_EFFICIENCY * swing for name, swing in job.swings.items()}
    amplitudes |= dict.fromkeys(("short", "maximum", "minimum"), 1.0)
    short_w = job.sidearm_w("coupling_p")
    powers_w = {name: [short_w * amplitude**2] for name, amplitude in amplitudes.items()}
    held_w = job.sidearm_w("coupling_q") if job.monitor else 1.0
    return _tuned(job, job.frequencies_hz[0], powers_w, job.targets, held_w)


def _tuned(
    job: Job,
    hz: float,
    powers_w: Mapping[str, Sequence[float]],
    tuning: Mapping[str, float],
    held_w: float,
) -> Table:
    """A reflectometer's worksheet, from detector 3's powers with detector 4 at `held_w`."""
    tables: Table = {"detector": {name: texts(powers_w[name]) for name in job.readings}}
    if job.arm and "r1" in job.readings:
        tables["detector"]["r1_indirect"] = True
    tables["tuning"] = {
        name: value if name in ("tu", "ty") else f"{exact_text(value)} dB"
        for name, value in tuning.items()
    }
    sliding, short_limit = job.short("sliding_short", hz)
    if job.fixed_short:
        fixed, short_limit = job.short("short", hz)
        tables["short"] = given(power=texts(powers_w["short"]), reflection=fixed)
        tables["tuning"] |= given(sliding_short=sliding)
    else:
        extremes = {name: texts(powers_w[name]) for name in ("maximum", "minimum")}
        tables["sliding_short"] = given(**extremes, reflection=sliding)
    return _sheet(
        job,
        hz,
        tables | given(gamma=given(r2=job.answer("mount_reflection"))),
        reading=_reading_limit(job, REFLECTED),
        short=short_limit,
        joint="0 %" if job.answer("short_joint") == "section" else job.answer("joint"),
        reflection=job.answer("mount_reflection_limit"),
        drift=_level_limit(job, held_w),
    )


def _sheet(job: Job, hz: float, tables: Table, **limits: str) -> Table:
    bridge, leads = _reading_limit(job, "bridge"), job.answer("lead_resistance")
    return {
        "method": "mount-efficiency",
        "variant": job.answer("variant"),
        "frequency": exact_text(hz, "Hz"),
        "resistances": [f"{exact_text(ohm)} ohm" for ohm in job.ohms.values()],
        **tables,
        "limits": given(**limits, resistance=bridge, lead_resistance=leads),
    }


def _reading_limit(job: Job, key: str) -> str:
    return job.picked[key].reading_limit if key in job.picked else ""


def _level_limit(job: Job, held_w: float) -> str:
    """Detector 4's limit as a share of its reading, or the source's stability in its place."""
    if not (text := _reading_limit(job, FORWARD)):
        return job.answer("stability")
    limit = parse_limit(text)
    share = f"{exact_text(100 * limit.half_width(held_w, 'W') / held_w)} %"
    return share if limit.is_rectangular else f"{share} (k = {limit.coverage_factor:g})"
