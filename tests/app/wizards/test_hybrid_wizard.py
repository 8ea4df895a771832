"""The hybrid wizard's four cases, by clicks and keys."""

import math

import pytest
from pypdf import PdfReader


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
        return {request.blanks[0].key: "60 dB" if request.step.key == "incident" else "34"}

    technician.use_bench("Typed readings")
    technician.start("hybrid")
    answers = {"case": "1", "guide": "WR-229", "frequencies": "4 GHz"}
    assert technician.run_until(answers=answers, typed=dial) is None
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(0.0501, abs=1e-4)
    text = PdfReader(technician.save_pdf(tmp_path / "joint.pdf")).pages[0].extract_text()
    assert "0.050" in text
    assert "SIMULATED" not in text


def test_typed_extremes_and_a_second_termination_find_the_joint(technician):
    """A joint of 0.03, before terminations of 0.01 and then 0.07."""
    amplitudes = {"extremes-1": (0.04, 0.02), "second-1": (0.0998, 0.0401)}

    def dial(request):
        levels = amplitudes.get(request.step.key, (1,))
        settings = [f"{60 + 20 * math.log10(level):.2f}" for level in levels]
        if len(settings) > 1:
            return [{request.step.signal: setting} for setting in settings]
        return dict(zip([blank.key for blank in request.blanks], settings, strict=True))

    technician.use_bench("Typed readings")
    technician.start("hybrid")
    assert technician.run_until(answers={"case": "2"}, typed=dial) is None
    assert technician.wizard.run.points[0].result.headline.value == pytest.approx(0.03, rel=2e-3)
