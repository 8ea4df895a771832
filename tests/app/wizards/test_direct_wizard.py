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


def channel(simulator, role):
    return 1 + "AB".index(simulator.setup().roles[role].channel)


def set_table(technician, simulator, role, is_on):
    """Leave a meter so, and choose its bench."""
    simulator.instruments[role].put("table", is_on, channel(simulator, role))
    technician.store.benches.save(simulator.setup())
    technician.use_bench(simulator.setup().name)


@pytest.mark.parametrize(("table", "result"), [(False, "calibration"), (True, "residual")])
def test_a_meter_over_visa_says_itself_whether_it_applies_a_factor(technician, table, result):
    with simulator_of("direct-comparison") as simulator:
        set_table(technician, simulator, "sensor", table)
        run = technician.run_to_result("direct_comparison")
        truth = simulator.benches["direct_comparison"].truth()["calibration_factor"]
    figure = run.points[0].result.results[f"{result}_factor"]
    if not table:
        assert figure.value == pytest.approx(truth, abs=figure.limit)


def test_a_monitor_left_with_a_table_is_refused_until_it_is_put_right(technician):
    with simulator_of("direct-comparison") as simulator:
        set_table(technician, simulator, "monitor", True)
        technician.start("direct_comparison")
        technician.run_until(lambda request: request.step.key == "equipment", {"job": "stored"})
        assert "not set as it was" in technician.act().findings[0].message
        simulator.instruments["monitor"].put("table", False, channel(simulator, "monitor"))
        assert technician.act().step.key == "reflections"
