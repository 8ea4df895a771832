"""What the hybrid bench declares: its slots, controls and equipment."""

from core.procedure.goals import Control, Tuner
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from core.records.mechanism import TunerKind
from core.tuning.tuners import mechanism_of
from hardware.hands import Kit, Slot
from hardware.virtual.waveguide import BAND_HZ, SLIDE_TRAVEL_MM

ATTENUATOR_LIMIT_DB = 0.1
READING_LIMIT = (0.02, 2e-11)
"""Of the calibrated detector: relative, and in watts."""
METER_MAXIMUM_W, METER_DAMAGE_W = 0.02, 0.1
INDICATOR_FLOOR_W = 1e-14
ISOLATIONS_DB = {"balanced": 60.0, "ordinary": 36.0}
"""From arm A to arm C, with matched loads on arms B and D."""
REFLECTIONS = {
    "arm_b": 0.008,
    "arm_d": 0.001,
    "source": 0.2,
    "attenuator": 0.05,
    "detector": 0.1,
    "source_pad": 0.02,
    "detector_pad": 0.02,
}
TERMINATIONS = {"matched": 0.0005, "sliding": 0.018, "second": 0.09}
"""The most that each reflects."""
ISOLATOR_DB = (0.3, 30.0)
"""Forwards and backwards."""
FITTING_DB = (0.15, 0.02)
"""Its loss, and the limit of that."""
SLIDING_SHORT = 0.995
PLATE = (0.999, 0.001)
"""|Γ| and its limit."""

_SLOTS = (
    Slot(
        key="arm_b",
        label="Arm B",
        parts={
            "open": "Nothing",
            "short": "Shorting plate",
            "sliding_short": "Sliding short",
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
    Slot(key="source_pad", label="Isolator on arm A", parts={"in": "Fitted", "out": "Left out"}),
    Slot(key="detector_pad", label="Isolator on arm C", parts={"in": "Fitted", "out": "Left out"}),
    Slot(key="hybrid", label="Hybrid", parts={"ordinary": "Ordinary", "balanced": "Well balanced"}),
)

_CONTROLS = (
    Control(key="arm_d.piston", label="Arm D piston", unit="mm", low=0, high=35),
    Control(key="arm_d.attenuation", label="Arm D attenuator", unit="dB", low=0, high=30),
    Control(key="termination", label="Termination", unit="mm", low=0, high=SLIDE_TRAVEL_MM),
    Control(key="sliding_short", label="Sliding short", unit="mm", low=0, high=SLIDE_TRAVEL_MM),
)


def _entry(key: str, kind: EquipmentKind, name: str, **data: object) -> Equipment:
    band = {"min_frequency_hz": BAND_HZ[0], "max_frequency_hz": BAND_HZ[1]}
    names = {"id": f"virtual-hybrid-{key}", "kind": kind, "name": f"Virtual {name}"}
    if key in REFLECTIONS:
        data["points"] = [CalibrationPoint(reflection=f"<= {REFLECTIONS[key]:g}")]
    return Equipment.model_validate({**names, **band, **data, "simulated": True})


def _hybrid(key: str, name: str) -> Equipment:
    point = CalibrationPoint(reflection=f"<= {REFLECTIONS['arm_b']:g}")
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
    "sliding_short": _entry(
        "sliding_short",
        EquipmentKind.SLIDING_SHORT,
        "sliding short",
        points=[CalibrationPoint(reflection=f"{SLIDING_SHORT:g}")],
    ),
    **{
        key: _entry(
            key,
            EquipmentKind.PAD,
            f"isolator {number}",
            insertion_loss_db=ISOLATOR_DB[0],
            isolation_db=ISOLATOR_DB[1],
        )
        for number, key in enumerate(("source_pad", "detector_pad"), 1)
    },
    "tuner_arm_d": _entry(
        "balance",
        EquipmentKind.TUNER,
        "piston and attenuator",
        mechanism=mechanism_of(Tuner("arm_d", "Arm D", _CONTROLS[:2], TunerKind.ARM), "WR-90"),
    ),
    "arm_d": _entry("arm_d", EquipmentKind.LOAD, "precision load"),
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
        "source_reflection": f"<= {REFLECTIONS['source']:g}",
        "fitting_loss": f"{FITTING_DB[0]:g} dB",
        "fitting_limit": f"{FITTING_DB[1]:g} dB",
    },
)
