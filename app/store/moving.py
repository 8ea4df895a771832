"""Takes a run, with its certificates, from one station to another."""

from pathlib import Path
from sqlite3 import Connection

from app.store import run_rows
from app.store.certificates import insert_certificate, insert_endings
from app.store.record_file import (
    MovedCertificate,
    MovedRecord,
    read_record_file,
    write_record_file,
)
from app.store.store import Store
from core.errors import InputError
from core.records.attempt import Attempt, AttemptStatus
from core.records.certificate import CertificateRecord
from core.records.run import Run, RunStatus

_PROGRESS = {"status", "finished", "attempts", "points"}
_SUPERSEDING = {"status", "superseded_by", "superseded_at"}


def export_record(store: Store, run_id: str, path: Path) -> None:
    """The run stays here too: a station never deletes a record."""
    certificates = tuple(
        MovedCertificate(
            issue, store.certificates.record(issue.number), store.certificates.pdf(issue.number)
        )
        for issue in store.certificates.for_run(run_id)
    )
    write_record_file(path, MovedRecord(store.runs.load(run_id), certificates))


def import_record(store: Store, path: Path) -> tuple[str, bool]:
    """Returns the run's id, and whether the file held anything new.

    A run that is here already takes on what was added to it elsewhere, and loses nothing.
    """
    moved = read_record_file(path)
    run, details = moved.run, _certified_details(moved, path)
    with store.database.writing() as connection:
        before = connection.total_changes
        if connection.execute("SELECT 1 FROM runs WHERE id = ?", (run.id,)).fetchone():
            _catch_up(connection, run_rows.read_run(connection, run.id), run, path)
        else:
            run_rows.insert_run(connection, run)
        for certificate in moved.certificates:
            if not _is_here(connection, certificate):
                insert_certificate(
                    connection, certificate.issue, certificate.record, certificate.pdf
                )
                run_rows.index_run(connection, run.id, details)
        for certificate in moved.certificates:
            insert_endings(connection, certificate.issue)
        return run.id, connection.total_changes > before


def _certified_details(moved: MovedRecord, path: Path) -> dict[str, str]:
    """The item as the certificate in force states it, once that is seen to be of this run."""
    run = moved.run
    altered = InputError(
        f"The run in {path} is not the one that its certificate was issued for: the file has been "
        "altered. Save it again at the other station."
    )
    if bool(moved.certificates) != (run.status is RunStatus.ISSUED):
        raise altered
    if not moved.certificates:
        return {}
    latest = moved.certificates[-1]
    try:
        record = CertificateRecord.model_validate_json(latest.record)
    except ValueError as error:
        raise InputError(
            f"The record of certificate {latest.issue.number} in {path} cannot be read. If the "
            "other station has a newer Wavebench, install that release here."
        ) from error
    same_run = record.run.model_copy(update={"status": run.status}) == run
    if not same_run or record.number != latest.issue.number:
        raise altered
    return record.details.model_dump()


def _catch_up(connection: Connection, mine: Run, theirs: Run, path: Path) -> None:
    if mine == theirs:
        return
    if (
        mine.status is RunStatus.ISSUED
        or mine.model_dump(exclude=_PROGRESS) != theirs.model_dump(exclude=_PROGRESS)
        or len(mine.attempts) > len(theirs.attempts)
        or not all(map(_continues, mine.attempts, theirs.attempts))
        or (mine.points and not theirs.points and mine.attempts == theirs.attempts)
    ):
        raise InputError(
            f"This station has the run in {path} already, with work that the file lacks. Nothing "
            "was changed. Move the record the other way instead."
        )
    rows = connection.execute("SELECT id FROM attempts WHERE run_id = ? ORDER BY id", (mine.id,))
    for (attempt_id,), old, new in zip(
        rows.fetchall(), mine.attempts, theirs.attempts, strict=False
    ):
        if old.status is AttemptStatus.ACCEPTED and old != new:
            connection.execute(
                "UPDATE attempts SET status = ?, superseded_by = ?, superseded_at = ? WHERE id = ?",
                (new.status, new.superseded_by, run_rows.iso(new.superseded_at), attempt_id),
            )
    for attempt in theirs.attempts[len(mine.attempts) :]:
        run_rows.insert_attempt(connection, mine.id, attempt)
    connection.execute("DELETE FROM points WHERE run_id = ?", (mine.id,))
    run_rows.insert_points(connection, mine.id, theirs.points)
    status = RunStatus.COMPLETE if theirs.status is RunStatus.ISSUED else theirs.status
    connection.execute(
        "UPDATE runs SET status = ?, finished = ? WHERE id = ?",
        (status, run_rows.iso(theirs.finished), mine.id),
    )


def _continues(mine: Attempt, theirs: Attempt) -> bool:
    if (mine.status, theirs.status) == (AttemptStatus.ACCEPTED, AttemptStatus.SUPERSEDED):
        return mine.model_dump(exclude=_SUPERSEDING) == theirs.model_dump(exclude=_SUPERSEDING)
    return mine == theirs


def _is_here(connection: Connection, certificate: MovedCertificate) -> bool:
    number, amends = certificate.issue.number, certificate.issue.amends
    for (pdf,) in connection.execute("SELECT pdf FROM certificates WHERE number = ?", (number,)):
        if pdf == certificate.pdf:
            return True
        raise InputError(
            f"This station has a different certificate numbered {number}. Nothing was changed. "
            "Give each station its own prefix under Laboratory, so that numbers do not clash."
        )
    for (other,) in connection.execute(
        "SELECT number FROM certificates WHERE amends = ?", (amends,)
    ):
        raise InputError(
            f"Certificate {amends} was amended both here ({other}) and at the other station "
            f"({number}). Nothing was changed. Settle which of them stands."
        )
    return False
