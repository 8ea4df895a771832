"""Finding runs without loading them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from sqlite3 import Row

from app.store.database import Database
from app.store.errors import DamagedStoreError
from app.store.run_rows import folded, run_row
from core.records.control import PastResult, spot
from core.records.run import RunStatus
from core.result import Figure


@dataclass(frozen=True)
class RunSummary:
    """A run's line in a list."""

    id: str
    method: str
    status: RunStatus
    started: datetime
    """In this computer's time zone."""
    simulated: bool
    certificates: tuple[str, ...]
    """Oldest first."""
    standing: str
    """Of the last: "in force", "replaced" or "withdrawn"; "" where there is none."""
    description: str
    maker: str
    model: str
    serial: str
    customer: str
    technician: str
    job_number: str = ""

    @property
    def item(self) -> str:
        """What to call the item; "" where nothing was entered."""
        name = self.description or f"{self.maker} {self.model}".strip()
        return ", ".join(filter(None, (name, self.serial and f"serial {self.serial}")))


_SUMMARY = """
    SELECT id, method, status, started_at, simulated, item, (
        SELECT json_group_array(json_array(issued_at, this.rowid, number, CASE
            WHEN EXISTS (SELECT 1 FROM endings WHERE number = this.number AND replaced_by = '')
                THEN 'withdrawn'
            WHEN EXISTS (SELECT 1 FROM endings WHERE number = this.number)
                OR EXISTS (SELECT 1 FROM certificates WHERE amends = this.number) THEN 'replaced'
            ELSE 'in force'
        END)) FROM certificates AS this WHERE run_id = runs.id
    ) AS numbers FROM runs
"""

# An entry made from a run keeps that run's data even if a step is redone later, so a superseded
# attempt still passes reliance on. Only for the run itself must the attempt be the accepted one.
# CROSS JOIN fixes the order, which SQLite would otherwise make quadratic.
_RELYING = """
    id IN (
        WITH RECURSIVE resting (run_id, status) AS (
            SELECT run_id, status FROM reliance JOIN attempts ON attempts.id = attempt_id
            WHERE kind = 'equipment' AND target = ?
            UNION
            SELECT attempts.run_id, attempts.status FROM resting
            CROSS JOIN reliance ON kind = 'run' AND target = resting.run_id
            JOIN attempts ON attempts.id = attempt_id
        ) SELECT run_id FROM resting WHERE status = 'accepted'
    )
"""


# A run whose last certificate was withdrawn, or replaced from another run, is known to be wrong.
_STANDS = """
    (status != 'issued' OR EXISTS (
        SELECT 1 FROM certificates AS this WHERE run_id = runs.id
        AND NOT EXISTS (SELECT 1 FROM endings WHERE number = this.number)
        AND NOT EXISTS (SELECT 1 FROM certificates WHERE amends = this.number)
    ))
"""


class Catalogue:
    def __init__(self, database: Database) -> None:
        self._database = database

    def search(
        self,
        text: str = "",
        method: str = "",
        status: RunStatus | None = None,
        limit: int | None = 200,
        *,
        since: datetime | None = None,
        simulated: bool | None = None,
        relying_on: str = "",
    ) -> list[RunSummary]:
        """Newest first. Each word must occur in the item's details or a certificate's number."""
        tests: list[tuple[str, object]] = [("instr(words, ?)", w) for w in folded(text).split()]
        optional = {
            "method = ?": method or None,
            "status = ?": status,
            "started_at >= ?": since.timestamp() if since else None,
            "simulated = ?": simulated,
            _RELYING: relying_on or None,
        }
        tests += [(test, value) for test, value in optional.items() if value is not None]
        where = " AND ".join(test for test, _ in tests) or "1"
        return self._summaries(
            f"WHERE {where} ORDER BY started_at DESC LIMIT ?",
            [*(value for _, value in tests), -1 if limit is None else limit],
        )

    def summary(self, run_id: str) -> RunSummary | None:
        return next(iter(self._summaries("WHERE id = ?", [run_id])), None)

    def relying_on(self, equipment_id: str) -> list[RunSummary]:
        """Runs that used an entry: directly, in a reused step, or through a chain of any length."""
        return self.search(limit=None, relying_on=equipment_id)

    def earlier_of_item(self, run_id: str) -> list[RunSummary]:
        """The finished runs of the same item and method that began before it, newest first."""
        return self._summaries(
            "WHERE id IN (SELECT other.id FROM runs AS other JOIN runs AS own USING (item_key, "
            "method, simulated) WHERE own.id = ? AND other.started_at < own.started_at) "
            "AND status IN ('complete', 'issued') ORDER BY started_at DESC LIMIT 20",
            [run_id],
        )

    def previous_of_item(self, run_id: str) -> list[str]:
        """The runs, newest first, that last measured the same thing at any of this one's points."""
        with self._database.reading() as connection:
            row = run_row(connection, run_id)
        if not row["item_key"]:
            return []
        earlier = self._results(
            f"item_key = ? AND method = ? AND simulated = ? AND started_at < ? AND {_STANDS}",
            [row[name] for name in ("item_key", "method", "simulated", "started_at")],
        )
        wanted = {(past.quantity, past.spot) for past in self.results(run_id)}
        last = {(past.quantity, past.spot): past.run_id for past in earlier}
        chosen = {last[place] for place in wanted & last.keys()}
        return list(dict.fromkeys(past.run_id for past in earlier[::-1] if past.run_id in chosen))

    def series(self, method: str, simulated: bool, item_key: str, result: str) -> list[PastResult]:
        """One result of an item's runs that stand, oldest first."""
        with self._database.reading() as connection:
            rows = connection.execute(
                "SELECT id, started_at, label, frequency_hz, json_extract(points.body, ?) "
                "FROM runs JOIN points ON run_id = id WHERE item_key = ? AND method = ? "
                f"AND simulated = ? AND {_STANDS} ORDER BY started_at, runs.rowid, position",
                (f"$.result.results.{result}", item_key, method, simulated),
            ).fetchall()
        found = {}
        for run_id, started_at, label, hertz, body in (row for row in rows if row[-1]):
            figure = Figure.model_validate_json(body)
            # A recalculated copy has its original's time, and takes its place.
            found[started_at, spot(hertz, label)] = PastResult(
                *(run_id, _local(started_at), simulated, label, hertz, figure.label),
                *(figure.value, figure.stated_uncertainty, figure.unit),
            )
        return list(found.values())

    def worksheet_methods(self) -> dict[str, str]:
        """By the id of each run with results, the `method` that its worksheets name."""
        with self._database.reading() as connection:
            query = "SELECT run_id, json_extract(body, '$.result.method') FROM points"
            return dict(connection.execute(f"{query} WHERE position = 0").fetchall())

    def results(self, run_id: str) -> list[PastResult]:
        return self._results("runs.id = ?", [run_id])

    def history(self, run_id: str) -> list[PastResult]:
        """The results, oldest first, of this run's item: the same model and serial number.

        Simulated and measured runs are never in one history.
        """
        with self._database.reading() as connection:
            row = run_row(connection, run_id)
        if not row["item_key"]:
            return self.results(run_id)
        return self._results("item_key = ? AND simulated = ?", [row["item_key"], row["simulated"]])

    def _summaries(self, clauses: str, values: Sequence[object]) -> list[RunSummary]:
        with self._database.reading() as connection:
            rows = connection.execute(_SUMMARY + clauses, values).fetchall()
        try:
            return [_summary(row) for row in rows]
        except (TypeError, ValueError) as error:
            raise DamagedStoreError(self._database.path, "a run's line cannot be read") from error

    def _results(self, where: str, values: Sequence[object]) -> list[PastResult]:
        with self._database.reading() as connection:
            rows = connection.execute(
                "SELECT id, started_at, simulated, label, frequency_hz, quantity, value, "
                f"uncertainty, unit, bound FROM runs JOIN points ON run_id = id WHERE {where} "
                "ORDER BY started_at, position",
                values,
            ).fetchall()
        return [PastResult(row[0], _local(row[1]), bool(row[2]), *row[3:]) for row in rows]


def _summary(row: Row) -> RunSummary:
    issued = sorted(json.loads(row["numbers"]))
    return RunSummary(
        id=row["id"],
        method=row["method"],
        status=RunStatus(row["status"]),
        started=_local(row["started_at"]),
        simulated=bool(row["simulated"]),
        certificates=tuple(number for *_, number, _ in issued),
        standing=issued[-1][-1] if issued else "",
        **json.loads(row["item"]),
    )


def _local(timestamp: float) -> datetime:
    return datetime.fromtimestamp(timestamp, UTC).astimezone()
