"""How long `verify` takes for 201 points, beside `compute` on the same worksheets.

The certificate is of a simulated sweep, with all its readings. Each run is a fresh process.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from app.certificate.export import export_run
from app.running.automatic import run_automatically
from core.worksheet.file import worksheet_text

_SWEEPS = {"cascade-power": "9 to 11 GHz step 10 MHz", "net-power": "1 to 3 GHz step 10 MHz"}
_TIMED = (
    "import sys, time; from app.cli.main import main; status = main(); "
    "print(time.process_time()); sys.exit(status)"
)


def _cpu_s(*words: str | Path) -> float:
    command = [sys.executable, "-c", _TIMED, *map(str, words)]
    return median(float(subprocess.check_output(command).split()[-1]) for _ in range(3))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one method")
    missed = False
    for name in list(_SWEEPS)[: 1 if parser.parse_args().quick else None]:
        outcome = run_automatically(name, answers={"frequencies": _SWEEPS[name]})
        run = outcome.require_complete().run
        with tempfile.TemporaryDirectory() as directory:
            folder = Path(directory)
            export_run(run, pdf=folder / "sweep.pdf")
            for n, point in enumerate(run.points):
                (folder / f"{n:03}.toml").write_text(worksheet_text(point.worksheet), "utf-8")
            computing = _cpu_s("compute", folder / "*.toml")
            verifying = _cpu_s("verify", folder / "sweep.pdf")
        missed |= verifying > computing
        print(
            f"{name}: {len(run.points)} points are verified in {verifying:.1f} s and computed in "
            f"{computing:.1f} s of CPU, median of 3; target: no longer."
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
