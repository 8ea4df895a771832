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


def check_equipment(equipment: Equipment) -> None:
    """Raises InputError for the first fault found."""
    if not equipment.name.strip():
        raise InputError("The entry has no name. Give it one, to pick it by in the wizards.")
    for low, high, quantity in (
        (equipment.min_frequency_hz, equipment.max_frequency_hz, "frequency"),
        (equipment.min_power_w, equipment.max_power_w, "power"),
    ):
        if low is not None and high is not None and low > high:
            raise InputError(f"The lowest {quantity} is above the highest. Check their units.")
    working = equipment.max_power_w or equipment.min_power_w
    if working and equipment.damage_w is not None and equipment.damage_w < working:
        raise InputError("The damage level lies below the working range. Check their units.")
    for decibels, name in (
        (equipment.coupling_db, "coupling"),
        (equipment.directivity_db, "directivity"),
        (equipment.insertion_loss_db, "insertion loss"),
        (equipment.isolation_db, "isolation"),
    ):
        if decibels is not None and decibels < 0:
            raise InputError(f"The {name} is negative. Give it as {-decibels:g} dB.")
    _check_limits(equipment)
    if equipment.mechanism is not None:
        check_mechanism(equipment.mechanism)
    for name in ("factor", "reflection"):
        given = {p.frequency_hz is None for p in equipment.points if getattr(p, name)}
        if len(given) > 1:
            raise InputError(
                f"The {name} is given both for all frequencies and in the table. Clear one of them."
            )
    seen: set[float | None] = set()
    for point in equipment.points:
        hertz = point.frequency_hz
        where = "For all frequencies" if hertz is None else f"At {format_frequency(hertz)}"
        if hertz in seen:
            raise InputError(f"{where} there are two rows. Remove one.")
        seen.add(hertz)
        try:
            _check_point(point)
        except InputError as error:
            raise InputError(f"{where}: {error}") from error


def _check_limits(equipment: Equipment) -> None:
    if bool(equipment.nonlinearity) != bool(equipment.nonlinearity_at_w):
        raise InputError(
            "The change of coupling and the power at which it holds go together. Give both, such "
            "as 0.02 dB at 100 W, or neither."
        )
    for text, unit, name in (
        (equipment.reading_limit, _READING_UNITS.get(equipment.kind, "W"), "Limit of a reading"),
        (equipment.drift_limit, "", "Drift between calibrations"),
        (equipment.substitution_limit, "", "Substitution error"),
        (equipment.nonlinearity, "", "Change of coupling"),
    ):
        try:
            size = parse_limit(text or 0).half_width(1.0, unit)
        except InputError as error:
            raise InputError(f"{name}: {error}") from error
        if not unit and size >= 0.5:
            raise InputError(f'{name}: "{text}" is too wide. If it is a percentage, add "%".')


def _check_point(point: CalibrationPoint) -> None:
    if point.factor is not None and not 0 < point.factor <= MOST_FACTOR:
        raise InputError(
            f"a factor of {point.factor:g} is not possible. Give a fraction such as 0.97, or 97 %."
        )
    if point.reflection:
        parse_reflection(point.reflection)
    for text in filter(None, (point.factor_limit, point.reflection_limit)):
        if parse_limit(text).half_width(1.0, "") >= 0.5:
            raise InputError(f'a limit of "{text}" is too wide. If it is a percentage, add "%".')
