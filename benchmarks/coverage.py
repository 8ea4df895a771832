"""How often the virtual bench's hidden truth lies inside what each method states.

Each seed is a fresh bench, taken through the whole procedure by the automatic operator as in
`wavebench demo`. The bench draws its imperfections from the limits that its equipment declares.
"""

import argparse
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import repeat

from app.running.automatic import run_automatically
from core.errors import WavebenchError
from core.methods.registry import NAMES

_COVERED = (0.90, 0.995)
_SLOWEST_S = 10.0
_SEEDS, _QUICK_SEEDS = 200, 10
_SIZES = ((statistics.median, "uncertainty"), (statistics.median, "limit"), (max, "limit"))


@dataclass(frozen=True)
class _Trial:
    seconds: float
    error: float = 0.0
    uncertainty: float = 0.0
    limit: float = 0.0
    scale: float = 1.0
    """What turns a limit into the unit that is printed."""
    unit: str = "%"
    failure: str = ""


def _trial(name: str, seed: int, answers: dict[str, str]) -> _Trial:
    started = time.perf_counter()
    try:
        outcome = run_automatically(name, seed=seed, answers=answers).require_complete()
    except WavebenchError as error:
        return _Trial(time.perf_counter() - started, failure=f"{name}, seed {seed}: {error}")
    seconds = time.perf_counter() - started
    key, figure = next(iter(outcome.run.points[-1].result.results.items()))
    assert outcome.bench.virtual is not None
    truth = outcome.bench.virtual.truth()[key]
    scale, unit = (1.0, "dB") if figure.unit == "dB" else (100 / abs(truth or 1), "%")
    error = abs(figure.value - truth)
    return _Trial(seconds, error, figure.stated_uncertainty, figure.limit, scale, unit)


def _report(name: str, trials: list[_Trial], *, judge_coverage: bool) -> bool:
    finished = [trial for trial in trials if not trial.failure]
    covered = sum(trial.error <= trial.uncertainty for trial in finished) / len(trials)
    bounded = sum(trial.error <= trial.limit for trial in finished) / len(trials)
    slowest_s = max(trial.seconds for trial in trials)
    met = bounded == 1 and slowest_s < _SLOWEST_S
    met &= not judge_coverage or _COVERED[0] <= covered <= _COVERED[1]
    sizes = [
        f"{average(getattr(t, size) * t.scale for t in finished):.2g} {finished[0].unit}"
        if finished
        else "none"
        for average, size in _SIZES
    ]
    cells = (name, f"{100 * covered:.1f} %", f"{100 * bounded:.1f} %", *sizes)
    _row(*cells, f"{slowest_s:.1f} s", "met" if met else "MISSED")
    for trial in trials:
        if trial.failure:
            print(trial.failure, file=sys.stderr)
    return met


def _row(first: str, *cells: str) -> None:
    print(f"| {first:<16} | " + " | ".join(f"{cell:>12}" for cell in cells) + " |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=NAMES, action="append", help="all, unless given")
    parser.add_argument("--answer", action="append", default=[], metavar="FIELD=TEXT")
    parser.add_argument("--quick", action="store_true", help="too few seeds to judge U by")
    arguments = parser.parse_args()
    seeds = range(_QUICK_SEEDS if arguments.quick else _SEEDS)
    answers = dict(answer.split("=", 1) for answer in arguments.answer)
    print(f"{len(seeds)} seeds for each method, on the virtual bench\n")
    sizes = "Median U", "Median limit", "Most limit"
    _row("Method", "Inside U", "Inside limit", *sizes, "Slowest", "")
    _row("---", *["---"] * 7)
    _row("Target", "90 to 99.5 %", "100 %", "", "", "", f"< {_SLOWEST_S:g} s", "")
    met = True
    with ProcessPoolExecutor(max_workers=2) as pool:
        for name in arguments.method or NAMES:
            trials = list(pool.map(_trial, repeat(name), seeds, repeat(answers)))
            met &= _report(name, trials, judge_coverage=not arguments.quick)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
