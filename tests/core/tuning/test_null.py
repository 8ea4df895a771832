import pytest

from core.procedure.goals import Null
from core.tuning.enough import is_enough
from core.tuning.level import Floors, noise_floor
from core.tuning.null import null_depth

FLOORS = Floors(signal=1e-12, reference=1e-9)


def test_depth_is_counted_from_the_short_through_the_reference():
    goal = Null(60, full_scale=0.1)
    for source in (1.0, 0.5):
        depth = null_depth(FLOORS.level(1e-10 * source, 1e-2 * source), goal)
        assert depth.decibels == pytest.approx(70)
        assert (str(depth), depth.meets(goal)) == ("70.0 dB", True)


@pytest.mark.parametrize("signal_w", [5e-13, 0.0, -5e-13])
def test_a_detector_at_its_floor_gives_only_a_bound(signal_w):
    depth = null_depth(FLOORS.level(signal_w, 1e-4), Null(60))
    assert str(depth) == "deeper than 80.0 dB"
    assert depth.meets(Null(60))
    assert not depth.meets(Null(85))


@pytest.mark.parametrize("reference_w", [None, 2e-9, 0.0, -1e-9])
def test_a_dead_source_is_no_signal(reference_w):
    depth = null_depth(FLOORS.level(5e-13, reference_w), Null(1))
    assert (str(depth), depth.meets(Null(1))) == ("no signal", False)


def test_the_floor_covers_a_zero_offset_of_either_sign_and_what_is_declared():
    assert noise_floor([-4.0, -5.0, -6.0]) == pytest.approx(10)
    assert noise_floor([-4.0, -5.0, -6.0], declared_w=30) == 30


@pytest.mark.parametrize(
    ("added", "other", "enough"), [(0.049, 0.951, True), (0.051, 0.949, False), (0, 0, False)]
)
def test_tuning_is_enough_below_a_twentieth_of_the_limit(added, other, enough):
    assert is_enough(added, other) is enough
