"""What the technician is told when the records cannot be read or written."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError

from core.errors import WavebenchError

_HELD_ON_WINDOWS = (32, 33)
"""A sharing violation and a lock violation, both of which Python calls a PermissionError."""


class StoreError(WavebenchError):
    """The records could not be read or changed. What was stored before is as it was."""


class DamagedStoreError(StoreError):
    """The database is unreadable: the remedy is `app.store.backup.restore_damaged`."""

    def __init__(self, path: Path, detail: str) -> None:
        super().__init__(
            f"{path} is damaged, or is not a Wavebench database ({detail}). It has been left as "
            "it is. Restore the latest backup: the window offers that."
        )


class DamagedCertificateError(StoreError):
    def __init__(self, number: str) -> None:
        super().__init__(
            f"The stored copy of certificate {number} is damaged, so it cannot be given out. "
            'In Records, choose Backup, then "Mend certificates from a backup".'
        )


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn the failures of SQLite and of the disk under `path` into a cause and a remedy."""
    try:
        yield
    except sqlite3.Error as error:
        raise _from_sqlite(error, path) from error
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise _full(path) from error
        if getattr(error, "winerror", None) in _HELD_ON_WINDOWS:
            raise held_elsewhere(path) from error
        raise _unwritable(path, error.strerror or str(error)) from error
    except ValidationError as error:
        raise DamagedStoreError(path, f"an entry is not a valid {error.title}") from error


def _from_sqlite(error: sqlite3.Error, path: Path) -> StoreError:
    # The low byte of an extended result code is the primary one.
    match getattr(error, "sqlite_errorcode", 0) & 0xFF:
        case sqlite3.SQLITE_FULL:
            return _full(path)
        case sqlite3.SQLITE_IOERR:
            return StoreError(
                f"The disk that holds {path} failed to read or write: it may be full, over its "
                "quota or disconnected. Earlier records are safe. Put that right, and try again."
            )
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            return _unwritable(path, str(error))
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB:
            return DamagedStoreError(path, str(error))
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return held_elsewhere(path)
    # Among these are the schema's triggers, whose messages are written for the technician.
    return StoreError(f"The records were not changed. {error}")


def held_elsewhere(path: Path) -> StoreError:
    return StoreError(f"Another program is holding {path}. Close it, and try again.")


def _full(path: Path) -> StoreError:
    return StoreError(
        f"The disk that holds {path} is full, so the last change was not saved. Earlier records "
        "are safe. Free some space, and try again."
    )


def _unwritable(path: Path, detail: str) -> StoreError:
    return StoreError(
        f"Wavebench cannot write in {path.parent} ({detail}). Give this user permission to write "
        "there, or set WAVEBENCH_HOME to another folder."
    )
