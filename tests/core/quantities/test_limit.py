import pytest

from core.errors import InputError
from core.quantities.limit import Limit, parse_limit


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        (Limit(0.002), "0.2 %|±0,2%|+/- 0.2 % of reading|2000 ppm|2e-1 %"),
        (Limit(0, 0.1, "dB"), "0.1 dB|.1DB"),
        (Limit(0.0009, 1e-7, "W"), "0.09 % + 0.1 uW|±(0,09%+100 nW)|1e+2 nW + 0.09 %"),
        (Limit(0, 0.02, "ohm"), "0.02 ohm|20 mΩ"),
        (Limit(0.005, coverage_factor=2), "0.5 % k=2|U = 0,5 % (k = 2)|0.5%, K=2,0"),
        (Limit(0, 0.011, coverage_factor=2), "U = 0.011 (k = 2)|0.011 k=2|0.011 (k=2, 95 %)"),
    ],
)
def test_forms(expected, spellings):
    assert {parse_limit(text) for text in spellings.split("|")} == {expected}


def test_sizes():
    reading = parse_limit("0.09 % + 0.1 uW")
    assert reading.half_width(10e-3, "W") == pytest.approx(9.1e-6)
    assert reading.standard_uncertainty(10e-3) == pytest.approx(5.25389e-6)
    assert parse_limit("0.5 % k=2").standard_uncertainty(0.98) == pytest.approx(0.00245)
    assert parse_limit("0.1 dB").half_width(30, "dB") == 0.1
    assert parse_limit("0.1 dB").half_width(2, "W") == pytest.approx(0.046586)


@pytest.mark.parametrize("text", ["0.02 ohm", 0.002])
def test_a_limit_in_another_unit_is_refused(text):
    with pytest.raises(InputError, match="in W or in %"):
        parse_limit(text).half_width(1e-3, "W")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("U = 0.5 %", "coverage factor"),
        ("0.5 % k=0", "between 1 and 20"),
        ("-0.2 %", "negative"),
        ("0.1 % + 0.2 %", "two parts"),
        ("0.1 % +", "incomplete"),
        ("0.1 MW", "megawatts"),
        ("0.1 dBm", "not a limit"),
        ("150 %", "too wide"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_limit(text)
