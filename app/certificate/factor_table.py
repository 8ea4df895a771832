"""A run's results against frequency as CSV, rounded as its certificate states them."""

import cmath
import math
import re
from decimal import Decimal
from pathlib import Path

from app.certificate.issuing import stated_record
from app.certificate.statement import Stated, state
from app.store.export import Cell, csv_writer
from app.store.store import Store
from core.methods.to_register import item_reflection
from core.procedure.doubts import doubtful
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.run import Point


def file_name(serial: str) -> str:
    return re.sub(r"[^\w.-]+", "-", f"factors {serial[:40]}".strip()) + ".csv"


def export_factors(store: Store, run_id: str, path: Path) -> None:
    """A row for each point, in a form that the register's importer reads."""
    run = store.runs.load(run_id)
    record, issued = stated_record(store, run, strict=True), store.certificates.for_run(run_id)
    marks = ["SIMULATED"] * run.simulated + ["DRAFT"] * record.draft
    marks += [each.standing for each in issued[-1:] if not each.in_force]
    rows: list[dict[str, Cell]] = [
        {"Frequency (Hz)": Decimal(f"{point.result.frequency_hz:.15g}"), "Point": point.label}
        for point in run.points
    ]
    for row, point in zip(rows, run.points, strict=True):
        powers = (given for given in point.result.givens if given.unit == "W")
        row |= {f"{given.label} (W)": Decimal(f"{given.value:.8g}") for given in powers}
    doubted = doubtful(run)
    remarks = [marks + ["doubtful"] * (index in doubted) for index in range(len(rows))]
    for results in state(record).values():
        for stated in results:
            rows[stated.index] |= _figures(stated)
            if stated.side:
                remarks[stated.index].append(f"{stated.figure.label} is {stated}")
    identity = {
        "Model": record.details.model,
        "Serial number": record.details.serial,
        "Certificate": record.number,
    }
    for row, point, said in zip(rows, run.points, remarks, strict=True):
        row |= _reflection(point) | identity | {"Remarks": "; ".join(said)}
    names = dict.fromkeys(name for row in sorted(rows, key=len, reverse=True) for name in row)
    used = [name for name in names if any(row.get(name, "") != "" for row in rows)]
    with csv_writer(path) as write:
        write(used)
        for row in rows:
            write([row.get(name, "") for name in used])


def _figures(stated: Stated) -> dict[str, Cell]:
    name, unit = stated.figure.label, stated.figure.unit and f" ({stated.figure.unit})"
    return {
        f"{name}{unit}": stated.estimate,
        f"{name} expanded uncertainty{unit}": stated.uncertainty,
        f"{name} coverage factor": Decimal(f"{stated.coverage_factor:.2f}"),
        f"{name} conformity": stated.verdict or "",
    }


def _reflection(point: Point) -> dict[str, Cell]:
    """The item's own, where a factor goes with one. A mere maximum is no value."""
    if not (text := item_reflection(point)[0]):
        return {}
    found = parse_reflection(text)
    if found.kind is ReflectionKind.DISK:
        return {}
    cells: dict[str, Cell] = {"Reflection magnitude": Decimal(f"{found.magnitude:.4f}")}
    if found.has_phase:
        cells["Reflection phase (deg)"] = Decimal(f"{math.degrees(cmath.phase(found.value)):.1f}")
    return cells
