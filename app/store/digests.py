"""Notices damage that SQLite's own check does not: inside a certificate, or inside an entry."""

import hashlib
from collections.abc import Callable
from sqlite3 import Connection

from app.store import schema

_ENTRIES = {
    "runs": "a run",
    "attempts": "a step",
    "readings": "a reading",
    "points": "a result",
    "documents": "an entry of the register or the settings",
}


def keep_digests(connection: Connection, number: str, record: bytes, pdf: bytes) -> None:
    connection.execute(
        "INSERT OR IGNORE INTO digests VALUES (?, ?, ?)", (number, sha256(record), sha256(pdf))
    )


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def stored_files(connection: Connection, number: str) -> tuple[bytes, bytes] | None:
    """A certificate's record and PDF, unchecked."""
    row = connection.execute(
        "SELECT CAST(record AS BLOB), CAST(pdf AS BLOB) FROM certificates WHERE number = ?",
        (number,),
    ).fetchone()
    return (bytes(row[0]), bytes(row[1])) if row else None


def kept_digests(connection: Connection, number: str) -> tuple[str, ...] | None:
    """None for a certificate from a database of version 1, until it has once been checked."""
    query = "SELECT record, pdf FROM digests WHERE number = ?"
    row = connection.execute(query, (number,)).fetchone()
    return tuple(row) if row else None


def is_whole(record: bytes, pdf: bytes, digests: tuple[str, ...] | None) -> bool:
    if digests is not None:
        return digests == (sha256(record), sha256(pdf))
    from app.seal import matches_its_seal

    return matches_its_seal(pdf, record)


def damaged_certificates(
    connection: Connection, progress: Callable[[float], object] = float
) -> list[str]:
    """Their numbers. Whole ones that lacked digests are given them."""
    numbers = [number for (number,) in connection.execute("SELECT number FROM certificates")]
    damaged = []
    for done, number in enumerate(numbers):
        if done % 20 == 0:
            progress(done / len(numbers))
        files, digests = stored_files(connection, number), kept_digests(connection, number)
        if files is None or not is_whole(*files, digests):
            damaged.append(number)
        elif digests is None:
            keep_digests(connection, number, *files)
    return damaged


def damage_in(connection: Connection, progress: Callable[[float], object] = float) -> list[str]:
    """Each damaged thing, in words."""
    found = [f"certificate {number}" for number in damaged_certificates(connection, progress)]
    for table, words in _ENTRIES.items():
        query = f"SELECT 1 FROM {table} WHERE NOT json_valid(body) LIMIT 1"
        found += [words for _ in connection.execute(query)]
    return found


def put_back(connection: Connection, number: str, record: bytes, pdf: bytes) -> None:
    """The one change that a certificate may have, inside the caller's transaction."""
    connection.execute("DROP TRIGGER IF EXISTS certificate_fixed")
    connection.execute(
        "UPDATE certificates SET record = ?, pdf = ? WHERE number = ?",
        (record.decode(), pdf, number),
    )
    connection.execute(schema.CERTIFICATE_FIXED)
    keep_digests(connection, number, record, pdf)
