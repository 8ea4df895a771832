from datetime import timedelta

import pytest

from app.store.errors import StoreError
from core.records.laboratory import Laboratory
from core.records.run import RunStatus
from tests.support.records import START, complete_run, issue, new_run, point, stored


def issue_new(store, years=0, **fields):
    when = START + timedelta(days=365 * years)
    return issue(store, stored(store, complete_run(**fields)), issued=when)


def test_numbers_continue_a_series_then_start_afresh_each_year(store):
    store.laboratory.save(Laboratory(station_prefix="RF2", first_number=41))
    numbers = [issue_new(store), issue_new(store, seed=1), issue_new(store), issue_new(store, 1)]
    assert numbers == ["RF2-2025-0041", "SIM-RF2-2025-0001", "RF2-2025-0042", "RF2-2026-0001"]
    assert store.certificates.pdf(numbers[0]).startswith(b"%PDF RF2-2025-0041")
    assert '"RF2-2025-0041"' in store.certificates.record(numbers[0])
    assert [c.number for c in store.certificates.recent(2)] == [numbers[3], numbers[2]]


def test_numbers_without_a_year_run_on(store):
    store.laboratory.save(Laboratory(year_in_number=False))
    assert [issue_new(store), issue_new(store, 1)] == ["0001", "0002"]


def test_a_failed_build_uses_no_number_and_leaves_the_run_open(store):
    run = stored(store, complete_run())
    with pytest.raises(ZeroDivisionError):
        store.certificates.issue(run.id, lambda number: 1 / 0, issued=START)
    assert store.runs.load(run.id).status is RunStatus.COMPLETE
    assert issue(store, run, issued=START) == "2025-0001"


def test_a_number_taken_during_the_build_is_not_used_twice(store):
    def build(number):
        if number == "2025-0001":
            issue_new(store)
        return number, b""

    certificate = store.certificates.issue(stored(store, complete_run()).id, build, issued=START)
    assert certificate.number == store.certificates.record(certificate.number) == "2025-0002"


def test_a_run_that_changes_during_the_build_is_not_issued(store):
    run = stored(store, complete_run())

    def build(number):
        store.runs.finish(run.id, [point(0.5)])
        return number, b""

    with pytest.raises(StoreError, match="changed while"):
        store.certificates.issue(run.id, build)
    assert store.certificates.for_run(run.id) == []


def test_amendments_form_one_line_and_relist_the_item(store):
    run = stored(store, complete_run())
    first = issue(store, run)
    second = issue(store, run, first, item={"serial": "7007"})
    assert [(c.number, c.amends, c.amended_by) for c in store.certificates.for_run(run.id)] == [
        (first, "", second),
        (second, first, ""),
    ]
    (summary,) = store.runs.search("7007")
    assert (summary.certificates, summary.model) == ((first, second), "X486")
    for amends, message in (("", "already"), (first, f"amended by {second}"), ("9", "no cert")):
        with pytest.raises(StoreError, match=message):
            issue(store, run, amends)
    with pytest.raises(StoreError, match="simulated run and a measured"):
        issue(store, stored(store, complete_run(seed=1)), second)


def test_an_unfinished_run_is_not_issued(store):
    with pytest.raises(StoreError, match="unfinished"):
        issue(store, stored(store, new_run()))
