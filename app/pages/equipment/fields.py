"""The fields of an entry, which kinds of equipment have them, and their text in both directions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from core.quantities import parse
from core.quantities.display import exact_text
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind
from core.records.equipment_check import MOST_FACTOR

_UNITS = {Kind.POWER: "W", Kind.FREQUENCY: "Hz", Kind.DECIBELS: "dB", Kind.LENGTH: "m"}
_PARSERS: dict[Kind, Callable[[str], object]] = {
    Kind.POWER: parse.parse_power,
    Kind.FREQUENCY: parse.parse_frequency,
    Kind.DECIBELS: parse.parse_decibels,
    Kind.LENGTH: parse.parse_length,
    Kind.NUMBER: parse.parse_number,
    Kind.DATE: parse.parse_date,
    Kind.FRACTION: partial(parse.parse_fraction, maximum=MOST_FACTOR),
}


@dataclass(frozen=True)
class EntryField:
    key: str
    """Its name in `Equipment` or `CalibrationPoint`."""
    label: str
    kind: Kind = Kind.TEXT
    example: str = ""
    help: str = ""
    options: tuple[tuple[str, str], ...] = ()
    """For a choice, each value with its label."""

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
FREQUENCY = EntryField("frequency_hz", "Frequency", Kind.FREQUENCY)
_FACTOR = (
    EntryField("factor", "Factor", Kind.FRACTION, "0.97 or 97 %"),
    EntryField("factor_limit", "Factor's uncertainty", Kind.LIMIT),
)
_REFLECTION = (
    EntryField(
        "reflection",
        "Reflection",
        Kind.REFLECTION,
        "0.05, 0.05 @ -110 or VSWR <= 1.1",
        'A measured value, with its phase if that is known. Put "<=" before a data sheet\'s '
        "maximum: it then counts as anything up to that size.",
    ),
    EntryField("reflection_limit", "Reflection's uncertainty", Kind.LIMIT, "0.005 (k = 2)"),
)
CALIBRATION = (*_FACTOR, *_REFLECTION)

_BAND = (
    EntryField("min_frequency_hz", "Lowest frequency", Kind.FREQUENCY, "8.2 GHz"),
    EntryField("max_frequency_hz", "Highest frequency", Kind.FREQUENCY, "12.4 GHz"),
)
_RATED = (
    *_BAND,
    EntryField("max_power_w", "Highest power", Kind.POWER, "10 mW or 50 W"),
    EntryField("damage_w", "Damage level", Kind.POWER, "30 mW or 100 W"),
)
_READING = EntryField("reading_limit", "Limit of a reading", Kind.LIMIT, "0.09 % + 0.1 µW")
_LOSS = EntryField("insertion_loss_db", "Insertion loss", Kind.DECIBELS, "0.2 dB")
_ISOLATION = EntryField("isolation_db", "Isolation", Kind.DECIBELS, "30 dB")
_METER = (
    *_BAND,
    EntryField("min_power_w", "Lowest power", Kind.POWER, "0.1 mW"),
    *_RATED[2:],
    _READING,
    EntryField(
        "drift_limit",
        "Drift between calibrations",
        Kind.LIMIT,
        "0.1 %",
        "Of the factor, from its history. It is added to the factor's uncertainty.",
    ),
    EntryField(
        "substitution_limit",
        "Substitution error",
        Kind.LIMIT,
        "0.5 %",
        "Only where the factor is a mount's efficiency, found from its reflections. It is added "
        "to the factor's uncertainty.",
    ),
)
_COUPLER = (
    *_RATED,
    EntryField("coupling_db", "Coupling", Kind.DECIBELS, "20 dB"),
    EntryField("directivity_db", "Directivity", Kind.DECIBELS, "40 dB"),
    EntryField(
        "nonlinearity",
        "Change of coupling",
        Kind.LIMIT,
        "0.02 dB",
        "The most that heating changes it, from the data sheet or a linearity run. It is taken "
        "to grow in proportion to the power.",
    ),
    EntryField("nonlinearity_at_w", "at a power of", Kind.POWER, "100 W"),
    _LOSS,
)


@dataclass(frozen=True)
class KindForm:
    """What the dialog asks of one kind of equipment, beyond its identity."""

    name: str
    ratings: tuple[EntryField, ...] = _RATED
    calibration: tuple[EntryField, ...] = _REFLECTION
    """The columns of its table."""
    note: str = ""
    """What its reflection is."""
    moves: bool = False
    """It may have scales."""


FORMS: Mapping[EquipmentKind, KindForm] = {
    EquipmentKind.STANDARD: KindForm("Power standard", _METER, CALIBRATION),
    EquipmentKind.SENSOR: KindForm("Sensor", _METER, CALIBRATION),
    EquipmentKind.FEED_THROUGH: KindForm(
        "Feed-through standard",
        (
            *_METER[:-1],
            EntryField("coupling_db", "Loss to the monitor", Kind.DECIBELS, "6 dB"),
            replace(_LOSS, label="Loss to the test port", example="6 dB"),
        ),
        CALIBRATION,
        "The powers are the monitor's. The factor is its indication over the power into a matched "
        "load, and the reflection is the test port's source match.",
    ),
    EquipmentKind.COUPLER: KindForm("Coupler", _COUPLER, note="Give the worst port's reflection."),
    EquipmentKind.HYBRID: KindForm(
        "Hybrid junction",
        (*_RATED, replace(_ISOLATION, label="Isolation, arm A to arm C")),
        note="Give the reflection looking into arm B, with the other arms matched.",
    ),
    EquipmentKind.SHORT: KindForm("Fixed short"),
    EquipmentKind.SLIDING_SHORT: KindForm("Sliding short", moves=True),
    EquipmentKind.TUNER: KindForm("Tuner", calibration=(), moves=True),
    EquipmentKind.ATTENUATOR: KindForm(
        "Variable attenuator",
        (*_RATED, replace(_READING, label="Limit of a setting", example="0.1 dB"), _LOSS),
        note="Give the greatest reflection at any setting.",
    ),
    EquipmentKind.PAD: KindForm(
        "Pad or isolator",
        (*_RATED, _LOSS, replace(_ISOLATION, label="Isolation, if an isolator")),
        note="Give the worse port's reflection.",
    ),
    EquipmentKind.LOAD: KindForm("Load", moves=True),
    EquipmentKind.BRIDGE: KindForm(
        "Bolometer bridge",
        (replace(_READING, label="Limit of a resistance", example="0.02 %"),),
        calibration=(),
    ),
    EquipmentKind.ANALYSER: KindForm(
        "Network analyser",
        (*_BAND, replace(_READING, label="Limit of a reflection", example="0.002")),
        calibration=(),
    ),
    EquipmentKind.OTHER: KindForm("Other part", (*_RATED, _LOSS)),
}
KIND_NAMES = {kind: form.name for kind, form in FORMS.items()}
