"""How a run is spread over the tables. Each function works inside the caller's transaction."""

import json
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from sqlite3 import Connection, Row

from app.store.errors import StoreError
from core.procedure.item import ITEM
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.equipment import Equipment
from core.records.run import Point, Run, RunStatus
from core.uncertainty.claims import claims

_ITEM_FIELDS = ("description", "maker", "model", "serial", "customer", "technician", "job_number")
_ATTEMPT_COLUMNS = {"readings", "status", "superseded_by", "superseded_at"}


def folded(text: str) -> str:
    """Text as searches compare it: without case, accents or runs of spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def run_row(connection: Connection, run_id: str) -> Row:
    row: Row | None = connection.execute("SELECT * FROM runs WHERE id = ?", (run_id,)).fetchone()
    if row is None:
        raise StoreError(f"This station has no run {run_id}. Import its record first.")
    return row


def insert_run(connection: Connection, run: Run) -> None:
    """Store a whole run. An issued one goes in as complete, until its certificate follows."""
    connection.execute(
        "INSERT INTO runs (id, status, finished, body, started_at, method, simulated) "
        "VALUES (?, ?, ?, ?, ?, ?, ?)",
        (
            run.id,
            RunStatus.COMPLETE if run.status is RunStatus.ISSUED else run.status,
            iso(run.finished),
            run.model_dump_json(exclude={"status", "finished", "attempts", "points"}),
            run.started.timestamp(),
            run.method,
            run.simulated,
        ),
    )
    told = run.points[0].worksheet.get("item", {}) if run.points and not run.attempts else {}
    index_run(connection, run.id, {key: str(text) for key, text in told.items()})
    for attempt in run.attempts:
        insert_attempt(connection, run.id, attempt)
    insert_points(connection, run.id, run.points)


def insert_attempt(connection: Connection, run_id: str, attempt: Attempt) -> int:
    cursor = connection.execute(
        "INSERT INTO attempts (run_id, step, status, superseded_by, superseded_at, body) "
        "VALUES (?, ?, ?, ?, ?, ?)",
        (run_id, attempt.step, *_attempt_values(attempt)),
    )
    attempt_id = cursor.lastrowid or 0
    insert_readings(connection, attempt_id, attempt.readings)
    _index_attempt(connection, run_id, attempt_id, attempt)
    return attempt_id


def update_attempt(connection: Connection, run_id: str, attempt_id: int, attempt: Attempt) -> None:
    connection.execute(
        "UPDATE attempts SET status = ?, superseded_by = ?, superseded_at = ?, body = ? "
        "WHERE id = ?",
        (*_attempt_values(attempt), attempt_id),
    )
    _index_attempt(connection, run_id, attempt_id, attempt)


def insert_readings(connection: Connection, attempt_id: int, readings: Iterable[Reading]) -> None:
    connection.executemany(
        "INSERT INTO readings (attempt_id, body) VALUES (?, ?)",
        [(attempt_id, reading.model_dump_json()) for reading in readings],
    )


def insert_points(connection: Connection, run_id: str, points: Iterable[Point]) -> None:
    for position, point in enumerate(points):
        figure = point.result.headline
        listed = (figure.label, figure.value, figure.stated_uncertainty, figure.unit)
        claim = next(iter(claims(point.result).values()))
        where = (run_id, position, point.label, point.result.frequency_hz)
        connection.execute(
            "INSERT INTO points VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (*where, *listed, point.model_dump_json(), str(claim) if claim.side else ""),
        )


def replace_points(connection: Connection, run: Run, points: Iterable[Point]) -> None:
    """Other results from the same readings, which leaves the run's dates alone."""
    if _time(run_row(connection, run.id)["finished"]) != run.finished:
        raise StoreError("The run changed while it was being calculated. Open it again.")
    connection.execute("DELETE FROM points WHERE run_id = ?", (run.id,))
    insert_points(connection, run.id, points)


def mark_if_simulated(connection: Connection, run_id: str, attempt: Attempt) -> None:
    alone = Run.model_construct(
        id=run_id, method="", bench="", software="", started=attempt.started, attempts=(attempt,)
    )
    if alone.simulated:
        connection.execute(
            "UPDATE runs SET simulated = 1 WHERE id = ? AND NOT simulated", (run_id,)
        )


def index_run(connection: Connection, run_id: str, answers: Mapping[str, str]) -> None:
    """List a run under these details of its item, and under its certificates' numbers."""
    known = json.loads(run_row(connection, run_id)["item"])
    item = {field: answers.get(field, known.get(field, "")).strip() for field in _ITEM_FIELDS}
    numbers = connection.execute("SELECT number FROM certificates WHERE run_id = ?", (run_id,))
    words = " ".join([*item.values(), *(number for (number,) in numbers)])
    key = f"{folded(item['model'])}\n{folded(item['serial'])}" if item["serial"] else ""
    connection.execute(
        "UPDATE runs SET item = ?, item_key = ?, words = ? WHERE id = ?",
        (json.dumps(item), key, folded(words), run_id),
    )


def read_run(connection: Connection, run_id: str) -> Run:
    row = run_row(connection, run_id)
    readings = defaultdict(list)
    for attempt_id, body in connection.execute(
        "SELECT attempt_id, readings.body FROM readings JOIN attempts ON attempts.id = attempt_id "
        "WHERE run_id = ? ORDER BY readings.id",
        (run_id,),
    ):
        readings[attempt_id].append(Reading.model_validate_json(body))
    attempts = tuple(
        Attempt.model_validate_json(attempt["body"]).model_copy(
            update={
                "readings": tuple(readings[attempt["id"]]),
                "status": AttemptStatus(attempt["status"]),
                "superseded_by": attempt["superseded_by"],
                "superseded_at": _time(attempt["superseded_at"]),
            }
        )
        for attempt in connection.execute(
            "SELECT * FROM attempts WHERE run_id = ? ORDER BY id", (run_id,)
        ).fetchall()
    )
    bodies = connection.execute(
        "SELECT body FROM points WHERE run_id = ? ORDER BY position", (run_id,)
    ).fetchall()
    return Run.model_validate_json(row["body"]).model_copy(
        update={
            "status": RunStatus(row["status"]),
            "finished": _time(row["finished"]),
            "attempts": attempts,
            "points": tuple(Point.model_validate_json(body) for (body,) in bodies),
        }
    )


def _attempt_values(attempt: Attempt) -> tuple[str, str, str | None, str]:
    body = attempt.model_dump_json(exclude=_ATTEMPT_COLUMNS)
    return attempt.status, attempt.superseded_by, iso(attempt.superseded_at), body


def _index_attempt(connection: Connection, run_id: str, attempt_id: int, attempt: Attempt) -> None:
    mark_if_simulated(connection, run_id, attempt)
    if attempt.status in (AttemptStatus.ACCEPTED, AttemptStatus.SUPERSEDED):
        for entry in _equipment_in(attempt):
            runs = (("run", link.run_id) for link in entry.chain if link.run_id)
            connection.executemany(
                "INSERT OR IGNORE INTO reliance VALUES (?, ?, ?)",
                [(kind, target, attempt_id) for kind, target in (("equipment", entry.id), *runs)],
            )
            connection.execute(
                "INSERT OR IGNORE INTO documents VALUES ('used', ?, ?)",
                (entry.id, entry.model_dump_json(include={"id", "kind", "name", "serial"})),
            )
    if attempt.step == ITEM and attempt.status is AttemptStatus.ACCEPTED:
        index_run(connection, run_id, attempt.answers)


def _equipment_in(attempt: Attempt) -> Iterator[Equipment]:
    yield from attempt.equipment.values()
    for reused in attempt.earlier.values():
        for earlier in reused.values():
            yield from _equipment_in(earlier)


def iso(time: datetime | None) -> str | None:
    return time.isoformat() if time else None


def _time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
