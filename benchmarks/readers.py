"""Time and memory of the file readers at 1,601 and 16,010 points, and of refusing too much."""

import argparse
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import openpyxl

from core.errors import InputError
from core.files.tables.points import calibration_table, guess_choices
from core.files.tables.read import read_tables
from core.files.text import LARGEST_FILE_BYTES
from core.files.touchstone.read import read_touchstone
from core.quantities.frequencies import MOST_POINTS

SIZES = (1601, 16010)
MOST_GROWTH = 15.0
"""For ten times the points: linear, with room for the timer's noise."""
MOST_REFUSAL_S = 2.0
MOST_CSV_S = 0.4
HEADINGS = ["Frequency (MHz)", "Cal factor (%)", "Rho", "Phase (deg)"]


def write_touchstone(path: Path, points: int) -> None:
    ports = int(path.suffix[2])
    line = " -2.512345e+01 1.234567e+02" * (4 if ports == 2 else ports) + "\n"
    row = line * (ports if ports > 2 else 1)
    path.write_text("# MHz S DB R 50\n" + "".join(f"{1000 + n}{row}" for n in range(points)))


def write_table(path: Path, points: int) -> None:
    rows = [HEADINGS, *([1000 + n, 98.51, 0.012, n % 180] for n in range(points))]
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(path)
    else:
        separator = "," if path.suffix == ".csv" else "   "
        path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))


def touchstone_points(path: Path) -> int:
    return len(read_touchstone(path).frequencies_hz)


def table_points(path: Path) -> int:
    return len(calibration_table(guess_choices(read_tables(path))).points)


def measure(read: Callable[[Path], int], path: Path, points: int, runs: int) -> tuple[float, float]:
    """The least CPU seconds of `runs`, and the peak megabytes allocated."""
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        if read(path) != points:
            raise SystemExit(f"{path.name} lost points.")
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6


def refusal_seconds(read: Callable[[Path], int], path: Path) -> float:
    start = time.process_time()
    try:
        read(path)
    except InputError:
        return time.process_time() - start
    return float("inf")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two formats, timed once")
    quick = parser.parse_args().quick
    formats = {
        ".s4p": (write_touchstone, touchstone_points),
        ".csv": (write_table, table_points),
        ".s1p": (write_touchstone, touchstone_points),
        ".txt": (write_table, table_points),
        ".xlsx": (write_table, table_points),
    }
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for suffix, (write, read) in list(formats.items())[: 2 if quick else None]:
            path = Path(folder, "sample" + suffix)
            write(path, 10)
            read(path)  # pays for the imports
            figures = []
            for points in SIZES:
                write(path, points)
                figures.append(measure(read, path, points, 1 if quick else 3))
                print(
                    f"{suffix:5} {points:6} points {figures[-1][0]:7.3f} s {figures[-1][1]:6.1f} MB"
                )
            growth = [large / small for small, large in zip(*figures, strict=True)]
            target = f"target x{MOST_GROWTH:g} or less"
            print(f"      time x{growth[0]:.1f}, memory x{growth[1]:.1f} ({target})")
            met &= max(growth) <= MOST_GROWTH
            if suffix == ".csv":
                print(f"      (target {MOST_CSV_S:g} s or less at {SIZES[-1]} points)")
                met &= figures[-1][0] <= MOST_CSV_S
        huge, long_sweep, long_table, long_book = (
            Path(folder, n) for n in ("huge.s4p", "long.s1p", "long.csv", "long.xlsx")
        )
        with huge.open("wb") as file:
            file.truncate(LARGEST_FILE_BYTES + 1)
        write_touchstone(long_sweep, 2 * MOST_POINTS)
        write_table(long_table, 2 * MOST_POINTS)
        if not quick:
            write_table(long_book, 250_000)
        for path in (huge, long_sweep, long_table, *[long_book] * (not quick)):
            seconds = refusal_seconds(formats[path.suffix][1], path)
            print(f"{path.name} refused in {seconds:.3f} s (target {MOST_REFUSAL_S:g} s or less)")
            met &= seconds <= MOST_REFUSAL_S
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
