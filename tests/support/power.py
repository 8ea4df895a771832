"""Runs the cascade and net-power procedures on the virtual bench, with slips where wanted."""

from app.running.automatic import run_automatically
from app.running.requests import Accept, FailedRequest, HandsRequest, Reconnect


def run(name, answers=None, **options):
    """A finished run, in which nothing was damaged or touched with RF on."""
    outcome = run_automatically(name, answers=answers, trials=0, **options).require_complete()
    assert_unharmed(outcome)
    return outcome


def assert_unharmed(outcome):
    virtual = outcome.bench.virtual
    assert not virtual.damaged
    assert not virtual.touched_while_live
    assert not virtual.output_on


def assert_true(outcome, name, most_limit):
    """The last point's headline is `name`, with the truth inside a limit that says something."""
    result = outcome.run.points[-1].result
    figure = result.headline
    assert next(iter(result.results)) == name
    assert abs(figure.value - outcome.bench.virtual.truth()[name]) <= figure.limit < most_limit
    assert not any(point.result.omitted for point in outcome.run.points)


def refusal(name, answers, **options):
    """The key of the step at which the operator had to stop, and what was objected to."""
    request = run_automatically(name, answers=answers, trials=0, **options).stopped_at
    assert request is not None, "nothing was objected to"
    return request.step.key, " ".join(finding.message for finding in request.findings)


class Slip:
    """Gets some parts wrong at one connection, and puts them right once that has been noticed."""

    def __init__(self, step, **parts):
        self._step, self._parts = step, parts
        self.caught_at = self.message = None

    def __call__(self, event, bench):
        if self.caught_at is not None:
            return None
        if isinstance(event, HandsRequest) and event.step and event.step.key == self._step:
            for slot, part in {**event.parts, **self._parts}.items():
                bench.hands.fit(slot, part)
            return Accept()
        if isinstance(event, FailedRequest):
            self.caught_at = event.step.key
            self.message = " ".join(finding.message for finding in event.findings)
            # The source is put right at its own panel, which is no connection.
            touched = list(bench.virtual.touched_while_live)
            bench.hands.fit("source_stability", "steady")
            bench.virtual.touched_while_live[:] = touched
            return Reconnect()
        return None
