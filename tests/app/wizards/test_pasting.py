"""Blocks as other people's spreadsheets give them, into a step at 1, 2 and 10 GHz."""

import pytest

from app.wizards.grid.pasting import pasted
from app.wizards.grid.units import suited_to
from core.errors import InputError
from core.procedure.points import Cell, Point

POINTS = [Point("short", gigahertz * 1e9, 1.0) for gigahertz in (1, 2, 10)]
FORWARD, REFLECTED, AGAIN = Cell("forward"), Cell("reflected"), Cell("forward", "again")
COLUMNS = {FORWARD: "Forward meter", REFLECTED: "Reflected meter", AGAIN: "Forward meter"}


def paste(text, row=0, start=FORWARD):
    """The grid's rows afterwards, as text."""
    rows = dict(list(enumerate(POINTS))[row:])
    found = {(n, cell): text for n, cell, text in pasted(text, rows, POINTS[:row], COLUMNS, start)}
    return ["|".join(found.get((n, cell), "") for cell in COLUMNS) for n in range(3)]


@pytest.mark.parametrize(
    ("text", "row", "grid"),
    [
        ("Fwd (mW)\tRefl [dBm]\r\n0.2\t-7\r\n", 0, ["0.2 mW|-7 dBm|", "||", "||"]),
        ("f\tReflected\tForward\nGHz\tµW\tmW\n1\t187\t0.2\n", 0, ["0.2 mW|187 uW|", "||", "||"]),
        ("Forward again\tForward\n5\t6", 0, ["6||5", "||", "||"]),
        ("P (mW)\n3 uW\n4", 0, ["3 uW||", "4 mW||", "||"]),
        ("MHz;a;b\n10000;5,5;6\n1000;7;8", 0, ["7|8|", "||", "5,5|6|"]),
        ("1 GHz\t3\n2 GHz\t4\n10 GHz\t5", 1, ["||", "4||", "5||"]),
        ("1\t3\t4\n2\t5\t6", 0, ["3|4|", "5|6|", "||"]),
        ("5\n\n7\n", 0, ["5||", "||", "7||"]),
        ("10\t100\t10", 2, ["||", "||", "10|100|10"]),
    ],
)
def test_each_value_goes_to_its_frequency_and_meter_with_its_unit(text, row, grid):
    assert paste(text, row) == grid


def test_a_block_without_headings_begins_at_the_cursor():
    assert paste("5\t6", start=REFLECTED)[0] == "|5|6"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("GHz\tP\n1\t5\n3\t6", 'a row for "3"'),
        ("GHz\tP\n1\t5\n1\t6", 'a row for "1"'),
        ("Reflected\tReflected\n5\t6", "a column too many"),
        ("Forward\tReflected\n", "no number"),
    ],
)
def test_what_has_no_place_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        paste(text)


@pytest.mark.parametrize(("power_w", "unit"), [(9.4e-4, "mW"), (2e-4, "µW"), (0.02, "mW")])
def test_a_column_near_a_milliwatt_opens_in_milliwatts(power_w, unit):
    assert suited_to(power_w) == unit
