"""The laboratory's details."""

from app.store.database import Database
from app.store.shelf import Shelf
from core.records.laboratory import Laboratory


class LaboratoryDetails:
    def __init__(self, database: Database) -> None:
        self._shelf = Shelf(database, "laboratory", Laboratory.model_validate_json)

    def load(self) -> Laboratory:
        return self._shelf.get("") or Laboratory()

    def save(self, laboratory: Laboratory) -> None:
        self._shelf.put("", laboratory.model_dump_json())
