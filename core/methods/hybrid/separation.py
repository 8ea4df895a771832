"""Telling the joint's reflection from the sliding termination's."""

from dataclasses import dataclass

from core.methods.hybrid.junction import Junction, Match
from core.methods.hybrid.levels import Level, Levels
from core.methods.hybrid.worksheet import Worksheet
from core.quantities.limit import Limit
from core.uncertainty.inputs import Error, Shape, limit_only
from core.uncertainty.maths import Number, artanh, tanh
from core.worksheet.calculation import Inputs
from core.worksheet.table import FieldError

# Readings given without limits agree if they do so to this part of the maximum.
_ROUNDING = 1e-4
# A leak of unknown phase closes a wider gap than this part of its limit once in 20 times or less.
_LIKELY_EXCHANGED = 0.6
# A termination reflects a little differently in another guide, and no scale is read exactly.
# These parts of it and of the maximum only widen the test of which is which; no budget has them.
_OTHER_GUIDE, _LAST_DIGIT = 0.03, 0.005
_TELLING = "Telling the termination from the joint"


def separate(most: Number, least: Number) -> tuple[Number, Number]:
    """The larger and the smaller reflection, or the other way round for a negative `least`.

    Exact for a lossless joint, unlike eq. 9.
    """
    high, low = artanh(most), artanh(least)
    return tanh((high + low) / 2), tanh((high - low) / 2)


@dataclass(frozen=True)
class Comparison:
    """The termination, as the balance measured it, beside the two reflections of the stroke."""

    alone: float
    """As it would be seen through the item."""
    pair: tuple[float, float]
    """The larger first."""
    tolerance: float

    @property
    def agrees(self) -> bool:
        return min(abs(each - self.alone) for each in self.pair) <= self.tolerance

    @property
    def joint_is_larger(self) -> bool | None:
        """None unless one of the two is clearly not the termination's."""
        larger, smaller = (abs(each - self.alone) for each in self.pair)
        clear = max(larger, smaller) > max(self.tolerance, 2 * min(larger, smaller))
        return larger > smaller if clear else None

    def __str__(self) -> str:
        return (
            f"Alone, at the balance, the termination gave a reflection of {self.alone:#.2g}, and "
            f"the stroke gives {self.pair[0]:#.2g} and {self.pair[1]:#.2g}."
        )


def compare_alone(sheet: Worksheet) -> Comparison:
    """With arm D balanced, all that reached the detector was the termination's reflection."""
    inputs = Inputs()
    levels, match = Levels(sheet, inputs), Match(sheet, inputs)
    (most, least), alone = (levels.extremes(t) for t in (levels.table, "termination_alone"))
    size, loss_db = (alone[0].value + alone[1].value) / 2, sheet.fitting_loss or 0.0
    loss_limit_db = (sheet.limits.fitting_loss or Limit()).half_width(loss_db, "dB")
    seen = size * 10 ** (-loss_db / 10)
    tolerance = (
        _slack(most, least, match.greatest)
        + _slack(*alone, match.greatest)
        + Junction(sheet, inputs, match, size).greatest_leak
        + (10 ** (loss_limit_db / 10) - 1 + _OTHER_GUIDE) * seen
        + _LAST_DIGIT * most.value
    )
    return Comparison(seen, separate(most.value, least.value), tolerance)


def joint_is_larger(
    sheet: Worksheet, inputs: Inputs, levels: Levels, first: tuple[Level, Level], match: float
) -> bool | None:
    """None where the balance finds the two too close to tell, and `larger` does not say.

    `match` is the most that arm B reflects, which can part two values of the joint.
    """
    stated = None if sheet.larger is None else sheet.larger != "termination"
    if sheet.termination_alone is not None:
        return _by_balance(compare_alone(sheet), stated, inputs)
    if sheet.second_termination is None:
        if stated is None:
            raise FieldError(
                "larger",
                "The readings do not say which reflection is the joint's. Add larger = "
                '"coupling" or "termination", or measure a [second_termination].'
                + " In case 4, [termination_alone] serves too."
                * (sheet.case == 4),
            )
        return _as_stated(stated, inputs)
    second = levels.extremes("second_termination")
    ours, theirs = (separate(most.value, least.value) for most, least in (first, second))
    tolerance = _slack(*first, match) + _slack(*second, match)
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


def _by_balance(found: Comparison, stated: bool | None, inputs: Inputs) -> bool | None:
    larger = found.joint_is_larger
    if not found.agrees:
        advice = "Check the readings, the fitting's loss, and that the source held its level."
        if larger is None:
            raise FieldError("termination_alone", f"{found} It is neither of the two. {advice}")
        inputs.warnings.append(f"termination_alone: {found} It is near only one of them. {advice}")
    if larger is None and stated is not None:
        return _as_stated(stated, inputs)
    if larger is None:
        inputs.warnings.append(
            "termination_alone: The joint and the termination reflect too nearly alike to be told "
            "apart, so each is given as the mean of the two values, with an uncertainty that "
            "covers both. Another termination would do better."
        )
    elif stated not in (None, larger):
        raise FieldError("larger", f"The balance shows the opposite. {found} Remove this key.")
    else:
        inputs.note(
            f"Addition to the method: the joint is found to reflect {'more' if larger else 'less'} "
            "than the termination, which was measured alone at the balance."
        )
    return larger


def _as_stated(larger: bool, inputs: Inputs) -> bool:
    inputs.note(
        f"The joint is stated to reflect {'more' if larger else 'less'} than the termination."
    )
    return larger


def _slack(most: Level, least: Level, match: float) -> float:
    """How far a stroke's own errors can move either of its two reflections."""
    readings = (most.slack + least.slack) / 2 + (_ROUNDING + match * most.value) * most.value
    return readings / (1 - most.value**2) * (1 + match)


def untold(most: Level, least: Level) -> Error:
    """From the mean of the two reflections to either of them."""
    larger, smaller = separate(most.value, least.value + least.slack)
    return _all_or_nothing((larger - smaller) / 2)


def _all_or_nothing(size: float) -> Error:
    """An error that is never a part of its size. 95 % of a U-shape stops short of its ends."""
    return Error(_TELLING, 1.1 * size, Shape.ARCSINE)


def exchanged(
    sheet: Worksheet, inputs: Inputs, pair: tuple[float, float], leak: float
) -> list[Error]:
    """The error of the termination's value, where the leak may have changed which looks larger.

    The joint's value is within the leak of the truth either way.
    """
    gap = abs(pair[0] - pair[1])
    if sheet.second_termination or sheet.termination_alone or gap >= leak:
        return []
    if gap > _LIKELY_EXCHANGED * leak:
        return limit_only(_TELLING, gap)
    inputs.warnings.append(
        "larger: The two reflections are too close, beside the hybrid's leak, to be told apart by "
        "their size. Use a second termination, or balance the hybrid."
    )
    return [_all_or_nothing(gap)]
