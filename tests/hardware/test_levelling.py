"""Levelling through amplifiers of known law, and through a meter that lags."""

import pytest

from hardware.levelling import Levelling


def level(law, target_w, lag=0.0):
    """Every drive tried, and whether it ended in saturation. The guard rises 5 dB at most."""
    levelling, drives, shown_w = Levelling(), [1e-4], 0.0
    while len(drives) < 50:
        shown_w = lag * shown_w + (1 - lag) * law(drives[-1])
        wanted_w = levelling.next_level(drives[-1], drives[-1] * target_w / shown_w)
        if abs(shown_w / target_w - 1) < 0.005 or levelling.saturated:
            return drives, levelling.saturated
        drives.append(min(wanted_w, drives[-1] * 10**0.5))
    raise AssertionError("It does not settle.")


@pytest.mark.parametrize("target_w", [0.01, 0.5, 0.7])
def test_a_compressing_amplifier_is_brought_to_its_target_from_below(target_w):
    drives, saturated = level(lambda x: x / (1 + x), target_w)
    assert not saturated
    assert max(drives) == pytest.approx(target_w / (1 - target_w), rel=0.02)
    assert len(drives) < 20


def test_a_limiter_is_given_up_within_a_stride_or_two_of_its_knee():
    drives, saturated = level(lambda x: min(x, 1.0), 8.0)
    assert saturated
    assert max(drives) < 13


@pytest.mark.parametrize("lag", [0.3, 0.6])
def test_a_lagging_meter_is_not_taken_for_saturation(lag):
    drives, saturated = level(lambda x: x, 1.0, lag)
    assert not saturated
    assert max(drives) < 2.5
