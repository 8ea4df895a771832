"""What a tuning would add to the limit of a typical mount, before anything has been read."""

import json
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

from core.errors import InputError
from core.methods.evaluate import evaluate
from core.methods.mount_efficiency.residuals import Mount, residuals
from core.methods.mount_efficiency.worksheet import Worksheet
from core.worksheet.calculation import Inputs

TYPICAL_EFFICIENCY = 0.97


def tuning_cost(typical: Mapping[str, Any], name: str) -> tuple[Callable[[float], float], float]:
    """The relative limit that the worksheet's tuning of this name adds, and that from the rest."""
    tuning = {key: target for key, target in typical["tuning"].items() if key != name}
    text = json.dumps({**typical, "tuning": tuning})
    # The rest of the budget is unknown until the equipment has been picked.
    return partial(_added, text, name), _limit(text) if "reading" in typical["limits"] else 0.0


@lru_cache
def _limit(text: str) -> float:
    try:
        efficiency = evaluate(json.loads(text), trials=0).headline
    except InputError:
        # Limits that allow no result are refused with their cause once there are readings.
        return 0.0
    return efficiency.limit / efficiency.value


@lru_cache
def _parsed(text: str) -> Worksheet:
    return Worksheet.parse(json.loads(text))


def _added(text: str, name: str, reached: float) -> float:
    perfect = _parsed(text)
    tuned = perfect.model_copy(update={"tuning": perfect.tuning.model_copy(update={name: reached})})
    mismatch = perfect.gamma.r2.reflection.magnitude if perfect.gamma.r2 else 0.0
    r1, r2, r3 = perfect.resistances
    mount = Mount(TYPICAL_EFFICIENCY, mismatch, (r1 - r2) / (r1 + r2), (r3 - r2) / (r3 + r2))
    with_it, without = (
        sum(abs(error.limit) for error in residuals(sheet, Inputs(), mount, 0.0))
        for sheet in (tuned, perfect)
    )
    return with_it - without
