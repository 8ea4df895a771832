"""From the home page to a PDF, by clicks and keys."""

import re
import tomllib

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt

from app.running.requests import FormRequest, HandsRequest, TypeRequest
from app.running.tuning.request import TuneRequest
from core.records.attempt import Origin
from hardware.guard import RFState

# The planted efficiency of these readings is 0.98239.
COLLINEAR = {"r1": "0.2943102609 mW", "r3": "0,1604425157 mW", "short": "9.780436735mW"}
SHORT_FORM = {
    "element": "barretter",
    "variant": "collinear",
    "arm": "absent",
    "reference": "source",
    "serial": "<b>17</b>",
    "low_power": "10 mW",
    "loss": "0 dB",
    "coupling_p": "0 dB",
}


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def printed_result(path):
    value, uncertainty = re.search(r"(0\.\d+) ± (0\.\d+)", pages(path)[0]).groups()
    return float(value), float(uncertainty)


def dials(request):
    step = request.step.key.rsplit("-", 1)[0]
    if step == "tx":
        return [{"null_detector": "0.5 pW"}]
    if step == "ty":
        return [{"detector_3": "9.785 mW"}, {"detector_3": "9.775"}]
    readings = {
        "scale": {"null_detector": "98 uW", "detector_3": COLLINEAR["short"]},
        "r2": {"null_detector": "0.5 pW", "bridge": "200 ohm"},
        "r1": {"bridge": "140 ohm"},
    }.get(step, {})
    return {
        blank.key: next(
            (text for part, text in readings.items() if part in blank.key), COLLINEAR.get(step)
        )
        for blank in request.blanks
    }


def test_a_practice_run_reaches_a_pdf_with_the_planted_efficiency(technician, tmp_path):
    technician.start("mount_efficiency")
    hands = technician.virtual
    assert technician.run_until() is None
    pdf = technician.save_pdf(tmp_path / "practice.pdf")
    value, uncertainty = printed_result(pdf)
    limit = technician.wizard.run.points[0].result.headline.limit
    assert abs(value - hands.truth()["efficiency"]) < limit < 0.01
    assert technician.wizard.result.headline.text() == f"{value:.4f} ± {uncertainty:.4f}"
    assert all("SIMULATED" in page for page in pages(pdf))
    assert technician.window.session.rf is RFState.OFF
    assert not hands.damaged
    assert not hands.touched_while_live

    technician.will_pick(tmp_path / "sheet.toml")
    technician.click("export-worksheet")
    assert tomllib.loads((tmp_path / "sheet.toml").read_text())["simulated"] is True


@pytest.mark.parametrize(
    "answers",
    [
        {"variant": "collinear", "arm": "absent"},
        {"variant": "symmetric", "r1": "160 ohm", "r3": "250 ohm", "full_reflection": "sliding"},
        {"variant": "impedance", "frequencies": "9 GHz; 10 GHz"},
    ],
    ids=lambda answers: answers["variant"],
)
def test_a_variant_reaches_the_planted_efficiency(technician, answers):
    run = technician.run_to_result("mount_efficiency", answers)
    assert run.points[-1].result.variant == answers["variant"]
    assert technician.assert_true_result() == "efficiency"


def test_typed_readings_reach_a_pdf_and_a_bare_number_loses_nothing(technician, tmp_path):
    technician.use_bench("Typed readings")
    technician.start("mount_efficiency")

    def at_r3(request):
        return isinstance(request, TypeRequest) and request.step.key == "r3-1"

    technician.run_until(at_r3, SHORT_FORM, dials)
    assert technician.window.session.rf is RFState.ON
    technician.fill({"detector_3": "0.16"})
    technician.act()
    assert "unit" in technician.wizard.view.notice.text()
    technician.fill(dials(technician.request))
    request = technician.request
    technician.press(Qt.Key.Key_Return)
    assert technician.wait(request).rf_off
    assert technician.run_until() is None

    pdf = technician.save_pdf(tmp_path / "typed.pdf")
    value, _ = printed_result(pdf)
    assert value == pytest.approx(0.98239, abs=2e-4)
    assert "<b>17</b>" in pages(pdf)[0]
    assert not any("SIMULATED" in page for page in pages(pdf))
    origins = {r.origin for attempt in technician.wizard.run.attempts for r in attempt.readings}
    assert origins == {Origin.TYPED}


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ({"element": "thermistor"}, "thermistor"),
        ({"r1": "200 ohm"}, "equal"),
        ({"variant": "symmetric"}, "160"),
    ],
)
def test_an_unsuitable_set_up_is_refused_on_its_form(technician, answers, cause):
    technician.start("mount_efficiency")
    technician.act()
    technician.fill(answers | {"frequencies": "10 GHz"})
    request = technician.act()
    assert isinstance(request, FormRequest)
    assert request.step.key == "method"
    assert cause in technician.wizard.view.notice.text()
    assert technician.wizard.view.form.editors["frequencies"].answer() == "10 GHz"


def test_a_waived_null_is_recorded_with_its_reason(technician):
    technician.start("mount_efficiency")
    switch = technician.run_until(lambda request: request.step.key == "tv-1")
    for slot, part in switch.parts.items():
        technician.virtual.fit(slot, part)
    assert isinstance(technician.act(), TuneRequest)
    technician.qtbot.waitUntil(lambda: technician.request.feed.history.count > 5)
    request = technician.request
    technician.click("waive")
    technician.qtbot.keyClicks(technician.window.focusWidget(), "Tuner is stuck")
    technician.press(Qt.Key.Key_Return)
    assert not isinstance(technician.wait(request), HandsRequest | FormRequest)
    attempt = technician.store.runs.load(technician.wizard.run.id).accepted["tv-1"]
    assert attempt.waiver == "Tuner is stuck"
    assert attempt.tuning.depth_db < attempt.tuning.target
