"""From the home page to a PDF, by clicks and keys."""

import re
import tomllib

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt

from app.running.requests import FormRequest, HandsRequest, TypeRequest
from app.running.tuning.request import TuneRequest
from core.procedure.steps import Tune
from core.records.attempt import Origin
from hardware.guard import RFState
from tests.support.by_hand import ByHand

# The planted efficiency of these readings is 0.98239.
COLLINEAR = {"r1": "0.2943102609 mW", "r3": "0,1604425157 mW", "short": "9.780436735mW"}
NULL_AT_R2 = {9e9: "0.5 pW", 10e9: "0 pW", 11e9: "-0.2 pW"}
SHORT_FORM = {
    "frequencies": "9 GHz; 10 GHz; 11 GHz",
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
    if isinstance(request.step, Tune):
        return typed_tuning(step)
    return {
        "scale": {"null_detector": "98 uW", "detector_3": COLLINEAR["short"]},
        "r2": {"null_detector": NULL_AT_R2[request.point.frequency_hz], "bridge": "200"},
    }.get(step, {"detector_3": COLLINEAR.get(step), "bridge": "140"})


def typed_tuning(step):
    stroke = [{"detector_3": "9.785 mW"}, {"detector_3": "9.775"}]
    return [{"null_detector": "0.5 pW"}] if step == "tx" else stroke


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


def test_typed_readings_reach_a_pdf_and_a_slip_costs_one_cell(technician, tmp_path):
    technician.use_bench("Typed readings")
    technician.start("mount_efficiency")

    def at_r3(request):
        return isinstance(request, TypeRequest) and request.step.key == "r3-1"

    technician.run_until(at_r3, SHORT_FORM, dials)
    assert technician.window.session.rf is RFState.ON
    technician.key_in({"detector_3": "0.1604"})
    assert "Did you mean 160.4 µW? Check the unit." in technician.wizard.view.notice.text()
    assert technician.key_in({"detector_3": "164"}).findings == ()
    technician.key_in(dials(technician.request))
    assert technician.run_until(lambda request: not at_r3(request), typed=dials).rf_off
    assert technician.run_until(typed=dials) is None

    efficiencies = [point.result.headline.value for point in technician.wizard.run.points]
    assert efficiencies == pytest.approx([0.98239] * 3, abs=2e-4)
    pdf = technician.save_pdf(tmp_path / "typed.pdf")
    assert " ".join(pages(pdf)).count("0.982") >= 3
    assert "<b>17</b>" in pages(pdf)[0]
    assert not any("SIMULATED" in page for page in pages(pdf))
    origins = {r.origin for attempt in technician.wizard.run.attempts for r in attempt.readings}
    assert origins == {Origin.TYPED}


def test_typed_reflections_reach_the_planted_efficiency(technician):
    answers = {"variant": "impedance", "frequencies": "9 GHz; 10 GHz; 11 GHz"}
    hand = ByHand(technician, "mount-efficiency", answers).start()
    assert hand.run_until() is None
    assert not hand.objections
    truth = hand.bench.virtual.truth()["efficiency"]
    figures = [point.result.headline for point in technician.wizard.run.points]
    assert [abs(figure.value - truth) < figure.limit < 0.02 for figure in figures] == [True] * 3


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
