"""What the register and other people's files bring into a budget, through the window."""

import pytest
from PySide6.QtWidgets import QPushButton

from app.running.requests import HandsRequest
from app.running.tuning.request import TuneRequest
from core.procedure.steps import Connect
from tests.support.record_pages import click, in_next_dialog, named
from tests.support.typed_tuning import tune_view


def limit_of(result, source):
    (line,) = [line for line in result.headline.budget if source in line.source]
    return line.limit


def test_the_hybrid_draws_its_pads_and_offers_to_measure_arm_b(technician):
    def connecting(request):
        return isinstance(request, HandsRequest) and isinstance(request.step, Connect)

    technician.start("hybrid")
    request = technician.run_until(connecting, {"case": "1", "pads": "source", "match": "measured"})
    boxes = [node.label for node in request.step.wiring.diagram.nodes]
    assert [box for box in boxes if "pad or isolator" in box] == ["Arm A\npad or isolator"]
    assert "the pad or isolator" in request.instruction
    stroke = technician.run_until(lambda request: isinstance(request, TuneRequest))
    assert stroke.step.title.startswith("Slide the short")
    assert tune_view(technician).isVisible()
    assert technician.run_until() is None
    technician.assert_true_result()
    gamma = technician.wizard.run.points[0].worksheet["gamma"]
    assert ("limit" in gamma["arm_b"], "source" in gamma) == (True, False)


def test_a_linearity_run_gives_the_cascade_a_couplers_change_with_power(technician):
    qtbot, store = technician.qtbot, technician.store
    run = technician.run_to_result("cascade", {"job": "linearity", "level_count": "2"})
    second = run.accepted["equipment"].equipment["compared_2"]
    bare = {"id": "bare", "serial": "2", "nonlinearity": "", "nonlinearity_at_w": None}
    store.equipment.save(second.model_copy(update=bare))

    def send(dialog):
        for name, key in (("result", "nonlinearity_2"), ("target", "bare")):
            technician.choose(box := named(dialog, name), box.findData(key))
        in_next_dialog(lambda entry: click(entry, "save"))
        click(dialog, "review")

    technician.click("page-records")
    qtbot.waitUntil(technician.find(QPushButton, "register").isEnabled)
    in_next_dialog(send)
    click(technician.window, "register")
    saved = store.equipment.get("bare")
    found = run.points[-1].result.headline
    # What the run showed with its limit, and the 0.5 % that the other coupler may have.
    percent = 100 * (abs(found.value) + found.limit) + 0.5
    assert float(saved.nonlinearity.removesuffix("%")) == pytest.approx(percent, rel=0.05)
    technician.click("page-home")
    result = technician.run_to_result("cascade", {"coupler_2": "bare"}).points[0].result
    at_100_w = percent * 100 / saved.nonlinearity_at_w
    assert limit_of(result, "Linearity") == pytest.approx(at_100_w, rel=0.07)
    assert not result.omitted
