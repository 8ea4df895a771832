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
    customer_address: str = ""
    job_number: str = ""
    technician: str = ""
    temperature: str = ""
    humidity: str = ""
    due: str = ""
    """The item's next calibration, given only where the customer asked for a date."""
    adjustment: str = ""
    """What was done to the item between receipt and these results."""


DETAIL_NAMES = {
    "description": "Item",
    "maker": "Maker",
    "model": "Model",
    "serial": "Serial number",
    "condition": "Condition",
    "adjustment": "Adjustment or repair",
    "customer": "Customer",
    "customer_address": "Customer's address",
    "job_number": "Job number",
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
    traceability_reason: str = ""
    """Why it was issued although the record does not show the results to be traceable."""
    void_certificates: tuple[str, ...] = ()
    """This station's own that the equipment rests on, and that were withdrawn or replaced."""
    amendment: Amendment | None = None
    run: Run
    as_found: Run | None = None
    """A run before the item was adjusted or repaired. `run` then has the results as left."""

    @property
    def runs(self) -> tuple[Run, ...]:
        return (self.run, self.as_found) if self.as_found else (self.run,)

    @property
    def before(self) -> Self | None:
        """The same record, as if of the as-found run alone."""
        if self.as_found is None:
            return None
        return self.model_copy(update={"run": self.as_found, "as_found": None})

    @property
    def omitted(self) -> list[str]:
        return list(dict.fromkeys(key for run in self.runs for key in omitted_limits(run)))

    @property
    def draft(self) -> bool:
        return not self.number

    @property
    def simulated(self) -> bool:
        return any(run.simulated for run in self.runs)


def omitted_limits(run: Run) -> list[str]:
    """What any point left out and counted as zero, each once."""
    return list(dict.fromkeys(name for point in run.points for name in point.result.omitted))
