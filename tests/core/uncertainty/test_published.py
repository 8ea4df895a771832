import pytest

from core.uncertainty.figures import Output, figures
from core.uncertainty.monte_carlo import simulate
from core.uncertainty.trace import trace
from tests.support.published import comparison_loss, power_sensor

Y = {"y": Output("y")}


def test_ea_4_02_s6():
    figure = figures(power_sensor(), Y, trials=200_000)["y"]
    assert figure.value == pytest.approx(0.933024, abs=5e-7)
    assert figure.standard_uncertainty == pytest.approx(0.016176, abs=5e-7)
    assert figure.degrees_of_freedom == pytest.approx(308, abs=0.6)
    assert round(figure.expanded_uncertainty, 3) == 0.032
    assert figure.monte_carlo.standard_uncertainty == pytest.approx(0.016176, rel=0.01)


@pytest.mark.parametrize(
    ("x1", "mean", "u", "first_order", "shortest"),
    [
        (0, 50, 50, 0, (0, 150)),
        (0.01, 150, 112, 100, (0, 366)),
        (0.05, 2550, 502, 500, (1594, 3549)),
    ],
)
def test_jcgm_101_comparison_loss(x1, mean, u, first_order, shortest):
    figure = figures(comparison_loss(x1), Y, trials=200_000)["y"]
    assert figure.standard_uncertainty * 1e6 == pytest.approx(first_order)
    assert figure.monte_carlo.mean * 1e6 == pytest.approx(mean, rel=0.01)
    assert figure.monte_carlo.standard_uncertainty * 1e6 == pytest.approx(u, rel=0.01)
    assert figure.uses_monte_carlo
    found = simulate(trace(comparison_loss(x1)), 1_000_000, 1)["y"].shortest
    assert [end * 1e6 for end in found] == pytest.approx(shortest, abs=0.03 * u)


def test_a_lopsided_distribution_is_stated_by_its_shortest_interval():
    figure = figures(comparison_loss(0.0), Y, trials=200_000)["y"]
    assert figure.stated_uncertainty * 1e6 == pytest.approx(150, rel=0.02)
