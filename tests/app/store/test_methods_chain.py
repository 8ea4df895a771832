"""One method's result serving another, from the first run to the second one's certificate."""

import io
import math
import re

import pytest
from pypdf import PdfReader

from app.certificate.issuing import Request, issue, issued_record
from app.running.automatic import run_automatically
from app.running.benches import open_bench
from core.methods.registry import find_method
from core.methods.to_register import entry_from_run
from core.quantities.reflection import parse_reflection
from core.records.bench import VIRTUAL_BENCH
from core.records.equipment_check import check_equipment
from core.records.laboratory import Laboratory
from hardware.virtual.setups import direct_comparison
from tests.support.certificates import pages


def measured(store, name, **answers):
    outcome = run_automatically(name, store=store, answers=answers, trials=20_000)
    number = issue(store, outcome.require_complete().run.id, Request("Authoriser")).number
    return issued_record(store, number), outcome.bench.virtual


def certified(store, name, **answers):
    return measured(store, name, **answers)[0]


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


def test_a_mount_calibrates_a_sensor_that_measures_net_power(store, monkeypatch):
    """Each bench is given the very part that the one before it measured."""
    store.laboratory.save(Laboratory(name="Practice laboratory"))
    at, ratings = {"frequencies": "9.3 GHz"}, {"min_power_w": 1e-6, "damage_w": 0.3}
    mount, bench = measured(store, "mount-efficiency", variant="impedance", serial="M-1", **at)
    standard = register(
        store, mount, "efficiency", reading_limit="0.1 %", max_power_w=0.01, **ratings
    )
    mount_head = direct_comparison.Head(
        lambda _: parse_reflection(standard.points[0].reflection).value,
        lambda _: bench.truth()["efficiency"],
    )
    kit = open_bench(VIRTUAL_BENCH, "net_power", find_method("net-power").roles, 0).virtual.kit()
    for entry in kit.equipment:
        store.equipment.save(
            entry.model_copy(update={"id": f"x-{entry.id}", "max_frequency_hz": 1e10})
        )
    picks = {
        key: f"x-{text}" for key, text in kit.answers.items() if store.equipment.get(f"x-{text}")
    }
    planted = store.equipment.get(picks["reflected_sensor"]).points[0].factor
    heads = {
        "standard": mount_head,
        "a": direct_comparison.Head(lambda _: 0.01j, lambda _: planted),
    }

    def build(rng, original=direct_comparison.build):
        (setup := original(rng)).heads.update(heads)
        return setup

    monkeypatch.setattr(direct_comparison, "build", build)
    answers = {"standard": standard.id, "serial": "S-2", "sensor_reflection": "analyser"}
    compared = certified(store, "direct-comparison", **answers, **at)
    found = compared.run.points[0].result.results["efficiency"]
    assert abs(found.value - planted) < found.stated_uncertainty < 0.02
    sensor = register(
        store, compared, "calibration_factor", reading_limit="0.5 %", max_power_w=0.1, **ratings
    )

    net, line = measured(store, "net-power", **picks | at | {"reflected_sensor": sensor.id})

    power = net.run.points[0].result.headline
    assert abs(power.value - line.truth()["net_power"]) < power.stated_uncertainty
    # The mount's uncertainty is still there, two calibrations on.
    origin = mount.run.points[0].result.headline
    inherited = max(each.standard_uncertainty for each in power.budget if "sensor's" in each.source)
    assert inherited / power.value > origin.standard_uncertainty / origin.value
    text = " ".join(pages(store.certificates.pdf(net.number)))
    assert re.search(
        rf"S-2, certificate {compared.number}\) was calibrated by the Direct comparison method, "
        rf"with: [^•]*M-1, certificate {mount.number}\).*"
        rf"{mount.number}\) was calibrated by the Mount efficiency method, with: [^•]*bridge",
        text.replace("- ", "-"),
    )
    assert net.run.id in [run.id for run in store.runs.relying_on(standard.id)]
