"""Small made-up runs, for tests of what stores and lists them."""

import uuid
from datetime import UTC, datetime, timedelta

from core.methods.revisions import REVISION
from core.records.attempt import Attempt, AttemptStatus, Origin, Reading
from core.records.certificate import CertificateRecord, Details
from core.records.run import Point, Run, RunStatus
from core.result import Figure, Result

START = datetime(2025, 3, 4, 9, 30, tzinfo=UTC)


def reading(value=1e-3, origin=Origin.TYPED):
    return Reading(
        role="meter",
        value=value,
        unit="W",
        frequency_hz=9.3e9,
        time=START,
        instrument="dial",
        origin=origin,
    )


def attempt(step="read", status=AttemptStatus.ACCEPTED, **fields):
    return Attempt(step=step, title=step.capitalize(), started=START, status=status, **fields)


def figure(value, uncertainty=0.004, label="Efficiency", unit=""):
    return Figure(
        label=label,
        value=value,
        unit=unit,
        limit=uncertainty * 1.5,
        standard_uncertainty=uncertainty / 2,
        expanded_uncertainty=uncertainty,
        coverage_factor=2.0,
    )


def point(value=0.97, frequency_hz=9.3e9, method="mount-efficiency", worksheet=None, **figures):
    result = Result(
        method=method,
        frequency_hz=frequency_hz,
        results=figures or {"efficiency": figure(value)},
        revision=REVISION,
    )
    return Point(worksheet=worksheet or {"method": method}, result=result)


def new_run(day=0, **fields):
    defaults = {"id": uuid.uuid4().hex, "method": "mount_efficiency", "bench": "Typed readings"}
    return Run(**defaults | fields, software="1.0.0", started=START + timedelta(days=day))


def complete_run(day=0, item=None, equipment=(), points=None, **fields):
    answers = {"description": "Barretter mount", "model": "X486", "serial": "1001"} | (item or {})
    return new_run(
        day,
        status=RunStatus.COMPLETE,
        finished=START + timedelta(days=day, hours=1),
        attempts=(
            attempt("item", answers=answers, equipment={entry.id: entry for entry in equipment}),
            attempt("read", readings=(reading(),)),
        ),
        points=points or (point(),),
        **fields,
    )


def stored(store, run):
    store.runs.create(run)
    return run


def issue(store, run, amends="", **options):
    """Issue a true record with a stand-in for its PDF, and return the number."""

    def build(number):
        loaded = store.runs.load(run.id)
        details = Details(**loaded.accepted["item"].answers | options.get("item", {}))
        record = CertificateRecord(
            software="1.0.0",
            number=number,
            dated=START,
            details=details,
            laboratory=store.laboratory.load(),
            run=loaded,
        )
        return record.model_dump_json(), f"%PDF {number} {run.id}".encode()

    return store.certificates.issue(run.id, build, amends, **options).number
