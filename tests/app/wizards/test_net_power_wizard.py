"""The net-power wizard's variants, by clicks and keys."""

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QLabel

from app.running.requests import LiveRequest
from tests.support.register import register

VARIANTS = {
    "two sensors": {"closing": "yes", "frequencies": "1 GHz to 3 GHz step 1 GHz"},
    "one sensor": {"sensors": "one", "closing": "yes"},
    "file": {"calibration": "file"},
    "file, one sensor": {"calibration": "file", "sensors": "one"},
}


@pytest.mark.parametrize("answers", VARIANTS.values(), ids=VARIANTS)
def test_a_variant_reaches_the_planted_power(technician, answers):
    technician.run_to_result("net_power", answers)
    assert technician.assert_true_result() == "net_power"


def test_a_repeat_reuses_the_saved_calibration(technician):
    technician.run_to_result("net_power", {"frequencies": "2 GHz; 3 GHz"})
    technician.click("repeat")
    technician.qtbot.waitUntil(lambda: technician.window.session.active)
    technician.run_until(lambda r: r.step.key == "system", {"calibration": "saved"})
    technician.choose(technician.wizard.view.form.editors["saved"].box, 0)
    assert technician.run_until() is None
    assert not any(key.startswith("short") for key in technician.wizard.run.accepted)
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(1, rel=0.03)


def test_the_live_view_shows_the_four_figures_with_their_uncertainty(technician):
    def shown():
        labels = technician.wizard.view.findChildren(QLabel)
        return " ".join(label.text() for label in labels if label.isVisible())

    technician.start("net_power")
    technician.run_until(lambda r: isinstance(r, LiveRequest) and r.target_w)
    technician.qtbot.waitUntil(lambda: "VSWR" in shown(), timeout=30_000)
    assert all(name in shown() for name in ("Net", "Incident", "Reflected"))
    assert shown().count("±") == 4


def test_typed_readings_reach_a_pdf(technician, tmp_path):
    """Sidearms of exactly 30 dB, and a load that returns 4 % of 1 W."""

    def dials(request):
        key = request.step.key
        power_w = 1 if key == "measure" else request.step.drive.level_w
        back = {"direction": 1e-7, "short": 1e-3, "through": 1, "measure": 4e-5}[key]
        parts = {"forward": 1e-3, "reflected": back}
        return {role: f"{power_w * part:.6g} W" for role, part in parts.items()}

    store, coupler = technician.store, {"directivity_db": 40, "insertion_loss_db": 0}
    answers = {
        "coupler": register(store, "Dual", "coupler", coupling_db=30, **coupler),
        "forward_sensor": register(store, "Sensor A", "sensor", factor=1),
        "reflected_sensor": register(store, "Sensor B", "sensor", factor=1),
        "short": register(store, "Short", "short", reflection="1"),
        "termination": register(store, "Termination", "load"),
    }
    technician.use_bench("Typed readings")
    technician.start("net_power")
    assert technician.run_until(answers=answers, typed=dials) is None
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(0.96, rel=1e-3)
    text = PdfReader(technician.save_pdf(tmp_path / "antenna.pdf")).pages[0].extract_text()
    assert "960" in text
    assert "SIMULATED" not in text
