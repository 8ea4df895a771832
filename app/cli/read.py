"""`wavebench read`: show what the importer takes from a file."""

import argparse
import cmath
import json
import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from app.importing import read_file, remembered
from core.files.tables.columns import RECTANGULAR
from core.files.tables.points import CalibrationTable, calibration_table, guess_choices
from core.files.tables.units import with_coverage
from core.quantities.display import format_frequency
from core.quantities.limit import parse_limit
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.equipment import CalibrationPoint

_COVERAGES = {"limit": RECTANGULAR, **{k: f"k = {k}" for k in ("1", "1.96", "2", "3")}}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a table, a one-port file or a digital certificate"
    )
    parser.add_argument("--json", action="store_true", help="print the points as JSON")
    parser.add_argument(
        "--k", choices=_COVERAGES, help="the coverage factor, where the file does not state it"
    )


def run(arguments: argparse.Namespace) -> int:
    choices = guess_choices(read_file(arguments.file))
    if arguments.k:
        coverage = _COVERAGES[arguments.k]
        choices = [replace(c, mapping=with_coverage(c.mapping, coverage)) for c in choices]
    calibration = calibration_table(remembered().recall(choices))
    if arguments.json:
        print(json.dumps(_as_json(calibration), indent=2, default=str))
    else:
        # A file from elsewhere must not send control codes to the terminal.
        for line in _as_lines(calibration):
            print("".join(c if c.isprintable() else " " for c in line).rstrip())
    return 0


def _as_json(calibration: CalibrationTable) -> dict[str, Any]:
    is_efficiency = calibration.factor_kind == "efficiency"
    return {
        "points": [_point(point, is_efficiency) for point in calibration.points],
        "reference_factor": calibration.reference_factor,
        "certificate": asdict(calibration.origin) if calibration.origin else None,
        "warnings": calibration.warnings,
    }


def _point(point: CalibrationPoint, is_efficiency: bool) -> dict[str, Any]:
    reflection = parse_reflection(point.reflection) if point.reflection else None
    size = reflection.magnitude if reflection else None
    has_phase = reflection and reflection.has_phase
    return {
        "frequency_hz": point.frequency_hz,
        "calibration_factor": None if is_efficiency else point.factor,
        "efficiency": point.factor if is_efficiency else None,
        "standard_uncertainty": _standard(point.factor_limit, point.factor),
        "reflection": size,
        "phase_deg": round(math.degrees(cmath.phase(reflection.value)), 10) + 0.0
        if reflection and has_phase
        else None,
        "reflection_uncertainty": _standard(point.reflection_limit, size),
        "reflection_is_maximum": reflection and reflection.kind is ReflectionKind.DISK,
    }


def _standard(limit: str, value: float | None) -> float | None:
    return (
        parse_limit(limit).standard_uncertainty(value, "") if limit and value is not None else None
    )


def _as_lines(calibration: CalibrationTable) -> list[str]:
    factor = (calibration.factor_kind or "").replace("-", " ").capitalize()
    rows = [
        (
            format_frequency(p.frequency_hz or 0),
            f"{p.factor:.6g}" if p.factor else "",
            *(p.factor_limit, p.reflection, p.reflection_limit),
        )
        for p in calibration.points
    ]
    headings = ("Frequency", factor, "Its uncertainty", "Reflection", "Its uncertainty")
    shown = [index for index in range(len(headings)) if any(row[index] for row in rows)]
    widths = {index: max(len(row[index]) for row in (headings, *rows)) for index in shown}
    lines = ["   ".join(row[i].ljust(widths[i]) for i in shown) for row in (headings, *rows)]
    about = [calibration.origin.summary] if calibration.origin else []
    return [*about, *lines, *(f"Warning: {warning}" for warning in calibration.warnings)]
