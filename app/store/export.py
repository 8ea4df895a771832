"""Runs as CSV and JSON, for spreadsheets and other programs. Figures are unrounded and in SI."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path

from app.atomic_file import replacing
from app.store.catalogue import RunSummary
from app.store.store import Store
from core.records.attempt import Attempt
from core.records.run import Run
from core.uncertainty.claims import claims

_Progress = Callable[[float], object]
Cell = str | float | Decimal
_Row = Sequence[Cell]

_ITEM = ("description", "maker", "model", "serial", "customer", "technician")
_RUN_COLUMNS = ("run", "certificate", "status", "simulated", "started", "method", *_ITEM)
_RESULT_COLUMNS = (
    *("frequency_hz", "point", "result", "value", "unit"),
    *("standard_uncertainty", "uncertainty_95", "limit", "stated_low", "stated_high"),
)
_READING_COLUMNS = (
    *("step", "step_status", "role", "tag", "frequency_hz", "value", "imaginary", "unit"),
    *("time", "instrument", "origin"),
)
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def export_results(
    store: Store, runs: Sequence[RunSummary], path: Path, progress: _Progress = float
) -> None:
    """A row for each result of each point; a run without results still gets one row."""
    _write_csv(path, _RESULT_COLUMNS, _results, _loaded(store, runs, progress))


def export_readings(
    store: Store, runs: Sequence[RunSummary], path: Path, progress: _Progress = float
) -> None:
    """A row for each raw reading, superseded and reused ones included."""
    _write_csv(path, _READING_COLUMNS, _readings, _loaded(store, runs, progress))


def export_json(
    store: Store, runs: Sequence[RunSummary], path: Path, progress: _Progress = float
) -> None:
    """The complete record of each run, written one at a time so that any number fit in memory."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as file:
        file.write('{"format": "wavebench-runs", "version": 1, "runs": [')
        for index, (summary, run) in enumerate(_loaded(store, runs, progress)):
            entry = {
                "simulated": run.simulated,
                "certificates": summary.certificates,
                "standing": summary.standing,
                "item": {
                    name: text
                    for name, text in asdict(summary).items()
                    if name in (*_ITEM, "job_number")
                },
                "run": run.model_dump(mode="json"),
            }
            file.write(("," if index else "") + "\n" + json.dumps(entry, ensure_ascii=False))
        file.write("\n]}\n")


def _loaded(
    store: Store, runs: Sequence[RunSummary], progress: _Progress
) -> Iterator[tuple[RunSummary, Run]]:
    for index, summary in enumerate(runs):
        progress(index / len(runs))
        yield summary, store.runs.load(summary.id)


def _write_csv(
    path: Path,
    columns: Sequence[str],
    rows_of: Callable[[Run], Iterable[_Row]],
    runs: Iterable[tuple[RunSummary, Run]],
) -> None:
    with csv_writer(path) as write:
        write([*_RUN_COLUMNS, *columns, "job_number", "certificate_standing"])
        for summary, run in runs:
            shared = (
                run.id,
                summary.certificates[-1] if summary.certificates else "",
                run.status,
                "SIMULATED" if run.simulated else "no",
                run.started.isoformat(timespec="seconds"),
                run.points[0].result.method if run.points else run.method,
                *(getattr(summary, name) for name in _ITEM),
            )
            for row in list(rows_of(run)) or [[""] * len(columns)]:
                write((*shared, *row, summary.job_number, summary.standing))


@contextmanager
def csv_writer(path: Path) -> Iterator[Callable[[_Row], object]]:
    """Gives the function that writes a row."""
    # The byte-order mark is what makes Excel read UTF-8.
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        yield lambda row: writer.writerow(map(_inert, row))


def _inert(cell: Cell) -> Cell:
    """Quotes alone do not stop a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _results(run: Run) -> Iterator[_Row]:
    for point in run.points:
        for name, claim in claims(point.result).items():
            figure = claim.figure
            stated = (figure.uses_monte_carlo and figure.monte_carlo) or figure
            yield (
                *(point.result.frequency_hz, point.label, name, figure.value, figure.unit),
                *(stated.standard_uncertainty, figure.stated_uncertainty, figure.limit),
                *("" if end is None else end for end in claim.interval),
            )


def _readings(run: Run) -> Iterator[_Row]:
    for attempt in run.attempts:
        yield from _attempt_readings(attempt, attempt.status)


def _attempt_readings(attempt: Attempt, status: str) -> Iterator[_Row]:
    for reused in attempt.earlier.values():
        for earlier in reused.values():
            yield from _attempt_readings(earlier, "reused" if status == "accepted" else status)
    for each in attempt.readings:
        yield (
            *(attempt.step, status, each.role, each.tag, each.frequency_hz),
            *(each.value, each.imaginary, each.unit),
            *(each.time.isoformat(), each.instrument, each.origin),
        )
