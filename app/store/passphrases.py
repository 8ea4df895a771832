"""Authorisers' passphrases, as salted hashes. No certificate or export carries them."""

import hashlib
import hmac
import secrets
import unicodedata

from app.store.database import Database
from app.store.shelf import Shelf
from core.errors import InputError
from core.model import Model

LEAST_LENGTH = 8


class _Hash(Model):
    name: str
    salt: str
    cost: int = 2**15
    """scrypt's N, with r = 8 and p = 1."""
    digest: str = ""

    def of(self, passphrase: str) -> str:
        # Keyboards differ in how they compose an accented letter.
        typed = unicodedata.normalize("NFKC", passphrase).encode()
        salt = bytes.fromhex(self.salt)
        return hashlib.scrypt(typed, salt=salt, n=self.cost, r=8, p=1, maxmem=2**28).hex()


class Passphrases:
    def __init__(self, database: Database) -> None:
        self._shelf = Shelf(database, "passphrases", _Hash.model_validate_json)

    def holders(self) -> set[str]:
        return {each.name for each in self._shelf.all()}

    def put(self, name: str, passphrase: str) -> None:
        if len(passphrase) < LEAST_LENGTH:
            raise InputError(f"The passphrase is too short. Use {LEAST_LENGTH} characters or more.")
        salted = _Hash(name=name, salt=secrets.token_hex(16))
        hashed = salted.model_copy(update={"digest": salted.of(passphrase)})
        self._shelf.put(name, hashed.model_dump_json())

    def forget(self, name: str) -> None:
        self._shelf.delete(name)

    def check(self, name: str, passphrase: str) -> None:
        """Raises InputError unless it is this person's own."""
        if (stored := self._shelf.get(name)) is None:
            raise InputError(f"{name} has no passphrase yet. Set one on the Laboratory page.")
        if not hmac.compare_digest(stored.of(passphrase), stored.digest):
            raise InputError(f"That is not the passphrase of {name}. Type it again.")
