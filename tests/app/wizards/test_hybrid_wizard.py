"""The hybrid wizard's four cases, by clicks and keys."""

import math

import pytest
from pypdf import PdfReader

from core.methods.hybrid import ATTENUATOR
from core.procedure.steps import Tune
from tests.support.certificates import pages


@pytest.mark.parametrize(
    "answers",
    [
        {"case": "1", "readout": "detector", "frequencies": "9 GHz; 10 GHz"},
        {"case": "2", "larger": "coupling", "item_kind": "fitting"},
        {"case": "3"},
        {"case": "4"},
    ],
    ids=lambda answers: answers["case"],
)
def test_a_case_reaches_the_planted_reflection(technician, answers):
    run = technician.run_to_result("hybrid", answers)
    assert run.points[-1].result.variant == f"case {answers['case']}"
    assert technician.assert_true_result() == "reflection"


def test_a_manual_attenuator_gives_the_papers_example(technician, tmp_path):
    """Pomeroy: a W of 26 dB is a reflection of 0.05, and a standing-wave ratio of 0.87 dB."""

    def dial(request):
        return {ATTENUATOR.name: "60 dB" if request.step.key == "incident" else "34"}

    technician.use_bench("Typed readings")
    technician.start("hybrid")
    answers = {"case": "1", "guide": "WR-229", "frequencies": "4 GHz"}
    assert technician.run_until(answers=answers, typed=dial) is None
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(0.0501, abs=1e-4)
    text = PdfReader(technician.save_pdf(tmp_path / "joint.pdf")).pages[0].extract_text()
    assert "0.050" in text
    assert "SIMULATED" not in text


def setting(reflection):
    return f"{60 + 20 * math.log10(reflection):.2f}"


def dials(strokes):
    """The plate at 60 dB, and each stroke's greatest and least reflection by the step's key."""

    def dial(request):
        if not isinstance(request.step, Tune):
            return {ATTENUATOR.name: setting(1)}
        return [{ATTENUATOR.name: setting(size)} for size in strokes[request.step.key]]

    return dial


def test_typed_extremes_and_a_second_termination_find_the_joint(technician):
    """A joint of 0.03, before terminations of 0.01 and then 0.07."""
    dial = dials({"extremes-1": (0.04, 0.02), "second-1": (0.0998, 0.0401)})
    technician.use_bench("Typed readings")
    technician.start("hybrid")
    assert technician.run_until(answers={"case": "2"}, typed=dial) is None
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(0.03, rel=2e-3)


def test_typed_case_4_takes_six_screens_a_frequency_and_reaches_a_pdf(technician, tmp_path):
    """The joint passes the termination's 0.03 on the way up the band."""
    joints, strokes, screens = (0.01, 0.02, 0.045), {}, []
    for number, joint in enumerate(joints, 1):
        strokes[f"balance-{number}"] = 0.03007, 0.02993
        strokes[f"extremes-{number}"] = joint + 0.03, abs(joint - 0.03)

    def count(request):
        if request.step and screens[-1:] != [request.step.key]:
            screens.append(request.step.key)

    technician.use_bench("Typed readings")
    technician.start("hybrid")
    band = {"frequencies": "9 GHz; 10 GHz; 11 GHz"}
    assert technician.run_until(count, band, dials(strokes)) is None
    assert len(screens) == 5 + 6 * 3
    found = [point.result.headline.value for point in technician.wizard.run.points]
    assert found == pytest.approx(joints, rel=5e-3)
    text = " ".join(pages(technician.save_pdf(tmp_path / "joint.pdf").read_bytes()))
    assert "measured alone at the balance" in text
    assert "SIMULATED" not in text
