"""JSON documents by key: the storage behind the register, benches, laboratory and settings."""

from collections.abc import Callable
from typing import Generic, TypeVar

from app.store.database import Database
from app.store.errors import DamagedStoreError

_T = TypeVar("_T")


class Shelf(Generic[_T]):
    def __init__(self, database: Database, name: str, parse: Callable[[str], _T]) -> None:
        self._database = database
        self._name = name
        self._parse = parse

    def all(self) -> list[_T]:
        return self._select("", ())

    def get(self, key: str) -> _T | None:
        return next(iter(self._select("AND key = ?", (key,))), None)

    def put(self, key: str, body: str) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "INSERT OR REPLACE INTO documents VALUES (?, ?, ?)", (self._name, key, body)
            )

    def delete(self, key: str) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "DELETE FROM documents WHERE shelf = ? AND key = ?", (self._name, key)
            )

    def _select(self, condition: str, values: tuple[str, ...]) -> list[_T]:
        with self._database.reading() as connection:
            rows = connection.execute(
                f"SELECT body FROM documents WHERE shelf = ? {condition}", (self._name, *values)
            ).fetchall()
        try:
            return [self._parse(body) for (body,) in rows]
        except ValueError as error:
            detail = f"an entry under {self._name} cannot be read"
            raise DamagedStoreError(self._database.path, detail) from error
