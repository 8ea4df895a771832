"""Starts a run's record, and works out its points from its readings."""

import secrets
import uuid
from collections.abc import Callable

from app.running.journal import now
from core.errors import InputError
from core.methods.method import Method, Procedure
from core.procedure.steps import Done
from core.records.bench import BenchSetup
from core.records.run import Point, Run
from core.version import VERSION
from hardware.bench import is_simulated


def new_run(method: Method, setup: BenchSetup, seed: int | None = None) -> Run:
    """A simulated run gets a fresh hidden truth unless `seed` names one."""
    if seed is None:
        seed = secrets.randbelow(1_000_000)
    return Run(
        id=uuid.uuid4().hex,
        method=method.key,
        bench=setup.name,
        seed=seed if is_simulated(setup, method.roles) else None,
        software=VERSION,
        started=now(),
    )


def work_out(
    procedure: Procedure, done: Done, progress: Callable[[float], None], trials: int | None = None
) -> list[Point]:
    from core.methods.evaluate import evaluate, trials_for

    sheets = procedure.worksheets(done)
    points: list[Point] = []
    for label, sheet in sheets:
        progress(len(points) / len(sheets))
        try:
            result = evaluate(
                sheet,
                trials=trials_for(len(sheets)) if trials is None else trials,
                progress=lambda fraction: progress((len(points) + fraction) / len(sheets)),
            )
        except InputError as error:
            where = " ".join(filter(None, (sheet["frequency"], label)))
            raise InputError(f"At {where}: {error}") from error
        points.append(Point(label=label, worksheet=sheet, result=result))
    return points
