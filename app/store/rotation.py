"""Automatic backups: when one is due, where they lie, and which are kept."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from app.store.backup import back_up
from app.store.errors import StoreError
from app.store.station import Identity
from app.store.store import Store

_LAST = "last automatic backup"
_DAY_S = 86400.0
_STAMP = re.compile(r"-(\d{8}-\d{6})\.sqlite3$")
# How many characters of a stamp name a period, and how many such periods keep their newest.
_KEPT = {15: 5, 8: 7, 6: 12}


def backups_of(identity: Identity, folder: Path) -> list[Path]:
    """This station's own, newest first. Several stations may share a folder."""
    try:
        found = list(identity.backups(folder).glob(f"{_prefix(identity)}-*.sqlite3"))
    except OSError:
        return []
    return sorted((path for path in found if _STAMP.search(path.name)), reverse=True)


def last_backup(store: Store) -> datetime | None:
    last = store.settings.get(_LAST)
    return datetime.fromtimestamp(last["time"]).astimezone() if last else None


def backup_is_due(store: Store) -> bool:
    """Daily, and after a certificate is issued or withdrawn or another folder is chosen."""
    last, state = store.settings.get(_LAST), _state(store)
    if last is None:
        return bool(store.runs.search(limit=1) or store.equipment.all())
    return bool(last["state"] != state or abs(time.time() - last["time"]) > _DAY_S)


def back_up_automatically(store: Store, progress: Callable[[float], object] = float) -> Path:
    """Old backups go only once a new one has passed its check."""
    identity, state, now = store.station.identity, _state(store), datetime.now().astimezone()
    folder = identity.backups(store.folder)
    try:
        # Its parent is not made: a missing one means a disk or a share that is not there.
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise StoreError(
            f"The backup folder {folder} cannot be reached ({error.strerror}). Connect its disk, "
            "or choose another on the Laboratory page."
        ) from error
    path = folder / f"{_prefix(identity)}-{now:%Y%m%d-%H%M%S}.sqlite3"
    back_up(store, path, progress, damaged_copy=folder / f"{_prefix(identity)}-damaged.sqlite3")
    store.settings.put(_LAST, {"time": now.timestamp(), "state": state})
    for old in surplus(backups_of(identity, store.folder)):
        if old != path:
            with suppress(OSError):
                old.unlink()
    return path


def surplus(newest_first: list[Path]) -> list[Path]:
    kept: set[Path] = set()
    for length, count in _KEPT.items():
        periods: dict[str, Path] = {}
        for path in newest_first:
            periods.setdefault(path.stem[-15:][:length], path)
        kept.update(list(periods.values())[:count])
    return [path for path in newest_first if path not in kept]


def _prefix(identity: Identity) -> str:
    return f"wavebench-{identity.id[:8]}"


def _state(store: Store) -> list[object]:
    with store.database.reading() as connection:
        counts = connection.execute(
            "SELECT (SELECT max(rowid) FROM certificates), (SELECT max(rowid) FROM endings)"
        ).fetchone()
    return [*counts, store.station.backup_folder]
