"""Kills a process in the middle of a run, and checks what is left. Run as that process too."""

import importlib
import math
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from app.certificate.issuing import Request, issue
from app.running.automatic import run_automatically
from app.running.events import Stored
from app.running.results import new_run
from app.store.store import Store
from core.methods.registry import find_method
from core.records.attempt import Reading
from core.records.bench import VIRTUAL_BENCH
from core.records.laboratory import Laboratory
from core.records.run import RunStatus

_ROOT = Path(__file__).parents[2]
_TRIALS = 10_000


def begin(folder, name, seed):
    with Store(folder) as store:
        store.laboratory.save(Laboratory(name="Practice laboratory"))
        store.runs.create(run := new_run(find_method(name), VIRTUAL_BENCH, seed))
    return run.id


def carry_on(store, name, run_id, tell=lambda line: None):
    """From wherever the run stands to its certificate. Gives the truth if it measured anything."""

    def hear(event, bench):
        for reading in event.readings if isinstance(event, Stored) else ():
            taken.append(reading)
            tell(reading.model_dump_json())

    taken, truth = [], None
    if store.runs.summary(run_id).status is RunStatus.UNFINISHED:
        outcome = run_automatically(
            name, store=store, resume=run_id, trials=_TRIALS, intervene=hear
        ).require_complete()
        assert not outcome.bench.virtual.damaged, "a sensor was damaged"
        assert not outcome.bench.virtual.touched_while_live, "a connector was touched with RF on"
        # A bench that was opened only for the calculation was never set to any frequency.
        truth = outcome.bench.virtual.truth() if taken else None
    if not store.certificates.for_run(run_id):
        tell("issuing")
        issue(store, run_id, Request(authoriser="Automatic operator"))
    return truth


def run_and_kill(folder, name, run_id, *, after_s=math.inf, after_lines=math.inf):
    """Gives the acknowledged readings, and the seconds taken if it ended before it was killed."""
    log = folder / "acknowledged.txt"
    command = [sys.executable, "-m", "tests.support.crash", folder, name, run_id, log]
    with subprocess.Popen(command, cwd=_ROOT, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        start = time.perf_counter()
        while process.poll() is None and time.perf_counter() - start < after_s:
            written = log.read_bytes()
            if written.endswith(b"done\n") or written.count(b"\n") >= after_lines:
                break
            time.sleep(0.002)
        failed = process.poll()
        process.kill()
        elapsed = time.perf_counter() - start
    assert not failed, f"the run failed before it was killed, with status {failed}"
    *lines, _cut_off = log.read_text(encoding="utf-8").split("\n")
    readings = [Reading.model_validate_json(line) for line in lines if line.startswith("{")]
    return readings, elapsed if "done" in lines else None


def check_and_resume(folder, name, run_id, acknowledged):
    """Raises AssertionError unless nothing was lost and the run reaches a sound certificate."""
    with Store(folder) as store:
        with store.database.reading() as connection:
            assert connection.execute("PRAGMA quick_check").fetchone()[0] == "ok"
        assert not Counter(acknowledged) - _readings(store, run_id), "readings were lost"
        truth = carry_on(store, name, run_id)
        assert not Counter(acknowledged) - _readings(store, run_id), "resuming lost readings"
        if truth:
            key, figure = next(iter(store.runs.load(run_id).points[-1].result.results.items()))
            assert abs(figure.value - truth[key]) <= figure.limit, "the result is beyond its limit"
        (certificate,) = store.certificates.for_run(run_id)
        assert store.certificates.pdf(certificate.number).rstrip().endswith(b"%%EOF")
        # Every number of this series so far, so that a gap shows.
        series, _, count = certificate.number.rpartition("-")
        numbers = [each.number for each in store.certificates.recent(-1)]
        assert sum(number.startswith(series) for number in numbers) == int(count), "a gap"


def _readings(store, run_id):
    return Counter(r for attempt in store.runs.load(run_id).attempts for r in attempt.readings)


def _be_killed(folder, name, run_id, log):
    # Loaded first, so that the moments fall on the run's work and not on imports.
    for module in ("GTC", "typst", "app.certificate.render", "core.methods.evaluate"):
        importlib.import_module(module)
    with Path(log).open("w", encoding="utf-8", buffering=1, newline="") as file:
        print(flush=True)
        with Store(Path(folder)) as store:
            carry_on(store, name, run_id, lambda line: print(line, file=file))
        print("done", file=file)


if __name__ == "__main__":
    _be_killed(*sys.argv[1:])
