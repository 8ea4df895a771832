"""One method's result serving another, from the first run to the second one's certificate."""

import io
import math

import pytest
from pypdf import PdfReader

from app.certificate.issuing import Request, issue, issued_record
from app.running.automatic import run_automatically
from core.methods.to_register import entry_from_run
from core.records.equipment_check import check_equipment
from core.records.laboratory import Laboratory


def certified(store, name, **answers):
    outcome = run_automatically(name, store=store, answers=answers, trials=20_000)
    number = issue(store, outcome.require_complete().run.id, Request("Authoriser")).number
    return issued_record(store, number)


def register(store, record, result, **ratings):
    entry = entry_from_run(
        record.run,
        result,
        details=record.details,
        laboratory=record.laboratory,
        certificate=record.number,
    ).model_copy(update=ratings)
    check_equipment(entry)
    store.equipment.save(entry)
    return entry


def test_a_mount_and_a_reflection_measured_here_serve_the_cascade(store):
    store.laboratory.save(Laboratory(name="Practice laboratory"))
    at = {"frequencies": "9.3 GHz"}
    mount = certified(store, "mount-efficiency", **at)
    joint = certified(store, "hybrid-mismatch", **at)
    ratings = {"min_power_w": 1e-4, "max_power_w": 0.012, "damage_w": 0.05}
    standard = register(store, mount, "efficiency", reading_limit="0.1 %", **ratings)
    load = register(store, joint, "reflection", max_power_w=1e3)

    cascade = certified(store, "cascade-power", standard=standard.id, load=load.id, **at)

    efficiency, power = (r.run.points[-1].result.headline for r in (mount, cascade))
    (line,) = [line for line in power.budget if "efficiency" in line.source]
    assert line.standard_uncertainty / power.value == pytest.approx(
        math.hypot(efficiency.standard_uncertainty / efficiency.value, 0.005 / 3**0.5), rel=0.03
    )
    reflection = joint.run.points[0].result.headline.value
    assert f"{reflection:.7g}" in str(cascade.run.points[-1].worksheet["gamma"]["load"])
    pages = PdfReader(io.BytesIO(store.certificates.pdf(cascade.number))).pages
    text = "".join("".join(page.extract_text() for page in pages).split())
    assert mount.number in text
    assert joint.number in text
    short = next(e for a in mount.run.attempts for e in a.equipment.values() if e.kind == "short")
    assert cascade.run.id in [run.id for run in store.runs.relying_on(short.id)]
