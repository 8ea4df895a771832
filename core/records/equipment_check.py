"""Refuses an entry of the register that contradicts itself or physics."""

from core.errors import InputError
from core.quantities.display import format_frequency
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from core.records.mechanism import check_mechanism

MOST_FACTOR = 1.5
"""A sensor's factor is relative to its reference, so it may pass 1, though never by this much."""
_READING_UNITS = {
    EquipmentKind.ATTENUATOR: "dB",
    EquipmentKind.BRIDGE: "ohm",
    EquipmentKind.ANALYSER: "",
}


class EntryError(InputError):
    """`field` is the name in `Equipment` or `CalibrationPoint` of what is to be corrected."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def check_equipment(equipment: Equipment) -> None:
    """Raises EntryError for the first fault found."""
    if not equipment.name.strip():
        raise EntryError(
            "name", "The entry has no name. Give it one, to pick it by in the wizards."
        )
    for key, quantity in (("frequency_hz", "frequency"), ("power_w", "power")):
        low, high = getattr(equipment, f"min_{key}"), getattr(equipment, f"max_{key}")
        if low is not None and high is not None and low > high:
            raise EntryError(
                f"min_{key}", f"The lowest {quantity} is above the highest. Check their units."
            )
    working = equipment.max_power_w or equipment.min_power_w
    if working and equipment.damage_w is not None and equipment.damage_w < working:
        raise EntryError(
            "damage_w", "The damage level lies below the working range. Check their units."
        )
    for name in ("coupling", "directivity", "insertion loss", "isolation"):
        key = f"{name.replace(' ', '_')}_db"
        if (decibels := getattr(equipment, key) or 0.0) < 0:
            raise EntryError(key, f"The {name} is negative. Give it as {-decibels:g} dB.")
    _check_limits(equipment)
    if equipment.mechanism is not None:
        check_mechanism(equipment.mechanism)
    for name in ("factor", "reflection"):
        given = {p.frequency_hz is None for p in equipment.points if getattr(p, name)}
        if len(given) > 1:
            raise EntryError(
                name,
                f"The {name} is given both for all frequencies and in the table. Clear one.",
            )
    seen: set[float | None] = set()
    for point in equipment.points:
        hertz = point.frequency_hz
        where = "For all frequencies" if hertz is None else f"At {format_frequency(hertz)}"
        if hertz in seen:
            raise EntryError("points", f"{where} there are two rows. Remove one.")
        seen.add(hertz)
        try:
            _check_point(point)
        except InputError as error:
            key = error.field if isinstance(error, EntryError) and hertz is None else "points"
            raise EntryError(key, f"{where}: {error}") from error


def _check_limits(equipment: Equipment) -> None:
    if bool(equipment.nonlinearity) != bool(equipment.nonlinearity_at_w):
        raise EntryError(
            "nonlinearity_at_w" if equipment.nonlinearity else "nonlinearity",
            "The change of coupling and the power at which it holds go together. Give both, such "
            "as 0.02 dB at 100 W, or neither.",
        )
    for key, unit, name in (
        ("reading_limit", _READING_UNITS.get(equipment.kind, "W"), "Limit of a reading"),
        ("drift_limit", "", "Drift between calibrations"),
        ("substitution_limit", "", "Substitution error"),
        ("nonlinearity", "", "Change of coupling"),
    ):
        text = getattr(equipment, key)
        try:
            size = parse_limit(text or 0).half_width(1.0, unit)
        except InputError as error:
            raise EntryError(key, f"{name}: {error}") from error
        if not unit and size >= 0.5:
            raise EntryError(key, f'{name}: "{text}" is too wide. If it is a percentage, add "%".')


def _check_point(point: CalibrationPoint) -> None:
    if point.factor is not None and not 0 < point.factor <= MOST_FACTOR:
        raise EntryError(
            "factor",
            f"a factor of {point.factor:g} is not possible. Give a fraction such as 0.97, or 97 %.",
        )
    if point.reflection:
        parse_reflection(point.reflection)
    for key in ("factor_limit", "reflection_limit"):
        if (text := getattr(point, key)) and parse_limit(text).half_width(1.0, "") >= 0.5:
            raise EntryError(
                key, f'a limit of "{text}" is too wide. If it is a percentage, add "%".'
            )
