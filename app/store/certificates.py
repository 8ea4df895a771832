"""Issued certificates, which never change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from sqlite3 import Connection
from typing import Any

from app.store.database import Database
from app.store.errors import StoreError
from app.store.laboratory import LaboratoryDetails
from app.store.numbering import Number, mark_used, next_number
from app.store.run_rows import index_run, run_row
from core.records.run import RunStatus


@dataclass(frozen=True)
class IssuedCertificate:
    number: str
    run_id: str
    issued: datetime
    amends: str = ""
    amended_by: str = ""


class Certificates:
    def __init__(self, database: Database, laboratory: LaboratoryDetails) -> None:
        self._database = database
        self._laboratory = laboratory

    def issue(
        self,
        run_id: str,
        build: Callable[[str], tuple[str, bytes]],
        amends: str = "",
        *,
        issued: datetime | None = None,
        item: Mapping[str, str] | None = None,
    ) -> IssuedCertificate:
        """Store what `build` makes for the next number: the record's JSON text and the PDF.

        If anything fails, the number is not used up. `build` runs outside any transaction, so it
        may be slow; it is called again if another program takes the number meanwhile. `item`
        holds details of the item that the certificate corrects, for Records to list it under.
        """
        issued = issued or datetime.now().astimezone()
        laboratory = self._laboratory.load()

        def allocate(connection: Connection) -> tuple[Number, str]:
            row = run_row(connection, run_id)
            _check_issuable(connection, run_id, RunStatus(row["status"]), amends)
            if (
                amends
                and run_row(connection, _run_of(connection, amends))["simulated"]
                != (row["simulated"])
            ):
                raise StoreError(
                    "A simulated run and a measured one cannot amend each other's certificates. "
                    "Issue a new certificate."
                )
            number = next_number(connection, laboratory, issued.year, simulated=row["simulated"])
            return number, row["finished"]

        while True:
            with self._database.reading() as connection:
                number, finished = allocate(connection)
            record, pdf = build(str(number))
            with self._database.writing() as connection:
                still_next, still_finished = allocate(connection)
                if still_finished != finished:
                    raise StoreError(
                        "The run changed while its certificate was being made. Issue it again."
                    )
                if still_next == number:
                    certificate = IssuedCertificate(str(number), run_id, issued, amends)
                    insert_certificate(connection, certificate, record, pdf)
                    index_run(connection, run_id, item or {})
                    mark_used(connection, number)
                    return certificate

    def next_number(self) -> str:
        """What the next certificate of a measured run would be numbered today."""
        laboratory, year = self._laboratory.load(), datetime.now().astimezone().year
        with self._database.reading() as connection:
            return str(next_number(connection, laboratory, year, simulated=False))

    def get(self, number: str) -> IssuedCertificate | None:
        return next(iter(self._select("WHERE number = ?", number)), None)

    def for_run(self, run_id: str) -> list[IssuedCertificate]:
        """Oldest first."""
        return self._select("WHERE run_id = ? ORDER BY rowid", run_id)

    def recent(self, count: int) -> list[IssuedCertificate]:
        """Newest first."""
        return self._select("ORDER BY issued_at DESC, rowid DESC LIMIT ?", count)

    def calculated_before(self, revision: int) -> list[str]:
        """The numbers, newest first, of those in force whose results are of an earlier revision."""
        found = self._select(
            "WHERE (SELECT coalesce(json_extract(body, '$.result.revision'), 1) FROM points "
            "WHERE run_id = this.run_id AND position = 0) < ? ORDER BY issued_at DESC, rowid DESC",
            revision,
        )
        return [each.number for each in found if not each.amended_by]

    def pdf(self, number: str) -> bytes:
        with self._database.reading() as connection:
            return bytes(_column(connection, "pdf", number))

    def record(self, number: str) -> str:
        with self._database.reading() as connection:
            return str(_column(connection, "record", number))

    def _select(self, clauses: str, value: object) -> list[IssuedCertificate]:
        with self._database.reading() as connection:
            rows = connection.execute(
                "SELECT number, run_id, issued, amends, (SELECT later.number FROM certificates AS "
                f"later WHERE later.amends = this.number) FROM certificates AS this {clauses}",
                (value,),
            ).fetchall()
        return [
            IssuedCertificate(number, run, datetime.fromisoformat(time), amends or "", later or "")
            for number, run, time, amends, later in rows
        ]


def insert_certificate(
    connection: Connection, certificate: IssuedCertificate, record: str, pdf: bytes
) -> None:
    """Store a certificate and seal its run, inside the caller's transaction."""
    times = (certificate.issued.isoformat(), certificate.issued.timestamp())
    connection.execute(
        "INSERT INTO certificates VALUES (?, ?, ?, ?, ?, ?, ?)",
        (certificate.number, certificate.run_id, *times, certificate.amends or None, record, pdf),
    )
    connection.execute(
        "UPDATE runs SET status = 'issued' WHERE id = ? AND status != 'issued'",
        (certificate.run_id,),
    )


def _check_issuable(connection: Connection, run_id: str, status: RunStatus, amends: str) -> None:
    if status not in (RunStatus.COMPLETE, RunStatus.ISSUED):
        raise StoreError(f"This run is {status}, so it has no results to certify. Finish it first.")
    if status is RunStatus.ISSUED and not (amends and _run_of(connection, amends) == run_id):
        raise StoreError("This run has a certificate already. To change it, amend it.")
    later = connection.execute("SELECT number FROM certificates WHERE amends = ?", (amends,))
    for (number,) in later:
        raise StoreError(f"Certificate {amends} has been amended by {number}. Amend that one.")


def _run_of(connection: Connection, number: str) -> str:
    return str(_column(connection, "run_id", number))


def _column(connection: Connection, column: str, number: str) -> Any:
    query = f"SELECT {column} FROM certificates WHERE number = ?"
    row = connection.execute(query, (number,)).fetchone()
    if row is None:
        raise StoreError(f"This station has no certificate {number}. Import its record first.")
    return row[0]
