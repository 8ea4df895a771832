"""How many settings and hand movements the coach needs, on tuners that are not its own models.

The benches are those of tests/support/tuner_bench.py. A count of settings includes the first
reading. A hand movement is one control set, the slide set to one mark, or one free stroke.
"""

import argparse
import math
import statistics
import sys
from functools import partial
from itertools import count, islice

from tests.support.coached import PATIENCE, Visit
from tests.support.measured_tuner import tuner_file
from tests.support.tuner_bench import KINDS, TunerBench

_MEASURED, _LEARNT, _ANY_KIND, _SUCCESS, _MOVEMENTS, _ADVICE_S = 8, 4, 10, 0.98, 20, 0.2
_STEP = 0.01
"""A neighbouring frequency is higher by this part."""
_SEARCH_PATIENCE = 200
_LEEWAY = 1.1
"""A level that passed for flat counts only if it truly is, within this factor."""
_FIRST_SEED = 5000
"""The coach's constants were chosen on seeds below 2000."""


class _Over(Exception):
    pass


class _OneAtATime:
    """A technician who puts the other controls half way, sweeps the first, and then takes each
    in turn to the vertex of a parabola, with steps that shrink as the null deepens."""

    def __init__(self, bench: TunerBench) -> None:
        self._bench, self._controls = bench, bench.tuner.controls
        self._highs = [control.high for control in self._controls]
        self._steps = [high / 12 for high in self._highs]
        self._count = 0

    def run(self) -> int:
        """The number of settings, or its patience."""
        inserted = [control.high / 2 for control in self._controls[1:]]
        try:
            self._read(self._bench.rest)
            turn = self._bench.slide.half_wavelength_mm / (self._controls[0].mm_per_unit or 1)
            along = [min(self._highs[0], turn) * x for x in (0.125, 0.375, 0.625, 0.875)]
            value, at = min((self._read([x, *inserted]), [x, *inserted]) for x in along)
            self._steps[0] = min(self._steps[0], turn / 8)
            while True:
                for axis in range(len(at)):
                    value, at = self._along(axis, value, at)
        except _Over:
            return self._count

    def _read(self, setting) -> float:
        """Relative to the target, and a power, so that a null is a parabola."""
        self._count += 1
        self._bench.set(tuple(round(x, 4) for x in setting))
        value = self._bench.null_level() * 1e6
        if value <= 1 or self._count >= _SEARCH_PATIENCE:
            raise _Over
        return value

    def _along(self, axis, value, at):
        seen = {at[axis]: value}

        def read(x):
            x = min(max(x, 0.0), self._highs[axis])
            if x not in seen:
                seen[x] = self._read([x if i == axis else at[i] for i in range(len(at))])
            return seen[x]

        step = self._steps[axis]
        read(at[axis] + (2 * step if read(at[axis] + step) < value else -step))
        if len(seen) == 3:
            (a, fa), (b, fb), (c, fc) = sorted(seen.items())
            first, second = (fb - fa) / (b - a), (fc - fb) / (c - b)
            bend = (second - first) / (c - a)
            best = min(seen, key=seen.get)
            vertex = (a + b) / 2 - first / (2 * bend) if bend > 0 else best + 2 * (best - b)
            if abs(vertex - best) > 0.05 * step:
                read(min(max(vertex, best - 5 * step), best + 5 * step))
            if bend > 0:
                reach = math.sqrt(min(seen.values()) / bend)
                self._steps[axis] = min(max(reach, 5e-4 * self._highs[axis] / 8), step * 2)
        best = min(seen, key=seen.get)
        return seen[best], [best if i == axis else at[i] for i in range(len(at))]


def _seeds(kind, goal, wanted):
    """A tuner that cannot reach a bench's mismatch would not be put on that bench."""
    seeds = (seed for seed in count(_FIRST_SEED) if TunerBench(kind, seed).reaches(goal))
    return list(islice(seeds, wanted))


def _settings(visits):
    return statistics.median([visit.settings + (not visit.met) for visit in visits] or [math.nan])


def _movements(visits):
    return statistics.median(visit.bench.movements if visit.met else math.inf for visit in visits)


def _success(visits):
    return statistics.fmean(visit.met for visit in visits)


def _again(kind, seeds, before, goal, *, step=0.0, higher_hz=0.0, moved=0.0, same_place=True):
    """Each bench once more, with what the visit `before` taught, from where that left the tuner."""
    visits = {}
    for seed in filter(before.__contains__, seeds):
        last, first_hz = before[seed], TunerBench(kind, seed).frequency_hz
        shift_hz = last.bench.frequency_hz - first_hz + step * first_hz + higher_hz
        bench = TunerBench(kind, seed, visit=int(shift_hz) + 1, higher_hz=shift_hz, moved=moved)
        if bench.reaches(goal):
            lessons = last.lesson, last.lesson if same_place else None
            visits[seed] = Visit(bench, last.way).tune(*lessons, start=last.bench.setting)
    return visits


def _nulls(kind, wanted, times_s):
    seeds = _seeds(kind, "null", wanted)
    first = {seed: Visit(TunerBench(kind, seed), "null").tune() for seed in seeds}
    some, visits = seeds if kind == "measured" else seeds[: max(4, wanted // 5)], first.values()
    searched = [TunerBench(kind, seed) for seed in some]
    search = statistics.median(_OneAtATime(bench).run() for bench in searched)
    search_moves = statistics.median(bench.movements for bench in searched)
    next_run = _again(kind, some, first, "null", moved=0.01)
    nearby = _again(kind, some, first, "null", step=_STEP)
    other_step = _again(kind, some, first, "null", moved=0.15, same_place=False)
    times_s += [time_s for visit in visits for time_s in visit.advice_s]
    too_fine = sum(visit.too_fine and not visit.met for visit in visits)
    print(
        f"{kind:16}{_settings(visits):6g}{_movements(visits):7g}{_success(visits):9.0%}"
        f"{search:8g}{search_moves:7g}"
        + "".join(f"{_settings(each.values()):9g}" for each in (next_run, nearby, other_step))
        + f"  {too_fine} finer than a hand" * bool(too_fine),
        flush=True,
    )
    checks = {
        f"{kind}, null": _settings(visits) <= _ANY_KIND,
        f"{kind}, null's success": _success(visits) >= _SUCCESS,
    }
    if kind == "measured":
        _more_of_the_measured(seeds, first, nearby)
        checks["measured, first meeting"] = _settings(visits) <= _MEASURED
        checks["measured, once learnt"] = _settings(nearby.values()) <= _LEARNT
    return checks


def _more_of_the_measured(seeds, first, nearby):
    again = partial(_again, "measured", seeds, goal="null")
    benches = [TunerBench("measured", seed) for seed in seeds]
    left = [Visit(bench, "null").tune(start=bench.anywhere) for bench in benches]
    cases = {
        "First meeting, from wherever it was left": left,
        "Learnt, 0.5 % higher": again(first, step=_STEP / 2).values(),
        "Learnt, at a second step of 1 %": again(nearby, step=_STEP).values(),
        "Learnt, at the file's next frequency, 1 GHz higher": again(first, higher_hz=1e9).values(),
    }
    for name, visits in cases.items():
        print(f"{'':16}{name}: {_settings(visits):g}", flush=True)


def _flatness(kind, wanted, times_s):
    seeds, line, checks = _seeds(kind, "flatness", wanted), f"{kind:16}", {}
    for way in ("free", "marks"):
        first = {seed: Visit(TunerBench(kind, seed), way).tune() for seed in seeds}
        for visit in first.values():
            visit.met &= (
                visit.bench.true_flatness() < _LEEWAY * visit.bench.goals["flatness"].target
            )
        some = seeds[: max(4, wanted // 4)]
        learnt, visits = _again(kind, some, first, "flatness", step=_STEP).values(), first.values()
        times_s += [time_s for visit in visits for time_s in visit.advice_s]
        line += f"{_settings(visits):9g}{_movements(visits):7g}{_success(visits):9.0%}"
        line += f"{_movements(learnt) if learnt else math.nan:8g}"
        checks[f"{kind}, flatness's success ({way})"] = _success(visits) >= _SUCCESS
        if way == "free":
            checks[f"{kind}, flatness"] = _movements(visits) <= _MOVEMENTS
    print(line, flush=True)
    return checks


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seeds", type=int, default=50, help="benches of each kind, for a null")
    parser.add_argument("--only", choices=("null", "flatness"))
    parser.add_argument("kinds", nargs="*", default=["measured", *KINDS])
    arguments = parser.parse_args()
    wanted, kinds = 8 if arguments.quick else arguments.seeds, arguments.kinds
    if "measured" in kinds and not tuner_file():
        print("The measured tuner is skipped: see tests/support/measured_tuner.py for its file.")
        kinds.remove("measured")
    checks, times_s, flat = {}, [], max(4, 2 * wanted // 5)
    print(f"A 60 dB null on {wanted} benches: median settings. Success is within {PATIENCE}.")
    print(f"{'Tuner':16} First  Moves  Success  Search  Moves Next run  At +1 % Law only")
    for kind in kinds * (arguments.only != "flatness"):
        checks |= _nulls(kind, wanted, times_s)
    print(f"\n0.5 % flatness on {flat} benches: by free strokes, and then by marks.")
    print(f"{'Tuner':16}" + "  Strokes  Moves  Success At +1 %" * 2)
    for kind in kinds * (arguments.only != "null"):
        checks |= _flatness(kind, flat, times_s)
    middle_s, longest_s = statistics.median(times_s), max(times_s)
    print(
        f"\nAdvice: a median of {1e3 * middle_s:.0f} ms of CPU, and {1e3 * longest_s:.0f} at most."
    )
    checks["the time for advice"] = longest_s <= _ADVICE_S
    missed = [name for name, met in checks.items() if not met]
    print(f"MISSED: {'; '.join(missed)}" if missed else "Every target was met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
