import math

import numpy as np
import pytest

from core.errors import CancelledError
from core.quantities.limit import Limit
from core.quantities.reflection import Reflection
from core.uncertainty.figures import Output, figures
from core.uncertainty.inputs import Error, Repeats, counted_again
from core.uncertainty.maths import squared
from core.uncertainty.reflections import ReflectionInput, product
from tests.support.published import normal


def figure(function, **options):
    return figures(lambda x: {"y": function(x)}, {"y": Output("y")}, **options)["y"]


def gamma(reflection, limit=0.0):
    return ReflectionInput.of("Mismatch", reflection, Limit(absolute=limit))


@pytest.mark.parametrize(
    ("a", "b", "share"),
    [
        (Reflection.ring(0.1), Reflection.ring(0.05), 1),
        (Reflection.ring(0.1), Reflection.disk(0.05), 1 / math.sqrt(2)),
        (Reflection.disk(0.1), Reflection.disk(0.05), 1 / 2),
        (Reflection.known(0.1j), Reflection.ring(0.05), 1),
        (Reflection.disk(0.1), Reflection.known(-0.05), 1 / math.sqrt(2)),
    ],
)
def test_an_unknown_phase_has_its_real_uncertainty(a, b, share):
    loop = product(gamma(a), gamma(b))
    found = figure(lambda x: squared(1 - loop(x)), trials=50_000)
    assert found.standard_uncertainty == pytest.approx(math.sqrt(2) * 0.005 * share)
    assert found.monte_carlo.standard_uncertainty == pytest.approx(
        found.standard_uncertainty, rel=0.015
    )
    assert found.limit == pytest.approx(1.005**2 - 1)


def test_the_limit_of_a_tuned_out_reflection_meets_an_unknown_phase():
    loop = product(gamma(Reflection.known(0), limit=0.01), gamma(Reflection.ring(0.1)))
    assert figure(lambda x: squared(1 - loop(x))).standard_uncertainty == pytest.approx(0.001)


def test_the_limit_is_the_greatest_change_over_all_phases():
    generator = gamma(Reflection.ring(0.3))
    old, new = (product(generator, gamma(Reflection.known(g))) for g in (0.3, 0.4j))
    found = figure(lambda x: squared(1 - old(x)) / squared(1 - new(x)))
    turns = 0.3 * np.exp(1j * np.linspace(0, 2 * np.pi, 20_000))
    greatest = np.abs(np.abs((1 - turns * 0.3) / (1 - turns * 0.4j)) ** 2 - 1).max()
    assert found.limit == pytest.approx(greatest, rel=1e-5)


def test_the_limit_holds_the_cross_terms():
    a, b = Error("a", 0.1), Error("b", 0.2)
    found = figure(lambda x: (1 + a(x)) * (1 + b(x)))
    assert [line.limit for line in found.budget] == pytest.approx([0.2, 0.1, 0.02])
    assert found.limit == pytest.approx(0.32)


def test_one_meter_read_twice_cancels_except_in_the_papers_sum():
    gain = Error("Meter", 0.01)
    again = counted_again("Meter", gain)
    found = figure(lambda x: (1 + gain(x)) / (1 + again(x)), trials=1000)
    assert found.standard_uncertainty == found.monte_carlo.standard_uncertainty == 0
    assert found.limit == pytest.approx(1.01 / 0.99 - 1)


def test_a_drift_common_to_paired_repeats_cancels():
    top = Repeats((2.0, 2.2, 2.4), "pair")
    together, apart = (Repeats((1.0, 1.1, 1.2), name) for name in ("pair", "alone"))
    assert figure(lambda x: top(x) / together(x)).standard_uncertainty == pytest.approx(
        0, abs=1e-15
    )
    assert figure(lambda x: top(x) / apart(x)).standard_uncertainty > 0.14


def test_few_repeats_raise_the_coverage_factor():
    found = figure(Repeats((1.0, 2.0, 3.0, 4.0, 5.0), "five"), trials=100_000)
    assert found.standard_uncertainty == pytest.approx(math.sqrt(2.5 / 5))
    assert (found.degrees_of_freedom, found.coverage_factor) == pytest.approx((4, 2.776), abs=1e-3)
    assert found.monte_carlo.validates_gum


@pytest.mark.parametrize("trials", [4000, 50_000])
def test_validation_does_not_turn_on_the_seed(trials):
    for seed in range(15):
        assert not figure(normal("a", 1), trials=trials, seed=seed).uses_monte_carlo
        assert figure(Error("a", 1), trials=trials, seed=seed).uses_monte_carlo


def test_the_seed_fixes_the_trials():
    first, again, other = (figure(Error("a", 1), trials=2000, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.monte_carlo.interval != other.monte_carlo.interval


def test_progress_can_cancel():
    seen = []

    def progress(part):
        seen.append(part)
        if part > 0.5:
            raise CancelledError

    with pytest.raises(CancelledError):
        figure(Error("a", 1), trials=100_000, progress=progress)
    assert seen == sorted(seen)
    assert 0.5 < seen[-1] < 0.7
