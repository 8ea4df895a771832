"""The net power into a load. Equation and section numbers are Kanda and Orr's."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import fmean

from core.methods.net_power.amplifier import Amplifier
from core.methods.net_power.assumptions import ASSUMPTIONS
from core.methods.net_power.meters import Meters
from core.methods.net_power.s_parameters import from_s_parameters
from core.methods.net_power.self_calibration import self_calibrated
from core.methods.net_power.worksheet import Worksheet
from core.quantities.reflection import Reflection, ReflectionKind
from core.result import Figure, Given, Law
from core.uncertainty.figures import Output
from core.uncertainty.inputs import Values, nominal
from core.uncertainty.maths import Number, sqrt
from core.worksheet.calculation import Calculation, Inputs, factor, relative_error
from core.worksheet.table import FieldError

_OUTPUTS = {
    "net_power": Output("Net power", "W", least=0),
    "incident_power": Output("Incident power", "W", least=0),
    "reflected_power": Output("Reflected power", "W", least=0),
    "load_reflection": Output("Load's reflection coefficient", least=0, most=1),
    "vswr": Output("Load's VSWR", least=1, follows=("load_reflection", Law.VSWR)),
    "check_difference": Output("Relative difference from the meter on port 4"),
    "saturation_fall": Output("Fall in the saturation check", "dB", principal=True),
    "compression_power": Output("1 dB compression point", "W", least=0, principal=True),
    "compression_above": Output("Highest power tried, short of 1 dB", "W", least=0),
}
# Room for a reflection that was given without its limit.
_REFLECTIONS_AGREE = 0.02
# Above this |Γ4|, the limits can reach 1, where the VSWR has no bound.
_MOST_FOR_VSWR = 0.7


def calculation(sheet: Worksheet, inputs: Inputs) -> Calculation:
    inputs.assume(ASSUMPTIONS, sheet)
    tables = ["measurement", "check"] if sheet.check else ["measurement"]
    variant = self_calibrated if sheet.variant == "self-calibration" else from_s_parameters
    meters, outputs = Meters(sheet, inputs), dict(_OUTPUTS)
    powers = variant(sheet, inputs, meters, tables)
    errors = [relative_error(other.source, other.limit) for other in sheet.limits.other]
    others, harmonics = factor([*errors, meters.harmonics]), factor([meters.harmonics])
    amplifier, fall = Amplifier(sheet, inputs, meters), None
    if sheet.saturation is not None:
        fall, bounds = (
            amplifier.fall(sheet.saturation),
            (sheet.saturation.least, sheet.saturation.most),
        )
        outputs["saturation_fall"] = replace(outputs["saturation_fall"], tolerance=bounds)
    compression = amplifier.compression(sheet.compression) if sheet.compression else None
    checked = None
    if sheet.check is not None:
        limit = inputs.limit("check.limit", sheet.check.limit)
        checked = inputs.reading(
            "check.power", "Meter on port 4", sheet.check.power, limit, together="check"
        )

    estimate = powers(nominal)[0]
    reflection = math.sqrt(estimate[1] / estimate[0])

    def equation(x: Values) -> dict[str, Number]:
        scale = others(x)
        (incident, reflected), *check = powers(x)
        results = {"incident_power": incident * scale, "reflected_power": reflected * scale}
        results["net_power"] = results["incident_power"] - results["reflected_power"]
        if reflection:
            results["load_reflection"] = gamma = sqrt(reflected / incident)
            if reflection < _MOST_FOR_VSWR:
                results["vswr"] = (1 + gamma) / (1 - gamma)
        if checked is not None:
            results["check_difference"] = (check[0][0] - check[0][1]) * scale / checked(x) - 1
        if fall is not None:
            results["saturation_fall"] = fall(x)
        if compression is not None:
            # Its own readings have the harmonics in them.
            name, share = compression
            results[name] = results["incident_power"] / harmonics(x) * share(x)
        return results

    def review(figures: Mapping[str, Figure]) -> None:
        _review(sheet, inputs, figures)
        if sheet.saturation is not None:
            amplifier.review(sheet.saturation, figures["saturation_fall"])

    return Calculation(equation, outputs, sheet.variant, review, tuple(_givens(sheet, estimate[0])))


def _givens(sheet: Worksheet, incident_w: float) -> Iterator[Given]:
    if sheet.target is not None:
        yield Given(
            label=f"{sheet.target.of.capitalize()} target", value=sheet.target.power, unit="W"
        )
    if sheet.saturation is not None:
        power_w = incident_w * sheet.saturation.forward[0] / fmean(sheet.measurement.forward)
        yield Given(label="Saturation checked at", value=float(f"{power_w:.3g}"), unit="W")


def _review(sheet: Worksheet, inputs: Inputs, figures: Mapping[str, Figure]) -> None:
    net, incident, reflected = (figures[f"{key}_power"] for key in ("net", "incident", "reflected"))
    remedy = "Check that forward and reflected are not swapped, and that the short is off."
    if net.value + net.limit < 0:
        raise FieldError(
            "measurement.reflected",
            f"It gives a reflected power above the incident, by more than the limit. {remedy}",
        )
    if net.value < 0:
        inputs.warnings.append(f"The net power is negative, though within its limit. {remedy}")
    elif net.value <= net.limit:
        inputs.warnings.append(f"The net power is no more than its limit. {remedy}")
    if sheet.gamma.load is not None and incident.value > incident.limit:
        _compare_load(sheet.gamma.load.reflection, incident, reflected, inputs)
    if (gap := figures.get("check_difference")) and abs(gap.value) > gap.limit + 1e-9:
        inputs.warnings.append(
            f"check: The net power is {gap.value:+.1%} from the meter on port 4, beyond the limit "
            f"of {gap.limit:.1%}. Calibrate the system again."
        )


def _compare_load(stated: Reflection, incident: Figure, reflected: Figure, inputs: Inputs) -> None:
    most = math.sqrt((reflected.value + reflected.limit) / (incident.value - incident.limit))
    least = math.sqrt(max(reflected.value - reflected.limit, 0) / (incident.value + incident.limit))
    if stated.kind is ReflectionKind.DISK:
        most = 1.0
    if not least - _REFLECTIONS_AGREE <= stated.magnitude <= most + _REFLECTIONS_AGREE:
        found = math.sqrt(reflected.value / incident.value)
        inputs.warnings.append(
            f"gamma.load: The readings give |Γ4| = {found:.3f}, not {stated.magnitude:.3f}. "
            "Check the load and the port mapping."
        )
