"""The connections to the database file, and its version."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from app.store import schema
from app.store.errors import DamagedStoreError, StoreError, explained, held_elsewhere

FILE_NAME = "wavebench.sqlite3"


class Database:
    """Transactions for any thread. A write is on the disk when its block ends.

    Reading has a connection of its own, so that the window never waits for the runner's commits.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._write_lock = threading.Lock()
        self._read_lock = threading.Lock()
        self._closed = False
        with explained(path), ExitStack() as on_failure:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._writer = on_failure.enter_context(closing(connect(path)))
            # Before anything is written: a newer or foreign file must be left untouched.
            version_of(self._writer, path)
            self._writer.execute("PRAGMA journal_mode = WAL")
            self._writer.execute("PRAGMA synchronous = FULL")
            self._writer.execute("PRAGMA fullfsync = ON")
            self._writer.execute("PRAGMA foreign_keys = ON")
            # Without this, INSERT OR REPLACE would slip past the triggers that forbid deleting.
            self._writer.execute("PRAGMA recursive_triggers = ON")
            self._migrate()
            self._reader = on_failure.enter_context(closing(connect(path)))
            self._reader.execute("PRAGMA query_only = ON")
            on_failure.pop_all()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._read_lock, self._transaction(self._reader, "BEGIN"):
            yield self._reader

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        with self._write_lock, self._transaction(self._writer, "BEGIN IMMEDIATE"):
            yield self._writer

    def overwrite_with(self, source: sqlite3.Connection) -> None:
        """Take on the whole content of another database, in one transaction."""

        def give_up_if_held(status: int, *_: int) -> None:
            # Left to itself, the copy would wait for ever.
            if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                raise held_elsewhere(self.path)

        with self._write_lock, explained(self.path):
            source.backup(self._writer, progress=give_up_if_held)

    def close(self) -> None:
        with self._write_lock, self._read_lock:
            self._closed = True
            self._reader.close()
            self._writer.close()

    @contextmanager
    def _transaction(self, connection: sqlite3.Connection, begin: str) -> Iterator[None]:
        if self._closed:
            raise StoreError("The records have been closed. Start Wavebench again.")
        with explained(self.path):
            connection.execute(begin)
            try:
                yield
                connection.commit()
            finally:
                connection.rollback()

    def _migrate(self) -> None:
        version = version_of(self._writer, self.path)
        if version == len(schema.MIGRATIONS):
            return
        if version:
            # The release that wrote the file cannot open it afterwards, so it keeps a copy.
            with closing(connect(self.path.with_suffix(f".version-{version}.sqlite3"))) as copy:
                self._writer.backup(copy)
        with self.writing() as connection:
            upgrade(connection, self.path)


def connect(path: Path, *, read_only: bool = False) -> sqlite3.Connection:
    """A connection that begins no transaction by itself."""
    connection = sqlite3.connect(
        f"{_uri(path)}?mode=ro" if read_only else path,
        uri=read_only,
        timeout=10,
        isolation_level=None,
        check_same_thread=False,
    )
    # A full temporary folder must not stop a search.
    connection.execute("PRAGMA temp_store = MEMORY")
    connection.row_factory = sqlite3.Row
    return connection


def _uri(path: Path) -> str:
    """SQLite's URIs have no host, so a Windows share is written as part of the path."""
    uri = path.absolute().as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def version_of(connection: sqlite3.Connection, path: Path) -> int:
    """The schema's version, 0 for an empty file. Refuses a file that this release cannot use."""
    version, application, tables = connection.execute(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if application != schema.APPLICATION_ID and (tables or version):
        raise DamagedStoreError(path, "it holds another program's data")
    if version > len(schema.MIGRATIONS):
        raise StoreError(
            f"{path} was written by a newer Wavebench (format {version}; this release reads up to "
            f"{len(schema.MIGRATIONS)}). It has been left as it is. Install the newer release."
        )
    return int(version)


def upgrade(connection: sqlite3.Connection, path: Path) -> None:
    """Apply the missing migrations, inside the caller's transaction."""
    for statements in schema.MIGRATIONS[version_of(connection, path) :]:
        for statement in statements:
            connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")
