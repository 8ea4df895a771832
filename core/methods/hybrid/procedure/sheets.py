"""The worksheet of each frequency, from the raw readings."""

import math
from collections.abc import Sequence
from typing import Any

from core.methods.hybrid.procedure.record import Record
from core.methods.hybrid.procedure.setup import Setup, read_setup
from core.procedure.meters import greatest_reflection, reflection_entry
from core.procedure.steps import Done
from core.procedure.sweep import given
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.quantities.reflection import Reflection, parse_reflection

_Sheet = dict[str, Any]


def worksheets(done: Done) -> list[tuple[str, _Sheet]]:
    record = Record(read_setup(done), done)
    return [("", sheet(record, index)) for index in range(len(record.setup.frequencies_hz))]


def is_complete(record: Record, index: int) -> bool:
    setup = record.setup
    names = ["incident", "extremes" if setup.slides else "reflected"]
    names += ["second"] * setup.second + ["balance"] * setup.balances
    return record.has(index, *names, *["match"] * setup.measures_match)


def sheet(record: Record, index: int) -> _Sheet:
    setup = record.setup
    hz = setup.frequencies_hz[index]
    readings: _Sheet = {"incident": _texts(setup, record.readings("incident", index))}
    if setup.slides:
        readings |= _extremes(record, "extremes", index)
    else:
        readings["reflected"] = _texts(setup, record.readings("reflected", index))
    entry, plate = setup.equipment.get(setup.on_c), setup.declared("plate", hz)
    if entry and entry.min_power_w and not setup.attenuator:
        readings["noise_floor"] = exact_text(entry.min_power_w, "W")
    limits = {
        "attenuator" if setup.attenuator else "reading": entry and entry.reading_limit,
        "indicator": setup.answers["stability"],
        "short": plate and plate.reflection_limit,
        "fitting_loss": setup.answers.get("fitting_limit"),
    }
    if setup.measures_match:
        match: _Sheet = {"arm_b": _measured_match(record, index)}
    else:
        match = {"arm_b": _reflection(setup, setup.hybrid, hz), **_ends(setup, index)}
    missing = [f"gamma.{key}" for key, gamma in match.items() if not gamma]
    loss = setup.answers.get("fitting_loss")
    # A balance cancels the leak. A version 1 entry gave the isolation as its directivity.
    hybrid = None if setup.balances else setup.equipment.get(setup.hybrid)
    isolation_db = (hybrid.isolation_db or hybrid.directivity_db) if hybrid else None
    gammas = given(
        **match,
        arm_d=_reflection(setup, "arm_d", hz),
        termination=_reflection(setup, "matched_termination", hz),
        short=plate and plate.reflection and min(parse_reflection(plate.reflection).magnitude, 1),
    )
    return given(
        method="hybrid-mismatch",
        case=setup.case,
        frequency=exact_text(hz, "Hz"),
        guide=setup.guide,
        missing=[*missing, *["fitting_loss"] * (loss == "")] or None,
        isolation=f"{exact_text(isolation_db)} dB" if isolation_db else None,
        fitting_loss=loss,
        larger="" if setup.second else setup.larger,
        **{setup.on_c: readings},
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
    depth_db = record.tuning("balance", index).depth_db if setup.case == 3 else None
    return given(balance_depth=depth_db and f"{exact_text(depth_db)} dB")


def _ends(setup: Setup, index: int) -> dict[str, str | dict[str, str]]:
    """The source and the detector as the hybrid sees them; blank where that is not known."""
    hz, ends = setup.frequencies_hz[index], {}
    bare = {
        "source": setup.answers["source_reflection"],
        "detector": _reflection(setup, setup.on_c, hz),
    }
    for end, gamma in bare.items():
        ends[end] = gamma
        if setup.padded(end) and (pad := setup.equipment.get(f"{end}_pad")):
            text = gamma["value"] if isinstance(gamma, dict) else gamma
            own, behind = greatest_reflection(pad, hz), parse_reflection(text or 1).magnitude
            loss_db = pad.insertion_loss_db or 0.0
            behind *= 10 ** (-(loss_db + (pad.isolation_db or loss_db)) / 20)
            most = 1.0 if own is None else own + behind / (1 - min(own * behind, 0.5))
            ends[end] = Reflection.disk(most).text() if most < 1 else ""
        elif setup.padded(end):
            ends[end] = ""
    return ends


def _measured_match(record: Record, index: int) -> dict[str, str]:
    """A short of magnitude ρ makes the amplitude ripple by ρ times the match of arm B."""
    setup = record.setup
    least, greatest = record.amplitudes("match", index)
    ripple = (greatest - least) / (greatest + least)
    entry, mark = setup.equipment.get(setup.on_c), setup.answers["stability"]
    reading_w = 1.0 if setup.attenuator else record.extremes("match", index)[0]
    # Each of the two readings moves the ripple by a quarter of its own relative error.
    errors = [
        parse_limit(text or 0).standard_uncertainty(value, unit) / value / 4
        for text, value, unit in ((entry and entry.reading_limit, reading_w, "W"), (mark, 1.0, ""))
    ]
    limit = f"{2 * math.sqrt(2) * math.hypot(*errors):.3g} (k = 2)"
    size = ripple / min(setup.most_reflection("sliding_short", index) or 1.0, 1.0)
    return {"value": f"{size:.6g}", "limit": limit}


def _reflection(setup: Setup, field: str, frequency_hz: float) -> str | dict[str, str]:
    entry = setup.equipment.get(field)
    return reflection_entry(entry, frequency_hz) if entry else ""
