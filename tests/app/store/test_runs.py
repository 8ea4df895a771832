import sqlite3
import threading
from contextlib import closing
from datetime import timedelta

import pytest

from app.store.errors import StoreError
from app.store.store import Store
from core.records.attempt import AttemptStatus, Origin
from core.records.equipment import Equipment, Link
from core.records.run import RunStatus
from tests.support.records import (
    START,
    attempt,
    complete_run,
    issue,
    new_run,
    point,
    reading,
    stored,
)


def do(store, run, step, values=(), status=AttemptStatus.ACCEPTED, **options):
    attempt_id = store.runs.begin_attempt(run.id, attempt(step, AttemptStatus.OPEN))
    store.runs.add_readings(attempt_id, [reading(value) for value in values])
    store.runs.end_attempt(attempt_id, attempt(step, status), **options)
    return attempt_id


def test_a_whole_run_comes_back_as_it_went_in(store):
    run = stored(store, complete_run(item={"customer": "Łódź '; DROP TABLE runs; --"}))
    assert store.runs.load(run.id) == run


def test_a_reading_is_visible_to_another_process_before_its_step_ends(store, home):
    run = stored(store, new_run())
    attempt_id = store.runs.begin_attempt(run.id, attempt(status=AttemptStatus.OPEN))
    store.runs.add_readings(attempt_id, [reading(0.1 + 0.2)])
    with Store(home) as other:
        (found,) = other.runs.load(run.id).attempts
    assert (found.status, found.values("meter")) == (AttemptStatus.OPEN, [0.1 + 0.2])


def test_redoing_a_step_keeps_the_old_readings_and_says_who_redid_it(store):
    run = stored(store, new_run())
    for step in ("zero", "read", "other"):
        do(store, run, step, [1.0])
    do(store, run, "zero", [2.0], supersede=["read"], by="Technician 2")
    found = store.runs.load(run.id)
    assert {step: a.values("meter") for step, a in found.accepted.items()} == {
        "other": [1.0],
        "zero": [2.0],
    }
    for old in found.attempts[:2]:
        assert (old.status, old.superseded_by) == (AttemptStatus.SUPERSEDED, "Technician 2")
        assert old.superseded_at
        assert old.values("meter") == [1.0]


def test_a_failed_attempt_leaves_the_accepted_one_until_it_is_waived(store):
    run = stored(store, new_run())
    do(store, run, "read", [1.0])
    failed = do(store, run, "read", [2.0], AttemptStatus.FAILED)
    assert store.runs.load(run.id).accepted["read"].values("meter") == [1.0]
    store.runs.end_attempt(failed, attempt(waiver="Best that can be had"))
    assert store.runs.load(run.id).accepted["read"].values("meter") == [2.0]


def test_an_accepted_attempt_takes_no_more_readings(store):
    attempt_id = do(store, stored(store, new_run()), "read")
    with pytest.raises(StoreError, match="Redo the step"):
        store.runs.add_readings(attempt_id, [reading()])


@pytest.mark.parametrize(
    "change",
    [lambda s, run: s.runs.supersede(run.id, ["read"], "A"), lambda s, run: do(s, run, "read")],
)
def test_results_do_not_outlive_the_readings_they_came_from(store, change):
    run = stored(store, complete_run())
    change(store, run)
    found = store.runs.load(run.id)
    assert (found.status, found.points, found.finished) == (RunStatus.UNFINISHED, (), None)
    store.runs.finish(run.id, [point(0.5)])
    assert store.runs.load(run.id).points == (point(0.5),)


@pytest.mark.parametrize(
    "change",
    [
        lambda runs, run_id: runs.begin_attempt(run_id, attempt("x", AttemptStatus.OPEN)),
        lambda runs, run_id: runs.supersede(run_id, ["read"], "A"),
        lambda runs, run_id: runs.finish(run_id, [point(0.5)]),
        lambda runs, run_id: runs.set_status(run_id, RunStatus.ABORTED),
    ],
)
def test_an_issued_run_refuses_any_change(store, change):
    run = stored(store, complete_run())
    issue(store, run)
    with pytest.raises(StoreError, match="has been issued"):
        change(store.runs, run.id)
    assert store.runs.load(run.id) == run.model_copy(update={"status": RunStatus.ISSUED})


def test_the_database_itself_refuses_to_rewrite_history(store):
    issue(store, stored(store, complete_run()))
    with closing(sqlite3.connect(store.database.path)) as connection:
        for statement in (
            "UPDATE readings SET body = ''",
            "DELETE FROM readings",
            "INSERT INTO readings (attempt_id, body) VALUES (1, '')",
            "UPDATE attempts SET status = 'failed'",
            "UPDATE runs SET status = 'complete'",
            "DELETE FROM points",
            "UPDATE certificates SET pdf = x''",
            "DELETE FROM certificates",
        ):
            with pytest.raises(sqlite3.IntegrityError, match=r"never|cannot change"):
                connection.execute(statement)


def test_threads_write_side_by_side(store):
    runs = [stored(store, new_run()) for _ in range(3)]
    threads = [
        threading.Thread(target=lambda r=run: [do(store, r, f"s{n}", [n]) for n in range(5)])
        for run in runs
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    for run in runs:
        assert [a.values("meter")[0] for a in store.runs.load(run.id).attempts] == [0, 1, 2, 3, 4]


def test_one_simulated_reading_marks_the_run_in_lists(store):
    run = stored(store, new_run())
    attempt_id = store.runs.begin_attempt(run.id, attempt(status=AttemptStatus.OPEN))
    assert not store.runs.summary(run.id).simulated
    store.runs.add_readings(attempt_id, [reading(origin=Origin.SIMULATED)])
    assert store.runs.summary(run.id).simulated


def test_search_and_filters(store):
    first = stored(store, complete_run(0, {"customer": "Müller GmbH", "serial": "A_1"}))
    second = stored(store, complete_run(1, {"customer": "ΩΜΕΓΑ 100%"}, method="hybrid", seed=1))
    third = stored(store, new_run(2))
    number = issue(store, first)

    def found(*arguments, **filters):
        return [summary.id for summary in store.runs.search(*arguments, **filters)]

    assert found() == [third.id, second.id, first.id]
    assert found(limit=1) == found(status=RunStatus.UNFINISHED) == [third.id]
    assert found("MULLER mount") == found("_") == found(number) == [first.id]
    assert found("ωμεγα") == found("%") == found(method="hybrid") == [second.id]
    assert found(simulated=True) == [second.id]
    assert found(since=START + timedelta(hours=1)) == [third.id, second.id]
    assert found("müller ωμεγα") == []


def test_history_is_of_one_item_and_never_mixes_in_practice(store):
    later = stored(store, complete_run(9, {"model": "x486 "}, points=(point(0.96),)))
    stored(store, complete_run(1, points=(point(0.97),)))
    stored(store, complete_run(2, {"serial": "1002"}))
    stored(store, complete_run(3, seed=4))
    nameless = [stored(store, complete_run(4, {"serial": ""})) for _ in range(2)]
    history = store.runs.history(later.id)
    assert [(past.value, past.uncertainty) for past in history] == [(0.97, 0.004), (0.96, 0.004)]
    assert [past.run_id for past in store.runs.history(nameless[0].id)] == [nameless[0].id]


def test_reliance_follows_chains_and_reused_steps_but_not_abandoned_choices(store):
    def entry(name, run=None):
        chain = (Link(name=name, run_id=run.id),) if run else ()
        return Equipment(id=name, kind="standard", name=name, chain=chain)

    short = entry("short")
    direct = stored(store, complete_run(0, equipment=[short]))
    child = stored(store, complete_run(1, equipment=[entry("mount", direct)]))
    grandchild = stored(store, complete_run(2, equipment=[entry("meter", child)]))
    reusing = stored(store, new_run(3, attempts=(attempt(earlier={"cal": child.accepted}),)))
    abandoned = stored(store, complete_run(4, equipment=[short]))
    store.runs.supersede(abandoned.id, ["item"], "")
    stored(store, complete_run(5, equipment=[entry("unrelated")]))
    assert [summary.id for summary in store.runs.relying_on("short")] == [
        run.id for run in (reusing, grandchild, child, direct)
    ]
