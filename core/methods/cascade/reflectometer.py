"""What is left of ΓGE after tuning it out, and what that costs (Bramall, section 5)."""

from collections.abc import Iterable

from core.methods.cascade.planner import Chain
from core.quantities.decibels import from_db
from core.quantities.limit import parse_limit
from core.records.attempt import Tuning

_TYPICAL_REFLECTION = 0.05


def tuned_bound(null: Tuning, flat: Tuning, load: float, short: float) -> float:
    """The greatest |ΓGE|, after tuning with a load and a short of these magnitudes.

    The reflectometer gives (Γ − Γ0)/(1 − ΓGE·Γ). A short of magnitude ρ makes its power ripple by
    4·|ρ·ΓGE − Γ0*/ρ|, and the null leaves Γ0 within its depth of the matched load's reflection.
    """
    flatness = 2.0 if flat.flatness is None else flat.flatness
    leak = load + from_db(-(null.depth_db or 0.0) / 2)
    return min((flatness / 4 + leak / short) / short, 0.99)


def sensitivity(reflections: Iterable[float | None]) -> float:
    """The relative error for each unit of |ΓGE|, from the standard's reflection and the load's."""
    return 2 * sum(_TYPICAL_REFLECTION if size is None else size for size in reflections)


def other_error(efficiency_limit: str, chain: Chain) -> float:
    """Roughly the relative limit from everything else."""
    limits = (parse_limit(stage.unit.meter.equipment.reading_limit or 0) for stage in chain.stages)
    readings = sum(2 * limit.relative for limit in limits)
    return parse_limit(efficiency_limit or 0).half_width(1, "") + readings
