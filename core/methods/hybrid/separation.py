"""Telling the joint's reflection from the sliding termination's."""

from core.methods.hybrid.levels import Level, Levels
from core.methods.hybrid.worksheet import Worksheet
from core.uncertainty.inputs import Error, Shape, limit_only
from core.uncertainty.maths import Number, artanh, tanh
from core.worksheet.calculation import Inputs
from core.worksheet.table import FieldError

# Readings given without limits agree if they do so to this part of the maximum.
_ROUNDING = 1e-4
# A leak of unknown phase closes a wider gap than this part of its limit once in 20 times or less.
_LIKELY_EXCHANGED = 0.6


def separate(most: Number, least: Number) -> tuple[Number, Number]:
    """The larger and the smaller reflection, or the other way round for a negative `least`.

    Exact for a lossless joint, unlike eq. 9.
    """
    high, low = artanh(most), artanh(least)
    return tanh((high + low) / 2), tanh((high - low) / 2)


def joint_is_larger(
    sheet: Worksheet, inputs: Inputs, levels: Levels, first: tuple[Level, Level], match: float
) -> bool:
    """`match` is the most that arm B reflects, which can part two values of the joint."""
    stated = None if sheet.larger is None else sheet.larger != "termination"
    if sheet.second_termination is None:
        if stated is None:
            raise FieldError(
                "larger",
                "The readings do not say which reflection is the joint's. Add larger = "
                '"coupling" or "termination", or measure a [second_termination].',
            )
        inputs.note(
            f"The joint is stated to reflect {'more' if stated else 'less'} than the termination."
        )
        return stated
    second = levels.extremes("second_termination")
    ours, theirs = (separate(most.value, least.value) for most, least in (first, second))
    tolerance = sum(
        ((most.slack + least.slack) / 2 + (_ROUNDING + match * most.value) * most.value)
        / (1 - most.value**2)
        * (1 + match)
        for most, least in (first, second)
    )
    larger, smaller = (any(abs(a - b) <= tolerance for b in theirs) for a in ours)
    found = f"{ours[0]:.4g} and {ours[1]:.4g}, then {theirs[0]:.4g} and {theirs[1]:.4g}"
    if not (larger or smaller):
        raise FieldError(
            "second_termination",
            f"The two terminations give no common value within the limits: {found}. Check that "
            "the limits are given, that the joint was not disturbed, and the balance.",
        )
    if larger and smaller:
        doubt = f"It does not settle which reflection is the joint's: {found}."
        if stated is None:
            raise FieldError(
                "second_termination",
                f"{doubt} Use a termination that differs more from the first, or add larger.",
            )
        inputs.warnings.append(f"second_termination: {doubt} The key larger decides.")
        return stated
    if stated not in (None, larger):
        raise FieldError(
            "larger", f"The second termination shows the opposite: {found}. Remove this key."
        )
    inputs.note("The joint's reflection is the value common to two different terminations.")
    return larger


def exchanged(
    sheet: Worksheet, inputs: Inputs, pair: tuple[float, float], leak: float
) -> list[Error]:
    """The error of the termination's value, where the leak may have changed which looks larger.

    The joint's value is within the leak of the truth either way.
    """
    gap, source = abs(pair[0] - pair[1]), "Telling the termination from the joint"
    if sheet.second_termination is not None or gap >= leak:
        return []
    if gap > _LIKELY_EXCHANGED * leak:
        return limit_only(source, gap)
    inputs.warnings.append(
        "larger: The two reflections are too close, beside the hybrid's leak, to be told apart by "
        "their size. Use a second termination, or balance the hybrid."
    )
    # The error is the whole gap or nothing, and 95 % of a U-shape stops short of its ends.
    return [Error(source, 1.1 * gap, Shape.ARCSINE)]
