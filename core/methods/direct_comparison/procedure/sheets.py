"""From raw readings to a worksheet at each frequency."""

from core.methods.direct_comparison import MONITOR, SENSOR
from core.methods.direct_comparison.procedure.job import (
    FEED_THROUGH,
    REFERENCE_HZ,
    REFLECTIONS,
    STORED,
    Job,
)
from core.procedure.generator import generator_entry
from core.procedure.imported import imported
from core.procedure.readings import Taken
from core.procedure.reflections import reflection_of
from core.procedure.sheets import Table, given, percent_text, texts
from core.procedure.steps import Done
from core.quantities.display import exact_text
from core.quantities.reflection import Reflection
from core.records.calibration import calibration_at
from core.records.equipment import Equipment


def worksheets(done: Done) -> list[tuple[str, Table]]:
    job = Job(done)
    if not job.relative:
        return [("", absolute(job, hz)) for hz in job.frequencies_hz]
    reference = {"factor": job.fraction("reference_factor"), **_comparison(job, REFERENCE_HZ)}
    return [("", absolute(job, hz) | {"reference": reference}) for hz in job.frequencies_hz[1:]]


def absolute(job: Job, hz: float) -> Table:
    sheet = {"method": "direct-comparison", **_comparison(job, hz)}
    if job.kind != FEED_THROUGH and job.factors[SENSOR.name].applied:
        sheet["residual"] = True
    points = [taken for meter in job.compared for taken in _points(job, meter.name, hz)]
    sheet["limits"] = given(
        **{f"{m.name}_reading": m.equipment.reading_limit for m in (*job.compared, job.monitor)},
        ageing=_standard(job).drift_limit,
        drift=percent_text(max(taken.spread(MONITOR.name) for taken in points) / 2),
        **{key: job.answer(key) for key in ("harmonics", "connection")},
    )
    return sheet


def _comparison(job: Job, hz: float) -> Table:
    table: Table = {"frequency": exact_text(hz, "Hz")}
    for meter in job.compared:
        table[meter.name] = {
            key: texts(taken.mean(role) for taken in _points(job, meter.name, hz))
            for key, role in (("power", meter.name), ("monitor", MONITOR.name))
        }
    # Its drift has a line of its own in the budget.
    data = calibration_at(_standard(job).model_copy(update={"drift_limit": ""}), hz)
    if job.kind == STORED:
        table["feed_through"] = given(factor=data.factor, limit=data.factor_limit)
        generator = job.reflection("feed_through", hz)
    else:
        factor = {data.factor_kind.replace("-", "_"): data.factor}
        table["standard"] |= given(**factor, limit=data.factor_limit)
        generator = generator_entry(job, [job.splitter], hz)
    reflections = {m.name: reflection_of(job, REFLECTIONS, m.name, hz) for m in job.compared}
    table["gamma"] = given(generator=generator, **reflections)
    return table | given(adapter=_adapter(job, hz) if job.adapted else None)


def _adapter(job: Job, hz: float) -> Table:
    s, limit = imported(job.done[REFLECTIONS], "adapter_file").at(hz), job.answer("adapter_limit")
    terms: Table = {
        f"s{i + 1}{j + 1}": Reflection.known(s[i, j]).text() for i in (0, 1) for j in (0, 1)
    }
    for key in ("s11", "s22"):
        terms[key] = given(value=terms[key], limit=job.answer("adapter_reflections"))
    return given(**terms, limit=limit)


def _standard(job: Job) -> Equipment:
    return job.picked["feed_through" if job.kind == STORED else "standard"]


def _points(job: Job, meter: str, hz: float) -> list[Taken]:
    return [job.taken(f"{meter}_{connection}", hz) for connection in job.connections]
