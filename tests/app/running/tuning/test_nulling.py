from dataclasses import replace

import pytest

from app.running.requests import Accept, Automatic, Waive
from app.running.tuning import guidance
from app.running.tuning.request import Manner, RestartCoach, Take
from app.running.tuning.retuned import final_readings, retuned
from core.errors import InputError
from core.procedure.goals import Null
from core.procedure.steps import Finding
from core.tuning.coach.coach import Coach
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


def follow_the_coach(rig, tuner, **step):
    """Gives the rig at the null, and how many settings that took."""
    at = {"frequency_hz": tuner.frequency_hz, "tuner": tuner.tuner}
    bench = rig(Null(60), tuner.null_level(), at | step)
    status, count = bench.answer(Manner(coached=True)), 0
    while not status.reached:
        tuner.set(status.advice.setting if status.advice else tuner.rest)
        bench.level, count = tuner.null_level(), count + 1
        status = bench.take(tuner.setting)
        assert count < 13
    bench.send(Accept())
    assert tuple(bench.attempt.tuning.settings.values()) == tuner.setting
    return count


def test_the_coach_leads_to_a_null_and_carries_it_to_the_next_frequency_and_run(rig):
    tuner = TunerBench("slide-screw", 7)
    first = follow_the_coach(rig, tuner)
    at = {"frequency_hz": tuner.frequency_hz, "tuner": tuner.tuner}
    assert rig(Null(60), step=at).answer(Manner(True)).advice.setting == tuner.setting
    assert follow_the_coach(rig, TunerBench("slide-screw", 7, visit=1, higher_hz=3e7)) < first - 1
    for change in ({"entry": "another"}, {"controls": tuner.tuner.controls[::-1]}):
        other = {"tuner": replace(tuner.tuner, **change), "frequency_hz": tuner.frequency_hz + 1e7}
        assert rig(Null(60), step=other).answer(Manner(True)).advice is None


def test_the_law_goes_with_the_entry_to_another_step(rig, monkeypatch):
    follow_the_coach(rig, tuner := TunerBench("slide-screw", 7))
    given = []
    monkeypatch.setattr(guidance, "Coach", lambda *known: given.append(known[3:]) or Coach(*known))
    for entry in (tuner.tuner.entry, "another"):
        step = {"tuner": replace(tuner.tuner, key="elsewhere", entry=entry)}
        rig(Null(60), step=step).answer(Manner(True))
    (law, place), unknown = given
    assert (law.setting, place, unknown) == (pytest.approx(tuner.setting), None, (None, None))


def test_a_setting_that_the_first_release_remembered_is_offered(rig, store):
    store.settings.put("bench/Rig/tuning/t/Tune/10000000000 Hz", [12.35, 3.1])
    store.settings.put("bench/Rig/tuning/t/Tune/lessons", [{"version": 99}])
    assert rig(Null(60)).answer(Manner(True)).advice.setting == (12.35, 3.1)


def test_a_second_press_takes_no_second_reading(rig):
    bench = rig(Null(60), 1e-3)
    assert "cannot be at 99" in bench.take((99.0, 0.0)).refusal
    press = Take(bench.status.turn, (3.0, 1.0))
    bench.send(press)
    bench.send(press)
    bench.send(Waive("Enough"))
    assert [reading.tag for reading in bench.attempt.readings].count("trial") == 2


def test_hands_free_a_reading_waits_for_a_movement_and_then_for_rest(rig, monkeypatch):
    monkeypatch.setattr("app.running.tuning.step._TUNER_DWELL_S", 0.01)
    bench = rig(Null(60), 1e-2)
    bench.answer(Manner(coached=True, hands_free=True))
    bench.take((3.0, 1.0))
    bench.play([1e-2] * 150)
    assert len(bench.status.depths_db) == 1
    bench.level = 1e-7
    bench.until(lambda: bench.status.reached)
    assert bench.status.depths_db == pytest.approx((20, 70), abs=0.2)
    bench.play([1e-3] * 150)
    assert (len(bench.status.depths_db), bench.ended) == (2, False)


def test_a_tuners_travel_can_be_corrected_and_is_remembered(rig):
    bench = rig(Null(60))
    assert "must travel" in bench.refusal(RestartCoach((0.0, 12.0)))
    bench.send(RestartCoach((50.0, 12.0)))
    bench.until(lambda: bench.status.tuner.controls[0].high == 50)
    assert [control.high for control in rig(Null(60)).status.tuner.controls] == [50, 12]


def test_a_typed_null_is_one_request_that_takes_reading_after_reading(rig):
    bench = rig(Null(60), typed=True)
    request = bench.request
    assert "no reading yet" in bench.refusal(Accept())
    assert "missing" in bench.take(signal=1e-8).refusal
    for signal, reference, refusal in (
        (1e-8, 1e-3, "50.0 dB"),
        (0, 1e-3, "zero"),
        (1e-12, 0, "no sig"),
    ):
        status = bench.take(signal=signal, reference=reference)
        assert not status.is_done(Null(60))
        assert refusal in status.refusal + bench.refusal(Accept())
    bench.take(signal=1e-10, reference=1e-3)
    bench.send(Accept())
    assert bench.attempt.tuning.depth_db == pytest.approx(70)
    assert (bench.request, len(bench.attempt.readings)) == (request, 8)
    assert bench.attempt.tuning.trace == ()


def test_a_corrected_reading_gives_the_null_again(rig):
    bench = rig(Null(60), typed=True)
    for signal in (1e-5, 1e-7, 1e-10):
        bench.take(signal=signal, reference=1e-3)
    bench.send(Accept())
    attempt, step = bench.attempt, bench.request.step
    signal, reference = final_readings(step, attempt)
    assert retuned(step, attempt) == attempt.tuning

    def corrected(watts):
        readings = (*attempt.readings[:-2], signal.model_copy(update={"value": watts}), reference)
        return retuned(step, attempt.model_copy(update={"readings": readings}))

    assert [db for _, db in corrected(1e-11).trace] == pytest.approx([20, 40, 80])
    with pytest.raises(InputError, match="short of 60 dB"):
        corrected(1e-8)


def test_a_signal_in_decibels_is_a_power(rig):
    bench = rig(Null(50, full_scale=1e6), step={"signal": "dial", **ALONE})
    bench.take(dial=5)
    bench.send(Accept())
    assert bench.attempt.tuning.depth_db == pytest.approx(55)
