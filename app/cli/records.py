"""`wavebench records`: the station's runs, exports and backup, for a laboratory's own systems."""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from app.atomic_file import write_atomically
from app.certificate.factor_table import export_factors
from app.cli.terminal import printable, progress_shown
from app.home import data_folder
from app.store import backup, export, moving
from app.store.catalogue import RunSummary
from app.store.store import Store
from core.errors import InputError
from core.methods.registry import NAMES, find_method
from core.records.run import RunStatus
from core.worksheet.report import text_table

_EXPORTS = {
    "results": (export.export_results, "write the listed runs' results as CSV"),
    "readings": (export.export_readings, "write their raw readings as CSV"),
    "export": (export.export_json, "write them, complete, as JSON"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print the list as JSON")
    add("--search", default="", metavar="WORDS", help="of the item, customer, job or certificate")
    add("--method", choices=NAMES, metavar="METHOD", help=", ".join(NAMES))
    add("--status", choices=[each.value for each in RunStatus])
    add("--affected", action="store_true", help="list the certificates that a correction affects")
    for name, (_, summary) in _EXPORTS.items():
        add(f"--{name}", type=Path, metavar="FILE", help=summary)
    add("--pdf", nargs=2, metavar=("NUMBER", "FILE"), help="write an issued certificate")
    add("--record", nargs=2, metavar=("RUN", "FILE"), help="write a run for another station")
    add("--factors", nargs=2, metavar=("RUN", "FILE"), help="write a run's factor table as CSV")
    add("--backup", type=Path, metavar="FILE", help="check the records, and back them up")
    add("--forget-passphrase", metavar="NAME", help="for an authoriser who has lost theirs")


def run(arguments: argparse.Namespace) -> int:
    with Store(data_folder()) as store:
        names = store.runs.worksheet_methods()
        method = find_method(arguments.method).key if arguments.method else ""
        status = RunStatus(arguments.status) if arguments.status else None
        runs = [
            each
            for each in store.runs.search(arguments.search, method, status, None)
            if not arguments.method or names.get(each.id, arguments.method) == arguments.method
        ]
        done = _act(store, runs, arguments)
        for warning in store.check_standards.warnings():
            print(f"Warning: {printable(warning)}", file=sys.stderr)
        columns: tuple[str, ...]
        if arguments.affected:
            rows, columns = _affected(store), ("certificate", "customer", "where", "old", "new")
        else:
            rows = [_entry(each, names.get(each.id, "")) for each in runs]
            columns = ("id", "started", "method", "status", "item", "certificates", "standing")
    for message in done:
        print(message, file=sys.stderr if arguments.json else sys.stdout)
    if arguments.json:
        print(json.dumps(rows, indent=2))
    elif rows and (arguments.affected or not done):
        heads = tuple(name.capitalize() for name in columns)
        print(text_table([heads, *(tuple(_cell(row, name) for name in columns) for row in rows)]))
    elif not done:
        print("No certificate is affected." if arguments.affected else "No run was found.")
    return 0


def _act(store: Store, runs: Sequence[RunSummary], arguments: argparse.Namespace) -> list[str]:
    done = []
    targets = [getattr(arguments, name) for name in _EXPORTS]
    targets += [
        Path(pair[1]) for pair in (arguments.pdf, arguments.record, arguments.factors) if pair
    ]
    for target in filter(None, targets):
        backup.refuse_own_file(store, target)
    for name, (write, _) in _EXPORTS.items():
        if path := getattr(arguments, name):
            with progress_shown("Exporting") as progress:
                write(store, runs, path, progress)
            done.append(f"Exported {len(runs)} {'run' if len(runs) == 1 else 'runs'} to {path}.")
    if arguments.pdf:
        number, file = arguments.pdf
        if (certificate := store.certificates.get(number)) is None:
            raise InputError(f"This station has no certificate {number}. Check the number.")
        write_atomically(Path(file), store.certificates.pdf(number))
        done.append(f"Saved certificate {number}, which is {certificate.standing}, as {file}.")
    for pair, save, what in (
        (arguments.record, moving.export_record, "run"),
        (arguments.factors, export_factors, "factor table"),
    ):
        if pair:
            run_id, file = pair
            if store.runs.summary(run_id) is None:
                raise InputError(f"This station has no run {run_id}. Give its id as it is listed.")
            save(store, run_id, Path(file))
            done.append(f"Saved the {what} as {file}.")
    if arguments.backup:
        with progress_shown("Backing up") as progress:
            backup.back_up(store, arguments.backup, progress)
        done.append(f"Backed up to {arguments.backup}, and checked.")
    if name := arguments.forget_passphrase:
        if name not in store.passphrases.holders():
            raise InputError(f"{name} has no passphrase. Give the name as the laboratory lists it.")
        store.passphrases.forget(name)
        done.append(f"{name} has no passphrase now. Set one on the Laboratory page.")
    return done


def _entry(summary: RunSummary, method: str) -> dict[str, Any]:
    """A run without results has the first name of its wizard's method."""
    return asdict(summary) | {
        "method": method or next(iter(find_method(summary.method).names)),
        "started": summary.started.isoformat(timespec="seconds"),
        "item": summary.item,
    }


def _affected(store: Store) -> list[dict[str, Any]]:
    from app.certificate.affected import affected_certificates
    from core.records.wording import where

    with progress_shown("Calculating") as progress:
        found = affected_certificates(store, progress)
    return [
        {
            "certificate": each.number,
            "id": each.run_id,
            "customer": each.customer,
            "item": each.item,
            "points": each.points,
            "where": where(each.old.point),
            "old": str(each.old),
            "new": str(each.new),
            "unit": each.old.figure.unit,
            "old_uncertainty": float(each.old.uncertainty),
            "new_uncertainty": float(each.new.uncertainty),
            "lacking": each.lacking,
            "reasons": each.reasons,
        }
        for each in found
    ]


def _cell(row: dict[str, Any], name: str) -> str:
    if name == "status" and row["simulated"]:
        return f"{row[name]}, SIMULATED"
    if name == "started":
        return str(row[name][:16].replace("T", " "))
    return printable(", ".join(row[name]) if name == "certificates" else row[name])
