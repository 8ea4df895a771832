"""`wavebench compute`: evaluates worksheets of readings taken anywhere."""

import argparse
import json
from pathlib import Path

from core.errors import InputError
from core.methods.evaluate import DEFAULT_SEED, evaluate, trials_for
from core.records.run import Point
from core.worksheet.file import in_file, read_worksheet
from core.worksheet.report import result_json, result_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("worksheets", nargs="+", type=Path, metavar="WORKSHEET", help="a TOML file")
    parser.add_argument("--json", action="store_true", help="print JSON; a list for several files")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="write a draft certificate")
    parser.add_argument("--dcc", type=Path, metavar="FILE", help="write a digital certificate")
    parser.add_argument("--trials", type=int, metavar="N", help="Monte Carlo trials; 0 for none")
    parser.add_argument("--seed", type=int, default=DEFAULT_SEED, metavar="N", help="their seed")


def run(arguments: argparse.Namespace) -> int:
    paths = [found for path in arguments.worksheets for found in _matches(path)]
    trials = trials_for(len(paths)) if arguments.trials is None else arguments.trials
    points, problems = [], []
    for path in paths:
        try:
            points.append(_point(path, trials, arguments.seed))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    if arguments.pdf or arguments.dcc:
        from app.certificate.export import export_points

        for target in filter(None, (arguments.pdf, arguments.dcc)):
            if target.resolve() in (path.resolve() for path in paths):
                raise InputError(
                    f"{target} is one of the worksheets. Give the output another name."
                )
        export_points(points, pdf=arguments.pdf, dcc=arguments.dcc)
    if arguments.json:
        results = [result_json(point.result) for point in points]
        print(json.dumps(results if len(results) > 1 else results[0], indent=2))
    else:
        reports = zip(paths, points, strict=True)
        print("\n\n\n".join(f"{path.name}: {result_text(point.result)}" for path, point in reports))
    return 0


def _matches(path: Path) -> list[Path]:
    """Windows shells leave "*.toml" for the program to expand."""
    if "*" not in path.name or "**" in path.name or path.exists():
        return [path]
    return sorted(path.parent.glob(path.name)) or [path]


def _point(path: Path, trials: int, seed: int) -> Point:
    worksheet = read_worksheet(path)
    try:
        return Point(worksheet=worksheet, result=evaluate(worksheet, trials=trials, seed=seed))
    except InputError as error:
        raise in_file(path, error) from None
