"""The reflection of a waveguide joint. Equation numbers are Pomeroy's."""

import math
from collections.abc import Mapping

from core.methods.hybrid.levels import Levels
from core.methods.hybrid.separation import joint_is_larger, separate
from core.methods.hybrid.worksheet import Worksheet
from core.result import Figure
from core.uncertainty.figures import Output
from core.uncertainty.inputs import Error, Shape, Values
from core.uncertainty.maths import Number, log10, magnitude
from core.worksheet.calculation import Calculation, Inputs
from core.worksheet.fields import Gamma
from core.worksheet.table import FieldError

_OUTPUTS = {
    "reflection": Output("Reflection coefficient"),
    "return_loss": Output("Return loss", "dB"),
    "vswr": Output("VSWR"),
    "vswr_db": Output("Standing-wave ratio", "dB"),
    "reflection_first_order": Output("Reflection coefficient, first order"),
    "termination_reflection": Output("Termination's reflection coefficient"),
}
_ARM_B, _BALANCE = "Mismatch of arm B", "Balance of the hybrid"


def calculation(sheet: Worksheet, inputs: Inputs) -> Calculation:
    levels = Levels(sheet, inputs)
    arm_b = inputs.reflection("gamma.arm_b", "arm B", _ARM_B, _without_phase(sheet, "arm_b"), None)
    strays = []
    if sheet.slides:
        most, least = levels.extremes(levels.table)
        pair = separate(most.value, least.value)
        leak = 2 * arm_b.greatest * most.value**2
        larger = joint_is_larger(sheet, inputs, levels, (most, least), leak)
        if not larger and not pair[1]:
            raise FieldError(
                f"{levels.table}.minimum",
                "It equals the maximum, so the joint shows no reflection at all. Slide the "
                "termination over half a guide wavelength, and read more finely.",
            )
        balance = _balance(sheet, inputs, termination=pair[1] if larger else pair[0])
        inputs.note(
            "Addition to the method: the joint is taken as lossless, and multiple reflections "
            "between it and the termination are removed exactly."
        )
    else:
        most = least = levels.level(levels.table, "reflected")
        larger, balance = True, _balance(sheet, inputs, termination=0.0)
        # In case 3 the null cancels the termination where it stood first, so it counts twice.
        given, source = _without_phase(sheet, "termination"), "Termination's reflection"
        strays = [
            inputs.reflection("gamma.termination", "the termination", source, given, None)
            for _ in range(2 if sheet.case == 3 else 1)
        ]
    # Separating the two reflections magnifies an error in the levels by at most this.
    gain = 1 / (1 - most.value**2) if sheet.slides else 1.0
    beside_joint = Error(_BALANCE, gain * balance, Shape.RING)
    beside_plate = Error(_BALANCE, balance, Shape.RING)
    # Arm B meets the whole wave from the plate, but only the weak one from the joint.
    bounce = Error(
        _ARM_B, gain * arm_b.greatest * most.value**2 / (1 - arm_b.greatest * most.value)
    )

    def equation(x: Values) -> dict[str, Number]:
        scale = magnitude(1 / (1 - arm_b(x)) + beside_plate(x))
        high, low = most.amplitude(x) * scale, least.amplitude(x) * scale
        stray = sum((term(x) for term in strays), beside_joint(x))
        results = {}
        joint = high
        if sheet.slides:
            joint, termination = separate(high, low)[:: 1 if larger else -1]
            first_order = (high + low if larger else high - low) / 2  # eq. 9
            results["reflection_first_order"] = magnitude(first_order + bounce(x) + stray)
            results["termination_reflection"] = termination + bounce(x)
        reflection = magnitude(joint + bounce(x) + stray)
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
                "The reflection is no more than its limit. All that is shown is a return loss of "
                f"at least {-20 * math.log10(value + limit):.1f} dB."
            )

    if sheet.guide:
        inputs.note(f"Measured in {sheet.guide} waveguide.")
    return Calculation(equation, _OUTPUTS, f"case {sheet.case}", review)


def _without_phase(sheet: Worksheet, key: str) -> Gamma | None:
    """The lengths of guide between the parts are not known, so a phase is of no use."""
    gamma: Gamma | None = getattr(sheet.gamma, key)
    return gamma and gamma.without_phase()


def _balance(sheet: Worksheet, inputs: Inputs, termination: float) -> float:
    """The amplitude that reaches the detector past arm B, relative to the incident one."""
    tuning = sheet.tuning
    if tuning.balance_flatness is not None:
        # Beside a sliding t, a residual δ gives a flatness of 4·t·δ/(t² + δ²).
        flatness = tuning.balance_flatness
        return termination * flatness / (2 + math.sqrt(4 - flatness**2))
    if tuning.balance_depth is not None:
        return float(10 ** (-tuning.balance_depth / 20))
    if sheet.case > 2:
        inputs.omit("tuning.balance_flatness" if sheet.slides else "tuning.balance_depth")
    return 0.0
