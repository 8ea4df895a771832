"""`wavebench verify`: recompute a certificate from its attached record."""

import argparse
import json
import sys
import textwrap
from dataclasses import asdict
from pathlib import Path

from app.certificate.report import Outcome
from app.cli.terminal import printable, progress_shown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pdf", type=Path, metavar="FILE.pdf", help="a certificate from Wavebench")
    parser.add_argument(
        "--trust",
        type=Path,
        action="append",
        default=[],
        metavar="CERTIFICATE",
        help="require a signature under this X.509 certificate (PEM or DER); may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(arguments: argparse.Namespace) -> int:
    from app.certificate.verify import verify

    with progress_shown("Verifying") as progress:
        report = verify(arguments.pdf, arguments.trust, progress)
    if arguments.json:
        print(json.dumps({"passed": report.passed, **asdict(report)}, indent=2))
    else:
        print(printable(report.subject))
        for outcome in (Outcome.FAILED, Outcome.ESTABLISHED, Outcome.NOT_ESTABLISHED):
            if checks := [check for check in report.checks if check.outcome is outcome]:
                print(f"\n{outcome.capitalize()}:")
            for check in checks:
                line = printable(f"{check.name}: {check.words}")
                print(textwrap.fill(line, 96, initial_indent="  ", subsequent_indent="    "))
        print(f"\n{printable(report.verdict)}")
    if not report.passed:
        print(f"{arguments.pdf}: {printable(report.verdict)}", file=sys.stderr)
    return 0 if report.passed else 1
