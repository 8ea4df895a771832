"""Everything that a station keeps, behind one object."""

from pathlib import Path
from typing import Self

from app.store.benches import Benches
from app.store.certificates import Certificates
from app.store.check_standards import CheckStandards
from app.store.customers import Customers
from app.store.database import FILE_NAME, Database
from app.store.equipment import Register
from app.store.laboratory import LaboratoryDetails
from app.store.passphrases import Passphrases
from app.store.runs import Runs
from app.store.settings import Settings
from app.store.station import Station, require_database


class Store:
    """The records in `folder`, which is made if need be. Any thread or process may use them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        require_database(folder)
        self.database = Database(folder / FILE_NAME)
        self.runs = Runs(self.database)
        self.check_standards = CheckStandards(self.database, self.runs)
        self.equipment = Register(self.database)
        self.benches = Benches(self.database)
        self.customers = Customers(self.database)
        self.passphrases = Passphrases(self.database)
        self.settings = Settings(self.database)
        self.station = Station(self.database, self.settings)
        self.laboratory = LaboratoryDetails(self.database, self.station.keep)
        self.certificates = Certificates(self.database, self.laboratory, self.station)
        self.station.keep()

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
