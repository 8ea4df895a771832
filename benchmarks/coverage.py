"""How often the virtual bench's hidden truth lies inside what each method states.

Each seed is a fresh bench, taken through the whole procedure by the automatic operator as in
`wavebench demo`. The bench draws its imperfections from the limits that its equipment declares.
"""

import argparse
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

from app.running.automatic import Outcome, run_automatically
from app.running.events import Event
from app.running.requests import FormRequest
from app.store.store import Store
from core.errors import WavebenchError
from core.methods.registry import NAMES
from hardware.bench import Bench

_COVERED = (0.90, 0.995)
_SLOWEST_S = 10.0
_SEEDS, _QUICK_SEEDS = 200, 10
_FOUR = {"arrangement": "moved", "moved_units": "4", "target": "1000 kW"}
_PAIR = {"arrangement": "attenuators", "coupler_2": "virtual-cascade-30", "target": "1 kW"}
_TWO_CHAINS = {"units": "4", "cross_check": "yes"} | {
    f"coupler_{n}": f"virtual-cascade-{10 * n}" for n in range(1, 5)
}
_VARIANTS: dict[str, dict[str, dict[str, str]]] = {
    "cascade-power": {
        "two meters on three units": {"arrangement": "moved", "target": "5 kW"},
        "two meters on four units": _FOUR,
        "two chains": _TWO_CHAINS,
        "attenuators": _PAIR,
        "another load": {"exchange": "yes"},
        "ΓGE typed": {"generator": "typed"},
        "ΓGE from a file": {"generator": "file"},
        "ΓGE from S-parameters": {"generator": "s-parameters"},
        "ΓGE tuned out": {"generator": "tuned"},
        "wattmeter": {"job": "wattmeter"},
        "linearity": {"job": "linearity"},
    },
    "cascade-coupling": {"attenuator": {"device": "attenuator"}},
    "mount-efficiency": {
        "collinear": {"variant": "collinear"},
        "collinear, no arm": {"variant": "collinear", "arm": "absent"},
        "symmetric": {"variant": "symmetric", "r1": "160 ohm", "r3": "250 ohm"},
        "impedance": {"variant": "impedance"},
        "rough Ty": {"full_reflection": "sliding"},
        "no detector 4": {"reference": "source"},
    },
    "net-power": {
        "one sensor": {"sensors": "one"},
        "from a file": {"calibration": "file"},
        "reused calibration": {"calibration": "saved"},
    },
    "direct-comparison": {
        "maxima only": {"generator": "typed", "sensor_reflection": "typed"},
        "adapter": {"adapter": "yes"},
        "relative": {"factor": "relative"},
        "three connections": {"connections": "3"},
        "stored feed-through": {"job": "stored"},
        "making a feed-through": {"job": "feed-through", "description": "Splitter"},
    },
    "hybrid-mismatch": {
        **{f"case {case}": {"case": str(case)} for case in (1, 2, 3)},
        "second termination": {"larger": "unknown"},
        "detector": {"readout": "detector"},
        "fitting": {"item_kind": "fitting"},
        "no isolators": {"pads": "none"},
        "no isolators, arm B measured": {"pads": "none", "match": "measured"},
    },
}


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


def _age(event: Event, bench: Bench) -> None:
    if isinstance(event, FormRequest) and bench.hands is not None:
        bench.hands.fit("cables", "aged")


def _run(name: str, seed: int, answers: dict[str, str]) -> Outcome:
    """A calibration that is not the run's own was made before the cables aged."""
    calibration = answers.get("calibration", "new")
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        if calibration == "saved":
            new = answers | {"calibration": "new"}
            run_automatically(name, seed=seed, answers=new, store=store, trials=0)
        later = None if calibration == "new" else _age
        return run_automatically(name, seed=seed, answers=answers, store=store, intervene=later)


def _trial(name: str, seed: int, answers: dict[str, str]) -> _Trial:
    started = time.perf_counter()
    try:
        outcome = _run(name, seed, answers).require_complete()
    except WavebenchError as error:
        return _Trial(time.perf_counter() - started, failure=f"{name}, seed {seed}: {error}")
    seconds = time.perf_counter() - started
    key, figure = next(iter(outcome.run.points[-1].result.results.items()))
    assert outcome.bench.virtual is not None
    truth = outcome.bench.virtual.truth()[key]
    # An error or a non-linearity is a fraction already, and may lie near zero.
    is_fraction = key in ("wattmeter_error", "nonlinearity")
    scale, unit = (1.0, "dB") if figure.unit == "dB" else (100 / (is_fraction or abs(truth)), "%")
    error = abs(figure.value - truth)
    return _Trial(seconds, error, figure.stated_uncertainty, figure.limit, scale, unit)


def _report(name: str, trials: list[_Trial], *, judge_coverage: bool) -> bool:
    finished = [trial for trial in trials if not trial.failure]
    covered = sum(trial.error <= trial.uncertainty for trial in finished) / len(trials)
    bounded = sum(trial.error <= trial.limit for trial in finished) / len(trials)
    slowest_s = max(trial.seconds for trial in trials)
    met = bounded == 1 and slowest_s < _SLOWEST_S
    met &= not judge_coverage or _COVERED[0] <= covered <= _COVERED[1]
    sizes = ["none"] * 3
    if len(finished) > 1:
        stated, limit = (
            statistics.median(getattr(t, size) * t.scale for t in finished)
            for size in ("uncertainty", "limit")
        )
        need = statistics.quantiles((t.error * t.scale for t in finished), n=20)[-1]
        unit = finished[0].unit
        sizes = [f"{stated / need:.2f}", f"{stated:.2g} {unit}", f"{limit:.2g} {unit}"]
    cells = (name, f"{100 * covered:.1f} %", f"{100 * bounded:.1f} %", *sizes)
    _row(*cells, f"{slowest_s:.1f} s", "met" if met else "MISSED")
    for trial in trials:
        if trial.failure:
            print(trial.failure, file=sys.stderr)
    return met


def _row(first: str, *cells: str) -> None:
    print(f"| {first:<46} | " + " | ".join(f"{cell:>12}" for cell in cells) + " |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=NAMES, action="append", help="all, unless given")
    parser.add_argument("--answer", action="append", default=[], metavar="FIELD=TEXT")
    parser.add_argument("--variants", action="store_true", help="every variant, not the default")
    parser.add_argument("--quick", action="store_true", help="too few seeds to judge U by")
    parser.add_argument("--seeds", type=int, default=_SEEDS)
    arguments = parser.parse_args()
    seeds = range(_QUICK_SEEDS if arguments.quick else arguments.seeds)
    answers = dict(answer.split("=", 1) for answer in arguments.answer)
    print(f"{len(seeds)} seeds for each method, on the virtual bench\n")
    sizes = "U over need", "Median U", "Median limit"
    _row("Method", "Inside U", "Inside limit", *sizes, "Slowest", "")
    _row("---", *["---"] * 7)
    _row("Target", "90 to 99.5 %", "100 %", "", "", "", f"< {_SLOWEST_S:g} s", "")
    met = True
    with ProcessPoolExecutor(max_workers=2) as pool:
        for name in arguments.method or NAMES:
            for label, more in (
                _VARIANTS.get(name, {}) if arguments.variants else {"": {}}
            ).items():
                trials = list(pool.map(_trial, repeat(name), seeds, repeat(more | answers)))
                title = f"{name}: {label}" if label else name
                met &= _report(title, trials, judge_coverage=not arguments.quick)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
