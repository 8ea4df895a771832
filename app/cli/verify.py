"""`wavebench verify`: recompute a certificate from its attached record."""

import argparse
import json
import sys
import textwrap
from dataclasses import asdict
from pathlib import Path

from app.certificate.report import Outcome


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

    report = verify(arguments.pdf, arguments.trust)
    if arguments.json:
        print(json.dumps({"passed": report.passed, **asdict(report)}, indent=2))
    else:
        print(_printable(report.subject))
        for outcome in (Outcome.FAILED, Outcome.ESTABLISHED, Outcome.NOT_ESTABLISHED):
            if checks := [check for check in report.checks if check.outcome is outcome]:
                print(f"\n{outcome.capitalize()}:")
            for check in checks:
                line = _printable(f"{check.name}: {check.words}")
                print(textwrap.fill(line, 96, initial_indent="  ", subsequent_indent="    "))
        print(f"\n{report.verdict}")
    if not report.passed:
        print(f"{arguments.pdf}: {report.verdict}", file=sys.stderr)
    return 0 if report.passed else 1


def _printable(text: str) -> str:
    """A file from elsewhere must not send control codes to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
