"""From one equation to the figures of a result, each with its three views of uncertainty."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.result import BudgetLine, Figure, Law, MonteCarlo
from core.uncertainty.gum import Gum, coverage_factor, propagate
from core.uncertainty.inputs import NORMAL_LIMIT, Equation
from core.uncertainty.monte_carlo import Distribution, simulate
from core.uncertainty.trace import Trace, trace
from core.uncertainty.worst_case import WorstCase, worst_cases

_CROSS_TERMS = "Cross terms of the worst case"
# Less than this part of the limit is the rounding of floats.
_NOTHING = 1e-9


@dataclass(frozen=True)
class Output:
    label: str
    unit: str = ""
    least: float | None = None
    most: float | None = None
    """What is physically possible. A result that cannot be told from one is stated as a bound."""
    follows: tuple[str, Law] | None = None
    """The output that this restates, from which it takes any bound and the best capability."""
    principal: bool = False
    tolerance: tuple[float, float] | None = None


def figures(
    equation: Equation,
    outputs: Mapping[str, Output],
    *,
    trials: int = 0,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> dict[str, Figure]:
    """A figure for each result of `equation`, in the order of `outputs`."""
    with np.errstate(all="ignore"):
        traced = trace(equation)
        worst, gum = worst_cases(traced), propagate(traced)
        simulated = simulate(traced, trials, seed, progress) if trials else {}
    return {
        name: _figure(traced, name, output, worst[name], gum[name], simulated.get(name), seed)
        for name, output in outputs.items()
        if name in traced.values
    }


def _figure(
    traced: Trace,
    name: str,
    output: Output,
    worst: WorstCase,
    gum: Gum,
    distribution: Distribution | None,
    seed: int,
) -> Figure:
    value = traced.values[name]
    numbers = [value, worst.together, *worst.by_source.values(), gum.standard_uncertainty]
    if distribution is not None:
        numbers += [distribution.mean, distribution.standard_uncertainty, *distribution.interval]
    if not all(map(math.isfinite, numbers)):
        raise InputError(
            f"{output.label} has no bound within the limits given. Check the readings, the limits "
            "and their units."
        )
    budget = _budget(traced, name, worst, gum)
    factor = coverage_factor(gum.degrees_of_freedom)
    expanded = factor * gum.standard_uncertainty
    check = None
    if distribution is not None:
        check = MonteCarlo(
            mean=distribution.mean,
            standard_uncertainty=distribution.standard_uncertainty,
            interval=distribution.interval,
            trials=distribution.trials,
            seed=seed,
            validates_gum=distribution.validates(value, expanded),
            wide_interval=distribution.wide_interval,
        )
    return Figure(
        label=output.label,
        value=value,
        unit=output.unit,
        limit=math.fsum(line.limit for line in budget),
        standard_uncertainty=gum.standard_uncertainty,
        expanded_uncertainty=expanded,
        coverage_factor=factor,
        degrees_of_freedom=gum.degrees_of_freedom,
        monte_carlo=check,
        budget=budget,
        least=output.least,
        most=output.most,
        follows=output.follows[0] if output.follows else "",
        law=output.follows[1] if output.follows else None,
        principal=output.principal,
        tolerance=output.tolerance,
    )


def _budget(traced: Trace, name: str, worst: WorstCase, gum: Gum) -> tuple[BudgetLine, ...]:
    """The limits add up to the figure's limit, and the uncertainties in quadrature to its u."""
    limits = dict(worst.by_source)
    words: dict[str, dict[str, None]] = {}
    for error in traced.errors:
        words.setdefault(error.source, {})[error.shape.word] = None
    for scatter in traced.scatters:
        factor = max(NORMAL_LIMIT, coverage_factor(scatter.degrees_of_freedom))
        limits[scatter.source] = limits.get(scatter.source, 0) + factor * scatter.uncertainty[name]
        words[scatter.source] = {"type A": None}
    limits[_CROSS_TERMS] = worst.together - sum(worst.by_source.values())
    least = _NOTHING * max(limits.values()) + 1e-14 * abs(traced.values[name])
    sizes = {source: size for source, size in gum.by_source.items() if size > least}
    lines = [
        BudgetLine(
            source=source,
            limit=limit,
            standard_uncertainty=sizes.get(source, 0.0),
            distribution=", ".join(words.get(source, ())),
        )
        for source, limit in limits.items()
        if limit > max(least, 0.0)
    ]
    # Rounded, so that equal lines keep their order on every machine.
    return tuple(sorted(lines, key=lambda line: -float(f"{line.standard_uncertainty:.5e}")))
