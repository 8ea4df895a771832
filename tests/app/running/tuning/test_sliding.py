import numpy as np
import pytest

from app.running.requests import Accept, Waive
from app.running.tuning.request import CancelStroke, Manner
from app.running.tuning.retuned import retuned
from core.procedure.goals import Extremes, Flatness
from tests.support.tuning_rig import SLIDE

FLAT = Flatness(0.005, SLIDE)


def ripple(flatness, mm=None):
    mm = np.linspace(0, 20, 120) if mm is None else mm
    return 1 + flatness / 2 * np.sin(2 * np.pi * mm / 20)


def mark_stroke(bench, levels, setting=None):
    bench.level = levels[0]
    assert bench.take(setting).under_way
    bench.play(levels)
    return bench.take()


def step_through(bench, flatness, setting=None):
    """Gives the marks that it was asked for."""
    marks = []
    while not marks or bench.status.under_way:
        marks.append(bench.status.mark_mm)
        bench.level = ripple(flatness, marks[-1])
        bench.take(setting)
    return marks


def test_a_still_short_never_passes(rig):
    bench = rig(FLAT)
    for reply in (Accept(), Waive("No time")):
        assert "no whole stroke" in bench.refusal(reply)
    assert "stood still" in mark_stroke(bench, [1.0] * 100).refusal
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
    bench.answer(Manner(by_marks=True))
    assert "no signal" in [bench.take() for _ in range(9)][-1].refusal


def test_a_stepped_stroke_is_fitted_and_can_be_waived(rig):
    bench = rig(FLAT)
    bench.answer(Manner(by_marks=True))
    assert bench.take().under_way
    assert not bench.answer(CancelStroke()).under_way
    assert step_through(bench, 0.04) == list(np.linspace(0, 20, 9))
    assert bench.status.stroke.ripple.of_level == pytest.approx(0.04j, abs=2e-4)
    bench.send(Waive("Corrected by the extremes"))
    assert bench.attempt.tuning.flatness == pytest.approx(0.04, abs=2e-4)
    assert bench.attempt.waiver == "Corrected by the extremes"
    assert bench.attempt.tuning.settings == {}


def test_a_coached_stroke_takes_three_marks_and_only_the_last_takes_all(rig):
    bench = rig(FLAT)
    bench.answer(Manner(coached=True, by_marks=True))
    assert step_through(bench, 0.04, (3.0, 1.0)) == [5, 10, 15]
    assert bench.status.stroke.ripple.of_level == pytest.approx(0.04j, abs=2e-4)
    assert "stop short" in bench.refusal(Waive("Three marks are no record"))
    setting = bench.status.advice.setting
    marks = step_through(bench, 0.003, setting)
    assert (marks[0], sorted(marks)) == (15, list(np.linspace(0, 20, 9)))
    bench.send(Accept())
    assert bench.attempt.tuning.flatness == pytest.approx(0.003, abs=1e-4)
    assert tuple(bench.attempt.tuning.settings.values()) == setting


def test_the_coach_takes_free_strokes_to_and_fro_and_marks_once_they_are_too_flat(rig):
    bench = rig(FLAT)
    uneven = 20 * np.linspace(0, 1, 120) ** 2
    assert bench.answer(Manner(coached=True)).mark_mm == 0
    for mm in (uneven, 20 - uneven):
        status = mark_stroke(bench, ripple(0.04, mm), (3.0, 1.0))
        assert status.stroke.ripple.of_level == pytest.approx(0.04j, abs=3e-3)
        assert (status.mark_mm, bool(status.advice)) == (mm[-1], True)
    assert mark_stroke(bench, [1.0] * 100, (4.0, 1.0)).marks == (1, 3)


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


def test_typed_extremes_are_typed_twice_must_differ_and_leave_no_trace(rig):
    bench = rig(Extremes(SLIDE), step={"signal": "dial", "reference": "", "tuner": None})
    for maximum, minimum, refusal in ((20, 20, "stood still"), (9, 20, "wrong way")):
        assert "at least 20.0 mm" in bench.status.prompt
        assert "once more" in bench.take(dial=maximum).prompt
        assert "least reading" in bench.take(dial=maximum).prompt
        bench.take(dial=minimum)
        assert refusal in bench.take(dial=minimum).refusal
        assert "no whole stroke" in bench.refusal(Waive("Never mind"))
    refusals = [bench.take(dial=dial).refusal for dial in (2.5, 26.5, 26.5, -3, -3)]
    assert [bool(refusal) for refusal in refusals] == [False, True, False, False, False]
    bench.send(Accept())
    tuning = bench.attempt.tuning
    assert (tuning.maximum, tuning.minimum) == pytest.approx((26.5, -3))
    assert tuning.trace == ()
    assert retuned(bench.request.step, bench.attempt) == tuning


def test_typed_marks_give_the_same_tuning_again(rig):
    bench = rig(FLAT, typed=True)
    bench.answer(Manner(coached=True))
    for flatness, count in ((0.1, 3), (0.002, 9)):
        for _ in range(count):
            watts = float(1e-3 * ripple(flatness, bench.status.mark_mm))
            bench.take((3.0, flatness), signal=watts, reference=1e-3)
    bench.send(Accept())
    assert bench.attempt.tuning.flatness == pytest.approx(0.002)
    assert retuned(bench.request.step, bench.attempt) == bench.attempt.tuning
