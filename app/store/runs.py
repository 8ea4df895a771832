"""Runs, written step by step as they happen. Each call is one durable transaction."""

from collections.abc import Collection, Iterable
from datetime import datetime
from sqlite3 import Connection, Row

from app.store import run_rows
from app.store.catalogue import Catalogue
from app.store.errors import StoreError
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.run import Point, Run, RunStatus


class Runs(Catalogue):
    def create(self, run: Run) -> None:
        """Store a new run, with any attempts and points that it has already."""
        if run.status is RunStatus.ISSUED:
            raise ValueError("Only issuing a certificate makes a run issued.")
        with self._database.writing() as connection:
            run_rows.insert_run(connection, run)

    def load(self, run_id: str) -> Run:
        with self._database.reading() as connection:
            return run_rows.read_run(connection, run_id)

    def begin_attempt(self, run_id: str, attempt: Attempt) -> int:
        """Store an open attempt, and return the id under which its readings go."""
        with self._database.writing() as connection:
            _require_unissued(connection, run_id)
            return run_rows.insert_attempt(connection, run_id, attempt)

    def add_readings(self, attempt_id: int, readings: Iterable[Reading]) -> None:
        taken = tuple(readings)
        if not taken:
            return
        with self._database.writing() as connection:
            row = _unsettled_attempt(connection, attempt_id)
            run_rows.insert_readings(connection, attempt_id, taken)
            holder = Attempt(step=row["step"], title="", started=taken[0].time, readings=taken)
            run_rows.mark_if_simulated(connection, row["run_id"], holder)

    def end_attempt(
        self, attempt_id: int, attempt: Attempt, *, supersede: Collection[str] = (), by: str = ""
    ) -> None:
        """Store all but the readings. A failed attempt may be ended again, with a waiver.

        Accepting it supersedes the step's earlier attempt; `supersede` names further steps.
        """
        with self._database.writing() as connection:
            row = _unsettled_attempt(connection, attempt_id)
            accepted = attempt.status is AttemptStatus.ACCEPTED
            steps = {*supersede, row["step"]} if accepted else supersede
            if steps:
                _supersede(connection, row["run_id"], steps, by)
            run_rows.update_attempt(connection, row["run_id"], attempt_id, attempt)

    def supersede(self, run_id: str, steps: Collection[str], by: str) -> None:
        """Set aside the steps' accepted attempts. A complete run loses its results."""
        with self._database.writing() as connection:
            _supersede(connection, run_id, steps, by)

    def finish(self, run_id: str, points: Iterable[Point]) -> None:
        with self._database.writing() as connection:
            _change_status(connection, run_id, RunStatus.COMPLETE)
            run_rows.insert_points(connection, run_id, points)

    def set_status(self, run_id: str, status: RunStatus) -> None:
        """Make a run unfinished, aborted or failed, none of which has results."""
        if status in (RunStatus.COMPLETE, RunStatus.ISSUED):
            raise ValueError("A run becomes complete by `finish`, and issued by its certificate.")
        with self._database.writing() as connection:
            _change_status(connection, run_id, status)


def _require_unissued(connection: Connection, run_id: str) -> RunStatus:
    status = RunStatus(run_rows.run_row(connection, run_id)["status"])
    if status is RunStatus.ISSUED:
        raise StoreError(
            "A certificate has been issued for this run, so it cannot change. Repeat the run, "
            "or amend the certificate."
        )
    return status


def _unsettled_attempt(connection: Connection, attempt_id: int) -> Row:
    row: Row | None = connection.execute(
        "SELECT run_id, step FROM attempts WHERE id = ? AND status IN ('open', 'failed')",
        (attempt_id,),
    ).fetchone()
    if row is None:
        raise StoreError("This step has ended, so it cannot change. Redo the step.")
    _require_unissued(connection, row["run_id"])
    return row


def _supersede(connection: Connection, run_id: str, steps: Collection[str], by: str) -> None:
    if _require_unissued(connection, run_id) is RunStatus.COMPLETE:
        _change_status(connection, run_id, RunStatus.UNFINISHED)
    connection.executemany(
        "UPDATE attempts SET status = 'superseded', superseded_by = ?, superseded_at = ? "
        "WHERE run_id = ? AND step = ? AND status = 'accepted'",
        [(by, _now(), run_id, step) for step in steps],
    )


def _change_status(connection: Connection, run_id: str, status: RunStatus) -> None:
    _require_unissued(connection, run_id)
    connection.execute("DELETE FROM points WHERE run_id = ?", (run_id,))
    connection.execute(
        "UPDATE runs SET status = ?, finished = ? WHERE id = ?",
        (status, None if status is RunStatus.UNFINISHED else _now(), run_id),
    )


def _now() -> str:
    return datetime.now().astimezone().isoformat()
