"""The runner's own promises, shown on the net-power and mount-efficiency procedures."""

from datetime import timedelta

import pytest

from app.running import runner
from app.running.automatic import run_automatically
from app.running.benches import left_live
from app.running.channel import Channel
from app.running.events import Passed, Stored
from app.running.journal import now
from app.running.requests import (
    Abort,
    Accept,
    FailedRequest,
    FormRequest,
    Halt,
    HandsRequest,
    LiveRequest,
    Pause,
    Redo,
    Request,
    Retry,
    Submit,
)
from app.store.errors import StoreError
from app.store.runs import Runs
from app.store.store import Store
from core.procedure.points import name_in
from core.procedure.steps import Connect
from core.records.attempt import AttemptStatus
from core.records.bench import Assignment, BenchSetup, Served
from core.records.run import RunStatus


@pytest.fixture
def store(home):
    with Store(home) as store:
        yield store


def run(store, intervene=None, name="net-power", **more):
    return run_automatically(name, store=store, trials=0, intervene=intervene, **more)


def once_at(step_key, reply, kind=Request):
    """Gives `reply` to the first such request of a step."""
    replies = [reply]

    def intervene(event, bench):
        if isinstance(event, kind) and event.step and event.step.key == step_key and replies:
            return replies.pop()
        return None

    return intervene


def statuses(outcome, key):
    return [attempt.status for attempt in outcome.run.attempts if name_in(attempt.step) == key]


def assert_near_truth(outcome):
    name, figure = next(iter(outcome.run.points[-1].result.results.items()))
    assert abs(figure.value - outcome.bench.virtual.truth()[name]) < figure.limit


def test_each_reading_is_in_the_database_when_it_is_announced(store):
    announced = []

    def intervene(event, bench):
        if isinstance(event, Stored):
            announced.extend(event.readings)
            stored = store.runs.load(store.runs.search()[0].id)
            assert [r for attempt in stored.attempts for r in attempt.readings] == announced

    run(store, intervene).require_complete()
    assert len(announced) >= 6


def test_rf_is_off_at_every_connection_and_at_the_end(store):
    seen = []

    def intervene(event, bench):
        if isinstance(event, HandsRequest) and isinstance(event.step, Connect):
            seen.append(bench.virtual.output_on)

    outcome = run(store, intervene).require_complete()
    assert len(seen) >= 3
    assert not any(seen)
    assert not outcome.bench.virtual.output_on


@pytest.mark.parametrize(
    ("reply", "status"), [(Pause(), RunStatus.UNFINISHED), (Abort(), RunStatus.ABORTED)]
)
def test_leaving_with_rf_on_switches_it_off(store, reply, status):
    outcome = run(store, once_at("through", reply, LiveRequest))
    assert (outcome.run.status, outcome.bench.virtual.output_on) == (status, False)
    assert outcome.run.accepted["short@2400000000"].readings


def test_an_error_in_the_program_switches_rf_off_and_leaves_the_run_to_resume(store):
    benches = []

    def intervene(event, bench):
        if isinstance(event, LiveRequest):
            benches.append(bench.virtual)
            assert bench.virtual.output_on
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        run(store, intervene)
    assert not benches[0].output_on
    assert_near_truth(run(store, resume=store.runs.search()[0].id).require_complete())


def test_a_halt_holds_the_run_until_it_is_retried(store):
    halt, held = once_at("short", Halt(), LiveRequest), []

    def intervene(event, bench):
        if isinstance(event, FailedRequest):
            held.append((event.findings[0].message, bench.virtual.output_on))
            return Retry()
        return halt(event, bench)

    assert_near_truth(run(store, intervene).require_complete())
    assert held == [("RF OFF was pressed. The step starts again when you are ready.", False)]


def test_a_full_disk_holds_the_run_and_loses_nothing(store, monkeypatch):
    add, failures = Runs.add_readings, [StoreError("The disk is full.")]

    def add_or_fail(self, *arguments):
        if failures:
            raise failures.pop()
        add(self, *arguments)

    monkeypatch.setattr(Runs, "add_readings", add_or_fail)
    held = []

    def intervene(event, bench):
        if isinstance(event, FailedRequest):
            held.append((event.findings[0].message, bench.virtual.output_on))
            return Retry()
        return None

    assert_near_truth(run(store, intervene).require_complete())
    assert held == [("The disk is full.", False)]


def test_a_redone_reading_asks_for_its_connection_again_and_keeps_the_old_readings(store):
    redo, order = once_at("measure", Redo("short"), LiveRequest), []

    def intervene(event, bench):
        if isinstance(event, Passed):
            order.append(event.step)
        return redo(event, bench)

    outcome = run(store, intervene, answers={"technician": "Second shift"}).require_complete()
    keys = [step.key for step in order]
    assert keys[-4:] == ["connect_short", "short", "connect_measure", "measure"]
    old = next(a for a in outcome.run.attempts if name_in(a.step) == "short")
    assert (old.status, old.superseded_by) == (AttemptStatus.SUPERSEDED, "Second shift")
    assert old.readings
    assert_near_truth(outcome)


@pytest.mark.parametrize(("frequency", "goes"), [("2 GHz", 1), ("3 GHz", 2)])
def test_a_reopened_form_sets_readings_aside_only_if_an_answer_changes(store, frequency, goes):
    form, redone = [], []

    def intervene(event, bench):
        if isinstance(event, FormRequest) and "frequencies" in event.answers:
            form.append(event.step.key)
            answer = frequency if redone else "2 GHz"
            return Submit({**event.answers, "frequencies": answer}, event.files)
        if isinstance(event, LiveRequest) and event.step.key == "through" and not redone:
            redone.append(True)
            return Redo(form[0])
        return None

    outcome = run(store, intervene).require_complete()
    assert len(statuses(outcome, "short")) == goes
    assert outcome.run.points[0].result.frequency_hz == float(frequency[0]) * 1e9


@pytest.mark.parametrize(("hours", "goes"), [(0, 1), (5, 2)])
def test_a_resumed_run_retunes_only_after_a_long_break(store, monkeypatch, hours, goes):
    paused = run(store, once_at("r3-1", Pause()), "mount-efficiency")
    monkeypatch.setattr(runner, "now", lambda: now() + timedelta(hours=hours))
    outcome = run(store, name="mount-efficiency", resume=paused.run.id).require_complete()
    assert len(statuses(outcome, "tx-1")) == goes
    assert len(statuses(outcome, "zero-1")) == 2
    assert_near_truth(outcome)


def test_a_manual_source_is_prompted_and_noted_until_it_is_confirmed_off(store):
    manual = {"source": Assignment(served=Served.TYPED)}
    setup = BenchSetup(name="Manual", otherwise=Served.VIRTUAL, roles=manual)
    prompts = []

    def intervene(event, bench):
        if not isinstance(event, HandsRequest | LiveRequest):
            return None
        rf_off = isinstance(event, HandsRequest) and event.rf_off
        prompts.append((rf_off, "with RF on" in event.instruction, left_live(store)))
        if "with RF on" in event.instruction:
            return Pause()
        return Accept() if rf_off else None

    outcome = run(store, intervene, setup=setup)
    assert prompts[0] == (True, False, [])
    assert prompts[-2:] == [(False, True, ["Manual"]), (True, False, ["Manual"])]
    assert left_live(store) == []
    assert outcome.run.simulated


def test_a_reply_to_a_request_that_has_passed_is_dropped():
    channel = Channel(lambda event: None)
    first, second = HandsRequest(None, "One"), HandsRequest(None, "Two")
    channel.post(first)
    channel.send(Accept(), first)
    channel.send(Accept(), first)
    assert isinstance(channel.poll(), Accept)
    channel.post(second)
    assert channel.poll() is None
