"""Runs a procedure from start to finish with the automatic operator, on the calling thread."""

import tempfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from app.running.benches import open_bench
from app.running.events import Ended, Event
from app.running.operator import operate
from app.running.requests import FailedRequest, FormRequest, Pause, Reply, Request, Submit
from app.running.results import new_run
from app.running.runner import Runner
from app.store.store import Store
from core.errors import WavebenchError
from core.methods.registry import find_method
from core.records.bench import VIRTUAL_BENCH, BenchSetup
from core.records.run import Run
from hardware.bench import Bench


@dataclass(frozen=True)
class Outcome:
    run: Run
    bench: Bench
    stopped_at: Request | None
    """The request that needed a person, where the run did not finish."""

    def require_complete(self) -> "Outcome":
        request = self.stopped_at
        if request is not None:
            where = f' at "{request.step.title}"' if request.step else ""
            findings = request.findings if isinstance(request, FailedRequest | FormRequest) else ()
            why = " ".join(finding.message for finding in findings) or "It needs a technician."
            raise WavebenchError(f"The automatic operator stopped{where}. {why}")
        return self


def run_automatically(
    name: str,
    *,
    seed: int = 0,
    answers: Mapping[str, str] | None = None,
    setup: BenchSetup = VIRTUAL_BENCH,
    store: Store | None = None,
    resume: str = "",
    trials: int | None = None,
    intervene: Callable[[Event, Bench], Reply | None] | None = None,
) -> Outcome:
    """Run the method of this name, or go on with the run whose id is `resume`.

    `answers` replace the forms' defaults, by field. `intervene` hears every event first, and may
    answer the latest request in the operator's place, or make a slip on the bench. Without a store,
    the run is kept nowhere.
    """
    method = find_method(name)
    chosen = {**method.names.get(name, {}), **(answers or {})}
    stopped_at: list[Request] = []
    latest: Request | None = None

    def hear(event: Event) -> None:
        nonlocal latest
        reply = intervene(event, bench) if intervene else None
        if isinstance(event, Ended) and event.error is not None:
            raise event.error
        if not isinstance(event, Request):
            if reply is not None:
                runner.send(reply, latest)
            return
        latest = event
        if reply is None and isinstance(event, FormRequest) and not event.findings:
            reply = Submit({**event.answers, **chosen}, event.files)
        if reply is None and bench.hands is not None:
            reply = operate(bench.hands, event)
        if reply is None:
            stopped_at.append(event)
        runner.send(reply or Pause(), event)

    with ExitStack() as stack:
        if store is None:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="wavebench-"))
            store = stack.enter_context(Store(Path(folder)))
        run = store.runs.load(resume) if resume else new_run(method, setup, seed)
        if not resume:
            store.runs.create(run)
        bench = open_bench(setup, method.key, method.roles, run.seed or 0)
        runner = Runner(store, run, method.procedure, bench, hear, trials=trials)
        runner.execute()
        return Outcome(store.runs.load(run.id), bench, next(iter(stopped_at), None))
