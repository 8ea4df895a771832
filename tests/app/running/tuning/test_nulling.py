import pytest

from app.running.requests import Accept, Automatic, Submit, TypeRequest, Waive
from app.running.tuning.request import RestartCoach, Trial, TuneRequest
from core.procedure.goals import Null
from core.procedure.steps import Finding
from tests.support.tuner_bench import TunerBench

ALONE = {"reference": ""}


def test_a_null_is_refused_until_it_is_deep_enough(rig):
    bench = rig(Null(60, full_scale=0.5), 0.5e-5)
    assert "50.0 dB deep, short of 60 dB" in bench.refusal(Accept())
    bench.level = 0.5e-6 / 2
    bench.send(Accept())
    attempt = bench.attempt
    assert attempt.tuning.depth_db == pytest.approx(63.0, abs=0.1)
    assert attempt.waiver == ""
    assert attempt.values("signal")[-1] == pytest.approx(2.5e-10, rel=0.02)
    assert attempt.values("reference")[-1] == pytest.approx(1e-3, rel=1e-3)


def test_a_null_that_was_passed_through_is_best_so_far_but_does_not_count(rig):
    bench = rig(Null(60), 1e-3)
    bench.play([1e-4, 1e-7, 1e-4])
    assert "40.0 dB" in bench.refusal(Accept())
    assert bench.status.best == pytest.approx(70, abs=0.2)


def test_a_null_below_the_floor_is_recorded_as_a_bound(rig):
    bench = rig(Null(60), 0.0)
    bench.send(Accept())
    assert bench.attempt.tuning.at_noise_floor
    assert 84 < bench.attempt.tuning.depth_db < 87


@pytest.mark.parametrize("step", [{}, ALONE], ids=["reference", "alone"])
@pytest.mark.parametrize("manual_source", [False, True])
def test_a_dead_source_can_be_neither_accepted_nor_waived(rig, step, manual_source):
    bench = rig(Null(60, full_scale=1e-3), 1e-2, step, manual_source=manual_source)
    bench.dead = True
    for reply in (Accept(), Waive("It looks deep")):
        assert "source" in bench.refusal(reply)
    assert str(bench.status.depth) == "no signal"


def test_with_one_detector_a_null_counts_once_it_lifts_clear_of_the_floor(rig):
    bench = rig(Null(60, full_scale=1e-3), 0.0, ALONE)
    assert "lifts clear" in bench.refusal(Accept())
    bench.level = 1e-7
    bench.send(Accept())
    assert bench.attempt.tuning.depth_db == pytest.approx(70, abs=0.2)


def test_a_waiver_needs_a_reason_and_records_the_depth_reached(rig):
    bench = rig(Null(60), 1e-5)
    assert "needs a reason" in bench.refusal(Waive(" "))
    bench.send(Waive("The screw is worn"))
    assert bench.attempt.waiver == "The screw is worn"
    assert bench.attempt.tuning.depth_db == pytest.approx(50, abs=0.1)


def test_a_shortfall_names_the_slip_that_the_step_suspects(rig):
    def check(attempt):
        return [Finding("The short is still on.")] * (attempt.tuning.depth_db < 1)

    assert "The short is still on." in rig(Null(60), 1.0, {"check": check}).refusal(Accept())


def test_the_operator_cannot_tune_a_real_bench(rig):
    assert "simulated" in rig(Null(60)).refusal(Automatic())


def test_the_coach_leads_to_a_null_and_remembers_it_for_that_frequency(rig):
    tuner = TunerBench("slide-screw", 7)
    at = {"frequency_hz": tuner.frequency_hz}
    bench = rig(Null(60), tuner.null_level(), at)
    assert "cannot be at 99" in bench.refusal(Trial((99.0, 0.0)))
    setting = tuner.start
    for _ in range(12):
        tuner.set(setting)
        bench.level, before = tuner.null_level(), bench.status.advice
        bench.send(Trial(setting))
        bench.until(lambda before=before: bench.status.advice is not before)
        if bench.level < 0.9e-6:
            break
        setting = bench.status.advice.setting
    bench.send(Accept())
    assert tuple(bench.attempt.tuning.settings.values()) == setting
    assert rig(Null(60), step=at).status.remembered == setting
    assert rig(Null(60)).status.remembered is None


def test_a_tuners_travel_can_be_corrected_and_is_remembered(rig):
    bench = rig(Null(60))
    assert "must travel" in bench.refusal(RestartCoach((0.0, 12.0)))
    bench.send(RestartCoach((50.0, 12.0)))
    bench.until(lambda: bench.status.tuner.controls[0].high == 50)
    assert [control.high for control in rig(Null(60)).status.tuner.controls] == [50, 12]


def test_a_typed_null_is_judged_and_can_be_typed_again(rig):
    bench = rig(Null(60), typed=True)
    for signal, reference, refusal in (
        ("10 nW", "1 mW", "50.0 dB"),
        ("0 W", "1 mW", "zero"),
        ("1 pW", "0 W", "no signal"),
    ):
        assert isinstance(bench.request, TypeRequest)
        shown = bench.answer(Submit({"signal": signal, "reference": reference}))
        assert isinstance(shown, TuneRequest)
        assert refusal in bench.status.refusal
        bench.answer(Accept())
    bench.answer(Submit({"signal": "0.1 nW", "reference": "1 mW"}))
    assert bench.attempt.tuning.depth_db == pytest.approx(70)
    assert len(bench.attempt.readings) == 8


def test_a_signal_in_decibels_is_a_power(rig):
    bench = rig(Null(50, full_scale=1e6), step={"signal": "dial", **ALONE})
    bench.answer(Submit({"dial": "5 dB"}))
    assert bench.attempt.tuning.depth_db == pytest.approx(55)
