"""The worksheet of each frequency, from the raw readings."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from core.methods.mount_efficiency import ANALYSER
from core.methods.mount_efficiency.procedure.point import Point
from core.methods.mount_efficiency.procedure.setup import Setup, read_setup
from core.procedure.steps import Done
from core.procedure.sweep import given, power_texts
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.quantities.reflection import Reflection, parse_reflection
from core.records.attempt import Attempt
from core.records.calibration import calibration_at

_Sheet = dict[str, Any]


def worksheets(done: Done) -> list[tuple[str, _Sheet]]:
    setup = read_setup(done)
    if setup.variant == "impedance":
        return [("", sheet) for sheet in analyser_sheets(setup, done)]
    points = (Point(setup, index, done) for index in range(len(setup.frequencies_hz)))
    return [("", reflectometer_sheet(point)) for point in points]


def reflections(attempt: Attempt) -> dict[float, complex]:
    """The analyser's reading at each frequency."""
    return {
        reading.frequency_hz: complex(reading.value, reading.imaginary)
        for reading in attempt.readings
        if reading.role == ANALYSER.name
    }


def analyser_sheets(setup: Setup, done: Done) -> list[_Sheet]:
    sweeps = {name: reflections(done[name]) for name in ("r1", "r2", "r3")}
    return [
        {
            **_heading(setup, hz),
            "gamma": {name: Reflection.known(sweep[hz]).text() for name, sweep in sweeps.items()},
            "limits": given(reflection=_reading_limit(setup, "analyser"), **_bias_limits(setup)),
        }
        for hz in setup.frequencies_hz
    ]


def reflectometer_sheet(point: Point) -> _Sheet:
    setup = point.setup
    read = (*setup.readings, "short") if setup.fixed_short else setup.readings
    # Scaled to detector 4's least reading, no power looks larger, and so surer, than it was.
    held_w = min(fmean(point.references_w(name)) for name in read)
    levels = {name: point.levels(name) for name in read}
    if not setup.fixed_short:
        levels["minimum"], levels["maximum"] = ([level] for level in point.extremes("extremes"))
    powers_w = {name: [level * held_w for level in each] for name, each in levels.items()}
    return compose(setup, point.frequency_hz, powers_w, _reached(point), held_w)


def compose(
    setup: Setup,
    frequency_hz: float,
    powers_w: Mapping[str, Sequence[float]],
    tuning: Mapping[str, float | None],
    held_w: float,
) -> _Sheet:
    """A reflectometer's worksheet, from detector 3's powers with detector 4 at `held_w`."""
    sheet = _heading(setup, frequency_hz)
    sheet["detector"] = {name: power_texts(powers_w[name]) for name in setup.readings}
    if setup.arm and "r1" in setup.readings:
        sheet["detector"]["r1_indirect"] = True
    sheet["tuning"] = {
        name: value if name in ("tu", "ty") else f"{exact_text(value)} dB"
        for name, value in tuning.items()
        if value is not None
    }
    sliding, short_limit = _short(setup, "sliding_short", frequency_hz)
    if setup.fixed_short:
        fixed, short_limit = _short(setup, "short", frequency_hz)
        sheet["short"] = given(power=power_texts(powers_w["short"]), reflection=fixed)
        sheet["tuning"] |= given(sliding_short=sliding)
    else:
        extremes = {name: power_texts(powers_w[name]) for name in ("maximum", "minimum")}
        sheet["sliding_short"] = given(**extremes, reflection=sliding)
    if reflection := setup.answers["mount_reflection"]:
        sheet["gamma"] = {"r2": reflection}
    sheet["limits"] = given(
        reading=_reading_limit(setup, "detector_3"),
        short=short_limit,
        joint=setup.answers.get("joint", "0 %"),
        reflection=setup.answers["mount_reflection_limit"],
        drift=_level_limit(setup, held_w),
        **_bias_limits(setup),
    )
    return sheet


def _heading(setup: Setup, frequency_hz: float) -> _Sheet:
    return {
        "method": "mount-efficiency",
        "variant": setup.variant,
        "frequency": exact_text(frequency_hz, "Hz"),
        "resistances": [f"{exact_text(ohm)} ohm" for ohm in setup.resistances_ohm],
    }


def _reached(point: Point) -> dict[str, float | None]:
    setup = point.setup
    reached: dict[str, float | None] = {"tx": point.tx_depth_db()}
    if setup.arm:
        reached["tv"] = point.tuning("tv").depth_db
        reached["tu"] = point.tuning("tu" if setup.monitor else "tz").flatness
        reached["auxiliary_null"] = point.tuning("arm").depth_db
    if setup.fixed_short:
        reached["ty"] = point.tuning("ty").flatness
    return reached


def _short(setup: Setup, key: str, frequency_hz: float) -> tuple[float | None, str]:
    """A short's |Γ| and its limit, as far as the register gives them."""
    if (entry := setup.equipment.get(key)) is None:
        return None, ""
    calibration = calibration_at(entry, frequency_hz)
    if not calibration.reflection:
        return None, ""
    return min(parse_reflection(calibration.reflection).magnitude, 1), calibration.reflection_limit


def _reading_limit(setup: Setup, key: str) -> str:
    return setup.equipment[key].reading_limit if key in setup.equipment else ""


def _bias_limits(setup: Setup) -> dict[str, str]:
    return {
        "resistance": _reading_limit(setup, "bridge"),
        "lead_resistance": setup.answers["lead_resistance"],
    }


def _level_limit(setup: Setup, held_w: float) -> str:
    """Detector 4's limit as a share of its reading, or the source's stability in its place."""
    if not setup.monitor:
        return setup.answers["stability"]
    if not (text := _reading_limit(setup, "detector_4")):
        return ""
    limit = parse_limit(text)
    share = f"{exact_text(100 * limit.half_width(held_w, 'W') / held_w)} %"
    return share if limit.is_rectangular else f"{share} (k = {limit.coverage_factor:g})"
