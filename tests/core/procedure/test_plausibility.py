"""What is said of a row of readings, with planted slips."""

from datetime import UTC, datetime

import pytest

from core.procedure.plausibility import Row, unvouched
from core.procedure.points import Cell, Expected, Point
from core.procedure.roles import Role, RoleKind
from core.procedure.steps import Finding, Severity, Step
from core.records.attempt import Attempt

ROLES = {name: Role(name, RoleKind.POWER_METER, f"Meter {name}") for name in "AB"}
EXPECTED = {
    "A": Expected(value=1e-2, steady=0.005),
    "B": Expected(value=1e-4, against="A", too_low="A cable is off."),
}
ATTEMPT = Attempt(step="read", title="", started=datetime(2026, 1, 1, tzinfo=UTC))


def row(a, b, again=None, typed="AB"):
    values = {Cell("A"): a, Cell("B"): b, Cell("A", "again"): again or a}
    return Row(Point("read", 1e9, 1.0), ROLES, EXPECTED, values, tuple(typed))


def findings(readings, check=None):
    return readings.findings(Step(key="read", title="", instruction="", check=check), ATTEMPT)


@pytest.mark.parametrize(
    ("readings", "cell", "words", "severity"),
    [
        (row(1.01e-5, 1e-4), "A", "Did you mean 10.1 mW? Check the unit.", Severity.STOP),
        (row(1e-2, 1.2e-3), "B", "Did you mean 120 µW? Check the decimal point", Severity.WAIVABLE),
        (row(1e-4, 1e-2), "A", "in each other's columns", Severity.STOP),
        (row(1e-2, 1e-4, again=1.3e-2), "A again", "typed as 13 mW", Severity.WAIVABLE),
        (row(1e-2, 1e-4, again=1.01e-2, typed=""), "A again", "drifting", Severity.WAIVABLE),
        (row(1e-2, -1e-9, typed=""), "B", "is expected. A cable is off.", Severity.STOP),
    ],
)
def test_a_slip_is_named_at_its_cell(readings, cell, words, severity):
    finding = findings(readings)[0]
    assert (finding.field, finding.severity) == (cell, severity)
    assert words in finding.message


def test_only_the_ratio_is_judged_of_a_meter_that_goes_by_another():
    assert findings(row(2.4e-2, 5e-4)) == []
    assert findings(row(5e-3, 2e-4))[0].field == "B"


def test_waiving_a_misfit_cannot_pass_an_impossible_result():
    both = findings(row(1e-2, 3e-4), check=lambda attempt: [Finding("Above 1.")])
    assert [finding.severity for finding in both] == [Severity.WAIVABLE, Severity.STOP]


@pytest.mark.parametrize(
    ("neighbour", "asked"), [(None, ["B"]), (row(2e-2, 2.42e-4), []), (row(1e-2, 1.02e-4), ["B"])]
)
def test_a_lone_value_needs_a_second_look_unless_the_row_before_agrees(neighbour, asked):
    assert [cell.role for cell in unvouched(row(1e-2, 1.2e-4), neighbour)] == asked


@pytest.mark.parametrize("readings", [row(1e-3, 1e-4, again=1e-2), row(1e-1, 9e-5)])
def test_a_slip_in_one_meter_is_not_blamed_on_the_meter_that_goes_by_it(readings):
    assert [finding.field for finding in findings(readings)] == ["A"]


def test_a_null_may_read_below_zero_by_no_more_than_it_may_above():
    def null(power_w):
        ceiling = {"A": Expected(value=2e-12, least=0, most=1)}
        return findings(Row(Point("read", 1e9, 1.0), ROLES, ceiling, {Cell("A"): power_w}))

    assert null(-1e-12) == []
    assert "Zero the meter with RF off" in null(-9e-11)[0].message
