"""Entries of the register in the parts that they play: meters, and things that reflect."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.errors import InputError
from core.procedure.roles import Role
from core.procedure.wiring import Rating, Watch
from core.quantities.limit import parse_limit
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.calibration import calibration_at, equipment_label
from core.records.equipment import METERS, Equipment


@dataclass(frozen=True)
class Meter:
    """A power meter whose entry has passed its form."""

    role: Role
    equipment: Equipment

    @property
    def name(self) -> str:
        return self.role.name

    @property
    def low_w(self) -> float:
        return self.equipment.min_power_w or 0.0

    @property
    def high_w(self) -> float:
        return self.equipment.max_power_w or 0.0

    def rating(self, loss_db: float, place: str = "") -> Rating:
        damage_w = self.equipment.damage_w or self.high_w
        return Rating(self.role.label, damage_w, loss_db, place=place)

    def watch(
        self,
        overload_cause: str,
        *,
        maximum_w: float | None = None,
        loss_db: float | None = None,
        lost_cause: str = "",
    ) -> Watch:
        limit = parse_limit(self.equipment.reading_limit or 0)
        floor_w = 10 * limit.absolute if limit.unit == "W" else self.low_w / 100
        top_w = min(maximum_w or self.high_w, self.high_w)
        return Watch(self.name, top_w, overload_cause, loss_db, floor_w, lost_cause)

    def efficiency(self, frequency_hz: float) -> float:
        """What the indication is divided by to give the power absorbed."""
        data = calibration_at(self.equipment, frequency_hz)
        if data.factor is None:
            raise InputError(
                f"The register gives no efficiency or calibration factor for "
                f"{equipment_label(self.equipment)}. Add it to that entry."
            )
        if data.factor_kind == "efficiency" or not data.reflection:
            return data.factor
        reflection = parse_reflection(data.reflection)
        # Over a disk, |Γ|² averages half its maximum.
        share = 0.5 if reflection.kind is ReflectionKind.DISK else 1.0
        return data.factor / (1 - share * reflection.magnitude**2)


def reflection_entry(equipment: Equipment, frequency_hz: float) -> str | dict[str, str]:
    """As a worksheet holds it; blank where the register does not say."""
    data = calibration_at(equipment, frequency_hz)
    if data.reflection and data.reflection_limit:
        return {"value": data.reflection, "limit": data.reflection_limit}
    return data.reflection


def greatest_reflection(equipment: Equipment, frequency_hz: float) -> float | None:
    data = calibration_at(equipment, frequency_hz)
    if not data.reflection:
        return None
    size = parse_reflection(data.reflection).magnitude
    return size + parse_limit(data.reflection_limit or 0).half_width(size)


def ratings(equipment: Iterable[Equipment], loss_db: float = 0.0, place: str = "") -> list[Rating]:
    """Of the parts whose entries state what they can take. A meter's range is not a rating."""
    return [
        Rating(
            entry.name, most_w, loss_db, None if entry.kind in METERS else entry.max_power_w, place
        )
        for entry in equipment
        if (most_w := entry.damage_w or entry.max_power_w)
    ]
