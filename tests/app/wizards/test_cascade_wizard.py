"""The cascade wizard's jobs and variants, by clicks and keys."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from app.running.requests import LiveRequest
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


def test_typed_readings_reach_a_pdf(technician, tmp_path):
    """Sidearms of exactly 20 and 40 dB, a standard of efficiency 0.98, and 96 W in the end."""

    def dials(request):
        power_w = 96 if request.step.key == "measure_1" else request.step.drive.level_w
        parts = {"standard": 0.98, "sidearm_1": 1e-2, "sidearm_2": 1e-4}
        return {b.key: f"{power_w * parts[b.key.split()[0]]:.6g} W" for b in request.blanks}

    store, coupler = technician.store, {"directivity_db": 40, "insertion_loss_db": 0}
    answers = {
        "standard": register(store, "Mount", "standard", factor=0.98),
        "coupler_1": register(store, "First", "coupler", coupling_db=20, **coupler),
        "coupler_2": register(store, "Second", "coupler", coupling_db=40, **coupler),
        "meter_1": register(store, "Meter A", "sensor"),
        "meter_2": register(store, "Meter B", "sensor"),
        "load": register(store, "Load", "load"),
    }
    technician.use_bench("Typed readings")
    technician.start("cascade")
    assert technician.run_until(answers=answers, typed=dials) is None
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(96, rel=1e-4)
    text = PdfReader(technician.save_pdf(tmp_path / "unit.pdf")).pages[0].extract_text()
    assert "96.0" in text
    assert "SIMULATED" not in text
