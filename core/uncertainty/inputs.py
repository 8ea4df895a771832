"""The inputs of a measurement equation.

An equation is a function of `x`, and reads each input as `input(x)`. What `x` hands back decides
what the equation computes: its value, its worst cases, a GUM propagation or Monte Carlo trials.
Reading one input twice is what correlates two terms.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from typing import TypeAlias

from core.quantities.limit import Limit
from core.uncertainty.maths import Number

NORMAL_LIMIT = 3.0
"""A normal distribution has no bound. This many standard uncertainties stand for one."""


class Shape(Enum):
    """The distribution of an error of limit 1, with the standard deviation of each part."""

    RECTANGULAR = ("rectangular", 1 / math.sqrt(3), False)
    ARCSINE = ("U-shaped", 1 / math.sqrt(2), False)
    NORMAL = ("normal", 1 / NORMAL_LIMIT, False)
    RING = ("ring", 1 / math.sqrt(2), True)
    DISK = ("disk", 1 / 2, True)
    TWO_DISKS = ("disk", 1 / math.sqrt(8), True)
    """The product of two disks."""
    COMPLEX_NORMAL = ("normal", 1 / NORMAL_LIMIT, True)

    def __init__(self, word: str, deviation: float, is_complex: bool) -> None:
        self.word = word
        self.deviation = deviation
        self.is_complex = is_complex


Values: TypeAlias = "Callable[[Error | Repeats], Number]"
Quantity: TypeAlias = Callable[[Values], Number]
Equation: TypeAlias = Callable[[Values], Mapping[str, Number]]


@dataclass(frozen=True, eq=False)
class Error:
    """An unknown error, with zero as its best estimate."""

    source: str
    """Its line in the budget, which several errors may share."""
    limit: float
    shape: Shape = Shape.RECTANGULAR
    same_as: "Error | None" = None
    """See `counted_again`."""

    def __call__(self, x: Values) -> Number:
        return self.limit * x(self) if self.limit else 0.0

    @property
    def root(self) -> "Error":
        return self if self.same_as is None else self.same_as


@dataclass(frozen=True, eq=False)
class Repeats:
    """The mean of repeated readings."""

    values: tuple[float, ...]
    together: str
    """Readings of one name and number were taken together, entry by entry."""

    def __call__(self, x: Values) -> Number:
        return x(self) if len(self.values) > 1 else self.values[0]

    @property
    def mean(self) -> float:
        return math.fsum(self.values) / len(self.values)


def error_within(
    source: str, limit: Limit, value: float = 1.0, unit: str = "", *, is_complex: bool = False
) -> Error:
    """The error of `value`, from a specification or a certificate."""
    if limit.is_rectangular:
        shape = Shape.DISK if is_complex else Shape.RECTANGULAR
        return Error(source, limit.half_width(value, unit), shape)
    shape = Shape.COMPLEX_NORMAL if is_complex else Shape.NORMAL
    return Error(source, NORMAL_LIMIT * limit.standard_uncertainty(value, unit), shape)


def counted_again(source: str, quantity: Quantity) -> Quantity:
    """The same quantity in a second place, where the worst-case sum counts it afresh.

    The papers add up every reading's limit, though an error common to two readings cancels in
    their ratio. The GUM budget and Monte Carlo still see one quantity.
    """
    twins: dict[Error, Error] = {}

    def twin(term: Error | Repeats) -> Error | Repeats:
        if isinstance(term, Repeats):
            return term
        if term not in twins:
            twins[term] = replace(term, source=source, same_as=term.root)
        return twins[term]

    return lambda x: quantity(lambda term: x(twin(term)))


def limit_only(source: str, limit: float) -> list[Error]:
    """Two halves to be added, which cancel everywhere but in the worst-case sum.

    For what a paper's bound allows beyond the physics, and for what is possible but rare: as a
    distribution, either would pad the uncertainty.
    """
    half = Error(source, limit / 2)
    return [half, Error(source, -limit / 2, same_as=half)]


def nominal(term: Error | Repeats) -> float:
    """The `x` that gives every input its best estimate."""
    return term.mean if isinstance(term, Repeats) else 0.0
