import pytest

from core.errors import InputError
from core.procedure.goals import Flatness, Null, Slide
from core.tuning.coach.coach import Coach, ripple_to_null
from core.tuning.search import null_search, ripple_search
from tests.support.tuner_bench import MODELS, TunerBench


def coach_to_null(bench, most, misread_at=None):
    coach, setting = Coach(bench.tuner, bench.frequency_hz, Null(60)), bench.start
    for count in range(most):
        bench.set(setting)
        if (level := bench.null_level()) < 1e-6:
            return True
        coach.tell_null(setting, level * (10 if count == misread_at else 1))
        setting = coach.advise().setting
    return False


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", [1001, 1002])
def test_the_coach_finds_a_null(model, seed):
    assert coach_to_null(TunerBench(model, seed), 18 if model == "two-screw" else 12)


@pytest.mark.parametrize("model", MODELS)
def test_the_coach_walks_the_ripple_to_the_centre(model):
    bench = TunerBench(model, 1003)
    goal = Flatness(0.005, Slide("slide", "Short", bench.half_wavelength_mm))
    coach, strokes = Coach(bench.tuner, bench.frequency_hz, goal), 1
    while (stroke := bench.stroke()).flatness > goal.target:
        coach.tell_stroke(bench.setting, stroke)
        bench.set(coach.advise().setting)
        strokes += 1
        assert strokes <= (12 if model == "two-screw" else 8)


def test_one_wrong_reading_does_not_defeat_it():
    assert coach_to_null(TunerBench("slide-screw", 1004), 20, misread_at=2)


def test_it_learns_a_depth_scale_that_runs_backwards():
    bench = TunerBench("slide-screw", 1005)
    forwards = bench.set
    bench.set, bench.start = lambda at: forwards((at[0], 8 - at[1])), (0.0, 8.0)
    assert coach_to_null(bench, 16)


def test_it_says_when_it_is_lost_and_stays_within_the_travel():
    tuner = MODELS["slide-screw"][1]
    coach, setting, lost = Coach(tuner, 1e10, Null(60)), (0.0, 0.0), []
    for _ in range(10):
        coach.tell_null(setting, 0.04)
        advice = coach.advise()
        setting = advice.setting
        lost.append(advice.lost)
    assert (lost[3], lost[-1]) == (False, True)


def test_a_setting_beyond_the_travel_is_refused():
    with pytest.raises(InputError, match="T depth goes from 0 to 8 mm"):
        Coach(MODELS["slide-screw"][1], 1e10, Null(60)).tell_null((1.0, 31.0), 0.1)


@pytest.mark.parametrize("model", ["slide-screw", "E-H", "arm D"])
@pytest.mark.parametrize("seed", range(3))
def test_the_operators_searches_converge(model, seed):
    bench = TunerBench(model, seed, hand_mm=0)
    search = null_search(bench.tuner, bench.start)
    bench.set(next(search))
    for _ in range(300):
        if (level := bench.null_level()) < 1e-7:
            break
        bench.set(search.send(level))
    assert level < 1e-7
    search = ripple_search(bench.tuner, bench.start)
    bench.set(next(search))
    for _ in range(100):
        if (stroke := bench.stroke()).flatness < 0.002:
            break
        bench.set(search.send(ripple_to_null(bench.tuner, stroke)))
    assert stroke.flatness < 0.002
