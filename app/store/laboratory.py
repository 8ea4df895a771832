"""The laboratory's details."""

from collections.abc import Callable

from app.store.database import Database
from app.store.shelf import Shelf
from core.records.laboratory import NEW_LABORATORY, Laboratory


class LaboratoryDetails:
    def __init__(self, database: Database, saved: Callable[[], None]) -> None:
        self._shelf = Shelf(database, "laboratory", Laboratory.model_validate_json)
        self._saved = saved

    def load(self) -> Laboratory:
        return self._shelf.get("") or NEW_LABORATORY

    def save(self, laboratory: Laboratory) -> None:
        self._shelf.put("", laboratory.model_dump_json())
        self._saved()
