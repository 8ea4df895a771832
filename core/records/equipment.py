"""An entry of the equipment register."""

from datetime import date
from enum import StrEnum
from typing import Literal

from core.model import Model


class EquipmentKind(StrEnum):
    STANDARD = "standard"
    SENSOR = "sensor"
    COUPLER = "coupler"
    SHORT = "short"
    ATTENUATOR = "attenuator"
    LOAD = "load"
    OTHER = "other"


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
    """The limit of one reading: "0.09 % + 0.1 uW" for a meter, "0.1 dB" for an attenuator."""
    factor_kind: Literal["efficiency", "calibration-factor"] = "efficiency"
    meter_applies_factor: bool = False
    coupling_db: float | None = None
    directivity_db: float | None = None
    insertion_loss_db: float | None = None
    points: tuple[CalibrationPoint, ...] = ()
    chain: tuple[Link, ...] = ()
    """The calibrations behind `points`, nearest first."""
    simulated: bool = False
    """Virtual equipment, or data from a simulated run: it marks any run that uses it."""
