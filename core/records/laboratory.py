"""The laboratory's own details. All are optional, so that a first run needs none of them."""

import base64
from typing import Literal

from pydantic import Field

from core.model import Model
from core.result import Coverage

PREFIX_PATTERN = r"^([A-Za-z0-9][A-Za-z0-9._-]{0,15})?$"
"""A certificate's number is also a file name, on any system."""


class Logo(Model):
    """Held here, not as a path, so that a record carries its own copy."""

    format: Literal["png", "jpg"]
    encoded: str
    """The image file in Base64."""

    @property
    def data(self) -> bytes:
        return base64.b64decode(self.encoded)


class Person(Model):
    name: str
    title: str = ""
    authorises: bool = False
    """Whether the person may authorise certificates."""


class Customer(Model):
    name: str
    address: str = ""


class Capability(Model):
    """The smallest expanded uncertainty that the laboratory claims for a headline result."""

    relative: float = Field(default=0.0, ge=0)
    """A fraction of the value."""
    absolute: float = Field(default=0.0, ge=0)
    """In the result's unit."""
    unit: str | None = None
    """Of the result that it is for, since a method's headline may vary. None: the headline's."""

    def at(self, value: float) -> float:
        return self.relative * abs(value) + self.absolute


class Laboratory(Model):
    name: str = ""
    address: str = ""
    country: str = Field(default="", pattern=r"^([A-Z]{2})?$")
    """Its ISO 3166 code, which a digital certificate needs."""
    place_of_work: str = ""
    """Where the bench stands, if not at `address`."""
    traceability: str = ""
    """The laboratory's own statement of traceability."""
    logo: Logo | None = None
    people: tuple[Person, ...] = ()
    paper: Literal["a4", "us-letter"] = "a4"
    station_prefix: str = Field(default="", pattern=PREFIX_PATTERN)
    year_in_number: bool = True
    """Numbering then starts afresh each year."""
    first_number: int = Field(default=1, ge=1)
    """Continues a series that was begun elsewhere."""
    best_capability: dict[str, Capability] = Field(default_factory=dict)
    """By a worksheet's `method`, such as "mount-efficiency"."""
    coverage: Coverage = "95 %"
    """The default is what a laboratory had before there was a choice, and what `compute` gives."""
    requires_passphrase: bool = False
    """Whether an authoriser must give their own passphrase to issue or withdraw."""

    @property
    def authorisers(self) -> list[str]:
        return [person.name for person in self.people if person.authorises]


NEW_LABORATORY = Laboratory.model_construct(coverage="k = 2")
