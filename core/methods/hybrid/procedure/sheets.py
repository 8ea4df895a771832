"""The worksheet of each frequency, from the raw readings."""

from collections.abc import Sequence
from typing import Any

from core.methods.hybrid.procedure.record import Record
from core.methods.hybrid.procedure.setup import Setup, read_setup
from core.procedure.meters import reflection_entry
from core.procedure.steps import Done
from core.procedure.sweep import given
from core.quantities.display import exact_text
from core.quantities.reflection import parse_reflection

_Sheet = dict[str, Any]


def worksheets(done: Done) -> list[tuple[str, _Sheet]]:
    record = Record(read_setup(done), done)
    return [("", sheet(record, index)) for index in range(len(record.setup.frequencies_hz))]


def is_complete(record: Record, index: int) -> bool:
    setup = record.setup
    names = ["incident", "extremes" if setup.slides else "reflected"]
    return record.has(index, *names, *["second"] * setup.second, *["balance"] * setup.balances)


def sheet(record: Record, index: int) -> _Sheet:
    setup = record.setup
    hz = setup.frequencies_hz[index]
    readings: _Sheet = {"incident": _texts(setup, record.readings("incident", index))}
    if setup.slides:
        readings |= _extremes(record, "extremes", index)
    else:
        readings["reflected"] = _texts(setup, record.readings("reflected", index))
    on_c = "attenuator" if setup.attenuator else "detector"
    entry, plate = setup.equipment.get(on_c), setup.declared("plate", hz)
    if entry and entry.min_power_w and not setup.attenuator:
        readings["noise_floor"] = exact_text(entry.min_power_w, "W")
    limits = {
        "attenuator" if setup.attenuator else "reading": entry and entry.reading_limit,
        "indicator": setup.answers["stability"],
        "short": plate and plate.reflection_limit,
    }
    gammas = given(
        arm_b=_reflection(setup, setup.hybrid, hz),
        termination=_reflection(setup, "matched_termination", hz),
        short=plate and plate.reflection and min(parse_reflection(plate.reflection).magnitude, 1),
    )
    return given(
        method="hybrid-mismatch",
        case=setup.case,
        frequency=exact_text(hz, "Hz"),
        guide=setup.guide,
        larger="" if setup.second else setup.larger,
        **{on_c: readings},
        second_termination=_extremes(record, "second", index) if setup.second else None,
        tuning=_balance(record, index),
        gamma=gammas,
        limits=given(**limits),
    )


def _texts(setup: Setup, readings: Sequence[float]) -> str | list[str]:
    texts = [f"{exact_text(r)} dB" if setup.attenuator else exact_text(r, "W") for r in readings]
    return texts if len(texts) > 1 else texts[0]


def _extremes(record: Record, name: str, index: int) -> _Sheet:
    least, greatest = (_texts(record.setup, [reading]) for reading in record.extremes(name, index))
    return {"minimum": least, "maximum": greatest}


def _balance(record: Record, index: int) -> _Sheet:
    setup = record.setup
    if setup.case == 4:
        return given(balance_flatness=record.tuning("balance", index).flatness)
    if setup.case == 3:
        depth_db = record.tuning("balance", index).depth_db
    else:
        hybrid = setup.equipment.get(setup.hybrid)
        depth_db = (hybrid.isolation_db or hybrid.directivity_db) if hybrid else None
    return given(balance_depth=depth_db and f"{exact_text(depth_db)} dB")


def _reflection(setup: Setup, field: str, frequency_hz: float) -> str | dict[str, str]:
    entry = setup.equipment.get(field)
    return reflection_entry(entry, frequency_hz) if entry else ""
