"""How long a 201-point certificate takes, for each method.

One simulated run is repeated across 201 frequencies, with all its readings and tuning traces, so
the record is as large as a real sweep's. Each is timed in a fresh process, imports included.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from core.records.run import Run

POINTS = 201
TARGET_S = 1.0


def _sweep(name: str) -> Run:
    from app.running.automatic import run_automatically

    run = run_automatically(name, trials=4000).require_complete().run
    last = run.points[-1]
    points, attempts = [], list(run.attempts)
    for n in range(POINTS):
        hertz = last.result.frequency_hz + n * 1e7
        result = last.result.model_copy(update={"frequency_hz": hertz})
        points.append(last.model_copy(update={"result": result}))
        attempts += [
            attempt.model_copy(update={"step": f"{attempt.step} {n}"})
            for attempt in run.attempts
            if attempt.readings and n
        ]
    return run.model_copy(update={"points": tuple(points), "attempts": tuple(attempts)})


def _export(path: Path) -> None:
    run = Run.model_validate_json(path.read_bytes())
    wall, cpu = time.perf_counter(), time.process_time()
    from app.certificate.export import export_run

    export_run(run, pdf=path.with_suffix(".pdf"))
    print(time.perf_counter() - wall, time.process_time() - cpu)


def main() -> int:
    from core.methods.registry import NAMES

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one method, judged by CPU time")
    parser.add_argument("--export", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.export:
        _export(arguments.export)
        return 0
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.json"
        for name in ["mount-efficiency"] if arguments.quick else NAMES:
            path.write_text(_sweep(name).model_dump_json(), encoding="utf-8")
            command = [sys.executable, "-m", "benchmarks.certificate", "--export", str(path)]
            times = [
                [float(word) for word in subprocess.check_output(command, text=True).split()]
                for _ in range(3)
            ]
            wall, cpu = (sorted(column)[1] for column in zip(*times, strict=True))
            missed |= (cpu if arguments.quick else wall) >= TARGET_S
            sizes = [file.stat().st_size / 1e6 for file in (path, path.with_suffix(".pdf"))]
            print(
                f"{name}: {POINTS} points in {wall:.2f} s ({cpu:.2f} s of CPU), median of 3; "
                f"target under {TARGET_S:g} s. Record {sizes[0]:.1f} MB, PDF {sizes[1]:.1f} MB."
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
