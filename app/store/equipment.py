"""The equipment register. Runs keep their own copies, so an entry may change or go."""

from app.store.database import Database
from app.store.shelf import Shelf
from core.records.equipment import Equipment, EquipmentKind


class Register:
    def __init__(self, database: Database) -> None:
        self._shelf = Shelf(database, "equipment", Equipment.model_validate_json)
        self._used = Shelf(database, "used", Equipment.model_validate_json)

    def all(self, kind: EquipmentKind | None = None) -> list[Equipment]:
        entries = [entry for entry in self._shelf.all() if kind in (None, entry.kind)]
        return sorted(entries, key=lambda entry: (entry.name.casefold(), entry.serial, entry.id))

    def absent(self) -> list[Equipment]:
        """By name and serial only: what runs used that was deleted since, or is not from here."""
        return [entry for entry in self._used.all() if self.get(entry.id) is None]

    def get(self, equipment_id: str) -> Equipment | None:
        return self._shelf.get(equipment_id)

    def save(self, equipment: Equipment) -> None:
        self._shelf.put(equipment.id, equipment.model_dump_json())

    def delete(self, equipment_id: str) -> None:
        self._shelf.delete(equipment_id)
