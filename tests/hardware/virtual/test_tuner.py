import numpy as np
import pytest

from core.tuning.tuners import e_h_tuner, standard_tuner
from hardware.virtual.tuner import draw_e_h, draw_slide_screw

MODELS = [(draw_slide_screw, standard_tuner), (draw_e_h, e_h_tuner)]


@pytest.mark.parametrize(("draw", "describe"), MODELS)
@pytest.mark.parametrize("frequency_hz", [1e9, 8.2e9, 12.4e9, 30e9])
def test_a_tuner_is_passive_and_starts_transparent(draw, describe, frequency_hz):
    rng = np.random.default_rng(1)
    for _ in range(20):
        tuner = draw(rng)
        assert abs(tuner.at(frequency_hz, 0, 0)[1, 0]) > 0.99
        setting = [rng.uniform(c.low, c.high) for c in describe("t", "T").controls]
        assert np.linalg.norm(tuner.at(frequency_hz, *setting), 2) <= 1


@pytest.mark.parametrize(("draw", "describe"), MODELS)
def test_a_tuner_reaches_every_phase_at_the_bottom_of_the_band(draw, describe):
    tuner = draw(np.random.default_rng(2))
    one, other = (np.linspace(c.low, c.high, 60) for c in describe("t", "T").controls)
    reached = np.array([tuner.at(8.2e9, x, y)[0, 0] for x in one for y in other])
    for wanted in 0.4 * np.exp(1j * np.arange(6)):
        assert np.abs(reached - wanted).min() < 0.06


def test_backlash_leaves_the_screw_behind_on_the_way_down():
    slack, tight = (draw_slide_screw(np.random.default_rng(3), mm) for mm in (0.05, 0))
    assert slack.at(1e10, 10, 4) == pytest.approx(tight.at(1e10, 10, 4))
    assert slack.at(1e10, 10, 3) == pytest.approx(tight.at(1e10, 10, 3.05))
