"""The direct-comparison wizard, by clicks and keys."""

import pytest

from app.certificate.issuing import Request, issue, issued_record
from app.running.requests import FormRequest
from core.records.laboratory import Laboratory
from tests.support.by_hand import ByHand
from tests.support.simulator import simulator_of

STORED = {"job": "stored", "frequencies": "2 GHz; 9 GHz", "sensor_reflection": "analyser"}


def test_each_sensor_of_a_batch_gets_its_own_certificate(technician):
    store = technician.store
    store.laboratory.save(Laboratory(name="Practice laboratory"))
    first = technician.run_to_result(
        "direct_comparison", STORED | {"model": "T-18", "serial": "A-1"}
    )
    technician.assert_true_result()

    technician.click("next-item")
    technician.qtbot.waitUntil(lambda: isinstance(technician.request, FormRequest))
    assert [technician.request.answers[key] for key in ("model", "serial")] == ["T-18", ""]
    technician.virtual = technician.wizard.panel.hands
    technician.virtual.fit("sample", "b")
    assert technician.run_until(answers={"serial": "B-2"}) is None
    technician.assert_true_result()

    runs = first, technician.wizard.run
    records = [issued_record(store, issue(store, r.id, Request("Authoriser")).number) for r in runs]
    assert [(r.details.serial, len(r.run.points)) for r in records] == [("A-1", 2), ("B-2", 2)]


def test_a_typed_meter_that_applies_a_factor_gives_a_residual(technician):
    answers = STORED | {"sensor_reflection": "typed", "sensor_applies_factor": "yes"}
    hand = ByHand(technician, "direct-comparison", answers).start()
    assert hand.run_until() is None
    assert not hand.objections
    ((name, figure),) = technician.wizard.run.points[-1].result.results.items()
    assert name == "residual_factor"
    truth = hand.bench.virtual.truth()["calibration_factor"]
    assert figure.value == pytest.approx(truth, abs=figure.limit)
    assert len(hand.screens) <= 8


def test_meters_over_visa_say_themselves_whether_they_apply_a_factor(technician):
    with simulator_of("direct-comparison") as simulator:
        setup = simulator.setup()

        def set_table(role, is_on):
            channel = 1 + "AB".index(setup.roles[role].channel)
            simulator.instruments[role].put("table", is_on, channel)

        set_table("monitor", True)
        set_table("sensor", True)
        technician.store.benches.save(setup)
        technician.use_bench(setup.name)
        technician.start("direct_comparison")
        technician.run_until(lambda request: request.step.key == "equipment", {"job": "stored"})
        assert "not set as it was" in technician.act().findings[0].message
        set_table("monitor", False)
        technician.act()
        assert technician.run_until() is None
    assert list(technician.wizard.run.points[0].result.results) == ["residual_factor"]
