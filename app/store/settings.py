"""Small pieces of state that outlast the program, as JSON values."""

import json
from typing import Any

from app.store.database import Database
from app.store.shelf import Shelf


class Settings:
    def __init__(self, database: Database) -> None:
        self._shelf = Shelf(database, "settings", json.loads)

    def get(self, key: str, default: Any = None) -> Any:
        """The value, or `default` where there is none or it is None."""
        value = self._shelf.get(key)
        return default if value is None else value

    def put(self, key: str, value: Any) -> None:
        self._shelf.put(key, json.dumps(value))
