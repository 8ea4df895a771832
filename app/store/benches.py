"""The saved benches, by name."""

from app.store.database import Database
from app.store.shelf import Shelf
from core.records.bench import BenchSetup


class Benches:
    def __init__(self, database: Database) -> None:
        self._shelf = Shelf(database, "benches", BenchSetup.model_validate_json)

    def all(self) -> list[BenchSetup]:
        return sorted(self._shelf.all(), key=lambda bench: bench.name.casefold())

    def save(self, bench: BenchSetup) -> None:
        self._shelf.put(bench.name, bench.model_dump_json())

    def delete(self, name: str) -> None:
        self._shelf.delete(name)
