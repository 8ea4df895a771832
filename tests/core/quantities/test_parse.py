from datetime import date

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from core.errors import InputError
from core.quantities import parse as p
from core.quantities.display import exact_text
from core.quantities.kinds import Kind, understood


@pytest.mark.parametrize(
    ("parser", "expected", "spellings"),
    [
        (p.parse_power, 310e-6, "310 µW|310μW|310uW|310 UW|310 ΜW|0,31 mW|.31mw|3.1E-4 W|0,310 mW"),
        (
            p.parse_power,
            310e-6,
            "3,1×10⁻⁴ W|3.1 x 10^-4 W|３１０ uW| +310\u00a0uW\n|310 microwatts",
        ),
        (p.parse_power, 1234.5, "1,234.5 W|1.234,5 W|1 234,5 W|1'234.5 W|1.2345 KW|1,2345 kW"),
        (p.parse_power, 1e-4, "-10 dBm|\u221210dbm|\u2013 10,0 DBM|-40 dBW"),
        (p.parse_power, 1e6, "1 MW|1,000,000 W|1,000e6 W"),
        (p.parse_frequency, 9.3e9, "9.3 GHz|9300 MHz|9 300 mhz|9,3ghz|9.3e9 HZ|9.300.000 kHz"),
        (p.parse_resistance, 200, "200|200 ohm|200 Ohms|200\u2126|200 \u03a9|0,2 kΩ"),
        (p.parse_decibels, -26.3, "-26.3|\u221226,3 dB|-26.3DB"),
        (p.parse_length, 0.02286, '22.86 mm|2,286e0 cm|0.9 in|0.9"|22860 µm'),
        (p.parse_temperature, 20, "20|20 °C|20ºC|20 ℃|20 degC|293.15 K|68 °F"),
        (p.parse_fraction, 0.97, "0.97|.97|0,970|97 %|97,0%"),
        (p.parse_number, 0.123456, "0.123 456|1.23456e-1"),
    ],
)
def test_every_spelling_gives_the_same_float(parser, expected, spellings):
    assert {parser(text) for text in spellings.split("|")} == {expected}


@pytest.mark.parametrize(
    ("parser", "text", "message"),
    [
        (p.parse_power, "1,234 mW", "ambiguous.*1.234 or 1234"),
        (p.parse_power, 9.87, "no unit"),
        (p.parse_power, "9.87 dB", "not a power"),
        (p.parse_power, "9.87 Mw", "milliwatts or megawatts"),
        (p.parse_power, "0 W", "above zero"),
        (p.parse_power, "-3 mW", "dBm"),
        (p.parse_power, "1e999 W", "exponent"),
        (p.parse_power, "4000 dBm", "not a possible"),
        (p.parse_power, "10³ W", "not a power"),
        (p.parse_power, "1.2.3 W", "not a number"),
        (p.parse_power, "1\t234 W", "several"),
        (p.parse_power, "1 2 W", "not understood"),
        (p.parse_power, ["1 W"], "single value"),
        (p.parse_frequency, "9.3", "no unit"),
        (p.parse_frequency, "9300 GHz", "2 THz"),
        (p.parse_resistance, "1 MOHM", "milliohms or megohms"),
        (p.parse_decibels, "3 dBm", "Use dB"),
        (p.parse_temperature, "-300", "absolute zero"),
        (p.parse_fraction, "97", '"97 %"'),
        (p.parse_number, float("nan"), "not understood"),
        (p.parse_number, True, "single value"),
        (p.parse_number, " ", "Nothing"),
        (p.parse_date, "03/04/2027", "2027-04-03 or 2027-03-04"),
        (p.parse_date, "2027-02-30", "not a date"),
        (p.parse_frequencies, "900 950 MHz", "one frequency or several"),
        (p.parse_frequencies, "900,950 MHz", "ambiguous"),
        (p.parse_frequencies, "8,9,10 GHz", "semicolons"),
        (p.parse_frequencies, "900; 1.2 GHz", '"900" has no unit'),
        (p.parse_frequencies, "1\t8.2 GHz\n2\t9 GHz", '"2" has no unit'),
        (p.parse_frequencies, "1.125,2 GHz", "one frequency or several"),
        (p.parse_frequencies, "8.2\n9.3", "no unit"),
        (p.parse_frequencies, "1 GHz; 1000 MHz", "twice"),
        (p.parse_frequencies, "1 GHz to 2 GHz", "step"),
        (p.parse_frequencies, "1 GHz to 2 GHz step 1 Hz", "more than 200000"),
        (p.parse_frequencies, "1 GHz to 2 GHz step 100", "no unit"),
        (p.parse_frequencies, "1 GHz to 2 GHz step 100 GHz", "wider"),
        (p.parse_frequencies, "2 GHz to 1 GHz step 1 MHz", "lower frequency first"),
    ],
)
def test_refusals_name_the_cause(parser, text, message):
    with pytest.raises(InputError, match=message):
        parser(text)


def test_the_caller_says_what_power_is_plausible():
    with pytest.raises(InputError, match="write mW"):
        p.parse_power("9.87 MW", maximum_w=10)
    assert p.parse_power("-2 nW", signed=True) == -2e-9


@pytest.mark.parametrize(
    "text",
    [
        "8.2 GHz, 8.3 GHz, 8.4 GHz",
        "8,2 GHz,8,3 GHz,8,4 GHz",
        "8,2, 8,3, 8,4 GHz",
        "8.2,8.3,8.4 GHz",
        "8.2 8.3 8.4GHz",
        "8200MHz 8.3GHz 8400MHz",
        "8,2; 8,3; 8,4 GHz;",
        "8,2 GHz\r\n8,3 GHz\r\n\r\n8,4 GHz\r\n",
        "8.2\tGHz\n8.3\tGHz\n8.4\tGHz",
        "Frequency (MHz)\n8200\n8300\n8400",
        "8.2 GHz to 8.4 GHz step 100 MHz",
        "8,2 – 8,4 GHz, step 0,1 GHz",
        "8.2 GHz; 8.3 to 8.4 GHz in steps of 100 MHz",
    ],
)
def test_frequency_lists(text):
    assert p.parse_frequencies(text) == (8.2e9, 8.3e9, 8.4e9)


@pytest.mark.parametrize(
    "text",
    ["2027-03-31", "31.3.2027", "31/03/2027", "3/31/2027", "31 Mar 2027", "March 31st, 2027"],
)
def test_dates(text):
    assert p.parse_date(text) == date(2027, 3, 31)


QUANTITIES = st.one_of(
    st.tuples(st.just(p.parse_power), st.just("W"), st.floats(1e-29, 1e10)),
    st.tuples(st.just(p.parse_frequency), st.just("Hz"), st.floats(1, 2e12)),
    st.tuples(st.just(p.parse_resistance), st.just("ohm"), st.floats(1e-9, 1e12)),
    st.tuples(st.just(p.parse_decibels), st.just("dB"), st.floats(-300, 300)),
    st.tuples(st.just(p.parse_length), st.just("m"), st.floats(-1e3, 1e3)),
    st.tuples(
        st.just(p.parse_number), st.just(""), st.floats(allow_nan=False, allow_infinity=False)
    ),
)


@given(QUANTITIES)
def test_exact_text_round_trips(quantity):
    parser, unit, value = quantity
    assert parser(exact_text(value, unit)) == value


@given(QUANTITIES, st.sampled_from(["", " ", "\u202f"]))
@example((p.parse_power, "W", 1.234e-3), " ")
def test_a_respelt_value_is_the_same_or_is_called_ambiguous(quantity, space):
    parser, unit, value = quantity
    clean = exact_text(value, unit)
    text = clean.translate({46: ",", 45: "\u2212", 117: "µ", 32: space}).replace("ohm", "Ω")
    whole, _, decimals = clean.split()[0].lstrip("-").partition(".")
    if decimals.isdigit() and len(decimals) == 3 and 0 < int(whole) < 1000:
        with pytest.raises(InputError, match="ambiguous"):
            parser(text)
    else:
        assert parser(text) == value


@given(st.lists(st.floats(1, 2e12), min_size=1, unique=True), st.sampled_from(["; ", ", ", "\n"]))
def test_frequency_lists_round_trip(values, separator):
    assert p.parse_frequencies(separator.join(exact_text(v, "Hz") for v in values)) == tuple(values)


@pytest.mark.parametrize(
    ("kind", "text", "said"),
    [
        (Kind.POWER, "0 dBm", "1 mW (+0.00 dBm)"),
        (Kind.POWER, "9 MW", "9 megawatts (+99.54 dBm)"),
        (Kind.FREQUENCIES, "8.2 to 12.4 GHz step 100 MHz", "43 frequencies, 8.2 GHz to 12.4 GHz"),
        (Kind.REFLECTION, "VSWR 1.5", "|Γ| = 0.2, phase unknown"),
        (Kind.REFLECTION, "-0.05j", "|Γ| = 0.05 at -90°"),
        (Kind.LIMIT, "0,5% k=2", "U = 0.5 %, normal, k = 2"),
        (Kind.DATE, "3.4.2027", "3 April 2027"),
    ],
)
def test_an_entry_is_said_back(kind, text, said):
    assert understood(kind, text) == said


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind is not Kind.TEXT])
def test_every_kind_refuses_nonsense(kind):
    with pytest.raises(InputError):
        understood(kind, "about 3 or so")
