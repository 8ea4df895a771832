"""What is stated of each figure: its value and U, or a bound where it cannot be told from one."""

import math
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Literal

from core.quantities.display import Rounded, round_to_uncertainty
from core.result import Coverage, Figure, Law, Result

Side = Literal["", "at most", "at least"]
_K_95 = 1.959964
_STEP = 1e-6
_EXACT = (Law.RETURN_LOSS, Law.VSWR, Law.VSWR_DB)


@dataclass(frozen=True)
class Claim:
    figure: Figure
    """At the coverage that is claimed."""
    rounded: Rounded
    floored: bool
    """U was raised to the laboratory's best capability."""
    interval: tuple[float | None, float | None]
    """Unrounded, and physically possible. None for an end that has no bound."""
    side: Side = ""
    bound: Decimal = Decimal(0)
    """With a `side`, the result: rounded outwards, and without a prefix."""

    @property
    def value(self) -> Decimal:
        """Without a prefix, in the figure's unit."""
        return Decimal(self.rounded.value).scaleb(self.rounded.power_of_ten)

    @property
    def uncertainty(self) -> Decimal:
        return Decimal(self.rounded.uncertainty).scaleb(self.rounded.power_of_ten)

    @property
    def estimate(self) -> Decimal:
        """The value, or the physical bound where the value lies beyond that."""
        low, high = self.ends
        return min(max(self.value, low), high)

    @property
    def ends(self) -> tuple[Decimal, Decimal]:
        """The interval as a reader finds it from the print. An end may be infinite."""
        if not self.side:
            return self.value - self.uncertainty, self.value + self.uncertainty
        low, high = self.interval
        if self.side == "at most":
            return Decimal("-inf" if low is None else repr(low)), self.bound
        return self.bound, Decimal("inf" if high is None else repr(high))

    @property
    def number(self) -> str:
        """The bound, in the unit of `rounded`."""
        return f"{self.bound.scaleb(-self.rounded.power_of_ten):f}"

    @property
    def coverage_factor(self) -> float:
        """Where Monte Carlo gives U, the factor that it amounts to."""
        check = self.figure.monte_carlo
        if check is None or check.validates_gum or not check.standard_uncertainty:
            return self.figure.coverage_factor
        return max(1.0, self.figure.stated_uncertainty / check.standard_uncertainty)

    def __str__(self) -> str:
        if self.side:
            return f"{self.side} {self.number} {self.rounded.unit}".strip()
        return str(self.rounded)


def claims(
    result: Result, coverage: Coverage = "95 %", floor: tuple[str, float] = ("", 0.0)
) -> dict[str, Claim]:
    """`floor` is the key of a figure and its least U, which passes to those that follow it."""
    found: dict[str, Claim] = {}
    for key, given in sorted(result.results.items(), key=lambda pair: bool(pair[1].follows)):
        figure, leader = at_coverage(given, coverage), found.get(given.follows)
        least = floor[1] if key == floor[0] else 0.0
        if leader is not None and figure.follows == floor[0] and leader.figure.value:
            least = floor[1] * abs(_slope(figure, leader.figure, leader.figure.value))
        found[key] = _own(figure, least)
        # Under the other laws a figure has errors of its own, which the leader's bound lacks.
        if leader is not None and leader.side and figure.law in _EXACT:
            found[key] = _following(found[key], leader)
    return {key: found[key] for key in result.results}


def at_coverage(figure: Figure, coverage: Coverage) -> Figure:
    """Figures are evaluated and stored for 95 %."""
    if coverage == "95 %":
        return figure
    factor = 2.0
    if figure.degrees_of_freedom is not None:
        from core.uncertainty.gum import TWO_SIGMA, coverage_factor

        factor = coverage_factor(figure.degrees_of_freedom, TWO_SIGMA)
    if (check := figure.monte_carlo) is not None:
        # The first release kept no such interval, so its own is widened as a normal one would be.
        widened = tuple(figure.value + (end - figure.value) * 2 / _K_95 for end in check.interval)
        check = check.model_copy(update={"interval": check.wide_interval or widened})
    expanded = factor * figure.standard_uncertainty
    return figure.model_copy(
        update={"coverage_factor": factor, "expanded_uncertainty": expanded, "monte_carlo": check}
    )


def _own(figure: Figure, floor: float) -> Claim:
    value, spread = figure.value, figure.stated_uncertainty
    rounded = round_to_uncertainty(value, spread, figure.unit)
    # Twelve digits drop the binary dust that would otherwise be rounded up.
    least_u = Decimal(f"{floor:.12g}")
    floored = Decimal(rounded.uncertainty).scaleb(rounded.power_of_ten) < least_u
    if floored:
        raised = Context(prec=2, rounding=ROUND_CEILING).plus(least_u)
        rounded = round_to_uncertainty(value, float(raised), figure.unit)
    spread = max(spread, floor)
    claim = Claim(figure, rounded, floored, (value - spread, value + spread))
    least = -math.inf if figure.least is None else figure.least
    most = math.inf if figure.most is None else figure.most
    # A value beyond a bound must not make the interval that is left look narrow.
    centre = min(max(value, least), most)
    low, high = max(centre - spread, least), min(centre + spread, most)
    step = Decimal(1).scaleb(claim.uncertainty.adjusted() - 1)
    if spread and min(value - spread, float(claim.ends[0])) < least:
        return _bounded(claim, "at most", low=least, high=high, step=step)
    if spread and max(value + spread, float(claim.ends[1])) > most:
        return _bounded(claim, "at least", low=low, high=most, step=step)
    return claim


def _following(claim: Claim, leader: Claim) -> Claim:
    """The leader's interval in this figure's terms, so that the two say the same."""
    first, last = (
        _mapped(claim.figure, leader.figure, math.inf if end is None else end)
        for end in leader.interval
    )
    at = leader.interval[leader.side == "at most"]
    if at is None or not math.isfinite(last if leader.side == "at most" else first):
        return claim
    slope = _slope(claim.figure, leader.figure, at)
    if not slope or not math.isfinite(slope):
        return claim
    digit = abs(slope) * 10.0 ** (leader.uncertainty.adjusted() - 1)
    return _bounded(
        claim,
        "at most" if (leader.side == "at most") == (slope > 0) else "at least",
        low=min(first, last),
        high=max(first, last),
        step=Decimal(1).scaleb(math.floor(math.log10(digit))),
    )


def _bounded(claim: Claim, side: Side, *, low: float, high: float, step: Decimal) -> Claim:
    end, rounding = (high, ROUND_CEILING) if side == "at most" else (low, ROUND_FLOOR)
    bound = Decimal(f"{end:.12g}").quantize(step, rounding, Context(prec=99))
    interval = (low if math.isfinite(low) else None, high if math.isfinite(high) else None)
    return replace(claim, interval=interval, side=side, bound=bound + 0)


def _slope(figure: Figure, leader: Figure, at: float) -> float:
    near = at * (1 - _STEP)
    change = _mapped(figure, leader, at) - _mapped(figure, leader, near)
    return change / (at - near) if at else 0.0


def _mapped(figure: Figure, leader: Figure, x: float) -> float:
    """What `figure` would be if the one that it follows were `x`."""
    if figure.law is Law.PROPORTIONAL:
        return figure.value * x / leader.value
    if x <= 0 and figure.law in (Law.RELATIVE_ERROR, Law.RETURN_LOSS):
        return math.inf
    if figure.law is Law.RELATIVE_ERROR:
        return (1 + figure.value) * leader.value / x - 1
    if figure.law is Law.RETURN_LOSS:
        return -20 * math.log10(x) + 0.0
    vswr = (1 + x) / (1 - x) if abs(x) < 1 else math.inf
    return vswr if figure.law is Law.VSWR else 20 * math.log10(vswr)
