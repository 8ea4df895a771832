"""What the mount-efficiency bench declares: its slots, controls and equipment."""

from core.procedure.goals import Control, Tuner
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from core.records.mechanism import TunerKind
from core.tuning.tuners import mechanism_of, standard_tuner
from hardware.hands import Kit, Slot
from hardware.virtual.waveguide import BAND_HZ, SLIDE_TRAVEL_MM

TUNERS = ("tv", "tu", "tz", "tx", "ty")
COUPLINGS_DB = {"r": 10.0, "q": 20.0, "p": 10.0, "s": 10.0}
READING_LIMITS = {"detector_3": (2e-3, 3e-9), "detector_4": (2e-4, 3e-9)}
"""Relative, and in watts. Detector 4 only ever shows small changes of one level."""
METER_MAXIMUM_W, METER_DAMAGE_W = 0.02, 0.1
NULL_FLOOR_W = 1e-15
SHORTS = {"short": (0.999, 0.0005), "sliding_short": (0.998, 0.001)}
"""|Γ| and its limit."""
RESISTANCE_LIMIT = 2e-4
LEAD_LIMIT_OHM = 0.03
JOINT_LIMIT_DB = 0.004
ANALYSER_LIMIT = 5e-4
MOUNT_REFLECTION_LIMIT = 0.08
BURN_OUT_W = 0.032

_SLOTS = (
    Slot(
        key="test_port",
        label="Test port",
        parts={
            "open": "Nothing",
            "mount": "Mount",
            "short": "Reference short",
            "sliding_short": "Sliding short",
            "load": "Matched load",
        },
    ),
    Slot(
        key="layout",
        label="Coupler P, Ty and Tx",
        parts={"whole": "In place", "opened": "Out, null detector at X", "analyser": "Analyser"},
    ),
    Slot(key="arm", label="Auxiliary arm", parts={"fitted": "Fitted", "absent": "Left out"}),
    Slot(key="arm_switch", label="Arm switch", parts={"off": "Off", "on": "On"}, switch=True),
    Slot(key="monitor", label="Coupler Q", parts={"fitted": "Fitted", "absent": "Left out"}),
    Slot(
        key="detectors",
        label="Detectors 3 and 4",
        parts={"right": "As drawn", "swapped": "Swapped"},
    ),
)

_ARM = (
    Control(key="arm.phase", label="Arm phase shifter", unit="°", low=0, high=400),
    Control(key="arm.attenuation", label="Arm attenuator", unit="dB", low=0, high=30),
)
_TUNERS = {
    **{f"tuner {key.title()}": standard_tuner(key, key.title()) for key in TUNERS},
    "auxiliary arm": Tuner("arm", "Arm", _ARM, TunerKind.ARM),
}
_CONTROLS = (
    *(control for tuner in _TUNERS.values() for control in tuner.controls),
    Control(key="sliding_short", label="Sliding short", unit="mm", low=0, high=SLIDE_TRAVEL_MM),
)


def _entry(key: str, kind: EquipmentKind, name: str, **data: object) -> Equipment:
    band = {"min_frequency_hz": BAND_HZ[0], "max_frequency_hz": BAND_HZ[1]}
    if kind is EquipmentKind.BRIDGE:
        band = {}
    names = {"id": f"virtual-mount-{key}", "kind": kind, "name": f"Virtual {name}"}
    return Equipment.model_validate({**names, **band, **data, "simulated": True})


def _meter(key: str) -> Equipment:
    relative, absolute_w = READING_LIMITS[key]
    return _entry(
        key,
        EquipmentKind.SENSOR,
        key.replace("_", " "),
        reading_limit=f"{100 * relative:g} % + {1e9 * absolute_w:g} nW",
        min_power_w=1e-7,
        max_power_w=METER_MAXIMUM_W,
        damage_w=METER_DAMAGE_W,
    )


def _short(key: str, name: str) -> Equipment:
    magnitude, limit = SHORTS[key]
    point = CalibrationPoint(reflection=f"{magnitude:g}", reflection_limit=f"{limit:g}")
    kind = EquipmentKind.SHORT if key == "short" else EquipmentKind.SLIDING_SHORT
    return _entry(key, kind, name, points=(point,))


_EQUIPMENT = {
    "detector_3": _meter("detector_3"),
    "detector_4": _meter("detector_4"),
    "null_detector": _entry(
        "null_detector",
        EquipmentKind.SENSOR,
        "heterodyne null detector",
        min_power_w=NULL_FLOOR_W,
        max_power_w=METER_MAXIMUM_W,
        damage_w=METER_DAMAGE_W,
    ),
    "short": _short("short", "quarter-wave short"),
    "sliding_short": _short("sliding_short", "sliding short"),
    **{
        f"tuner_{tuner.key}": _entry(
            tuner.key, EquipmentKind.TUNER, name, mechanism=mechanism_of(tuner, "WR-90")
        )
        for name, tuner in _TUNERS.items()
    },
    "bridge": _entry(
        "bridge", EquipmentKind.BRIDGE, "bridge", reading_limit=f"{100 * RESISTANCE_LIMIT:g} %"
    ),
    "analyser": _entry(
        "analyser", EquipmentKind.ANALYSER, "network analyser", reading_limit=f"{ANALYSER_LIMIT:g}"
    ),
}

KIT = Kit(
    slots=_SLOTS,
    controls=_CONTROLS,
    equipment=tuple(_EQUIPMENT.values()),
    answers={
        **{field: entry.id for field, entry in _EQUIPMENT.items()},
        "element": "barretter",
        "repeats": "3",
        "mount_reflection": f"<= {MOUNT_REFLECTION_LIMIT:g}",
        "lead_resistance": f"{LEAD_LIMIT_OHM:g} ohm",
        "joint": f"{JOINT_LIMIT_DB:g} dB",
        "stability": "0.04 %",
    },
)
