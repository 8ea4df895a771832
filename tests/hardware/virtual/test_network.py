import numpy as np
import pytest

from hardware.virtual.network import Network
from hardware.virtual.parts import draw_coupler, two_port
from hardware.virtual.sensor import draw_sensor


def test_a_chain_gives_the_textbook_input_reflection_and_delivered_power():
    s11, s21, s22, load, source = 0.1j, 0.6 - 0.5j, -0.2, 0.3 + 0.1j, 0.25j
    network = Network()
    network.add("line", two_port(1))
    network.add("part", two_port(s21, s11, s22))
    network.chain("line", "part")
    network.terminate(("part", 1), load)
    network.terminate(("line", 0), source)
    waves = network.solve(("line", 0))
    seen = s11 + s21**2 * load / (1 - s22 * load)
    assert waves.leaving(("line", 0)) / waves.entering(("line", 0)) == pytest.approx(seen)
    reaching = s21 / ((1 - source * seen) * (1 - s22 * load))
    assert waves.delivered(("part", 1)) == pytest.approx(abs(reaching) ** 2 * (1 - abs(load) ** 2))


@pytest.mark.parametrize("seed", range(10))
def test_a_drawn_coupler_is_passive_reciprocal_and_within_its_directivity(seed):
    s = draw_coupler(np.random.default_rng(seed), 10, 30, 0.05).at(9.3e9)
    assert np.linalg.norm(s, 2) <= 1
    assert np.allclose(s, s.T)
    assert abs(s[3, 0]) <= 10 ** (-40 / 20)


@pytest.mark.parametrize("seed", range(10))
def test_a_drawn_sensor_stays_within_its_declared_limit(seed):
    sensor = draw_sensor(
        np.random.default_rng(seed),
        maximum_w=1e-2,
        damage_w=0.1,
        relative_limit=1e-3,
        absolute_limit_w=1e-7,
    )
    errors = [(sensor.indication(p) - p) / (1e-3 * p + 1e-7) for p in np.geomspace(1e-9, 1e-2, 200)]
    assert 0.5 < max(map(abs, errors)) < 1
