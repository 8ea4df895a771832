"""Backups: whole copies of the database, checked when made and again before they are restored."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from app.atomic_file import replacing
from app.store.database import FILE_NAME, connect, upgrade, version_of
from app.store.errors import DamagedStoreError, explained
from app.store.numbering import Number, mark_used
from app.store.store import Store
from core.errors import InputError

_Progress = Callable[[float], object]
_PAGES_A_STEP = 4096


def back_up(store: Store, path: Path, progress: _Progress = float) -> None:
    """Copy the records as they stand at one moment. A run may go on meanwhile."""
    live = store.database.path
    if path.resolve().parent == live.resolve().parent and path.name.startswith(FILE_NAME):
        raise InputError(f"{path} is the station's own database. Choose another name.")
    with replacing(path) as scratch:
        with explained(path), closing(connect(live)) as source, closing(connect(scratch)) as copy:
            _copy(source, copy, progress)
            sound = _is_sound(copy)
        if not sound:
            raise DamagedStoreError(live, "a copy of it failed its check, so no backup was made")


def restore(store: Store, backup: Path, progress: _Progress = float) -> Path:
    """Put a backup in the place of the open records, and return where those were kept.

    The station's settings stay, and no certificate number that it has used is used again.
    No run may be in progress.
    """
    live = store.database.path
    kept = _unused_name(store.folder, "before-restore")
    with _checked_copy(backup, store.folder, progress) as (incoming, _), explained(live):
        with replacing(kept) as scratch, closing(connect(live)) as source:
            with closing(connect(scratch)) as copy:
                _copy(source, copy, progress)
            _carry_over(source, incoming)
        store.database.overwrite_with(incoming)
    return kept


def restore_damaged(folder: Path, backup: Path | None) -> Path:
    """Set aside a database that will not open, and return its new name.

    Without a backup, the station starts with no records.
    """
    live = folder / FILE_NAME
    if backup is None:
        return _set_aside(live)
    with _checked_copy(backup, folder, float) as (incoming, scratch), explained(live):
        with suppress(sqlite3.DatabaseError), closing(connect(live, read_only=True)) as source:
            _carry_over(source, incoming)
        incoming.close()
        kept = _set_aside(live)
        scratch.replace(live)
    return kept


@contextmanager
def _checked_copy(
    backup: Path, folder: Path, progress: _Progress
) -> Iterator[tuple[sqlite3.Connection, Path]]:
    """The backup in the present format, in a scratch file. The backup itself is only read."""
    if not backup.is_file():
        raise InputError(f"There is no file {backup}. Choose a backup.")
    with explained(folder / FILE_NAME), TemporaryDirectory(dir=folder) as directory:
        scratch = Path(directory) / FILE_NAME
        with closing(connect(scratch)) as copy:
            try:
                with explained(backup), closing(connect(backup, read_only=True)) as source:
                    if not version_of(source, backup):
                        raise DamagedStoreError(backup, "it is empty")
                    _copy(source, copy, progress)
                    if not _is_sound(copy):
                        raise DamagedStoreError(backup, "it failed its check")
            except DamagedStoreError as error:
                raise InputError(
                    f"{backup} is damaged, or is not a Wavebench backup. Nothing was changed. "
                    "Choose another backup."
                ) from error
            upgrade(copy, backup)
            yield copy, scratch


def _copy(source: sqlite3.Connection, copy: sqlite3.Connection, progress: _Progress) -> None:
    # An open read pins one snapshot; otherwise each new reading would restart the copy.
    source.execute("BEGIN")
    source.execute("PRAGMA schema_version").fetchall()
    source.backup(
        copy, pages=_PAGES_A_STEP, progress=lambda _, left, total: progress(1 - left / (total or 1))
    )
    source.rollback()
    # One self-contained file, which can be read on a share or a read-only disk.
    copy.execute("PRAGMA journal_mode = DELETE")


def _is_sound(connection: sqlite3.Connection) -> bool:
    try:
        return bool(connection.execute("PRAGMA integrity_check(1)").fetchone()[0] == "ok")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_CORRUPT:
            raise
        return False


def _carry_over(live: sqlite3.Connection, incoming: sqlite3.Connection) -> None:
    try:
        numbers = live.execute("SELECT prefix, year, last FROM numbering").fetchall()
        settings = live.execute("SELECT * FROM documents WHERE shelf = 'settings'").fetchall()
    except sqlite3.DatabaseError as error:
        # Damage there must not stand in the way of its own remedy.
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_CORRUPT:
            raise
        return
    incoming.execute("BEGIN")
    for number in numbers:
        mark_used(incoming, Number(*number))
    incoming.executemany("INSERT OR REPLACE INTO documents VALUES (?, ?, ?)", settings)
    incoming.commit()


def _set_aside(live: Path) -> Path:
    kept = _unused_name(live.parent, "damaged")
    with explained(live):
        # The log goes first: left behind, it would be replayed into the next database.
        for ending in ("-wal", "-shm", "-journal", ""):
            with suppress(FileNotFoundError):
                Path(f"{live}{ending}").rename(f"{kept}{ending}")
    return kept


def _unused_name(folder: Path, purpose: str) -> Path:
    return folder / f"{purpose}-{datetime.now().astimezone():%Y%m%d-%H%M%S-%f}.sqlite3"
