"""Runs the procedures on the virtual bench, with a slip where one is wanted."""

import math

from app.running.automatic import run_automatically
from app.running.requests import Accept, FailedRequest, HandsRequest, Reconnect, Redo
from core.records.run import RunStatus

_MOST_MENDS = 3


class Slip:
    """At the first request of step `at`, leave these parts in their slots.

    With `mend`, the technician then does as each failed check advises.
    """

    def __init__(self, at, parts, mend=True):
        self._at, self._parts, self._mend = at, parts, mend
        self._made = False
        self._failures = []

    def __call__(self, event, bench):
        if isinstance(event, FailedRequest):
            self._failures.append(event)
            if self._mend and len(self._failures) <= _MOST_MENDS:
                bench.hands.fit("source_stability", "steady")
                redo = event.findings[0].redo
                return Redo(redo) if redo else Reconnect()
        if isinstance(event, HandsRequest) and event.step.key == self._at and not self._made:
            self._made = True
            for slot, part in {**event.parts, **self._parts}.items():
                bench.hands.fit(slot, part)
            return Accept()
        return None

    @property
    def caught_at(self):
        return self._failures[0].step.key

    @property
    def message(self):
        return " ".join(finding.message for finding in self._failures[0].findings)


def run(name, answers=None, intervene=None, **options):
    """As far as the operator gets."""
    options = {"seed": 1, "trials": 0} | options
    return run_automatically(name, answers=answers, intervene=intervene, **options)


def finish(name, answers=None, intervene=None, seed=0, **options):
    outcome = run(name, answers, intervene, seed=seed, **options).require_complete()
    assert_unharmed(outcome.bench.virtual)
    return outcome


def refusal(name, answers, seed=0, **options):
    """The key of the step at which the operator had to stop, and what was objected to."""
    request = run(name, answers, seed=seed, **options).stopped_at
    assert request is not None, "nothing was objected to"
    return request.step.key, " ".join(finding.message for finding in request.findings)


def refused_field(name, answers):
    finding = run(name, answers).stopped_at.findings[0]
    return finding.field, finding.message


def assert_unharmed(virtual):
    assert not virtual.damaged
    assert not virtual.touched_while_live
    assert not virtual.output_on


def assert_true(outcome, name=None, most_limit=math.inf):
    """The run is complete, harmed and omitted nothing, and has the planted value in its limit."""
    outcome.require_complete()
    headline, figure = next(iter(outcome.run.points[-1].result.results.items()))
    assert outcome.run.status is RunStatus.COMPLETE
    assert name in (None, headline)
    assert abs(figure.value - outcome.bench.virtual.truth()[headline]) <= figure.limit < most_limit
    assert not any(point.result.omitted for point in outcome.run.points)
    assert_unharmed(outcome.bench.virtual)
    return figure
