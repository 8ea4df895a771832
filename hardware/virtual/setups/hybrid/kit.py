"""What the hybrid bench declares: its slots, controls and equipment."""

from core.procedure.goals import Control
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from hardware.hands import Kit, Slot
from hardware.virtual.waveguide import BAND_HZ, SLIDE_TRAVEL_MM

ATTENUATOR_LIMIT_DB = 0.1
READING_LIMIT = (0.02, 2e-11)
"""Of the calibrated detector: relative, and in watts."""
METER_MAXIMUM_W, METER_DAMAGE_W = 0.02, 0.1
INDICATOR_FLOOR_W = 1e-14
ISOLATIONS_DB = {"balanced": 74.0, "ordinary": 30.0}
"""Below a short's level, with matched loads on arms B and D."""
ARM_B_LIMIT = 0.008
TERMINATIONS = {"matched": 0.0002, "sliding": 0.018, "second": 0.09}
"""The most that each reflects."""
PLATE = (0.999, 0.001)
"""|Γ| and its limit."""

_SLOTS = (
    Slot(
        key="arm_b",
        label="Arm B",
        parts={
            "open": "Nothing",
            "short": "Shorting plate",
            "guide": "Termination alone",
            "joint": "Joint, then termination",
            "fitting": "Fitting, then termination",
        },
    ),
    Slot(
        key="termination",
        label="Termination",
        parts={"sliding": "Sliding", "second": "Second sliding", "matched": "Matched"},
    ),
    Slot(
        key="arm_d",
        label="Arm D",
        parts={"absorbing": "Load, or attenuator fully in", "balancing": "Attenuator and piston"},
    ),
    Slot(key="arm_c", label="Arm C", parts={"attenuator": "Attenuator", "detector": "Detector"}),
    Slot(key="hybrid", label="Hybrid", parts={"ordinary": "Ordinary", "balanced": "Well balanced"}),
)

_CONTROLS = (
    Control(key="arm_d.piston", label="Arm D piston", unit="mm", low=0, high=35),
    Control(key="arm_d.attenuation", label="Arm D attenuator", unit="dB", low=0, high=30),
    Control(key="termination", label="Termination", unit="mm", low=0, high=SLIDE_TRAVEL_MM),
)


def _entry(key: str, kind: EquipmentKind, name: str, **data: object) -> Equipment:
    band = {"min_frequency_hz": BAND_HZ[0], "max_frequency_hz": BAND_HZ[1]}
    names = {"id": f"virtual-hybrid-{key}", "kind": kind, "name": f"Virtual {name}"}
    return Equipment.model_validate({**names, **band, **data, "simulated": True})


def _hybrid(key: str, name: str) -> Equipment:
    point = CalibrationPoint(reflection=f"<= {ARM_B_LIMIT:g}")
    return _entry(key, EquipmentKind.HYBRID, name, isolation_db=ISOLATIONS_DB[key], points=[point])


def _termination(key: str, name: str) -> Equipment:
    point = CalibrationPoint(reflection=f"<= {TERMINATIONS[key]:g}")
    return _entry(key, EquipmentKind.LOAD, name, points=[point])


_RANGE = {"max_power_w": METER_MAXIMUM_W, "damage_w": METER_DAMAGE_W}
_EQUIPMENT = {
    "attenuator": _entry(
        "attenuator",
        EquipmentKind.ATTENUATOR,
        "rotary-vane attenuator",
        reading_limit=f"{ATTENUATOR_LIMIT_DB:g} dB",
        damage_w=1.0,
    ),
    "detector": _entry(
        "detector",
        EquipmentKind.SENSOR,
        "diode detector",
        reading_limit=f"{100 * READING_LIMIT[0]:g} % + {1e12 * READING_LIMIT[1]:g} pW",
        min_power_w=READING_LIMIT[1],
        **_RANGE,
    ),
    "balanced_hybrid": _hybrid("balanced", "well-balanced hybrid"),
    "hybrid": _hybrid("ordinary", "hybrid"),
    "plate": _entry(
        "plate",
        EquipmentKind.SHORT,
        "shorting plate",
        points=[CalibrationPoint(reflection=f"{PLATE[0]:g}", reflection_limit=f"{PLATE[1]:g}")],
    ),
    "matched_termination": _termination("matched", "matched termination"),
    "sliding_termination": _termination("sliding", "sliding termination"),
    "second_termination": _termination("second", "second sliding termination"),
}

KIT = Kit(
    slots=_SLOTS,
    controls=_CONTROLS,
    equipment=tuple(_EQUIPMENT.values()),
    answers={
        **{field: entry.id for field, entry in _EQUIPMENT.items()},
        "repeats": "4",
        "stability": "0.1 %",
    },
)
