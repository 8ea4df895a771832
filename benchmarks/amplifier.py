"""How often the virtual amplifier's true figures lie inside what its two checks state.

Each seed is a fresh amplifier with a knee of its own, at one frequency. The true 1 dB point is
against the gain for a vanishing signal.
"""

import argparse
import statistics
import sys

from app.running.automatic import run_automatically
from tests.support.amplifier import truths

_LEAST_COVERED = 0.90
_SEEDS, _QUICK_SEEDS = 200, 10


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    errors: dict[str, list[tuple[float, float, float]]] = {}
    settings, harmed = [], 0
    for seed in range(seeds := _QUICK_SEEDS if parser.parse_args().quick else _SEEDS):
        answers = {
            "checks": "both",
            "frequencies": f"{1000 + seed * 733 % 3000} MHz",
            "target": "0.8 W",
            "load_rating": "10 W",
        }
        outcome = run_automatically("net-power", seed=seed, answers=answers, trials=0)
        (point,), virtual = outcome.require_complete().run.points, outcome.bench.virtual
        assert virtual is not None
        harmed += bool(virtual.damaged or virtual.output_on)
        settings.append(len(point.worksheet["compression"]["generator"]))
        for key, truth in truths(virtual, point).items():
            figure = point.result.results[key]
            scale = 100 / truth if figure.unit == "W" else 1.0
            sizes = figure.value - truth, figure.expanded_uncertainty, figure.limit
            name = f"{figure.label} ({'%' if figure.unit == 'W' else figure.unit})"
            errors.setdefault(name, []).append(
                (sizes[0] * scale, sizes[1] * scale, sizes[2] * scale)
            )
    met = not harmed
    for name, rows in errors.items():
        inside_u, inside_limit = (sum(abs(row[0]) <= row[n] for row in rows) for n in (1, 2))
        found, stated = [row[0] for row in rows], statistics.median(row[1] for row in rows)
        print(
            f"{name}: {len(rows)} of {seeds} found, {inside_u} within U and {inside_limit} within "
            f"the limit. Error {statistics.fmean(found):+.3f} ± {statistics.stdev(found):.3f}, "
            f"median U {stated:.3f}."
        )
        met &= inside_limit == seeds and inside_u >= _LEAST_COVERED * seeds
    print(f"Lines in a search: median {statistics.median(settings):g}, most {max(settings)}.")
    print(f"Benches harmed: {harmed}.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
