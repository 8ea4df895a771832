"""`wavebench demo`: a wizard's own procedure on the virtual bench, without a display."""

import argparse
import json
from pathlib import Path

from app.running.automatic import run_automatically
from core.methods.registry import NAMES
from core.quantities.display import format_quantity
from core.worksheet.report import result_json, result_text


def _seed(text: str) -> int:
    if not text.isdecimal() or len(text) > 18:
        raise argparse.ArgumentTypeError("give a whole number, zero or more, of up to 18 digits")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("method", metavar="METHOD", choices=NAMES, help=", ".join(NAMES))
    parser.add_argument("--seed", type=_seed, default=0, help="fixes the hidden truth")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="write the certificate")
    parser.add_argument("--dcc", type=Path, metavar="FILE", help="write the digital certificate")


def run(arguments: argparse.Namespace) -> int:
    outcome = run_automatically(arguments.method, seed=arguments.seed).require_complete()
    assert outcome.bench.virtual is not None
    result = outcome.run.points[-1].result
    name = next(iter(result.results))
    truth = outcome.bench.virtual.truth()[name]
    if arguments.pdf or arguments.dcc:
        from app.certificate.export import export_run

        export_run(outcome.run, pdf=arguments.pdf, dcc=arguments.dcc)
    if arguments.json:
        report = {**result_json(result), "truth": {name: truth}, "simulated": True}
        print(json.dumps(report, indent=2))
    else:
        print(f"SIMULATED: virtual bench, seed {arguments.seed}. Nothing was measured.\n")
        print(result_text(result))
        print(f"\nThe bench's hidden truth: {format_quantity(truth, result.headline.unit)}")
    return 0
