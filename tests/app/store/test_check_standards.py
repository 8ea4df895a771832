"""An item against its own past: the previous result, and a check standard's limits."""

from datetime import timedelta

import pytest

from app.certificate.issuing import station_draft
from app.certificate.previous import compare
from app.certificate.statement import state
from app.store.certificates import Withdrawal
from core.errors import InputError
from core.records.run import RunStatus
from tests.support.records import START, complete_run, figure, issue, new_run, point, stored

OTHER = {"serial": "2002"}


def measured(store, day, *values, **fields):
    points = tuple(point(value, (n + 9) * 1e9) for n, value in enumerate(values) if value)
    return stored(store, complete_run(day, points=points, **fields))


def errors(store, run):
    found = compare(store, run.id, state(station_draft(store, run)))
    return {index: each.error_text for (_, index), each in found.items()}


def test_each_point_is_compared_with_the_last_result_that_stands(store):
    measured(store, 0, 0.950, 0.960)
    measured(store, 1, 0.974)
    wrong = measured(store, 2, 0.5, 0.5)
    store.certificates.withdraw(issue(store, wrong), Withdrawal(START, "The head", "Wrong mount"))
    measured(store, 3, 0.6, 0.6, seed=1)
    measured(store, 4, 0.7, 0.7, item=OTHER)
    run = measured(store, 5, 0.970, 0.970, 0.970)
    measured(store, 6, 0.8, 0.8, 0.8)
    # −0.004 and +0.010, over √2 × 0.004.
    assert errors(store, run) == {0: "−0.71", 1: "+1.77  ⚠"}


def test_items_without_a_serial_number_are_not_one_item(store):
    measured(store, 0, 0.95, item={"serial": ""})
    run = measured(store, 1, 0.97, item={"serial": ""})
    assert errors(store, run) == {}
    with pytest.raises(InputError, match="no serial number"):
        store.check_standards.declare(run.id)


def test_a_worksheet_names_its_item_too(store):
    measured(store, 0, 0.95)
    sheet = {"item": {"model": "x486", "serial": 1001}}
    run = new_run(1, status=RunStatus.COMPLETE, points=(point(0.95, 9e9, worksheet=sheet),))
    assert errors(store, stored(store, run)) == {0: "+0.00"}


def test_a_power_that_was_set_otherwise_draws_no_warning_and_is_not_charted(store):
    for day, watts in enumerate((10.0, 100.0)):
        results = {"power": figure(watts, 0.1, "Power", "W"), "factor": figure(0.97)}
        run = stored(store, complete_run(day, points=(point(**results),)))
    compared = compare(store, run.id, state(station_draft(store, run)))
    assert [each.disagrees for each in compared.values()] == [False, False]
    assert store.check_standards.declare(run.id).result == "factor"


@pytest.mark.parametrize(
    ("values", "half_width"),
    [
        ([0.97], 0.004 * 2**0.5),
        ([0.97] * 6, 0.004 * (7 / 6) ** 0.5),
        # s = 0.000158; for 4 degrees of freedom and 99.73 %, JCGM 100 table G.2 has t = 6.62.
        ([0.9698, 0.9699, 0.97, 0.9701, 0.9702], 6.62 * 0.000158 * 1.2**0.5),
    ],
)
def test_limits_come_from_the_scatter_once_there_is_enough_of_it(store, values, half_width):
    runs = [measured(store, day, value) for day, value in enumerate(values)]
    measured(store, 50, 0.5)
    (limits,) = store.check_standards.declare(runs[-1].id).limits
    assert (limits.centre, limits.half_width) == pytest.approx((0.97, half_width), rel=2e-3)


def test_a_failed_check_warns_until_that_point_is_in_again_and_marks_the_work_around_it(store):
    standards = store.check_standards
    standards.declare(measured(store, 0, 0.97, 0.96).id, "0.001")
    early = measured(store, 1, 0.9, item=OTHER)
    measured(store, 2, 0.9705, 0.96)
    before = measured(store, 3, 0.9, item=OTHER)
    assert not standards.warnings()
    failed = measured(store, 4, 0.97, 0.9585)
    measured(store, 5, 0.97)
    after = measured(store, 6, 0.9, item=OTHER)
    practice = measured(store, 6, 0.9, item=OTHER, seed=1)
    (warning,) = standards.warnings()
    assert "8 March 2025: Efficiency at 10 GHz was 0.9585, outside 0.9600 ± 0.0010" in warning
    mended = measured(store, 7, None, 0.96)
    late = measured(store, 8, 0.9, item=OTHER)
    assert not standards.warnings()
    runs = (early, before, failed, after, practice, mended, late)
    assert [run for run in runs if standards.warnings_for(run.id)] == [before, failed, after]


@pytest.mark.parametrize(("text", "cause"), [("0.3", "add"), ("0 %", "no width"), ("1 W", "fit")])
def test_a_senseless_tolerance_is_refused(store, text, cause):
    with pytest.raises(InputError, match=cause):
        store.check_standards.declare(measured(store, 0, 0.97).id, text)
    assert not store.check_standards.all()


def test_a_slow_drift_does_not_carry_the_limits_along(store):
    standard = store.check_standards.declare(measured(store, 0, 0.97).id, "0.001")
    for day in range(1, 8):
        measured(store, day, 0.97 + 0.0003 * day)
    outside = standard.outside(store.check_standards.results(standard))
    assert outside[0][0].started == START + timedelta(days=4)
