"""Writes draft certificates to files. Needs neither a database nor a display."""

from collections.abc import Sequence
from pathlib import Path

from app.atomic_file import write_atomically
from app.certificate.dcc import write_dcc
from app.certificate.drafting import draft, run_of_worksheets
from core.errors import InputError
from core.records.laboratory import Laboratory
from core.records.run import Point, Run


def export_run(
    run: Run,
    *,
    laboratory: Laboratory | None = None,
    pdf: Path | None = None,
    dcc: Path | None = None,
) -> None:
    """Write a finished run's draft as a PDF, as a Digital Calibration Certificate, or as both."""
    if pdf is not None and dcc is not None and pdf.resolve() == dcc.resolve():
        raise InputError(f"The PDF and the DCC cannot both be {pdf}. Give each its own file.")
    record = draft(run, laboratory)
    if pdf is not None:
        from app.certificate.render import render

        write_atomically(pdf, render(record).pdf)
    if dcc is not None:
        write_atomically(dcc, write_dcc(record))


def export_points(
    points: Sequence[Point], *, pdf: Path | None = None, dcc: Path | None = None
) -> None:
    """The same for evaluated worksheets, which must be of one method and one item."""
    if pdf is not None or dcc is not None:
        export_run(run_of_worksheets(points), pdf=pdf, dcc=dcc)
