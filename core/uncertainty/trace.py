"""One pass through an equation, which finds its value, its inputs and its type A scatter."""

import math
from dataclasses import dataclass

import numpy as np

from core.uncertainty.inputs import Equation, Error, Repeats, nominal
from core.uncertainty.maths import Number


@dataclass(frozen=True)
class Scatter:
    """What one set of repeats adds to each output."""

    source: str
    degrees_of_freedom: int
    uncertainty: dict[str, float]


@dataclass(frozen=True)
class Trace:
    equation: Equation
    values: dict[str, float]
    errors: tuple[Error, ...]
    scatters: tuple[Scatter, ...]

    @property
    def roots(self) -> tuple[Error, ...]:
        """The errors that are independent of one another."""
        return tuple(dict.fromkeys(error.root for error in self.errors))


def trace(equation: Equation) -> Trace:
    met: dict[Error | Repeats, None] = {}

    def record(term: Error | Repeats) -> float:
        met[term] = None
        return nominal(term)

    values = {name: float(value) for name, value in equation(record).items()}
    sets = dict.fromkeys((t.together, len(t.values)) for t in met if isinstance(t, Repeats))
    errors = tuple(term for term in met if isinstance(term, Error))
    return Trace(equation, values, errors, tuple(_scatter(equation, *key) for key in sets))


def _scatter(equation: Equation, together: str, count: int) -> Scatter:
    """Evaluate the equation once for each repeat (JCGM 100:2008, 4.1.4 and H.2.4).

    A drift common to readings that were taken together then cancels as it does in the result.
    """

    def each(term: Error | Repeats) -> Number:
        if isinstance(term, Repeats) and (term.together, len(term.values)) == (together, count):
            return np.array(term.values)
        return nominal(term)

    uncertainty = {
        name: float(np.std(results - results[0], ddof=1)) / math.sqrt(count)
        if np.ndim(results)
        else 0.0
        for name, results in equation(each).items()
    }
    return Scatter(f"Repeatability, {together}", count - 1, uncertainty)
