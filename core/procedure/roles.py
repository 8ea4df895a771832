"""The parts that instruments play in a procedure."""

from dataclasses import dataclass
from enum import StrEnum

from core.records.bench import THERMOMETER_ROLE


class RoleKind(StrEnum):
    SOURCE = "source"
    POWER_METER = "power meter"
    NULL_DETECTOR = "null detector"
    ATTENUATOR = "attenuator"
    BRIDGE = "bolometer bridge"
    ANALYSER = "network analyser"
    THERMOMETER = "thermometer"


_UNITS = {
    RoleKind.SOURCE: "W",
    RoleKind.POWER_METER: "W",
    RoleKind.NULL_DETECTOR: "W",
    RoleKind.ATTENUATOR: "dB",
    RoleKind.BRIDGE: "ohm",
    RoleKind.ANALYSER: "",
    RoleKind.THERMOMETER: "°C",
}


@dataclass(frozen=True)
class Role:
    """One part to be played. Saved benches and records refer to it by `name`."""

    name: str
    kind: RoleKind
    label: str
    indicator: str = ""
    """For a measuring attenuator: the detector whose reading it is set to keep the same."""
    indicator_w: float = 1e-6
    """That reading."""

    @property
    def unit(self) -> str:
        return _UNITS[self.kind]


SOURCE = Role("source", RoleKind.SOURCE, "RF source")
ANALYSER = Role("analyser", RoleKind.ANALYSER, "Network analyser")
THERMOMETER = Role(THERMOMETER_ROLE, RoleKind.THERMOMETER, "Thermometer")
"""Of the bench, not of a method: it records the conditions through any run."""
