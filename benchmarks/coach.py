"""How many settings the coach needs, beside a competent search of one control at a time.

Both work the same seeded benches (tests/support/tuner_bench.py), with noise, 0.02 mm of backlash
and a hand that misses by a micrometre, and both arrive at every setting from below. A setting or
stroke count includes the first reading; an adjustment is a visit to the tuner between two readings.
"""

import argparse
import math
import statistics
import sys

from core.procedure.goals import Flatness, Null, Slide
from core.tuning.coach.coach import Coach
from tests.support.tuner_bench import TunerBench

_DEPTH_DB, _FLATNESS = 60.0, 0.005
_MOST_SETTINGS = {"null": 12, "flatness": 8}
_SUCCESS, _FEWER = 0.95, 3.0
_COACH_PATIENCE, _SEARCH_PATIENCE = 25, 200
_JUDGED, _OTHERS = ("slide-screw", "E-H"), ("arm D", "two-screw")


def coached(bench: TunerBench, goal: str, start=None) -> int | None:
    """The number of settings read, or None if the target was not reached."""
    slide = Slide("slide", "Short", bench.half_wavelength_mm)
    aim = Null(_DEPTH_DB) if goal == "null" else Flatness(_FLATNESS, slide)
    coach = Coach(bench.tuner, bench.frequency_hz, aim)
    setting = start or bench.start
    for count in range(1, _COACH_PATIENCE + 1):
        bench.set(setting)
        if goal == "null":
            if (level := bench.null_level()) <= 10 ** (-_DEPTH_DB / 10):
                return count
            coach.tell_null(setting, level)
        else:
            if (stroke := bench.stroke()).flatness <= _FLATNESS:
                return count
            coach.tell_stroke(setting, stroke)
        setting = coach.advise().setting
    return None


class _Over(Exception):
    pass


class _OneAtATime:
    """A technician who puts the second control in a little, sweeps the first, and then takes each
    in turn to the vertex of a parabola, with steps that shrink as the null deepens."""

    def __init__(self, bench: TunerBench, goal: str) -> None:
        self._bench, self._goal = bench, goal
        self._highs = [control.high for control in bench.tuner.controls]
        self._steps = [high / 12 for high in self._highs]
        self.count, self.reached = 0, False

    def run(self) -> int | None:
        try:
            self._read(self._bench.start)
            sweep = [[self._highs[0] * x, 0.4 * self._highs[1]] for x in (0.3, 0.45, 0.6, 0.75)]
            value, at = min((self._read(setting), setting) for setting in sweep)
            while True:
                for axis in (0, 1):
                    value, at = self._along(axis, value, at)
        except _Over:
            return self.count if self.reached else None

    def _read(self, setting) -> float:
        """Relative to the target, and squared like a power, so that a null is a parabola."""
        self.count += 1
        self._bench.set(tuple(round(x, 3) for x in setting))
        if self._goal == "null":
            value = self._bench.null_level() * 10 ** (_DEPTH_DB / 10)
        else:
            value = (self._bench.stroke().flatness / _FLATNESS) ** 2
        self.reached = value <= 1
        if self.reached or self.count >= _SEARCH_PATIENCE:
            raise _Over
        return value

    def _along(self, axis, value, at):
        seen = {at[axis]: value}

        def read(x):
            x = min(max(x, 0.0), self._highs[axis])
            if x not in seen:
                seen[x] = self._read([x if i == axis else at[i] for i in (0, 1)])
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
                self._steps[axis] = min(max(reach, 0.005), self._highs[axis] / 12)
        best = min(seen, key=seen.get)
        return seen[best], [best if i == axis else at[i] for i in (0, 1)]


def _median(counts, patience):
    return statistics.median(patience if count is None else count for count in counts)


def _success(counts):
    return sum(count is not None for count in counts) / len(counts)


def _compare(model: str, goal: str, seeds: int) -> bool:
    coach, again, search = [], [], []
    for seed in range(seeds):
        bench = TunerBench(model, seed)
        coach.append(coached(bench, goal))
        if seed < seeds // 4:
            # Next time: the remembered setting, on a bench whose mismatch has moved a little.
            later = TunerBench(model, seed, moved=0.01)
            again.append(coached(later, goal, bench.setting))
        search.append(_OneAtATime(TunerBench(model, seed), goal).run())
    settings, slow = _median(coach, _COACH_PATIENCE), _median(search, _SEARCH_PATIENCE)
    fewer = (slow - 1) / (settings - 1)
    met = settings <= _MOST_SETTINGS[goal] and _success(coach) >= _SUCCESS and fewer >= _FEWER
    verdict = ("met" if met else "MISSED") if model in _JUDGED else "no target"
    print(
        f"{model:12}{goal:9}{seeds:6}{settings:7g}{_success(coach):9.1%}"
        f"{_median(again, _COACH_PATIENCE):12g}{slow:10g}{_success(search):9.1%}"
        f"{fewer:8.1f}  {verdict}",
        flush=True,
    )
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    seeds = 16 if parser.parse_args().quick else 200
    print(
        f"Targets: a {_DEPTH_DB:g} dB null in a median of {_MOST_SETTINGS['null']} settings, "
        f"{_FLATNESS:.1%} flatness in {_MOST_SETTINGS['flatness']} strokes, {_SUCCESS:.0%} success "
        f"within {_COACH_PATIENCE}, and {_FEWER:g} times fewer adjustments than one control at a "
        f"time (which gives up at {_SEARCH_PATIENCE})."
    )
    print(f"{'Tuner':12}{'Goal':9} Seeds  Coach  Success  Remembered  One/time  Success   Fewer")
    met = [_compare(model, goal, seeds) for model in _JUDGED for goal in _MOST_SETTINGS]
    for model in _OTHERS:
        for goal in _MOST_SETTINGS:
            _compare(model, goal, seeds // 4)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
