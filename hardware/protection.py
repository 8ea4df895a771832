"""What a wiring can stand, and when its meters say that something is wrong."""

from collections.abc import Mapping

from core.errors import InstrumentError
from core.procedure.drive import Sample
from core.procedure.wiring import Watch, Wiring
from core.quantities.display import watts

_OVER_RANGE = 1.1
_LOST_BELOW = 1 / 20
_CLEAR_OF_FLOOR = 50
_CHECK_THE_WIRING = "Check the connections against the diagram."


class TripError(InstrumentError):
    """The guard refused a level, or switched RF off to protect the bench."""


def ceiling(wiring: Wiring) -> tuple[float, str] | None:
    """The most that may enter the set-up, and the weakest thing, which sets it."""
    return min(((rating.most_w, rating.name) for rating in wiring.ratings), default=None)


def objection(
    wiring: Wiring, sample: Sample, labels: Mapping[str, str], level_w: float, rise: float = 1.0
) -> str:
    """Why RF must go off, given readings at `level_w` and a coming `rise` in level; or ""."""
    watches = {watch.role: watch for watch in wiring.watches if watch.role in sample}
    for role, watch in watches.items():
        if sample[role] * rise > _OVER_RANGE * watch.maximum_w:
            coming = " and would go" if rise > 1 else ","
            return (
                f"{labels[role]} reads {watts(sample[role])}{coming} above its limit of "
                f"{watts(watch.maximum_w)}. {watch.overload_cause or _CHECK_THE_WIRING}"
            )
    pair = wiring.reflection
    if pair is not None and pair.forward in watches and pair.reflected in watches:
        forward_w, reflected_w = sample[pair.forward], sample[pair.reflected]
        audible = reflected_w > _CLEAR_OF_FLOOR * watches[pair.reflected].floor_w
        if audible and reflected_w > pair.maximum_ratio * forward_w:
            return (
                f"The reflection is too high: {labels[pair.reflected]} reads {watts(reflected_w)} "
                f"and {labels[pair.forward]} {watts(forward_w)}. {pair.cause}"
            )
    for role, watch in watches.items():
        expected_w = _expected(watch, level_w)
        if expected_w and sample[role] < _LOST_BELOW * expected_w:
            return (
                f"{labels[role]} reads {watts(sample[role])} where about {watts(expected_w)} is "
                f"expected. {watch.lost_cause or f'Is the source working? {_CHECK_THE_WIRING}'}"
            )
    return ""


def _expected(watch: Watch, level_w: float) -> float:
    """What a monitor should read, or 0 where noise could hide that."""
    if watch.loss_db is None:
        return 0.0
    expected_w = level_w * 10 ** (-watch.loss_db / 10)
    return expected_w if expected_w > _CLEAR_OF_FLOOR * watch.floor_w else 0.0
