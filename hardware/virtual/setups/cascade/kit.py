"""What the virtual cascade declares: its specifications, its register entries and its slots."""

from collections.abc import Mapping

from core.procedure.goals import Control
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from core.tuning.tuners import mechanism_of, standard_tuner
from hardware.hands import Kit, Slot

BAND_HZ = (8.2e9, 12.4e9)
UNITS = tuple(f"unit_{number}" for number in range(1, 7))
METERS = tuple(f"sidearm_{number}" for number in range(1, 7))
TUNERS = {"tuner_b": "Tuner B", "tuner_a": "Tuner A"}
COUPLINGS_DB = {f"{coupling_db} dB": float(coupling_db) for coupling_db in range(10, 90, 10)}
DIRECTIVITY_DB, COUPLER_MATCH = 40.0, 0.01
REVERSE_COUPLING_DB, DEVICE_DB = 20.0, 50.0
EFFICIENCY_LIMIT = 0.002
SHORT, SHORT_LIMIT = 0.998, 0.001
ANALYSER_LIMIT = 0.003
READING_LIMIT = 0.0009
HEATING_LIMIT = 0.005
"""The most that a coupling changes, at `heating_w`."""
HARMONICS_LIMIT, CONNECTION_LIMIT, ISOLATION_LIMIT = 3e-4, 3e-4, 1e-4
DEVICE_DIRECTIVITY_DB = 25.0
MATCHES = {
    "standard": 0.02,
    "load": 0.04,
    "second_load": 0.08,
    "wattmeter": 0.04,
    "tuning_load": 0.003,
    "termination": 0.02,
    "source": 0.05,
    **dict.fromkeys((*METERS, "reverse_detector"), 0.03),
}
"""The greatest reflection of each part."""
RANGES_W = {
    "standard": (1e-4, 0.012, 0.05, 1e-7),
    "reverse_detector": (1e-10, 0.02, 0.1, 1e-11),
    **dict.fromkeys(METERS, (5e-5, 0.02, 0.1, 1e-7)),
}
"""Each meter's least, greatest and damaging power, and the absolute part of its limit."""
_MOST_W = 2e6


def rating_w(coupling_db: float) -> float:
    return min(20 * 10 ** (coupling_db / 10), _MOST_W)


def heating_w(coupling_db: float) -> float:
    """The tighter couplers are built to carry high power, with a sidearm attenuator."""
    return 0.01 * 10 ** (coupling_db / 10) if coupling_db >= 40 else 1e3


def kit(efficiency: float, files: Mapping[str, str]) -> Kit:
    equipment = _equipment(efficiency)
    chosen = {key: key for key in ("standard", "load", "second_load")}
    chosen |= {f"meter_{n}": role for n, role in enumerate(METERS, 1)}
    chosen |= {f"attenuator_{n}": f"attenuator_{n}" for n in (1, 2)}
    chosen |= {f"coupler_{n}": f"{20 * n}" for n in range(1, 5)}
    chosen |= {"device_load": "load", "compared_1": "40", "compared_2": "40b"}
    answers = {
        "indicates": "incident",
        "item_rating": "500 W",
        "item_reflection": f"<= {MATCHES['wattmeter']}",
        "sidearm_reflection": f"<= {COUPLER_MATCH}",
        "directivity": f"{DEVICE_DIRECTIVITY_DB:g} dB",
        "harmonics": f"{100 * HARMONICS_LIMIT:g} %",
        "connection": f"{100 * CONNECTION_LIMIT:g} %",
        "isolation": f"{100 * ISOLATION_LIMIT:g} %",
        "resolution": "1 mW",
        "nominal": f"{DEVICE_DB:g} dB",
        "generator_value": "<= 0.031",
        "generator_limit": f"{ANALYSER_LIMIT}",
        "generator_file": "virtual-20-and-40-dB.s1p",
        "chain_file": "virtual-20-and-40-dB.s3p",
        "port_input": "1",
        "port_output": "2",
        "port_sidearm": "3",
    }
    for prefix in ("", "second_"):
        chosen |= {
            prefix + key: key
            for key in ("reverse_detector", "sliding_short", "tuning_load", *TUNERS)
        }
        answers[f"{prefix}guide"] = "WR-90"
    slide = Control(key="sliding_short", label="Sliding short", unit="mm", low=0.0, high=40.0)
    return Kit(
        slots=_slots(),
        controls=(*(c for t in TUNERS.items() for c in standard_tuner(*t).controls), slide),
        equipment=tuple(equipment.values()),
        answers=answers | {field: equipment[key].id for field, key in chosen.items()},
        files=dict(files),
        amplifier_gain_db=75.0,
    )


def _slots() -> tuple[Slot, ...]:
    units = {unit: f"Unit {number}" for number, unit in enumerate(UNITS, 1)}
    fitted = {"out": "Not fitted", "in": "Fitted"}
    couplers = {"none": "Not in the line"} | {part: f"{part} coupler" for part in COUPLINGS_DB}
    sidearms = {"none": "Not connected"} | {u: f"On {name.lower()}" for u, name in units.items()}
    outputs = {
        "load": "High-power load",
        "standard": "Power standard",
        "second_load": "Other load",
        "wattmeter_incident": "Wattmeter (incident power)",
        "wattmeter_absorbed": "Wattmeter (absorbed power)",
        "device": "Device under test",
        "sliding_short": "Sliding short",
        "tuning_load": "Matched load",
    }
    on_device = {"termination": "Termination", "standard": "Power standard"}
    heating = {"usual": "As it comes", "heating": "Heats nearly to its limit"}
    return (
        Slot(key="output", label="Output", parts=outputs),
        *(Slot(key=unit, label=name, parts=couplers) for unit, name in units.items()),
        *(Slot(key=m, label=f"Meter {n}", parts=sidearms) for n, m in enumerate(METERS, 1)),
        Slot(key="device_sidearm", label="Device's low-power port", parts=on_device),
        Slot(key="attenuators", label="Sidearm attenuators", parts=fitted),
        Slot(key="reflectometer", label="Tuners and reverse coupler", parts=fitted),
        Slot(key="turned", label="Coupler turned round", parts={"none": "None"} | units),
        Slot(key="heating", label="Last coupler", parts=heating),
    )


def _equipment(efficiency: float) -> dict[str, Equipment]:
    entries: dict[str, Equipment] = {}

    def add(key: str, kind: EquipmentKind, name: str, **data: object) -> None:
        if key in MATCHES:
            data.setdefault("points", (CalibrationPoint(reflection=f"<= {MATCHES[key]}"),))
        if key in RANGES_W:
            *powers_w, offset_w = RANGES_W[key]
            data |= dict(zip(("min_power_w", "max_power_w", "damage_w"), powers_w, strict=True))
            data["reading_limit"] = f"{100 * READING_LIMIT:g} % + {1e6 * offset_w:g} uW"
        data |= dict(zip(("min_frequency_hz", "max_frequency_hz"), BAND_HZ, strict=True))
        known = {"id": f"virtual-cascade-{key}", "kind": kind, "name": f"Virtual {name}"}
        entries[key] = Equipment.model_validate({**known, **data, "simulated": True})

    calibration = CalibrationPoint(
        factor=efficiency,
        factor_limit=f"{100 * EFFICIENCY_LIMIT:g} %",
        reflection=f"<= {MATCHES['standard']}",
    )
    add("standard", EquipmentKind.STANDARD, "10 mW standard", points=(calibration,))
    for number, role in enumerate(METERS, 1):
        add(role, EquipmentKind.SENSOR, f"sidearm meter {number}")
    add("reverse_detector", EquipmentKind.SENSOR, "null detector")
    couplers = [(f"{db:g}", f"{part} coupler", db) for part, db in COUPLINGS_DB.items()]
    for key, name, coupling_db in (*couplers, ("40b", "40 dB coupler, second", 40.0)):
        add(
            key,
            EquipmentKind.COUPLER,
            name,
            coupling_db=coupling_db,
            directivity_db=DIRECTIVITY_DB,
            max_power_w=rating_w(coupling_db),
            nonlinearity=f"{100 * HEATING_LIMIT:g} %",
            nonlinearity_at_w=heating_w(coupling_db),
            points=(CalibrationPoint(reflection=f"<= {COUPLER_MATCH}"),),
        )
    for number in (1, 2):
        add(f"attenuator_{number}", EquipmentKind.ATTENUATOR, f"attenuator {number}", damage_w=25)
    add("load", EquipmentKind.LOAD, "water load", max_power_w=_MOST_W)
    add("second_load", EquipmentKind.LOAD, "dry load", max_power_w=_MOST_W)
    add("tuning_load", EquipmentKind.LOAD, "matched load", max_power_w=1.0)
    short = CalibrationPoint(reflection=f"{SHORT}", reflection_limit=f"{SHORT_LIMIT}")
    add("sliding_short", EquipmentKind.SLIDING_SHORT, "sliding short", points=(short,))
    for key, name in TUNERS.items():
        mechanism = mechanism_of(standard_tuner(key, name), "WR-90")
        add(key, EquipmentKind.TUNER, f"tuner {name[-1]}", mechanism=mechanism)
    return entries
