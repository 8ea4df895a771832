"""The law of propagation of uncertainty (JCGM 100:2008), through GTC."""

import math
from dataclasses import dataclass
from functools import lru_cache

from core.uncertainty.inputs import Error, Repeats, nominal
from core.uncertainty.maths import Number
from core.uncertainty.trace import Trace

# Beyond this, Student's t is the normal distribution to five digits.
_MANY_DEGREES = 1e6
TWO_SIGMA = math.erf(math.sqrt(2))
"""The probability, 95.45 %, for which a normal distribution has k = 2."""


@dataclass(frozen=True)
class Gum:
    standard_uncertainty: float
    degrees_of_freedom: float | None
    by_source: dict[str, float]


@lru_cache(maxsize=64)
def coverage_factor(degrees_of_freedom: float | None, probability: float = 0.95) -> float:
    from scipy.special import ndtri, stdtrit

    if degrees_of_freedom is None:
        return float(ndtri((1 + probability) / 2))
    return float(stdtrit(degrees_of_freedom, (1 + probability) / 2))


def propagate(traced: Trace) -> dict[str, Gum]:
    import GTC

    numbers = {
        root: GTC.ucomplex(0j, root.shape.deviation)
        if root.shape.is_complex
        else GTC.ureal(0.0, root.shape.deviation)
        for root in traced.roots
    }
    parts = [
        (root.source, part)
        for root, number in numbers.items()
        for part in ((number.real, number.imag) if root.shape.is_complex else (number,))
    ]

    def x(term: Error | Repeats) -> Number:
        return nominal(term) if isinstance(term, Repeats) else numbers[term.root]

    results = {}
    for name, output in traced.equation(x).items():
        total = GTC.constant(0.0) + output
        by_source: dict[str, float] = {}
        for source, part in parts:
            by_source[source] = math.hypot(by_source.get(source, 0.0), GTC.component(total, part))
        for scatter in traced.scatters:
            size = scatter.uncertainty[name]
            by_source[scatter.source] = math.hypot(by_source.get(scatter.source, 0.0), size)
            if size:
                total = total + GTC.ureal(0.0, size, scatter.degrees_of_freedom)
        degrees = float(GTC.dof(total)) if traced.scatters else math.inf
        finite = degrees if degrees < _MANY_DEGREES else None
        results[name] = Gum(float(GTC.uncertainty(total)), finite, by_source)
    return results
