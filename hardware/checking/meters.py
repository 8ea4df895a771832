"""The tests of a meter on the generator's output, and of the generator through it."""

import time
from dataclasses import dataclass
from statistics import fmean, stdev

from core.procedure.roles import SOURCE, Role
from core.quantities.display import watts
from hardware.checking.report import Verdict
from hardware.checking.rig import Rig, decibels
from hardware.roles import Detector, PowerMeter
from hardware.visa.drivers.bolometer import Bolometer

_LEVEL_DB = (-3.0, 1.0)
"""Of the generator's setting: its own error, a cable's loss and a sensor's efficiency."""
_PANEL = 0.005
_STEP_DB = 0.3
_SETTLED = 0.005
_PAUSE_S = 1.0
_MOST_PAUSES = 15
_FLOOR_W = 1e-6
"""Well above the noise of a thermocouple, the noisiest of the usual sensors."""
_CLEAR_OF_FLOOR = 30
_OFF_S = 1.0


@dataclass(frozen=True)
class Proved:
    """A meter that can be relied on to test something else."""

    role: Role
    floor_w: float


def check_meter(rig: Rig, role: Role) -> Proved | None:
    meter = rig.bench.instrument(role.name)
    assert isinstance(meter, Detector)
    meter.set_frequency(rig.frequency_hz)
    if isinstance(meter, PowerMeter):
        rig.technician.working(f"Zeroing {role.label}")
        meter.zero()
    rig.technician.working(f"Reading {role.label}")
    noise_w, floor_w = _floor(rig, role)
    rig.drive(rig.level_w)
    high_w = rig.read(role)
    if not _level(rig, role, high_w):
        return None
    _front_panel(rig, role, meter)
    high_w = rig.read(role)
    stepped = rig.level_w / 10 > _CLEAR_OF_FLOOR * floor_w
    settling_s = 0.0
    if stepped:
        low_w, settling_s = _settling(rig, role, noise_w)
        stepped = _step(rig, role, high_w, low_w)
        rig.drive(rig.level_w)
    else:
        detail = f"{watts(rig.level_w / 10)} is too near its floor. Check at a higher level."
        rig.note(role, "10 dB step", Verdict.UNCHECKED, detail)
    _rf_off(rig, role, high_w, settling_s)
    return Proved(role, floor_w) if stepped else None


def _floor(rig: Rig, role: Role) -> tuple[float, float]:
    """The scatter of its readings, and the most that it shows of nothing."""
    readings = [rig.read(role) for _ in range(4)]
    floor_w = abs(fmean(readings)) + 2 * stdev(readings)
    rig.judge(
        role,
        "Floor with RF off",
        floor_w < max(_FLOOR_W, rig.level_w / 1000),
        f"It shows up to {watts(floor_w)}.",
        "Look for another source of RF, such as the meter's own reference, a sensor that is still "
        "warming up, or a zero that did not take.",
    )
    return stdev(readings), floor_w


def _level(rig: Rig, role: Role, high_w: float) -> bool:
    error_db = decibels(high_w, rig.level_w)
    return rig.judge(
        role,
        "Level",
        _LEVEL_DB[0] <= error_db <= _LEVEL_DB[1],
        f"It reads {watts(high_w)} for {watts(rig.level_w)} from the generator.",
        "Check that this role's sensor is the one connected, with no attenuator or amplifier, and "
        "look for an offset on the meter or the generator.",
    )


def _front_panel(rig: Rig, role: Role, meter: Detector) -> None:
    unit = "V" if isinstance(meter, Bolometer) else "W"
    value = meter.read_volts(settled=True) if isinstance(meter, Bolometer) else rig.read(role)
    if (shown := rig.panel(role, unit)) is not None:
        texts = [watts(each) if unit == "W" else f"{each:.6g} V" for each in (value, shown)]
        rig.judge(
            role,
            "Front panel",
            abs(shown - value) <= _PANEL * abs(value),
            f"Wavebench reads {texts[0]}, and the display {texts[1]}.",
            "Check the address and the channel on the Benches page, and the display's unit.",
        )


def _settling(rig: Rig, role: Role, noise_w: float) -> tuple[float, float]:
    """The reading that it comes to after a step down, and how long that takes."""
    rig.technician.working(f"Timing {role.label}")
    rig.drive(rig.level_w / 10)
    start = time.monotonic()
    readings = [(rig.read(role), time.monotonic() - start)]
    for _ in range(_MOST_PAUSES):
        rig.technician.wait(_PAUSE_S)
        readings.append((rig.read(role), time.monotonic() - start))
        allowed_w = _SETTLED * abs(readings[-1][0]) + 4 * noise_w
        if steady := abs(readings[-1][0] - readings[-2][0]) <= allowed_w / 2:
            break
    first_w, final_w = readings[0][0], readings[-1][0]
    seconds = next(at for power_w, at in readings if abs(power_w - final_w) <= allowed_w)
    if rig.guard.by_hand:
        rig.note(role, "Settling", Verdict.UNCHECKED, "A step made by hand cannot be timed.")
    elif not steady:
        measured = f"It was still changing after {readings[-1][1]:.0f} s."
        rig.judge(role, "Settling", False, measured, "Let the generator and the sensor warm up.")
    else:
        rig.judge(
            role,
            "Settling",
            abs(first_w - final_w) <= allowed_w,
            f"After a step down it read {watts(first_w)}, and had settled at {watts(final_w)} "
            f"within {max(seconds, 0.1):.1f} s.",
            "Raise this role's Settling to at least that time on the Benches page.",
        )
    return final_w, seconds


def _step(rig: Rig, role: Role, high_w: float, low_w: float) -> bool:
    step_db = decibels(high_w, low_w)
    return rig.judge(
        role,
        "10 dB step",
        abs(step_db - 10) <= _STEP_DB,
        f"It saw {step_db:.2f} dB.",
        "If every meter sees that, the generator is unlevelled or at its level limit. If only "
        "this one does, its sensor is overloaded or damaged, or its range is held.",
    )


def _rf_off(rig: Rig, role: Role, high_w: float, settling_s: float) -> None:
    rig.technician.working("Timing RF OFF")
    start = time.monotonic()
    rig.off()
    confirmed_s = time.monotonic() - start
    if rig.guard.by_hand:
        start = time.monotonic()
    while True:
        # Timed from when each reading starts, so that a slow meter is not held against RF OFF.
        fallen_s = time.monotonic() - start
        left_w = rig.read(role, settled=False)
        if left_w < high_w / 100 or fallen_s > _OFF_S + settling_s:
            break
        rig.technician.wait(0.02)
    test = f"RF OFF, seen by {role.label}"
    if left_w >= high_w / 100:
        measured = f"{watts(left_w)} was still there after {fallen_s:.1f} s."
        remedy = "Do not trust this generator's RF OFF. Switch it off at the mains, and repair it."
        rig.judge(SOURCE, test, False, measured, remedy)
    elif rig.guard.by_hand:
        rig.note(SOURCE, test, Verdict.PASSED, "The power fell by 20 dB or more.")
    else:
        rig.judge(
            SOURCE,
            test,
            confirmed_s <= _OFF_S,
            f"It was read back in {confirmed_s * 1e3:.0f} ms, and the power was 20 dB down "
            f"within {fallen_s * 1e3:.0f} ms.",
            "Give the generator a faster link of its own, and fit an interlock.",
        )
