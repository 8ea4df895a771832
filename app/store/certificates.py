"""Issued certificates, which never change."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from sqlite3 import Connection

from app.store import digests
from app.store.database import Database
from app.store.errors import DamagedCertificateError, StoreError
from app.store.laboratory import LaboratoryDetails
from app.store.numbering import Number, mark_used, next_number
from app.store.run_rows import index_run, run_row
from app.store.station import Station
from core.records.run import RunStatus


@dataclass(frozen=True)
class Withdrawal:
    time: datetime
    authoriser: str
    reason: str


@dataclass(frozen=True)
class IssuedCertificate:
    number: str
    run_id: str
    issued: datetime
    amends: str = ""
    amended_by: str = ""
    withdrawal: Withdrawal | None = None

    @property
    def in_force(self) -> bool:
        return not self.amended_by and self.withdrawal is None

    @property
    def standing(self) -> str:
        words = ["withdrawn"] * (self.withdrawal is not None)
        words += [f"replaced by {self.amended_by}"] * bool(self.amended_by)
        return ", and ".join(words) or "in force"


_SELECT = """
    SELECT this.number, run_id, issued, amends, coalesce(
        (SELECT number FROM certificates WHERE amends = this.number),
        (SELECT max(replaced_by) FROM endings WHERE number = this.number)
    ), time, authoriser, reason
    FROM certificates AS this LEFT JOIN endings ON endings.number = this.number AND replaced_by = ''
"""


class Certificates:
    def __init__(self, database: Database, laboratory: LaboratoryDetails, station: Station) -> None:
        self._database = database
        self._laboratory = laboratory
        self._station = station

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
        self._station.recall()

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
                    break
        self._station.keep()
        return certificate

    def withdraw(self, number: str, withdrawal: Withdrawal) -> None:
        """For good. The certificate itself is kept as it is."""
        with self._database.writing() as connection:
            _run_of(connection, number)
            (certificate,) = select(connection, "WHERE this.number = ?", number)
            if not certificate.in_force:
                raise StoreError(f"Certificate {number} is {certificate.standing} already.")
            insert_endings(connection, replace(certificate, withdrawal=withdrawal))

    def next_number(self) -> str:
        """What the next certificate of a measured run would be numbered today."""
        laboratory, year = self._laboratory.load(), datetime.now().astimezone().year
        with self._database.reading() as connection:
            return str(next_number(connection, laboratory, year, simulated=False))

    def get(self, number: str) -> IssuedCertificate | None:
        return next(iter(self._select("WHERE this.number = ?", number)), None)

    def for_run(self, run_id: str) -> list[IssuedCertificate]:
        """Oldest first."""
        return self._select("WHERE run_id = ? ORDER BY this.rowid", run_id)

    def recent(self, count: int) -> list[IssuedCertificate]:
        """Newest first."""
        return self._select("ORDER BY issued_at DESC, this.rowid DESC LIMIT ?", count)

    def calculated_before(self, revision: int) -> list[str]:
        """The numbers, newest first, of those in force whose results are of an earlier revision."""
        found = self._select(
            "WHERE (SELECT coalesce(json_extract(body, '$.result.revision'), 1) FROM points "
            "WHERE run_id = this.run_id AND position = 0) < ? ORDER BY issued_at DESC",
            revision,
        )
        return [each.number for each in found if each.in_force]

    def replaceable_by(self, run_id: str) -> list[IssuedCertificate]:
        """Those of other runs of the same item and method that nothing replaces, newest first."""
        found = self._select(
            "WHERE run_id IN (SELECT other.id FROM runs AS other JOIN runs AS own USING (item_key, "
            "method, simulated) WHERE own.id = ? AND other.id != own.id) "
            "ORDER BY issued_at DESC LIMIT 50",
            run_id,
        )
        return [each for each in found if not each.amended_by]

    def pdf(self, number: str) -> bytes:
        return self._checked(number)[1]

    def record(self, number: str) -> str:
        return self._checked(number)[0].decode()

    def _checked(self, number: str) -> tuple[bytes, bytes]:
        with self._database.reading() as connection:
            files = digests.stored_files(connection, number)
            kept = digests.kept_digests(connection, number)
        if files is None:
            raise _absent(number)
        if not digests.is_whole(*files, kept):
            raise DamagedCertificateError(number)
        if kept is None:
            with suppress(StoreError), self._database.writing() as connection:
                digests.keep_digests(connection, number, *files)
        return files

    def _select(self, clauses: str, value: object) -> list[IssuedCertificate]:
        with self._database.reading() as connection:
            return select(connection, clauses, value)


def select(connection: Connection, clauses: str, value: object) -> list[IssuedCertificate]:
    return [
        IssuedCertificate(
            *(number, run_id, datetime.fromisoformat(issued), amends or "", later or ""),
            withdrawal=Withdrawal(datetime.fromisoformat(time), by, reason) if time else None,
        )
        for number, run_id, issued, amends, later, time, by, reason in connection.execute(
            _SELECT + clauses, (value,)
        ).fetchall()
    ]


def insert_endings(connection: Connection, certificate: IssuedCertificate) -> None:
    """Note that it is withdrawn or replaced, unless that is known here."""
    insert, number = "INSERT OR IGNORE INTO endings VALUES (?, ?, ?, ?, ?)", certificate.number
    if (ended := certificate.withdrawal) is not None:
        connection.execute(
            insert, (number, "", ended.time.isoformat(), ended.authoriser, ended.reason)
        )
    known = connection.execute("SELECT 1 FROM certificates WHERE amends = ?", (number,)).fetchone()
    if certificate.amended_by and not known:
        connection.execute(insert, (number, certificate.amended_by, "", "", ""))


def insert_certificate(
    connection: Connection, certificate: IssuedCertificate, record: str, pdf: bytes
) -> None:
    """Store a certificate and seal its run, inside the caller's transaction."""
    times = (certificate.issued.isoformat(), certificate.issued.timestamp())
    connection.execute(
        "INSERT INTO certificates VALUES (?, ?, ?, ?, ?, ?, ?)",
        (certificate.number, certificate.run_id, *times, certificate.amends or None, record, pdf),
    )
    digests.keep_digests(connection, certificate.number, record.encode(), pdf)
    connection.execute(
        "UPDATE runs SET status = 'issued' WHERE id = ? AND status != 'issued'",
        (certificate.run_id,),
    )


def _check_issuable(connection: Connection, run_id: str, status: RunStatus, amends: str) -> None:
    if status not in (RunStatus.COMPLETE, RunStatus.ISSUED):
        raise StoreError(f"This run is {status}, so it has no results to certify. Finish it first.")
    if status is RunStatus.ISSUED and not (amends and _run_of(connection, amends) == run_id):
        raise StoreError("This run has a certificate already. To change it, amend it.")
    for old in select(connection, "WHERE this.number = ?", amends):
        if old.amended_by:
            raise StoreError(
                f"Certificate {amends} has been amended by {old.amended_by}. Amend that one."
            )


def _run_of(connection: Connection, number: str) -> str:
    query = "SELECT run_id FROM certificates WHERE number = ?"
    row = connection.execute(query, (number,)).fetchone()
    if row is None:
        raise _absent(number)
    return str(row[0])


def _absent(number: str) -> StoreError:
    return StoreError(f"This station has no certificate {number}. Import its record first.")
