"""What a station keeps beside its database, so that the loss of that is noticed and survived."""

import threading
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Literal

from app.atomic_file import write_atomically
from app.store.database import FILE_NAME, Database
from app.store.errors import DamagedStoreError, explained
from app.store.numbering import Number, mark_used
from app.store.settings import Settings
from app.store.shelf import Shelf
from core.errors import WavebenchError
from core.model import Model
from core.records.laboratory import Laboratory

STATION_FILE = "station.json"
LOST = "lost numbers"
"""The setting that lists numbers which were issued here, and which the database had lost."""
_ID, _BACKUP_FOLDER = "station id", "backup folder"


class Identity(Model):
    format: Literal["wavebench-station"] = "wavebench-station"
    version: Literal[1] = 1
    id: str
    backup_folder: str = ""
    """Blank for the folder `backups` among the records."""
    numbers: tuple[Number, ...] = ()
    """The highest of each series."""
    laboratory: Laboratory | None = None

    def backups(self, folder: Path) -> Path:
        return Path(self.backup_folder) if self.backup_folder else folder / "backups"


def read_identity(folder: Path) -> Identity | None:
    """None where the file is missing or damaged: the database then writes it again."""
    try:
        return Identity.model_validate_json((folder / STATION_FILE).read_bytes())
    except (OSError, ValueError):
        return None


def require_database(folder: Path) -> None:
    """SQLite would take an empty or missing file for a new station."""
    path, identity = folder / FILE_NAME, read_identity(folder)
    with explained(path):
        size = path.stat().st_size if path.is_file() else None
    if size == 0 or (size is None and identity is not None):
        detail = "it is empty" if size == 0 else "it is missing"
        if identity is not None and identity.numbers:
            detail += f", yet this station has issued up to {', '.join(map(str, identity.numbers))}"
        raise DamagedStoreError(path, detail)


class Station:
    """Keeps the database and the station's file in step. Each fills in what the other lacks."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._laboratory = Shelf(database, "laboratory", Laboratory.model_validate_json)
        self._folder = database.path.parent
        self._lock = threading.Lock()

    @property
    def identity(self) -> Identity:
        with self._database.reading() as connection:
            rows = connection.execute("SELECT prefix, year, last FROM numbering ORDER BY 1, 2")
            numbers = tuple(Number(*row) for row in rows)
        return Identity(
            id=self._settings.get(_ID, ""),
            backup_folder=self.backup_folder,
            numbers=numbers,
            laboratory=self._laboratory.get(""),
        )

    @property
    def backup_folder(self) -> str:
        return str(self._settings.get(_BACKUP_FOLDER, ""))

    def choose_backup_folder(self, folder: Path | None) -> None:
        self._settings.put(_BACKUP_FOLDER, str(folder.absolute()) if folder else "")
        self.keep()

    def recall(self) -> None:
        """Raise the database's numbers to the file's, and give a new database its identity."""
        kept, known = read_identity(self._folder), self.identity
        if not known.id or (kept and kept.id != known.id):
            kept = kept or Identity(id=uuid.uuid4().hex)
            if kept.laboratory is not None and known.laboratory is None:
                self._laboratory.put("", kept.laboratory.model_dump_json())
            self._settings.put(_BACKUP_FOLDER, kept.backup_folder)
            self._settings.put(_ID, kept.id)
        highest = {(each.prefix.upper(), each.year): each.count for each in known.numbers}
        for number in kept.numbers if kept else ():
            if number.count > highest.get((number.prefix.upper(), number.year), 0):
                self._settings.put(LOST, [*self._settings.get(LOST, []), str(number)])
                with self._database.writing() as connection:
                    mark_used(connection, number)

    def keep(self) -> None:
        """What is stored stays stored if this fails, and the next start makes up for it."""
        with self._lock, suppress(WavebenchError):
            self.recall()
            if (identity := self.identity) != read_identity(self._folder):
                content = identity.model_dump_json(indent=1).encode()
                write_atomically(self._folder / STATION_FILE, content)
