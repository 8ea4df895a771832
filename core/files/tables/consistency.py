"""Holds a table's efficiency, calibration factor and reflection to K = η(1 − |Γ|²)."""

from collections.abc import Iterable, Sequence

from core.errors import InputError
from core.quantities.display import format_frequency
from core.quantities.limit import parse_limit
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.equipment import CalibrationPoint

_NOTED = 0.0005
_REFUSED = 0.005
"""Beyond rounding, and only if also beyond the factor's own uncertainty."""


def check_factors(
    points: Sequence[CalibrationPoint], others: dict[float, float], *, is_efficiency: bool
) -> list[str]:
    """`others` are the factors of the other kind. Gives warnings, or raises InputError."""
    both = [
        (p, p.factor, others[f])
        for p in points
        if p.factor and (f := p.frequency_hz or 0) in others
    ]
    rounding = _half_step(each[1] for each in both) + _half_step(each[2] for each in both)
    notes = []
    for point, factor, other in both:
        efficiency, found = (factor, other) if is_efficiency else (other, factor)
        reflection = parse_reflection(point.reflection or "<= 1")
        expected = efficiency * (1 - reflection.magnitude**2)
        if reflection.kind is ReflectionKind.DISK:
            expected = min(max(found, expected), efficiency)
        if (excess := abs(found - expected) - rounding) <= _NOTED:
            continue
        fault = (
            f"At {format_frequency(point.frequency_hz or 0)} the calibration factor is "
            f"{found:.4f}, but K = η(1 − |Γ|²) gives {'' if point.reflection else 'at most '}"
            f"{expected:.4f}."
        )
        if excess > max(_REFUSED, parse_limit(point.factor_limit or 0).half_width(factor, "")):
            raise InputError(
                f"{fault} Check which column is which. If the factor is relative to a reference, "
                'mark the column that is not wanted "Not used" in the preview.'
            )
        notes.append(f"{fault} Check which column is which.")
    return notes[:1]


def _half_step(column: Iterable[float]) -> float:
    """Of the last digit that is given."""
    return 0.5 * 0.1 ** max([2, *(len(repr(value).partition(".")[2]) for value in column)])
