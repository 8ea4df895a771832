"""The time that a net-power run over many frequencies takes on the virtual bench."""

import argparse
import sys
import time

from app.running.automatic import run_automatically
from app.running.events import Event, Passed
from hardware.bench import Bench

_MOST_S = 5.0
_MOST_GROWTH = 12.0


def _seconds(points: int) -> tuple[float, float]:
    """For the calculation, Monte Carlo included, and for the whole run with its stored readings."""
    frequencies = "; ".join(f"{1000 + 2000 * n / points:.3f} MHz" for n in range(points))
    started = last_step = time.perf_counter()

    def note(event: Event, _: Bench) -> None:
        nonlocal last_step
        if isinstance(event, Passed):
            last_step = time.perf_counter()

    outcome = run_automatically("net-power", answers={"frequencies": frequencies}, intervene=note)
    ended = time.perf_counter()
    assert len(outcome.require_complete().run.points) == points
    return ended - last_step, ended - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="20 and 201 frequencies")
    counts = (20, 201) if parser.parse_args().quick else (201, 2010)
    _seconds(1)  # so that no import is timed
    times = {points: _seconds(points) for points in counts}
    for points, (computing_s, whole_s) in times.items():
        target = f" (target: under {_MOST_S:g} s)" if points == 201 else ""
        print(
            f"{points} frequencies: computed in {computing_s:.2f} s{target}, run in {whole_s:.2f} s"
        )
    few, many = times.values()
    growth = [after / before for before, after in zip(few, many, strict=True)]
    print(
        f"Ten times the points: {growth[0]:.1f} times the computing, {growth[1]:.1f} times the run "
        f"(target: at most {_MOST_GROWTH:g})"
    )
    return 0 if times[201][0] < _MOST_S and max(growth) <= _MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
