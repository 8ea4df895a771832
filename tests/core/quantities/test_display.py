import math

import pytest

from core.quantities.display import format_quantity, round_to_uncertainty


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((310e-6, "W"), "310 µW"),
        ((0.99999996, "W"), "1 W"),
        ((-0.0, "W"), "0 W"),
        ((9.3e9, "Hz"), "9.3 GHz"),
        ((200, "ohm"), "200 Ω"),
        ((1234.56, "dB", 5), "1234.6 dB"),
        ((math.inf, "dB"), "∞ dB"),
    ],
)
def test_format(arguments, text):
    assert format_quantity(*arguments) == text


def test_a_live_reading_keeps_its_zeros():
    assert format_quantity(1e-3, "W", 4, zeros=True) == "1.000 mW"


@pytest.mark.parametrize(
    ("value", "uncertainty", "unit", "text"),
    [
        (100.0123, 0.4196, "W", "(100.01 ± 0.42) W"),
        (9.87654e-3, 9.96e-5, "W", "(9.88 ± 0.10) mW"),
        (0.99996, 0.02, "W", "(1.000 ± 0.020) W"),
        (1234567.0, 23456.0, "W", "(1.235 ± 0.023) MW"),
        (456.7, 123.0, "W", "(460 ± 120) W"),
        (0.97315, 0.00125, "", "0.9732 ± 0.0013"),
        (-0.0001, 0.25, "dB", "(0.00 ± 0.25) dB"),
        (0.01, 0.0, "W", "(10 ± 0) mW"),
    ],
)
def test_a_result_is_rounded_to_its_uncertainty(value, uncertainty, unit, text):
    assert str(round_to_uncertainty(value, uncertainty, unit)) == text
