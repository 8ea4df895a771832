"""The reflection of a waveguide joint. Equation numbers are Pomeroy's."""

import math
from collections.abc import Mapping

from core.methods.hybrid.assumptions import ASSUMPTIONS
from core.methods.hybrid.junction import Junction, Match, stray_termination
from core.methods.hybrid.levels import Levels
from core.methods.hybrid.separation import exchanged, joint_is_larger, separate, untold
from core.methods.hybrid.worksheet import Worksheet
from core.quantities.limit import Limit
from core.result import Figure, Law
from core.uncertainty.figures import Output
from core.uncertainty.inputs import Error, Quantity, Values, error_within, nominal
from core.uncertainty.maths import Number, log10, magnitude
from core.worksheet.calculation import Calculation, Inputs
from core.worksheet.table import FieldError

_OUTPUTS = {
    "reflection": Output("Reflection coefficient", least=0, most=1),
    "return_loss": Output("Return loss", "dB", least=0, follows=("reflection", Law.RETURN_LOSS)),
    "vswr": Output("VSWR", least=1, follows=("reflection", Law.VSWR)),
    "vswr_db": Output("Standing-wave ratio", "dB", least=0, follows=("reflection", Law.VSWR_DB)),
    "reflection_first_order": Output("Reflection coefficient, first order", least=0, most=1),
    "termination_reflection": Output("Termination's reflection coefficient", least=0, most=1),
}
_FITTING = "Loss of the fitting"


def calculation(sheet: Worksheet, inputs: Inputs) -> Calculation:
    inputs.assume(ASSUMPTIONS, sheet)
    levels, match, passed = Levels(sheet, inputs), Match(sheet, inputs), _passed(sheet, inputs)
    if sheet.case > 2 and (sheet.isolation or sheet.gamma.arm_d):
        inputs.warnings.append(
            "isolation: The hybrid's isolation and the load on arm D are not used, since the "
            "balance takes their place. Remove them."
        )
    if sheet.slides:
        most, least = levels.extremes(levels.table)
        larger = joint_is_larger(sheet, inputs, levels, (most, least), match.greatest)
        # Without a sign, the minimum drops out and both reflections are the mean of the two.
        sign = 0 if larger is None else 1 if larger else -1
        either = untold(most, least) if larger is None else Error("", 0.0)
        pair = separate(most.value, sign * least.value)
        if not pair[0]:
            raise FieldError(
                f"{levels.table}.minimum",
                "It equals the maximum, so the joint shows no reflection at all. Slide the "
                "termination over half a guide wavelength, and read more finely.",
            )
        junction = Junction(sheet, inputs, match, pair[1] / passed(nominal))
        doubt = exchanged(sheet, inputs, pair, junction.greatest_leak)
        inputs.note(
            "Addition to the method: multiple reflections between the joint and the termination "
            "are removed, which is exact for a lossless joint."
        )
    else:
        most = levels.level(levels.table, "reflected")
        junction, stray = Junction(sheet, inputs, match, 0.0), stray_termination(sheet, inputs)
    # The separation puts the loss behind the reflection. This is for its lying ahead.
    ahead = Error(_FITTING, 1 / passed(nominal) ** 2 - 1)

    def equation(x: Values) -> dict[str, Number]:
        scale, results = junction.scale(x), {}
        high = most.amplitude(x) * scale
        if sheet.slides:
            low = sign * least.amplitude(x) * scale
            centre, radius = junction.undo(x, (high + low) / 2, (high - low) / 2)
            centre, radius = magnitude(centre) + either(x), radius - either(x)
            results["reflection_first_order"] = centre  # eq. 9
            joint, seen = separate(centre + radius, centre - radius)
            reflection = joint * (1 + ahead(x) * seen * seen)
            seen = sum((error(x) for error in doubt), seen * (1 + ahead(x) * joint * joint))
            results["termination_reflection"] = seen / passed(x)
        else:
            reflection = magnitude(junction.undo(x, high, 0.0)[0] + passed(x) * stray(x))
        vswr = (1 + reflection) / (1 - reflection)  # eq. 5
        return results | {
            "reflection": reflection,
            "return_loss": -20 * log10(reflection),
            "vswr": vswr,
            "vswr_db": 20 * log10(vswr),
        }

    def review(figures: Mapping[str, Figure]) -> None:
        value, limit = figures["reflection"].value, figures["reflection"].limit
        if value <= limit:
            inputs.warnings.append(
                "The reflection is no more than its worst-case limit of error. By that limit, all "
                "that is shown is a return loss of "
                f"at least {-20 * math.log10(value + limit):.1f} dB."
            )

    if sheet.guide:
        inputs.note(f"Measured in {sheet.guide} waveguide.")
    return Calculation(equation, _OUTPUTS, f"case {sheet.case}", review)


def _passed(sheet: Worksheet, inputs: Inputs) -> Quantity:
    """What is left of the termination's reflection, once through the fitting and back."""
    loss_db = sheet.fitting_loss or 0.0
    limit = sheet.limits.fitting_loss or Limit()
    if loss_db:
        limit = inputs.limit("limits.fitting_loss", sheet.limits.fitting_loss)
        inputs.note(f"The fitting's loss of {loss_db:g} dB is allowed for.")
    error = error_within(_FITTING, limit, loss_db, "dB")
    return lambda x: 10 ** (-(loss_db + error(x)) / 10)
