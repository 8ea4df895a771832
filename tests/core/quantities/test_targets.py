"""Per-cent steps, and tables of targets as typed, pasted and saved."""

from itertools import pairwise

import pytest

from core import InputError
from core.files.tables.read import parse_tables
from core.files.targets import Column, guess, joined_units, read_targets
from core.quantities.parse import parse_frequencies
from core.quantities.targets import parse_targets, targets_at, targets_text


@pytest.mark.parametrize(
    ("text", "ends", "share", "count"),
    [
        # The counts are ln(last/first)/ln(1 + step), rounded up, and one.
        ("80 MHz to 1 GHz step 1 %", (80e6, 1e9), 0.01, 255),
        ("150 kHz - 80 MHz in steps of 1%", (150e3, 80e6), 0.01, 633),
        ("from 1 to 6 GHz, every 0,5 per cent", (1e9, 6e9), 0.005, 361),
        ("1 GHz to 1.21 GHz step 10 percent", (1e9, 1.21e9), 0.1, 3),
        ("1 GHz to 1.005 GHz step 1 %", (1e9, 1.005e9), 0.01, 2),
    ],
)
def test_no_per_cent_step_is_wider_than_asked_and_both_ends_are_in(text, ends, share, count):
    found = parse_frequencies(text)
    steps = [high / low - 1 for low, high in pairwise(found)]
    assert (found[0], found[-1], len(found)) == (*ends, count)
    assert 0 < min(steps) <= max(steps) <= share + 1e-12
    assert all(step >= 0.998 * share for step in steps[:-1])


def test_per_cent_steps_are_whole_kilohertz_where_that_costs_nothing():
    assert parse_frequencies("80 to 84 MHz step 1 %")[:4] == (80e6, 80.8e6, 81.608e6, 82.424e6)


@pytest.mark.parametrize(
    ("step", "cause"),
    [("0 %", "between"), ("-1 %", "between"), ("150 %", "between"), ("0.0001 %", "more than")],
)
def test_a_bad_per_cent_step_is_refused(step, cause):
    with pytest.raises(InputError, match=cause):
        parse_frequencies(f"1 GHz to 2 GHz step {step}")


def test_targets_are_typed_in_any_unit_and_read_back():
    table = parse_targets("80 MHz 10 W; 0,2 GHz: 30 dBm\n1GHz,500mW")
    assert table == {80e6: 10, 200e6: 1, 1e9: 0.5}
    assert parse_targets(targets_text(table)) == table


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("80 10", "not a frequency and a power"),
        ("80 MHz 10", "no unit"),
        ("80 MHz 10 MW", "megawatts"),
        ("80 MHz 0 W", "not above zero"),
        ("80 MHz 1 W; 0.08 GHz 2 W", "twice"),
        (" ; ", "No target"),
    ],
)
def test_bad_targets_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_targets(text)


def test_between_rows_decibels_follow_the_logarithm_and_beyond_them_nothing_is_guessed():
    table = {400e6: 100.0, 100e6: 1.0}
    assert targets_at(table, [100e6, 200e6, 400e6]) == pytest.approx(table | {200e6: 10})
    with pytest.raises(InputError, match="401 MHz is outside"):
        targets_at(table, [401e6])


def read(text, *columns):
    table = joined_units(parse_tables(text)[0])
    return read_targets(table, *(columns or guess(table)))


@pytest.mark.parametrize(
    "text",
    [
        "80 MHz\t1.25 W\n90 MHz\t10 W",
        "80 MHz 1.25 W\n90 MHz 10 W",
        "f/MHz;P/W\n80,0;1,250\n90;10",
        "Chamber 2, vertical\nFreq [Hz],Field (V/m),Forward power (mW)\n8e7,18,1250\n9e7,18,10000",
        "Target\tFrequency\ndBm\tGHz\n30.9691\t0.08\n40\t0.09",
    ],
)
def test_a_table_is_read_as_it_comes(text):
    assert read(text) == pytest.approx({80e6: 1.25, 90e6: 10}, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("80\t10\n90\t12", "no unit"),
        ("MHz\tMW\n80\t10\n90\t12", "no unit"),
        ("f (MHz),Forward (dBm),Generator (dBm)\n80,40,-10\n90,41,-9", "Choose the column"),
        ("f (MHz)\tP (W)\n80\t10\n90\t1O\n95\t3", "Line 3"),
        ("f (MHz)\tP (W)\n80\t10\n90\t\n95\t3", "Line 3: A cell is empty"),
        ("f (MHz)\tP (W)\n80\t1,250\n90\t2,500", "ambiguous"),
        ("8O MHz\t10 W\n90 MHz\t11 W\n95 MHz\t12 W", "mistyped"),
        ("80 MHz\t10 W\n9O MHz\t11 W\n95 MHz\t12 W", "mistyped"),
        ("80 MHz\t10 W\n90 MHz\t11 W\n9S MHz\t12 W", "Line 3"),
        ("80 MHz\n90 MHz", "only one column"),
    ],
)
def test_what_a_table_leaves_open_is_not_guessed(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_technician_can_settle_it():
    columns = Column(0, "MHz"), Column(2, "dBm")
    assert read("80\t5\t40\n90\t5\t30", *columns) == pytest.approx({80e6: 10, 90e6: 1})
