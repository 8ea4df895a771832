"""Keeps a second window from driving the same bench."""

import sqlite3
from pathlib import Path
from typing import Self

from app.store.errors import StoreError, explained


class SingleCopyLock:
    """Held from construction until `release`, or until the process ends in any way.

    It is SQLite's exclusive lock on an empty file: the operating system's own lock on every
    platform, so that nothing stale outlives a crash. The database itself stays open to commands.
    """

    def __init__(self, folder: Path) -> None:
        path = folder / "window.lock"
        with explained(path):
            folder.mkdir(parents=True, exist_ok=True)
            self._connection = sqlite3.connect(
                path, timeout=0, isolation_level=None, check_same_thread=False
            )
            try:
                self._connection.execute("PRAGMA journal_mode = OFF")
                self._connection.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error as error:
                self._connection.close()
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    raise StoreError(
                        f"Wavebench is already open with the records in {folder}. Use that "
                        "window, or close it first: two copies must not drive one bench."
                    ) from error
                if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
                    raise StoreError(f"{path} is damaged. It holds no data: delete it.") from error
                raise

    def release(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()
