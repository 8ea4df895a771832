"""The fields of an entry, which kinds of equipment have them, and their text in both directions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from core.quantities import parse
from core.quantities.display import exact_text
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind
from core.records.equipment_check import MOST_FACTOR

KIND_NAMES = {
    EquipmentKind.STANDARD: "Power standard",
    EquipmentKind.SENSOR: "Sensor",
    EquipmentKind.COUPLER: "Coupler",
    EquipmentKind.SHORT: "Short",
    EquipmentKind.ATTENUATOR: "Attenuator",
    EquipmentKind.LOAD: "Load",
    EquipmentKind.OTHER: "Other part",
}
METERS = (EquipmentKind.STANDARD, EquipmentKind.SENSOR)
_COUPLERS = (EquipmentKind.COUPLER,)

_UNITS = {Kind.POWER: "W", Kind.FREQUENCY: "Hz", Kind.DECIBELS: "dB"}
_PARSERS: dict[Kind, Callable[[str], object]] = {
    Kind.POWER: parse.parse_power,
    Kind.FREQUENCY: parse.parse_frequency,
    Kind.DECIBELS: parse.parse_decibels,
    Kind.DATE: parse.parse_date,
    Kind.FRACTION: partial(parse.parse_fraction, maximum=MOST_FACTOR),
}


@dataclass(frozen=True)
class EntryField:
    key: str
    """Its name in `Equipment` or `CalibrationPoint`."""
    label: str
    kind: Kind = Kind.TEXT
    only: tuple[EquipmentKind, ...] = tuple(EquipmentKind)
    example: str = ""

    def text(self, value: object) -> str:
        if isinstance(value, float):
            return exact_text(value, _UNITS.get(self.kind, ""))
        return "" if value is None else str(value)

    def value(self, text: str) -> object:
        """Raises InputError. Reflections and limits stay as typed."""
        if self.kind not in _PARSERS:
            return text
        return _PARSERS[self.kind](text) if text else None


IDENTITY = (
    EntryField("name", "Name"),
    EntryField("maker", "Maker"),
    EntryField("model", "Model"),
    EntryField("serial", "Serial number"),
    EntryField("certificate", "Certificate"),
    EntryField("due", "Calibration due", Kind.DATE),
)
RATINGS = (
    EntryField("min_frequency_hz", "Lowest frequency", Kind.FREQUENCY, example="8.2 GHz"),
    EntryField("max_frequency_hz", "Highest frequency", Kind.FREQUENCY, example="12.4 GHz"),
    EntryField("min_power_w", "Lowest power", Kind.POWER, METERS, "0.1 mW"),
    EntryField("max_power_w", "Highest power", Kind.POWER, example="10 mW or 50 W"),
    EntryField("damage_w", "Damage level", Kind.POWER, example="30 mW or 100 W"),
    EntryField("reading_limit", "Limit of a reading", Kind.LIMIT, METERS, "0.09 % + 0.1 µW"),
    EntryField(
        "reading_limit", "Limit of a setting", Kind.LIMIT, (EquipmentKind.ATTENUATOR,), "0.1 dB"
    ),
    EntryField("coupling_db", "Coupling", Kind.DECIBELS, _COUPLERS, "20 dB"),
    EntryField("directivity_db", "Directivity", Kind.DECIBELS, _COUPLERS, "40 dB"),
    EntryField(
        "insertion_loss_db",
        "Insertion loss",
        Kind.DECIBELS,
        (*_COUPLERS, EquipmentKind.ATTENUATOR, EquipmentKind.OTHER),
        "0.2 dB",
    ),
)
FREQUENCY = EntryField("frequency_hz", "Frequency", Kind.FREQUENCY)
CALIBRATION = (
    EntryField("factor", "Factor", Kind.FRACTION, METERS),
    EntryField("factor_limit", "Factor's uncertainty", Kind.LIMIT, METERS),
    EntryField("reflection", "Reflection", Kind.REFLECTION),
    EntryField("reflection_limit", "Reflection's uncertainty", Kind.LIMIT, example="0.005 (k = 2)"),
)
