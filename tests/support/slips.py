"""Runs on the virtual bench in which the technician makes one slip."""

from app.running.automatic import run_automatically
from app.running.requests import Accept, FailedRequest, HandsRequest, Reconnect, Redo
from core.records.run import RunStatus


class Slip:
    """At the first request of step `at`, leave these parts in their slots.

    With `mend`, the technician then does as the first failed check advises.
    """

    def __init__(self, at, parts, mend=False):
        self.at, self.parts, self.mend = at, parts, mend
        self.made = False
        self.failure = None

    def __call__(self, event, bench):
        if isinstance(event, FailedRequest) and self.failure is None:
            self.failure = event
            if self.mend:
                bench.hands.fit("source_stability", "steady")
                redo = event.findings[0].redo
                return Redo(redo) if redo else Reconnect()
        if isinstance(event, HandsRequest) and event.step.key == self.at and not self.made:
            self.made = True
            for slot, part in {**event.parts, **self.parts}.items():
                bench.hands.fit(slot, part)
            return Accept()
        return None

    @property
    def message(self):
        return " ".join(finding.message for finding in self.failure.findings)


def run(name, answers=None, intervene=None, seed=1, **options):
    return run_automatically(
        name, seed=seed, answers=answers, intervene=intervene, trials=0, **options
    )


def assert_true_to_the_bench(outcome):
    """The run is complete, harmed nothing, omitted nothing, and found the planted value."""
    outcome.require_complete()
    result, bench = outcome.run.points[-1].result, outcome.bench.virtual
    name, figure = next(iter(result.results.items()))
    assert outcome.run.status is RunStatus.COMPLETE
    assert abs(figure.value - bench.truth()[name]) <= figure.limit
    assert not result.omitted
    assert not bench.damaged
    assert not bench.touched_while_live
    assert not bench.output_on
    return figure


def refusal(name, answers):
    """The field and the message with which a form is refused."""
    request = run(name, answers).stopped_at
    return request.findings[0].field, request.findings[0].message
