"""What a certificate is made from. Each PDF carries it as `record.json`."""

from datetime import datetime
from enum import StrEnum
from typing import Literal, Self

from pydantic import model_validator

from core.model import Model
from core.records.laboratory import Laboratory
from core.records.run import Run

RECORD_VERSION = 2


class Details(Model):
    """The item, the customer and the conditions, as typed. Any may be blank."""

    description: str = ""
    maker: str = ""
    model: str = ""
    serial: str = ""
    condition: str = ""
    customer: str = ""
    technician: str = ""
    temperature: str = ""
    humidity: str = ""
    due: str = ""
    """The item's next calibration, given only where the customer asked for a date."""


DETAIL_NAMES = {
    "description": "Item",
    "maker": "Maker",
    "model": "Model",
    "serial": "Serial number",
    "condition": "Condition",
    "customer": "Customer",
    "technician": "Measured by",
    "temperature": "Temperature",
    "humidity": "Relative humidity",
    "due": "Next calibration",
}


class DecisionRule(StrEnum):
    """After ILAC G8."""

    SIMPLE = "simple-acceptance"
    GUARD_BAND = "guard-band"


class Specification(Model):
    """The tolerance that one result is judged against, in that result's unit."""

    result: str
    """A key of `Result.results`."""
    lower: float | None = None
    upper: float | None = None
    rule: DecisionRule
    reference: str = ""
    """Where the tolerance comes from, such as a data sheet."""

    @model_validator(mode="after")
    def _has_limits_in_order(self) -> Self:
        if self.lower is None and self.upper is None:
            raise ValueError("A specification needs a lower limit, an upper limit or both.")
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError("The specification's lower limit must be below its upper limit.")
        return self


class Amendment(Model):
    """What a certificate replaces, and why."""

    number: str
    issued: datetime
    sha256: str
    """Of the replaced PDF."""
    changes: tuple[str, ...]
    reason: str


class CertificateRecord(Model):
    """Everything that one certificate states, and every reading behind it."""

    format: Literal["wavebench-certificate"] = "wavebench-certificate"
    version: Literal[1, 2] = 2
    software: str
    """The release that made the certificate; `run.software` made the measurement."""
    number: str = ""
    """Blank in a draft."""
    dated: datetime
    """When it was issued, or when the draft was made."""
    authoriser: str = ""
    signed_by: str = ""
    """The holder of the key that signs the PDF, so that a stripped signature is noticed."""
    details: Details
    """As the certificate states them; `run` keeps them as first typed."""
    laboratory: Laboratory
    specification: Specification | None = None
    waivers: dict[str, str] = {}
    """The reason for counting each omitted limit as zero."""
    amendment: Amendment | None = None
    run: Run

    @property
    def draft(self) -> bool:
        return not self.number

    @property
    def simulated(self) -> bool:
        """Also where a bare worksheet says that its readings came from the virtual bench."""
        return self.run.simulated or any(p.worksheet.get("simulated") for p in self.run.points)


def omitted_limits(run: Run) -> list[str]:
    """What any point left out and counted as zero, each once."""
    return list(dict.fromkeys(name for point in run.points for name in point.result.omitted))
