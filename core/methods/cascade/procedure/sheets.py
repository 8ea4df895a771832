"""From raw readings to a worksheet for each level and frequency."""

from collections.abc import Sequence

from core.errors import InputError
from core.methods.cascade import WATTMETER
from core.methods.cascade.planner import Chain
from core.methods.cascade.procedure.job import COUPLING, LINEARITY, UNIT, Job, level_key
from core.methods.cascade.reflectometer import tuned_bound
from core.methods.evaluate import evaluate
from core.procedure.drive import Sample
from core.procedure.generator import data_bound, generator_entry
from core.procedure.imported import assumptions
from core.procedure.sheets import Table, at_most, given, percent_text, texts
from core.procedure.steps import Done, Shown
from core.quantities.display import exact_text, watts
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.calibration import calibration_at


def worksheets(done: Done) -> list[tuple[str, Table]]:
    job = Job(done)
    # The lowest level of a comparison is its reference.
    build, first = (_comparison, 1) if job.kind == LINEARITY else (_finished, 0)
    return [
        ("" if job.kind in (UNIT, COUPLING) else watts(level_w), build(job, level_key(index), hz))
        for index, level_w in list(enumerate(job.levels_w))[first:]
        for hz in job.frequencies_hz
    ]


def live(job: Job, sample: Sample, hz: float) -> tuple[Shown, ...]:
    meter = job.last.unit.meter
    if not meter.low_w <= sample[meter.name] <= meter.high_w:
        raise InputError(f"{meter.role.label} is out of its range. Set a power that it covers.")
    power = evaluate(chain_sheet(job, hz, [sample[meter.name]]), trials=0).results["load_power"]
    return (Shown("Load power", power.value, "W", power.expanded_uncertainty),)


def unit_factor(job: Job, hz: float) -> float:
    sheet = chain_sheet(job, hz, [job.last.unit.meter.high_w])
    return evaluate(sheet, trials=0).results["unit_factor"].value


def _comparison(job: Job, level: str, hz: float) -> Table:
    reference, tested, table = job.taken(level_key(0), hz), job.taken(level, hz), Table()
    for name, meter in zip(("first", "second"), job.meters, strict=True):
        table[f"{name}_limit"] = meter.equipment.reading_limit
        table[f"{name}_reference"] = texts(reference.repeats(meter.name))
        table[name] = texts(tested.repeats(meter.name))
    drift = max(taken.spread(job.meters[0].name) for taken in (reference, tested)) / 2
    return {
        "method": "cascade-power",
        "frequency": exact_text(hz, "Hz"),
        "linearity": given(**table),
        "limits": given(drift=percent_text(drift), harmonics=job.answer("harmonics")),
    }


def _finished(job: Job, level: str, hz: float) -> Table:
    taken, last = job.taken(level, hz), job.last.unit.meter.name
    sheet = chain_sheet(
        job, hz, taken.repeats(last), 0.0 if job.kind == UNIT else taken.spread(last)
    )
    if job.kind == COUPLING:
        sheet["standard"]["sidearm_power"] = texts(taken.repeats(job.standard.name))
    elif job.kind != UNIT:
        sheet["wattmeter"] = {
            "indication": texts(taken.repeats(WATTMETER.name)),
            **{key: job.answer(key) for key in ("indicates", "resolution")},
        }
    return sheet


def chain_sheet(job: Job, hz: float, last_w: Sequence[float], spread: float = 0.0) -> Table:
    """For these readings of the last unit, without what is read together with them."""
    main, *others = (_chain(job, chain, hz, last_w) for chain in job.chains)
    for index, taken in enumerate(job.transferred(job.chain, hz)):
        spread = max(spread, taken.spread(job.pair(job.chain, index)[0].name))
    sheet: Table = {
        "method": "cascade-coupling" if job.kind == COUPLING else "cascade-power",
        "variant": "attenuators" if job.attenuated else "couplers",
        "frequency": exact_text(hz, "Hz"),
        "standard": {"power": main["power"]},
        "stage": main["stage"],
        "gamma": given(
            standard=job.reflection("standard", hz), generator=main["generator"], **_loads(job, hz)
        ),
        "limits": given(
            standard_reading=job.standard.equipment.reading_limit,
            **{key: job.answer(key) for key in ("isolation", "harmonics", "connection")},
            drift=percent_text(spread / 2),
        ),
    }
    if not all(unit.coupler.nonlinearity for unit in job.units):
        sheet["missing"] = ["limits.linearity"]
    if job.kind == COUPLING:
        load, directivity = job.reflection("device_load", hz), job.answer("directivity")
        sheet["device"] = given(kind=job.answer("device"), load=load, directivity=directivity)
    else:
        data = calibration_at(job.standard.equipment, hz)
        sheet["standard"][data.factor_kind.replace("-", "_")] = data.factor
        sheet["limits"] |= given(efficiency=data.factor_limit)
    second = given(**others[0]) if others else None
    return sheet | given(second_chain=second, cautions=assumptions(job.done))


def _chain(job: Job, chain: Chain, hz: float, last_w: Sequence[float]) -> Table:
    transfers, stages = job.transferred(chain, hz), []
    for stage, lower, higher in zip(chain.stages, transfers, [*transfers[1:], None], strict=True):
        meter, coupler = stage.unit.meter, stage.unit.coupler
        stages.append(
            given(
                calibration=texts(lower.repeats(meter.name)),
                measurement=texts(higher.repeats(meter.name) if higher else last_w),
                limit=meter.equipment.reading_limit,
                meter=meter.role.label.lower(),
                coupler=f"coupler {stage.unit.number}",
                nonlinearity=coupler.nonlinearity,
                nonlinearity_at=(at_w := coupler.nonlinearity_at_w) and exact_text(at_w, "W"),
            )
        )
    power = texts(transfers[0].repeats(job.standard.name))
    return {"power": power, "stage": stages, "generator": _generator(job, chain, hz)}


def _generator(job: Job, chain: Chain, hz: float) -> str | dict[str, str]:
    if not job.tuned(chain):
        return generator_entry(job, chain.couplers, hz, chain.prefix)
    null, flat = (job.tuning(job.tuned_key(chain, name, hz)) for name in ("null", "flatness"))
    load = job.most_reflection(f"{chain.prefix}tuning_load", hz) or 0.0
    short = calibration_at(job.picked[f"{chain.prefix}sliding_short"], hz).reflection
    return at_most(tuned_bound(null, flat, load, parse_reflection(short).magnitude))


def _loads(job: Job, hz: float) -> Table:
    item = _typed(job, "item_reflection")
    if job.kind == COUPLING:
        # A data sheet's maximum is for a perfect load. A measured value is with this one.
        if isinstance(item, str) and "device_load" in job.picked:
            load = job.most_reflection("device_load", hz) or 0.0
            item = at_most(min(parse_reflection(item).magnitude + load, 0.99))
        return {"input": item, "sidearm": _typed(job, "sidearm_reflection")}
    loads: Table = {"load": item or job.reflection("load", hz)}
    if job.final_load != job.load:
        known: object = data_bound([unit.coupler for unit in job.final_line], hz)
        if len(job.chain.stages) == 1:
            known = _generator(job, job.chain, hz)
        loads["second_load"] = job.reflection("second_load", hz)
        loads["last_generator"] = _typed(job, "last_generator") or known
    return loads


def _typed(job: Job, key: str) -> str | dict[str, str]:
    text = job.answer(key)
    if not text or parse_reflection(text).kind is ReflectionKind.DISK:
        return text
    return {"value": text, "limit": job.answer("typed_limit")}
