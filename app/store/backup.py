"""Backups: whole copies of the database, checked when made and again before they are restored."""

import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from app.atomic_file import replacing
from app.store import digests
from app.store.certificates import insert_endings, select
from app.store.database import FILE_NAME, Database, connect, upgrade, version_of
from app.store.errors import DamagedStoreError, StoreError, explained
from app.store.numbering import Number, mark_used
from app.store.own_files import pack_files, take_files, write_files
from app.store.station import STATION_FILE
from app.store.store import Store
from core.errors import InputError

_Progress = Callable[[float], object]
_PAGES_A_STEP = 4096
_KNOWN = ("backup", "damage")


def back_up(
    store: Store, path: Path, progress: _Progress = float, *, damaged_copy: Path | None = None
) -> None:
    """Copy the records as they stand at one moment. A run may go on meanwhile.

    Damaged records never take the place of `path`. If only some entries are damaged, the copy is
    still worth having, and becomes `damaged_copy`.
    """
    live = store.database.path
    refuse_own_file(store, path)
    with replacing(path) as scratch:
        with explained(path), closing(connect(live)) as source, closing(connect(scratch)) as copy:
            _copy(source, copy, lambda fraction: progress(fraction / 2))
            if not (_is_sound(copy) and version_of(copy, live)):
                detail = "a copy of it failed its check, so no backup was made"
                raise DamagedStoreError(live, detail)
            damage = _complete(store, copy, lambda fraction: progress((1 + fraction) / 2))
            adopted = copy.execute("SELECT * FROM digests").fetchall()
        if damage:
            aside = damaged_copy or path.with_name(f"{path.stem}-damaged{path.suffix}")
            scratch.replace(aside)
            named = ", ".join(damage[:5]) + " and more" * (len(damage) > 5)
            raise StoreError(
                f"The records are damaged in {named}. No earlier backup was replaced; a copy with "
                f"the damage in it is {aside}. In Records, choose Backup, and mend the "
                "certificates from a backup or restore one."
            )
    with suppress(StoreError), store.database.writing() as connection:
        connection.executemany("INSERT OR IGNORE INTO digests VALUES (?, ?, ?)", adopted)


def refuse_own_file(store: Store, path: Path) -> None:
    if path.resolve().parent == store.folder.resolve() and (
        path.name.lower().startswith(FILE_NAME) or path.name.lower() == STATION_FILE
    ):
        raise InputError(f"{path} is part of the station's own database. Choose another name.")


def restore(store: Store, backup: Path, progress: _Progress = float) -> Path:
    """Put a backup in the place of the open records, and return where those were kept.

    The station's settings and withdrawals stay, and no certificate number that it has used is
    used again. No run may be in progress.
    """
    live = store.database.path
    kept = _unused_name(store.folder, "before-restore")
    with _checked_copy(backup, store.folder, progress) as (incoming, _, files), explained(live):
        with replacing(kept) as scratch, closing(connect(live)) as source:
            with closing(connect(scratch)) as copy:
                _copy(source, copy, progress)
                with _despite_damage():
                    _complete(store, copy, progress)
            _carry_over(source, incoming)
        store.database.overwrite_with(incoming)
        write_files(store.folder, files, overwrite=True)
    store.station.keep()
    return kept


def restore_damaged(folder: Path, backup: Path | None) -> Path:
    """Set aside a database that will not open, and return its new name.

    Without a backup, the station starts with no records, but with its details and its numbers.
    """
    live = folder / FILE_NAME
    if backup is None:
        kept = _set_aside(live)
        Database(live).close()
        return kept
    with _checked_copy(backup, folder, float) as (incoming, scratch, files), explained(live):
        if live.is_file() and live.stat().st_size:
            with suppress(sqlite3.DatabaseError), closing(connect(live, read_only=True)) as source:
                _carry_over(source, incoming)
        incoming.commit()
        incoming.close()
        kept = _set_aside(live)
        scratch.replace(live)
        # The files are not what was damaged, and may be newer than the backup's.
        write_files(folder, files, overwrite=False)
    return kept


def mend(store: Store, backup: Path, progress: _Progress = float) -> tuple[list[str], list[str]]:
    """Take damaged certificates from a backup. Returns those mended, and those still damaged."""
    with explained(store.database.path), closing(connect(store.database.path)) as connection:
        damaged = digests.damaged_certificates(connection, progress)
    mended = []
    with _checked_copy(backup, store.folder, progress) as (copy, *_):
        for number in damaged:
            files = digests.stored_files(copy, number)
            with store.database.writing() as connection:
                same = select(connection, "WHERE this.number = ?", number)[0].run_id
                if (
                    files is not None
                    and select(copy, "WHERE this.number = ?", number)[0].run_id == same
                    and digests.is_whole(*files, digests.kept_digests(connection, number))
                ):
                    digests.put_back(connection, number, *files)
                    mended.append(number)
    return mended, [number for number in damaged if number not in mended]


def _complete(store: Store, copy: sqlite3.Connection, progress: _Progress) -> list[str]:
    """Add the laboratory's own files, and note the damage that the copy was made with."""
    copy.execute("BEGIN")
    pack_files(store.folder, copy)
    damage = digests.damage_in(copy, progress)
    copy.execute("INSERT OR REPLACE INTO documents VALUES (?, ?, ?)", (*_KNOWN, json.dumps(damage)))
    copy.commit()
    return damage


@contextmanager
def _checked_copy(
    backup: Path, folder: Path, progress: _Progress
) -> Iterator[tuple[sqlite3.Connection, Path, dict[str, bytes]]]:
    """The backup in the present format, in a scratch file, and the files that it held."""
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
                copy.execute("BEGIN")
                upgrade(copy, backup)
                files = take_files(copy)
                noted = copy.execute(
                    "SELECT body FROM documents WHERE shelf = ? AND key = ?", _KNOWN
                )
                known = "".join(body for (body,) in noted.fetchall())
                fresh = [d for d in digests.damage_in(copy, progress) if f'"{d}"' not in known]
                if files is None or fresh:
                    raise DamagedStoreError(backup, "it has been damaged since it was made")
                copy.commit()
            except DamagedStoreError as error:
                raise InputError(
                    f"{backup} is damaged, or is not a Wavebench backup. Nothing was changed. "
                    "Choose another backup."
                ) from error
            yield copy, scratch, files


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


@contextmanager
def _despite_damage() -> Iterator[None]:
    """Damage must not stand in the way of its own remedy."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_CORRUPT:
            raise


def _is_sound(connection: sqlite3.Connection) -> bool:
    with _despite_damage():
        return bool(connection.execute("PRAGMA integrity_check(1)").fetchone()[0] == "ok")
    return False


def _carry_over(live: sqlite3.Connection, incoming: sqlite3.Connection) -> None:
    incoming.execute("BEGIN")
    with _despite_damage():
        for number in live.execute("SELECT prefix, year, last FROM numbering").fetchall():
            mark_used(incoming, Number(*number))
        settings = "SELECT * FROM documents WHERE shelf = 'settings' AND json_valid(body)"
        incoming.executemany(
            "INSERT OR REPLACE INTO documents VALUES (?, ?, ?)", live.execute(settings).fetchall()
        )
        # An old backup must not bring a certificate back into force.
        for certificate in select(live, "WHERE ?", True):
            insert_endings(incoming, certificate)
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
