"""The cascade wizard's jobs and variants, by clicks and keys."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from app.running.requests import LiveRequest, TypeRequest
from core.procedure.steps import Severity
from tests.support.by_hand import ByHand
from tests.support.procedures import assert_unharmed
from tests.support.register import register

THREE = {"units": "3", "target": "5 kW", "coupler_3": "virtual-cascade-60"}
ATTENUATORS = {"arrangement": "attenuators", "target": "1 kW", "coupler_2": "virtual-cascade-30"}
TWO_CHAINS = {"units": "4", "cross_check": "yes"} | {
    f"coupler_{n}": f"virtual-cascade-{10 * n}" for n in range(1, 5)
}
JOBS = {
    "exchanged load": ({"exchange": "yes", "timing": "together"}, "load_power"),
    "two meters moved": (THREE | {"arrangement": "moved"}, "load_power"),
    "attenuators": (ATTENUATORS, "load_power"),
    "two chains": (TWO_CHAINS, "load_power"),
    "generator typed": ({"generator": "typed"}, "load_power"),
    "generator file": ({"generator": "file", "frequencies": "9 GHz; 10 GHz"}, "load_power"),
    "generator s-parameters": ({"generator": "s-parameters"}, "load_power"),
    "generator tuned": ({"generator": "tuned"}, "load_power"),
    "wattmeter": ({"job": "wattmeter", "indicates": "absorbed"}, "wattmeter_error"),
    "coupling": ({"job": "coupling"}, "coupling"),
    "attenuation": ({"job": "coupling", "device": "attenuator"}, "coupling"),
    "linearity": ({"job": "linearity", "level_count": "3"}, "nonlinearity"),
}


@pytest.mark.parametrize(("answers", "headline"), JOBS.values(), ids=JOBS)
def test_a_job_reaches_the_planted_value(technician, answers, headline):
    technician.run_to_result("cascade", answers)
    assert technician.assert_true_result() == headline


def test_the_monitor_is_set_to_another_power_with_enter(technician):
    technician.start("cascade")
    live = technician.run_until(lambda r: isinstance(r, LiveRequest) and r.target_w)
    technician.type(technician.find(QLineEdit, "target"), "40 W")
    technician.press(Qt.Key.Key_Return)
    assert technician.wait(live).target_w == 40
    assert technician.run_until() is None
    assert technician.virtual.truth()["load_power"] == pytest.approx(40, rel=0.015)


def test_a_chain_that_does_not_overlap_is_refused_on_its_form(technician):
    technician.start("cascade")
    technician.run_until(lambda request: request.step.key == "equipment")
    technician.fill({"coupler_2": "virtual-cascade-60"})
    assert technician.act().step.key == "equipment"
    assert "do not overlap" in technician.wizard.view.notice.text()


def dials(request):
    """Sidearms that get 1 % and 0.0101 % of the power, a standard of efficiency 0.98, and 96 W."""
    power_w = 96 if request.step.key == "measure_1" else request.point.level_w
    parts = {"standard": 0.98, "sidearm_1": 1e-2, "sidearm_2": 1.01e-4}
    return {role: f"{power_w * part:.6g} W" for role, part in parts.items()}


def typed_until(technician, stop, **answers):
    """With couplers and a load that are rated for 500 W, and are damaged by 1 kW."""
    store, rated = technician.store, {"max_power_w": 500, "damage_w": 1000}
    coupler = {"directivity_db": 40, "insertion_loss_db": 0, **rated}
    answers |= {
        "standard": register(store, "Mount", "standard", factor=0.98),
        "coupler_1": register(store, "First", "coupler", coupling_db=20, **coupler),
        "coupler_2": register(store, "Second", "coupler", coupling_db=40, **coupler),
        "meter_1": register(store, "Meter A", "sensor"),
        "meter_2": register(store, "Meter B", "sensor"),
        "load": register(store, "Load", "load", **rated),
    }
    technician.use_bench("Typed readings")
    technician.start("cascade")
    return technician.run_until(stop, answers, dials)


def test_typed_readings_reach_a_pdf(technician, tmp_path):
    assert (
        typed_until(technician, lambda request: False, frequencies="9 GHz; 10 GHz; 11 GHz") is None
    )
    values = [point.result.headline.value for point in technician.wizard.run.points]
    assert values == pytest.approx([96] * 3, rel=1e-4)
    pages = PdfReader(technician.save_pdf(tmp_path / "unit.pdf")).pages
    text = " ".join(page.extract_text() for page in pages)
    assert text.count("96.0") >= 3
    assert "SIMULATED" not in text


def test_no_press_of_enter_says_that_the_standard_is_off(technician):
    def exchanging(request):
        return request.step.title == "Exchange the standard" and not request.rf_off

    request = typed_until(technician, exchanging)
    (box,) = technician.wizard.view.vows.boxes
    assert box.accessibleName().startswith("Power standard is no longer on the output")
    technician.press(Qt.Key.Key_Return)
    technician.click("next")
    assert technician.request is request
    assert not box.isChecked()
    assert technician.act().step.key == "transfer_1"


def test_the_monitor_names_the_rating_and_stops_a_wrong_unit(technician):
    request = typed_until(technician, lambda r: isinstance(r, TypeRequest) and r.step.adjustable)
    assert "Meter 2 shows 10.1 mW" in request.instruction
    assert "Never exceed 500 W into the set-up." in request.instruction
    refused = technician.key_in({"sidearm_2": "10.1 uW"})
    assert [finding.severity for finding in refused.findings] == [Severity.STOP]
    assert "Did you mean 10.1 mW?" in technician.wizard.view.notice.text()
    technician.key_in({"sidearm_2": "10.1 mW"})
    assert technician.run_until() is None
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(100, rel=1e-4)


@pytest.mark.parametrize(
    ("answers", "screens"),
    [
        ({}, 11),
        ({"job": "wattmeter", "frequencies": "9 GHz; 11 GHz"}, 12),
        ({"job": "linearity", "level_count": "3"}, 6),
    ],
)
def test_screens_grow_with_neither_levels_nor_frequencies(technician, answers, screens):
    """Besides the last prompt to switch RF off."""
    hand = ByHand(technician, "cascade-power", answers).start()
    hand.answers = {k: text for k, text in hand.answers.items() if k not in hand.bench.kit.files}
    assert hand.run_until() is None
    assert len([key for key, _ in hand.screens if key]) == screens
    assert not hand.objections
    name, figure = next(iter(technician.wizard.run.points[-1].result.results.items()))
    assert abs(figure.value - hand.bench.virtual.truth()[name]) <= figure.limit
    assert_unharmed(hand.bench.virtual)
