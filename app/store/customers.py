"""The laboratory's customers. Kept apart from its details, which every certificate carries."""

from collections.abc import Iterable

from app.store.database import Database
from app.store.run_rows import folded
from app.store.shelf import Shelf
from core.records.laboratory import Customer


class Customers:
    def __init__(self, database: Database) -> None:
        self._shelf = Shelf(database, "customers", Customer.model_validate_json)

    def all(self) -> list[Customer]:
        return sorted(self._shelf.all(), key=lambda customer: folded(customer.name))

    def get(self, name: str) -> Customer | None:
        return self._shelf.get(folded(name))

    def save(self, customer: Customer) -> None:
        self._shelf.put(folded(customer.name), customer.model_dump_json())

    def replace(self, old: Iterable[Customer], new: Iterable[Customer]) -> None:
        """Store an edited list, and leave alone any that was added meanwhile."""
        before, after = ({folded(each.name): each for each in listed} for listed in (old, new))
        for key in before.keys() - after.keys():
            self._shelf.delete(key)
        for key, customer in after.items():
            if before.get(key) != customer:
                self.save(customer)
