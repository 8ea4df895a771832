"""A check standard: an item that is measured again and again, to show that the bench is steady.

The limits are Shewhart's, widened for a short baseline to the interval that predicts one more
result as surely as three standard deviations would.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import NormalDist, fmean, stdev
from typing import Literal

from core.errors import InputError
from core.model import Model
from core.quantities.display import format_frequency
from core.quantities.limit import parse_limit

LEAST_FOR_SCATTER = 5
"""Fewer results than this say too little of their own scatter."""

Spot = tuple[str, str]


def spot(frequency_hz: float, label: str) -> Spot:
    """What makes two runs' points the same. A file's frequencies differ in the last digits."""
    return f"{frequency_hz:.9g}", label


@dataclass(frozen=True)
class PastResult:
    """One result at one point of one run."""

    run_id: str
    started: datetime
    simulated: bool
    label: str
    frequency_hz: float
    quantity: str
    value: float
    uncertainty: float
    """As calculated, for about 95 %: a certificate may state more."""
    unit: str
    bound: str = ""
    """Such as "at most 0.0042", where that is stated in the place of the value."""

    @property
    def spot(self) -> Spot:
        return spot(self.frequency_hz, self.label)

    @property
    def where(self) -> str:
        return ", ".join(filter(None, (format_frequency(self.frequency_hz), self.label)))


class ControlLimits(Model):
    frequency_hz: float
    label: str = ""
    centre: float
    half_width: float
    count: int
    """Of the results that they were set from."""
    basis: Literal["scatter", "uncertainty", "tolerance"]

    def hold(self, value: float) -> bool:
        return abs(value - self.centre) <= self.half_width * (1 + 1e-9)


class CheckStandard(Model):
    """Its limits stay as they were set, so that a drift cannot carry them along."""

    version: Literal[1] = 1
    name: str
    method: str
    simulated: bool
    item_key: str
    result: str
    """A key of `Result.results`."""
    baseline_ended: datetime
    """When the last of the runs behind the limits began. Later ones are judged."""
    tolerance: str = ""
    limits: tuple[ControlLimits, ...]

    def limits_by_spot(self) -> dict[Spot, ControlLimits]:
        return {spot(each.frequency_hz, each.label): each for each in self.limits}

    def outside(self, results: Iterable[PastResult]) -> list[tuple[PastResult, ControlLimits]]:
        limits = self.limits_by_spot()
        return [
            (past, limits[past.spot])
            for past in results
            if past.started > self.baseline_ended
            and past.spot in limits
            and not limits[past.spot].hold(past.value)
        ]


def by_spot(results: Iterable[PastResult]) -> dict[Spot, list[PastResult]]:
    found: dict[Spot, list[PastResult]] = {}
    for past in results:
        found.setdefault(past.spot, []).append(past)
    return found


def control_limits(baseline: Sequence[PastResult], tolerance: str = "") -> ControlLimits:
    """From the results at one point. Raises InputError for a tolerance that does not fit them."""
    values, last = [past.value for past in baseline], baseline[-1]
    count, centre = len(values), fmean(values)
    widening = math.sqrt(1 + 1 / count)
    basis: Literal["scatter", "uncertainty", "tolerance"]
    if tolerance:
        limit = parse_limit(tolerance)
        if not (limit.unit or last.unit) and limit.absolute >= 0.05 * max(abs(centre), 1):
            raise InputError(f'{limit.absolute:g} is too wide. If it is a percentage, add "%".')
        basis, half_width = "tolerance", limit.half_width(centre, last.unit)
    elif count >= LEAST_FOR_SCATTER and (scatter := stdev(values)):
        from scipy.special import stdtrit

        factor = float(stdtrit(count - 1, NormalDist().cdf(3)))
        basis, half_width = "scatter", factor * scatter * widening
    else:
        basis, half_width = "uncertainty", fmean(p.uncertainty for p in baseline) * widening
    return ControlLimits(
        frequency_hz=last.frequency_hz,
        label=last.label,
        centre=centre,
        half_width=half_width,
        count=count,
        basis=basis,
    )
