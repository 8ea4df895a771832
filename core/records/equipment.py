"""An entry of the equipment register."""

from datetime import date
from enum import StrEnum
from typing import Literal

from core.model import Model
from core.records.mechanism import Mechanism


class EquipmentKind(StrEnum):
    STANDARD = "standard"
    SENSOR = "sensor"
    FEED_THROUGH = "feed-through standard"
    """A splitter or coupler with its monitor. Its factor is K2, and its reflection Γg."""
    COUPLER = "coupler"
    HYBRID = "hybrid"
    SHORT = "short"
    SLIDING_SHORT = "sliding short"
    TUNER = "tuner"
    ATTENUATOR = "attenuator"
    PAD = "pad"
    """A fixed pad or an isolator."""
    LOAD = "load"
    BRIDGE = "bridge"
    ANALYSER = "analyser"
    OTHER = "other"


METERS = (EquipmentKind.STANDARD, EquipmentKind.SENSOR, EquipmentKind.FEED_THROUGH)
GENERAL_KINDS = {
    EquipmentKind.HYBRID: EquipmentKind.OTHER,
    EquipmentKind.SLIDING_SHORT: EquipmentKind.SHORT,
    EquipmentKind.TUNER: EquipmentKind.OTHER,
    EquipmentKind.PAD: EquipmentKind.OTHER,
    EquipmentKind.BRIDGE: EquipmentKind.OTHER,
    EquipmentKind.ANALYSER: EquipmentKind.OTHER,
}
"""What each was entered as in a version 1 database, which had no kind of its own for it."""


class CalibrationPoint(Model):
    """One row of a calibration table. Texts take the forms of a worksheet; "" is unknown."""

    frequency_hz: float | None = None
    """None where one row holds over the equipment's whole frequency range."""
    factor: float | None = None
    """The efficiency or calibration factor, as a fraction."""
    factor_limit: str = ""
    reflection: str = ""
    reflection_limit: str = ""


class Link(Model):
    """A calibration that an entry's data rests on."""

    name: str
    serial: str = ""
    certificate: str = ""
    run_id: str = ""
    """Set where the calibration was made with Wavebench."""
    method: str = ""
    """The `Method.key` of that run."""
    used_in: str = ""
    """The run, further down the chain, that this served in. Blank for the entry's own."""
    traceable: bool = True
    """False where that calibration is known to have had a gap in its own traceability."""


class Equipment(Model):
    """A standard, sensor or part, with the data of its last calibration."""

    id: str
    kind: EquipmentKind
    name: str
    maker: str = ""
    model: str = ""
    serial: str = ""
    certificate: str = ""
    due: date | None = None
    min_frequency_hz: float | None = None
    max_frequency_hz: float | None = None
    min_power_w: float | None = None
    max_power_w: float | None = None
    damage_w: float | None = None
    reading_limit: str = ""
    """The limit of one reading: "0.09 % + 0.1 uW" for a meter, "0.1 dB" for an attenuator,
    "0.02 %" for a bridge, "0.002" for an analyser."""
    drift_limit: str = ""
    """How far a meter's factor may move between its calibrations."""
    substitution_limit: str = ""
    """Where the factor is a mount's efficiency: how far its effective efficiency may differ."""
    factor_kind: Literal["efficiency", "calibration-factor"] = "efficiency"
    meter_applies_factor: bool = False
    """Of a feed-through standard: its monitor's meter applied the sensor's own, beneath K2."""
    coupling_db: float | None = None
    directivity_db: float | None = None
    insertion_loss_db: float | None = None
    isolation_db: float | None = None
    """The least: from arm A to arm C of a hybrid, or backwards through an isolator."""
    nonlinearity: str = ""
    """The limit of a coupler's change at `nonlinearity_at_w`, in proportion to the power."""
    nonlinearity_at_w: float | None = None
    mechanism: Mechanism | None = None
    """Of a tuner, or of a short or load that slides."""
    points: tuple[CalibrationPoint, ...] = ()
    chain: tuple[Link, ...] = ()
    """The calibrations behind `points`, nearest first."""
    simulated: bool = False
    """Virtual equipment, or data from a simulated run: it marks any run that uses it."""

    def serves_as(self, kind: EquipmentKind) -> bool:
        """Whether a wizard that asks for this kind offers the entry."""
        return self.kind in (kind, GENERAL_KINDS.get(kind))
