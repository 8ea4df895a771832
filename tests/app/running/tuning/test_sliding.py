import numpy as np
import pytest

from app.running.requests import Accept, Submit, Waive
from app.running.tuning.request import MarkStroke, StepStroke, Trial
from core.procedure.goals import Extremes, Flatness
from tests.support.tuning_rig import SLIDE

FLAT = Flatness(0.005, SLIDE)


def ripple(flatness, mm=None):
    mm = np.linspace(0, 20, 120) if mm is None else mm
    return 1 + flatness / 2 * np.sin(2 * np.pi * mm / 20)


def begin_stroke(bench, levels):
    bench.send(MarkStroke())
    bench.until(lambda: bench.status.marking)
    bench.play(levels)


def mark_stroke(bench, levels):
    begin_stroke(bench, levels)
    bench.send(Accept())
    bench.until(lambda: bench.status.counts)


def step_through(bench, flatness):
    for mm in np.linspace(0, 20, 9):
        bench.until(lambda mm=mm: bench.status.mark_mm == mm)
        bench.level = ripple(flatness, mm)
        bench.send(Accept())
    bench.until(lambda: bench.status.counts)


def test_a_still_short_never_passes(rig):
    bench = rig(FLAT)
    for reply in (Accept(), Waive("No time")):
        assert "no whole stroke" in bench.refusal(reply)
    begin_stroke(bench, [1.0] * 100)
    assert "stood still" in bench.refusal(MarkStroke())
    assert "no whole stroke" in bench.refusal(Accept())


def test_a_marked_stroke_is_judged_and_its_extremes_are_stored(rig):
    bench = rig(FLAT)
    mark_stroke(bench, ripple(0.02))
    assert "more than 0.5 %" in bench.refusal(Accept())
    mark_stroke(bench, ripple(0.003))
    assert bench.status.previous == pytest.approx(0.02, rel=0.02)
    bench.send(Accept())
    assert bench.attempt.tuning.flatness == pytest.approx(0.003, rel=0.05)
    kept = {r.tag: r.value for r in bench.attempt.readings if r.role == "signal"}
    assert kept["stroke maximum"] - kept["stroke minimum"] == pytest.approx(3e-6, rel=0.05)


def test_a_touch_after_the_stroke_voids_it(rig):
    bench = rig(FLAT)
    mark_stroke(bench, ripple(0.003))
    bench.level = 1.02
    assert "changed since that stroke" in bench.refusal(Accept())
    bench.level = 1.0
    assert "no whole stroke" in bench.refusal(Accept())


@pytest.mark.parametrize("step", [{}, {"reference": ""}], ids=["reference", "alone"])
def test_a_source_that_dies_after_the_stroke_does_not_pass(rig, step):
    bench = rig(FLAT, step=step)
    mark_stroke(bench, ripple(0.003))
    bench.dead = True
    assert "no signal" in bench.refusal(Accept())


def test_an_unplugged_detector_is_not_flat(rig):
    bench = rig(FLAT, 0.0)
    bench.send(StepStroke())
    for mm in np.linspace(0, 20, 9)[:-1]:
        bench.until(lambda mm=mm: bench.status.mark_mm == mm)
        bench.send(StepStroke())
    assert "no signal" in bench.refusal(StepStroke())


def test_a_stepped_stroke_is_fitted_and_can_be_waived(rig):
    bench = rig(FLAT)
    bench.send(Trial((3.0, 1.0)))
    step_through(bench, 0.04)
    bench.until(lambda: bench.status.advice)
    assert bench.status.walk[-1] == pytest.approx(0.04j, abs=2e-4)
    bench.send(Waive("Corrected by the extremes"))
    assert bench.attempt.tuning.flatness == pytest.approx(0.04, abs=2e-4)
    assert bench.attempt.waiver == "Corrected by the extremes"
    assert bench.attempt.tuning.settings == {}


def test_each_extreme_is_read_at_rest(rig):
    bench = rig(Extremes(SLIDE), step={"tuner": None})
    mark_stroke(bench, ripple(1.0))
    bench.send(Accept())
    bench.until(lambda: "least" in bench.status.prompt)
    assert "not the stroke's minimum" in bench.refusal(Accept())
    bench.level = 0.4999
    bench.send(Accept())
    bench.until(lambda: "greatest" in bench.status.prompt)
    bench.level = 1.5001
    bench.send(Accept())
    tuning = bench.attempt.tuning
    assert (tuning.minimum, tuning.maximum) == pytest.approx((0.4999, 1.5001), rel=5e-5)


def test_typed_extremes_need_a_confirmed_stroke_and_a_difference(rig):
    bench = rig(Extremes(SLIDE), step={"signal": "dial", "reference": "", "tuner": None})
    for maximum, minimum, refusal in (("20 dB", "20 dB", "stood still"), ("9 dB", "20 dB", "way")):
        assert bench.request.confirmation == "Whole stroke made"
        bench.answer(Accept())
        bench.answer(Submit({"dial maximum": maximum, "dial minimum": minimum}))
        assert refusal in bench.status.refusal
        assert "no whole stroke" in bench.refusal(Waive("Never mind"))
        bench.until(lambda: bench.request.feed)
        bench.answer(Accept())
    bench.answer(Accept())
    bench.answer(Submit({"dial maximum": "26.5 dB", "dial minimum": "-3 dB"}))
    tuning = bench.attempt.tuning
    assert (tuning.maximum, tuning.minimum) == pytest.approx((26.5, -3))
