"""The efficiency of a barretter mount. Equation numbers are Engen's."""

from collections.abc import Mapping

from core.methods.mount_efficiency.amplitudes import Amplitudes
from core.methods.mount_efficiency.assumptions import ASSUMPTIONS
from core.methods.mount_efficiency.residuals import Mount, residuals
from core.methods.mount_efficiency.worksheet import Worksheet
from core.result import Figure, Law
from core.uncertainty.figures import Output
from core.uncertainty.inputs import Quantity, Values, error_within, nominal
from core.uncertainty.maths import Number, magnitude
from core.uncertainty.reflections import ReflectionInput
from core.worksheet.calculation import Calculation, Inputs, factor
from core.worksheet.fields import phase_known
from core.worksheet.table import FieldError

_OUTPUTS = {
    "efficiency": Output("Efficiency", least=0, most=1),
    "calibration_factor": Output(
        "Calibration factor", least=0, most=1, follows=("efficiency", Law.PROPORTIONAL)
    ),
}
_SUSPECT_EFFICIENCY = 0.5


def calculation(sheet: Worksheet, inputs: Inputs) -> Calculation:
    inputs.assume(ASSUMPTIONS, sheet)
    resistance_factor = _resistance_factor(sheet, inputs)
    r1, r2, r3 = sheet.resistances
    inputs.note(
        f"The result is for an operating resistance of {r2:g} Ω. The element was also held at "
        f"{r1:g} Ω and {r3:g} Ω."
    )
    operating = inputs.reflection(
        "gamma.r2",
        "the mount at R2",
        "Reflection at R2",
        sheet.gamma.r2,
        sheet.limits.reflection,
        corrects=True,
    )
    if sheet.variant == "impedance":
        response, imperfection = _from_reflections(sheet, inputs, operating), factor(())
    else:
        amplitudes = Amplitudes(sheet, inputs)
        response = amplitudes.response
        estimate = resistance_factor(nominal) * response(nominal)
        mount = Mount(estimate, operating.greatest, (r1 - r2) / (r1 + r2), (r3 - r2) / (r3 + r2))
        imperfection = factor(residuals(sheet, inputs, mount, amplitudes.ripple))
        if sheet.variant == "exact":
            amplitudes.check_triangle(mount)

    def equation(x: Values) -> dict[str, Number]:
        efficiency = resistance_factor(x) * response(x) * imperfection(x)
        if sheet.gamma.r2 is None:
            return {"efficiency": efficiency}
        return {"efficiency": efficiency, "calibration_factor": efficiency * operating.absorbed(x)}

    def review(figures: Mapping[str, Figure]) -> None:
        value, limit = figures["efficiency"].value, figures["efficiency"].limit
        field = "gamma" if sheet.variant == "impedance" else "detector"
        remedy = "Check the resistances, and that the readings and their units are the right ones."
        if value - limit > 1 + 1e-9:
            raise FieldError(
                field,
                f"The efficiency comes to {value:.5g}, above 1 by more than its limit of "
                f"{limit:.2g}. {remedy}",
            )
        if value > 1 + 1e-9:
            inputs.warnings.append(f"The efficiency is above 1, though within its limit. {remedy}")
        if value < _SUSPECT_EFFICIENCY:
            inputs.warnings.append(f"An efficiency of {value:.2g} is unusually low. {remedy}")

    return Calculation(equation, _OUTPUTS, sheet.variant, review)


def _resistance_factor(sheet: Worksheet, inputs: Inputs) -> Quantity:
    """K of eq. 1, with the errors of section 8.3."""
    limit = inputs.limit("limits.resistance", sheet.limits.resistance)
    errors = [error_within("Resistances", limit, r, "ohm") for r in sheet.resistances]
    low, middle, high = sorted(sheet.resistances)
    if 2 * max(error.limit for error in errors) >= min(middle - low, high - middle):
        raise FieldError("limits.resistance", "Within it, two resistances are equal. Check it.")
    operating = sheet.resistances[1]
    lead_limit = inputs.limit("limits.lead_resistance", sheet.limits.lead_resistance)
    lead = error_within("Lead resistance", lead_limit, operating, "ohm")

    def value(x: Values) -> Number:
        r1, r2, r3 = (r + error(x) for r, error in zip(sheet.resistances, errors, strict=True))
        return magnitude(2 * r2 * (r3 - r1) / ((r2 - r1) * (r3 - r2))) * (1 + lead(x) / operating)

    return value


def _from_reflections(sheet: Worksheet, inputs: Inputs, operating: ReflectionInput) -> Quantity:
    """Eq. 1, without K."""
    given = {f"gamma.r{n}": getattr(sheet.gamma, f"r{n}") for n in (1, 2, 3)}
    if len({phase_known(field, gamma) for field, gamma in given.items()}) < 3:
        raise FieldError(
            "gamma",
            "Two of the reflections are equal. Check that the bridge changed the resistance.",
        )
    low, high = (
        inputs.reflection(
            f"gamma.r{n}",
            f"the mount at R{n}",
            f"Reflection at R{n}",
            gamma,
            sheet.limits.reflection,
        )
        for n, gamma in ((1, sheet.gamma.r1), (3, sheet.gamma.r3))
    )

    def value(x: Values) -> Number:
        g1, g2, g3 = low(x), operating(x), high(x)
        return magnitude((g3 - g2) * (g1 - g2) / (g3 - g1)) / operating.absorbed(x)

    return value
