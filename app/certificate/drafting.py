"""The record of a draft: a certificate with no number, which needs nothing configured."""

import uuid
from collections.abc import Sequence
from datetime import datetime

from core.errors import InputError
from core.methods.registry import find_method
from core.procedure.item import ITEM
from core.records.certificate import CertificateRecord, Details
from core.records.instruments import ambient_text
from core.records.laboratory import Laboratory
from core.records.run import Point, Run, RunStatus
from core.version import VERSION


def draft(run: Run, laboratory: Laboratory | None = None) -> CertificateRecord:
    """A run of bare worksheets takes its details from their [item] and [laboratory] tables."""
    if not run.points:
        raise InputError(
            f"This run is {run.status} and has no results to certify. Finish it first."
        )
    if laboratory is None:
        laboratory = Laboratory.model_validate(_agreed(run, "laboratory", ("name", "address")))
    return CertificateRecord(
        software=VERSION,
        dated=datetime.now().astimezone().replace(microsecond=0),
        details=details_of(run),
        laboratory=laboratory,
        run=run,
    )


def details_of(run: Run) -> Details:
    keys = tuple(Details.model_fields)
    if not run.attempts:
        return Details(**_agreed(run, "item", keys))
    answers = form.answers if (form := run.accepted.get(ITEM)) else {}
    typed = {key: answers.get(key, "").strip() for key in keys}
    for key, measured in zip(("temperature", "humidity"), ambient_text(run.ambient), strict=True):
        typed[key] = typed[key] or measured
    return Details(**typed)


def run_of_worksheets(points: Sequence[Point]) -> Run:
    """A run that holds only evaluated worksheets."""
    methods = list(dict.fromkeys(point.result.method for point in points))
    if len(methods) != 1:
        raise InputError(
            f"A certificate covers one method, but these worksheets use {len(methods)} "
            f"({', '.join(methods)}). Make a certificate for each."
        )
    now = datetime.now().astimezone()
    return Run(
        id=uuid.uuid4().hex,
        method=find_method(methods[0]).key,
        status=RunStatus.COMPLETE,
        bench="Worksheet",
        software=VERSION,
        started=now,
        finished=now,
        points=tuple(points),
    )


def _agreed(run: Run, table: str, keys: Sequence[str]) -> dict[str, str]:
    """What the worksheets say in one table. Conditions may vary; the item may not."""
    agreed = {}
    for key in keys:
        texts = (str(point.worksheet.get(table, {}).get(key, "")).strip() for point in run.points)
        given = list(dict.fromkeys(filter(None, texts)))
        if len(given) > 1 and key not in ("temperature", "humidity", "technician"):
            raise InputError(
                f'{table}.{key}: The worksheets disagree ("{given[0]}" and "{given[1]}"), and a '
                "certificate covers one item. Correct them, or make a certificate for each."
            )
        agreed[key] = "; ".join(given)
    return agreed
