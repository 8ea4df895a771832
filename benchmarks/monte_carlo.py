"""Monte Carlo on EA-4/02 S6 beside a plain numpy script, its memory, and a net-power sweep."""

import argparse
import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from core import evaluate
from core.methods.evaluate import trials_for
from core.uncertainty.figures import Output, figures
from tests.support.published import power_sensor
from tests.support.worksheets import sample

_MOST_MEGABYTES = 500
_MOST_SWEEP_S = 5.0
_SWEEP_POINTS = 201


def _engine(trials: int) -> tuple[float, float]:
    """All three views, as a result has them."""
    check = figures(power_sensor(), {"y": Output("KX")}, trials=trials)["y"].monte_carlo
    assert check is not None
    return check.interval


def _plain_numpy(trials: int) -> tuple[float, float]:
    random = np.random.default_rng(1)
    m_sr, m_xr, m_sc, m_xc = (
        1 + width * np.cos(random.uniform(0, np.pi, trials))
        for width in (0.0008, 0.0008, 0.014, 0.0168)
    )
    ratios = np.array([0.9772, 0.9671, 0.9836])
    ratio = ratios.mean() + ratios.std(ddof=1) / np.sqrt(3) * random.standard_t(2, trials)
    factor = random.normal(0.957, 0.0055, trials) + random.uniform(-0.003, 0.001, trials)
    y = factor * m_sr * m_xc / (m_sc * m_xr) * ratio
    y *= random.normal(1, 0.00142, trials) * random.normal(1, 0.000142, trials)
    low, high = np.quantile(y, [0.025, 0.975])
    return float(low), float(high)


def _seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def _peak_megabytes(trials: int) -> float:
    """The whole process where the system tells, and otherwise what the trials allocate."""
    if sys.platform == "win32":
        tracemalloc.start()
        _engine(trials)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak / 1e6
    import resource

    _engine(trials)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _sweep(points: int) -> None:
    for point in range(points):
        worksheet = sample("net-power", {"frequency": f"{2000 + point} MHz"})
        evaluate(worksheet, trials=trials_for(points))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="time everything once")
    repeats = 1 if parser.parse_args().quick else 5
    # First, before the plain script raises the process's peak.
    megabytes = _peak_megabytes(10_000_000)
    gap = np.abs(np.subtract(_engine(1_000_000), _plain_numpy(1_000_000))).max()
    plain = _seconds(lambda: _plain_numpy(1_000_000), repeats)
    rows = [
        ("A million trials of S6, CPU s", _seconds(lambda: _engine(1_000_000), repeats), plain),
        ("Its interval's distance from plain numpy's", gap, 0.0005),
        ("Ten million trials of S6, peak MB", megabytes, _MOST_MEGABYTES),
        ("201 net-power points, CPU s", _seconds(lambda: _sweep(_SWEEP_POINTS), 1), _MOST_SWEEP_S),
    ]
    for name, figure, target in rows:
        verdict = "met" if figure <= target else "MISSED"
        print(f"{name:45}{figure:10.3g}  at most {target:<8.3g}{verdict}")
    return int(any(figure > target for _, figure, target in rows))


if __name__ == "__main__":
    sys.exit(main())
