"""What a column can hold, and the choices by which a table is read."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal

from core.files.tables.headings import HERTZ_UNITS
from core.quantities.numbers import DecimalMark


class Role(StrEnum):
    IGNORED = "Not used"
    FREQUENCY = "Frequency"
    EFFICIENCY = "Efficiency"
    CALIBRATION_FACTOR = "Calibration factor"
    CORRECTION = "Multiplier of the reading"
    """The reciprocal of the calibration factor."""
    FACTOR = "Factor: which kind?"
    """It stands for a question."""
    FACTOR_LIMIT = "Factor's uncertainty"
    CHECK = "Other factor, as a check"
    """The calibration factor beside an efficiency, or the efficiency beside a factor."""
    REFLECTION = "Reflection"
    PHASE = "Reflection's phase"
    REAL = "Reflection, real"
    IMAGINARY = "Reflection, imaginary"
    REFLECTION_LIMIT = "Reflection's uncertainty"
    COVERAGE = "Coverage factor k"


FACTORS = (Role.EFFICIENCY, Role.CALIBRATION_FACTOR, Role.CORRECTION, Role.FACTOR)
LIMITS = (Role.FACTOR_LIMIT, Role.REFLECTION_LIMIT)
UNITS: dict[Role, tuple[str, ...]] = {
    Role.FREQUENCY: HERTZ_UNITS,
    **dict.fromkeys((*FACTORS, Role.CHECK), ("%", "fraction", "dB", "dB of loss")),
    Role.CORRECTION: ("%", "fraction", "dB"),
    Role.FACTOR_LIMIT: ("%", "percentage points", "fraction", "fraction of the value", "dB"),
    Role.REFLECTION: ("magnitude", "VSWR", "dB", "%", "milliunits"),
    Role.PHASE: ("degrees", "radians"),
    Role.REFLECTION_LIMIT: ("magnitude", "%", "percentage points", "milliunits", "VSWR", "dB"),
}
RECTANGULAR = "limit"
Aspect = Literal["role", "unit", "coverage"]
ASPECTS: tuple[Aspect, ...] = ("role", "unit", "coverage")


@dataclass(frozen=True)
class Column:
    role: Role = Role.IGNORED
    unit: str = ""
    """One of `UNITS[role]`, for the cells that name none; "" where it is not known."""
    coverage: str = ""
    """For an uncertainty: "k = 2" and the like, or `RECTANGULAR`; "" where it is not known."""
    doubts: tuple[tuple[Aspect, str], ...] = ()
    """Questions to which the above are only the best guess. Nothing is read while one stands."""

    def settled(self, *aspects: Aspect) -> "Column":
        return replace(self, doubts=tuple(each for each in self.doubts if each[0] not in aspects))


@dataclass(frozen=True)
class Mapping:
    columns: tuple[Column, ...]
    decimal_mark: DecimalMark | None = None
    """Settles frequencies such as 1,234."""
    left_out: frozenset[int] = frozenset()
    """The lines that the technician has struck out."""

    def with_column(self, index: int, column: Column) -> "Mapping":
        return replace(self, columns=(*self.columns[:index], column, *self.columns[index + 1 :]))

    def find(self, *roles: Role) -> int | None:
        return next((i for i, column in enumerate(self.columns) if column.role in roles), None)


def rivals(role: Role) -> tuple[Role, ...]:
    """The roles of which a table can have only one, with this among them."""
    return FACTORS if role in FACTORS else () if role in (Role.IGNORED, Role.COVERAGE) else (role,)
