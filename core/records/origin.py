"""What a digital certificate says of itself, beside its results."""

from dataclasses import dataclass
from datetime import date

from core.records.equipment import Link


@dataclass(frozen=True)
class Origin:
    number: str
    laboratory: str = ""
    item: str = ""
    maker: str = ""
    model: str = ""
    serial: str = ""
    due: date | None = None
    standards: tuple[Link, ...] = ()
    """The equipment that it was measured with."""
    simulated: bool = False
    draft: bool = False
    """It has not been issued."""
    traceable: bool = True
    """False where it owns to a gap in its traceability."""

    @property
    def summary(self) -> str:
        by = f" by {self.laboratory}" if self.laboratory else ""
        item = ", ".join(
            filter(None, (self.item, self.model, self.serial and f"serial {self.serial}"))
        )
        return f"Certificate {self.number}{by}" + (f", for {item}." if item else ".")

    @property
    def remarks(self) -> tuple[str, ...]:
        remarks = []
        if self.simulated:
            remarks.append("SIMULATED: this is not a measurement of any real item.")
        if self.draft:
            remarks.append("DRAFT: this is not an issued certificate, so it is not traceable.")
        return tuple(remarks)
