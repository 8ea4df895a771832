from dataclasses import replace

import pytest

from core.errors import InputError
from core.procedure.goals import Null
from core.records.mechanism import TunerKind
from core.tuning.coach.coach import Coach
from core.tuning.tuners import standard_tuner
from tests.support.coached import Visit
from tests.support.measured_tuner import tuner_file
from tests.support.strange_tuners import STRANGERS
from tests.support.tuner_bench import KINDS, TunerBench

MEASURED = pytest.param(
    "measured", marks=pytest.mark.skipif(not tuner_file(), reason="no measured tuner's file")
)


def bench_of(kind, goal="null", first_seed=1001):
    benches = (TunerBench(kind, seed) for seed in range(first_seed, first_seed + 50))
    return next(bench for bench in benches if bench.reaches(goal))


@pytest.mark.parametrize("kind", [*KINDS, MEASURED])
def test_the_coach_finds_a_null(kind):
    visit = Visit(bench_of(kind), "null").tune()
    assert visit.met
    assert visit.settings <= 16 or kind in STRANGERS


@pytest.mark.parametrize("way", ["free", "marks"])
@pytest.mark.parametrize("kind", ["steep probe", "two slugs", "arm D"])
def test_the_coach_makes_the_level_truly_flat(kind, way):
    visit = Visit(bench := bench_of(kind, "flatness"), way).tune()
    assert bench.true_flatness() < 0.0055
    assert visit.settings <= 8


def test_a_lossy_line_does_not_keep_it_asking_for_strokes():
    visit = Visit(bench := TunerBench("three stubs", 3), "free").tune()
    assert bench.true_flatness() < 0.0055
    assert visit.settings <= 9


def test_it_leaves_a_dip_that_is_no_null():
    assert Visit(TunerBench("two screws", 62), "null").tune().met


def test_it_says_when_a_null_is_finer_than_a_hand_can_set():
    assert Visit(TunerBench("two screws", 69), "null").tune().too_fine
    assert not Visit(bench_of("slide-screw"), "null").tune().too_fine


def test_a_lesson_spares_settings_and_a_wrong_one_does_no_lasting_harm():
    first = Visit(TunerBench("steep probe", 1002), "null").tune()
    later = TunerBench("steep probe", 1002, visit=1, higher_hz=1e7)
    assert Visit(later, "null").tune(first.lesson, first.lesson).settings <= 5 < first.settings
    other = bench_of("slide-screw")
    wrong = first.lesson.model_copy(update={"setting": other.anywhere})
    assert Visit(other, "null").tune(wrong, wrong).met


def test_one_wrong_reading_does_not_defeat_it():
    assert Visit(bench_of("slide-screw"), "null").tune(misread_at=3).met


@pytest.mark.parametrize("wrong", ["direction", "kind", "line"])
def test_a_wrong_entry_in_the_register_does_not_defeat_it(wrong):
    bench = bench_of("slide-screw", first_seed=1005)
    carriage, screw = bench.tuner.controls
    change = {
        "direction": {"controls": (carriage, screw.model_copy(update={"falls": not screw.falls}))},
        "kind": {"kind": TunerKind.E_H},
        "line": {"line": "coaxial"},
    }[wrong]
    assert Visit(bench, "null").tune(tuner=replace(bench.tuner, **change)).met


def test_it_says_when_it_is_lost_and_stays_within_the_travel():
    coach, setting, lost = Coach(standard_tuner("t", "T"), 1e10, Null(60)), (0.0, 0.0), []
    for _ in range(10):
        coach.tell_null(setting, 0.04)
        advice = coach.advise()
        setting = advice.setting
        lost.append(advice.lost)
    assert (lost[3], lost[-1]) == (False, True)


def test_a_setting_beyond_the_travel_is_refused():
    with pytest.raises(InputError, match="T depth goes from 0 to 8 mm"):
        Coach(standard_tuner("t", "T"), 1e10, Null(60)).tell_null((1.0, 31.0), 0.1)
