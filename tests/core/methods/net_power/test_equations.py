import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.methods.net_power.network import Network
from core.uncertainty.figures import Output, figures
from core.uncertainty.inputs import Error, Shape
from core.uncertainty.maths import squared
from tests.support.waves import absorbed, in_disk, passive, phasor, solve, watts, written
from tests.support.worksheets import changed, line, quick, sample

seeds = st.integers(0, 2**32)
PAPER = sample("paper-net-power-dual-channel")


def coupler(random):
    s = np.zeros((4, 4), complex)
    for key, size in PAPER["system"].items():
        row, column = int(key[1]) - 1, int(key[2]) - 1
        s[row, column] = s[column, row] = phasor(random, size)
    return s


def read(random, s, port1, port2, port4):
    """The powers absorbed at ports 1, 2 and 4."""
    loads = {(0, 1): port1, (0, 2): port2, (0, 3): in_disk(random, 0.3), (0, 4): port4}
    waves = solve({0: s}, [], loads, (0, 3))
    return [absorbed(waves[0, port], loads[0, port]) for port in (1, 2, 4)]


def pair(powers):
    return {"forward": watts(powers[0]), "reflected": watts(powers[1])}


def measured(seed):
    random = np.random.default_rng(seed)
    s = passive(coupler(random) * (1 + 0.05 * random.normal(size=(4, 4))))
    gammas = [in_disk(random, size) for size in (0.2, 0.2, 0.7)]
    powers = read(random, s, *gammas)
    sheet = {"method": "net-power", "variant": "s-parameters", "frequency": "2 GHz"}
    sheet["system"] = {f"s{i + 1}{j + 1}": written(s[i, j]) for i, j in np.ndindex(4, 4)}
    keys = ("forward_meter", "reflected_meter", "load")
    sheet["gamma"] = dict(zip(keys, map(written, gammas), strict=True))
    return sheet | {"measurement": pair(powers)}, powers[2], gammas


def self_calibrated(random, load):
    s = coupler(random)
    forward, reflected, termination = (phasor(random, 0.05) for _ in range(3))
    through = read(random, s, forward, termination, reflected)
    powers = read(random, s, forward, reflected, phasor(random, load))
    sheet = changed(PAPER, {"limits": None, "gamma.load": None, "measurement": pair(powers)})
    sheet["short"] = pair(read(random, s, forward, reflected, -1))
    sheet["through"] = {"forward": watts(through[0]), "output": watts(through[2])}
    return sheet, powers[2]


@given(seeds)
def test_s_parameters_recover_the_planted_power(seed):
    sheet, power, gammas = measured(seed)
    results = quick(sheet).results
    assert results["net_power"].value == pytest.approx(power, rel=1e-9)
    assert results["load_reflection"].value == pytest.approx(abs(gammas[2]))


@given(seeds)
def test_s_parameters_bound_it_without_the_phases_of_load_and_meters(seed):
    sheet, power, gammas = measured(seed)
    for gamma in (
        changed(sheet["gamma"], {"load": None}),
        {"forward_meter": abs(gammas[0]), "reflected_meter": "<= 0.2"},
    ):
        figure = quick(sheet | {"gamma": gamma}).headline
        assert abs(figure.value - power) <= figure.limit


@pytest.mark.parametrize("load", [0.0, 0.01, 0.2, 0.8])
def test_self_calibration_bounds_the_truth_and_states_its_spread(load):
    random, errors = np.random.default_rng(3), []
    for _ in range(40):
        sheet, power = self_calibrated(random, load)
        figure = quick(sheet).headline
        assert abs(figure.value - power) <= figure.limit
        errors.append((figure.value - power) / figure.standard_uncertainty)
    assert 0.7 < np.sqrt(np.mean(np.square(errors))) < 1.3


def deltas(load):
    """Δg and Δh at the paper's magnitudes, and the Δ of a short where `load` is 1."""

    def ring(size):
        return Error("Δ", size, Shape.RING)

    s14, s23, s44, meter1, meter2 = map(ring, (1e-3, 1e-3, 0.05, 0.05, 0.05))
    loops = [ring(port * 0.05) for port in (0.05, 0.05, 1e-6, 1e-6)]

    def equation(x):
        s = {"s13": 0.1, "s24": 0.1, "s42": 0.1, "s43": 0.95, "s23": s23(x), "s44": s44(x)}
        s |= {"s14": s14(x), "s41": s14(x)}
        network = Network(s, (meter1(x), meter2(x)), [loop(x) for loop in loops])
        g, ratio = network.g(load), network.sidearm_ratio(load)
        short = squared(ratio / 0.95)
        return {"g": squared(g / 9.5), "h": squared(g / ratio * load * 0.1), "short": short}

    found = figures(equation, {name: Output(name) for name in ("g", "h", "short")})
    return {name: 100 * figure.limit for name, figure in found.items()}


@pytest.mark.parametrize(
    ("load", "g", "h", "net"),
    [(0.05, 1.11, 61, 1.27), (0.1, 1.72, 26, 2.00), (0.224, 3.26, 10.8, 4.00)],
)
def test_the_deltas_at_the_papers_magnitudes(load, g, h, net):
    found = deltas(load)
    assert (found["g"], found["h"]) == pytest.approx((g, h), rel=0.015)
    assert (found["g"] + load**2 * found["h"]) / (1 - load**2) == pytest.approx(
        net, abs=0.01
    )  # eq. 35


def test_the_delta_of_the_short_step():
    assert deltas(1.0)["short"] == pytest.approx(16.6, abs=0.05)


def test_a_sensors_error_is_common_to_its_readings():
    figure = quick(PAPER).headline
    forward = line(figure, "Forward sensor's efficiency")
    assert forward.standard_uncertainty == 0
    assert forward.limit == pytest.approx(0.03 * figure.value, rel=0.03)
    reflected = line(figure, "Reflected sensor's efficiency")
    assert reflected.standard_uncertainty == pytest.approx(0.015 / 3**0.5 * figure.value)


@pytest.mark.parametrize(("power", "warns"), [(0.7292, False), (0.5, True)])
def test_the_closing_check(power, warns):
    check = PAPER["measurement"] | {"power": watts(power), "limit": "1 %"}
    result = quick(PAPER | {"check": check})
    assert result.results["check_difference"].value == pytest.approx(0.729232 / power - 1, abs=1e-5)
    assert any(warning.startswith("check:") for warning in result.warnings) is warns


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"measurement.reflected": "7.4 mW", "gamma.load": None}, "net power is negative"),
        ({"gamma.load": 0.3}, "gamma.load: The readings give"),
        ({"measurement.noise_floor": "20 uW"}, "may be noise alone"),
        ({"short.reflected": "2 uW", "measurement.reflected": "0.1 uW"}, "short: The ratio"),
    ],
)
def test_a_suspicious_result_draws_a_warning(changes, words):
    assert any(words in warning for warning in quick(changed(PAPER, changes)).warnings)
