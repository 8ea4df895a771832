"""The tests of an attenuator, a network analyser and a thermometer."""

from collections.abc import Callable
from functools import partial

from core.procedure.roles import Role
from core.quantities.display import format_frequency
from hardware.checking.meters import Proved
from hardware.checking.report import Verdict
from hardware.checking.rig import Rig, decibels
from hardware.roles import Attenuator, Thermometer
from hardware.visa.drivers.analyser import VisaAnalyser
from hardware.visa.drivers.switch import StepAttenuator

_SETTINGS_DB = (1, 3, 10, 20, 30)
_ALLOWED_DB, _ALLOWED_SHARE = 0.3, 0.02
_MOST_LOSS_DB = 6.0
_CLEAR_OF_FLOOR = 30
_SHORT = (0.95, 1.03)
_LOAD = 0.05
_REPEATS_WITHIN = 0.01
_DEGREES = 0.15


def check_attenuator(rig: Rig, role: Role, meter: Proved) -> None:
    attenuator = rig.bench.instrument(role.name)
    assert isinstance(attenuator, Attenuator)
    attenuator.set_attenuation(0)
    rig.drive(rig.level_w)
    through_w = rig.read(meter.role)
    loss_db = decibels(rig.level_w, through_w)
    if not rig.judge(
        role,
        "At 0 dB",
        loss_db <= _MOST_LOSS_DB,
        f"The path loses {loss_db:.2f} dB." if loss_db < 100 else "Nothing gets through.",
        "Check its connections, and that no section is stuck in or driven the wrong way round.",
    ):
        return
    visible_db = decibels(through_w, _CLEAR_OF_FLOOR * meter.floor_w)
    for test, nominal_db, apply in _settings(attenuator):
        rig.technician.working(f"Measuring {role.label}: {test}")
        apply()
        seen_db = decibels(through_w, rig.read(meter.role))
        if min(nominal_db, seen_db) > visible_db:
            detail = f"It is more than the {visible_db:.0f} dB that {meter.role.label} can measure."
            rig.note(role, test, Verdict.UNCHECKED, detail)
        else:
            rig.judge(
                role,
                test,
                abs(seen_db - nominal_db) <= _ALLOWED_DB + _ALLOWED_SHARE * nominal_db,
                f"It gives {seen_db:.2f} dB.",
                "Check its drive cable, and its sections and their order on the Benches page.",
            )
    rig.off()
    attenuator.set_attenuation(attenuator.maximum_db)


def _settings(attenuator: Attenuator) -> list[tuple[str, float, Callable[[], None]]]:
    if isinstance(attenuator, StepAttenuator):
        return [
            (f"Section {line} ({db:g} dB)", db, partial(attenuator.insert, line))
            for line, db in attenuator.sections.items()
        ]
    step_db = attenuator.step_db or 1
    settings = dict.fromkeys(round(max(1, round(db / step_db)) * step_db, 6) for db in _SETTINGS_DB)
    return [
        (f"At {db:g} dB", db, partial(attenuator.set_attenuation, db))
        for db in settings
        if db <= attenuator.maximum_db
    ]


def check_analyser(rig: Rig, role: Role) -> None:
    analyser = rig.bench.instrument(role.name)
    assert isinstance(analyser, VisaAnalyser)
    frequency_hz = analyser.nearest_frequency(rig.frequency_hz)
    analyser.set_frequency(frequency_hz)
    for name, (low, high) in (("Short", _SHORT), ("Load", (0, _LOAD))):
        part = "a short" if name == "Short" else "a matched load"
        text = f'Connect {part} to the calibrated port of "{role.label}".'
        if not rig.connect(text, {"standard": name.lower()}):
            rig.note(role, name, Verdict.UNCHECKED, "It was left out.")
            continue
        rig.technician.working(f"Sweeping {role.label}")
        first, second = analyser.read_reflection(), analyser.read_reflection()
        measured = f"The reflection is {abs(first):.3f} at {format_frequency(frequency_hz)}"
        if abs(second - first) > _REPEATS_WITHIN:
            measured += f", and then changes by {abs(second - first):.3f}."
            remedy = "It still holds the previous item, or a connector is loose. Switch averaging "
            rig.judge(role, name, False, measured, f"{remedy}off, and tighten the connector.")
        else:
            remedy = f"It should be {low:g} to {high:g}. Check the port, and calibrate it again."
            rig.judge(role, name, low <= abs(first) <= high, f"{measured}.", remedy)


def check_thermometer(rig: Rig, role: Role) -> None:
    thermometer = rig.bench.instrument(role.name)
    assert isinstance(thermometer, Thermometer)
    thermometer.read_air()
    if (shown := rig.panel(role, "°C")) is not None:
        temperature_c = thermometer.read_air()[0]
        rig.judge(
            role,
            "Front panel",
            abs(shown - temperature_c) <= _DEGREES,
            f"Wavebench reads {temperature_c:.2f} °C, and the display {shown:g} °C.",
            "Check the channel on the Benches page.",
        )
