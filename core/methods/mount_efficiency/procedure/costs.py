"""The tuning targets, and what each tuning would add to the limit of a typical mount."""

import json
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypedDict

from core.errors import InputError
from core.methods.mount_efficiency.procedure.setup import Setup
from core.methods.mount_efficiency.procedure.sheets import compose
from core.methods.mount_efficiency.worksheet import Worksheet
from core.quantities.parse import parse_fraction

_TYPICAL_EFFICIENCY = 0.97


class _Cost(TypedDict):
    added_error: Callable[[float], float]
    other_error: float


def targets(setup: Setup) -> dict[str, float]:
    """By the worksheet's keys: depths in decibels, and flatnesses. The arm's are Engen's."""
    wanted = {"tx": setup.decibels("tx_target")}
    if setup.arm:
        wanted |= {"tv": 60.0, "tu": 0.01, "auxiliary_null": 60.0}
    if setup.fixed_short:
        wanted["ty"] = parse_fraction(setup.answers["ty_target"])
    return wanted


def tuning_cost(setup: Setup, name: str) -> _Cost:
    sheet = _typical_sheet(setup)
    del sheet["tuning"][name]
    text = json.dumps(sheet)
    # The rest of the budget is unknown until the equipment has been picked.
    other = _relative_limit(text) if "reading" in sheet["limits"] else 0.0
    return _Cost(added_error=partial(_added, text, name), other_error=other)


def _swings(resistances_ohm: tuple[float, ...]) -> tuple[float, float]:
    r1, r2, r3 = resistances_ohm
    return (r1 - r2) / (r1 + r2), (r3 - r2) / (r3 + r2)


def _typical_sheet(setup: Setup) -> dict[str, Any]:
    low, high = (_TYPICAL_EFFICIENCY * swing for swing in _swings(setup.resistances_ohm))
    short_w = setup.mount_power_w() * 10 ** (-setup.decibels("coupling_p") / 10)
    amplitudes = {"r1": low, "r3": high, "difference": high - low}
    amplitudes |= dict.fromkeys(("short", "maximum", "minimum"), 1.0)
    powers_w = {name: [short_w * amplitude**2] for name, amplitude in amplitudes.items()}
    held_w = setup.level_w() * 10 ** (-setup.decibels("coupling_q") / 10) if setup.monitor else 1.0
    return compose(setup, setup.frequencies_hz[0], powers_w, targets(setup), held_w)


@lru_cache
def _relative_limit(text: str) -> float:
    from core.methods.evaluate import evaluate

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
    from core.methods.mount_efficiency.residuals import Mount, residuals
    from core.worksheet.calculation import Inputs

    perfect = _parsed(text)
    tuned = perfect.model_copy(update={"tuning": perfect.tuning.model_copy(update={name: reached})})
    mismatch = perfect.gamma.r2.reflection.magnitude if perfect.gamma.r2 else 0.0
    mount = Mount(_TYPICAL_EFFICIENCY, mismatch, *_swings(perfect.resistances))
    with_it, without = (
        sum(abs(error.limit) for error in residuals(sheet, Inputs(), mount, 0.0))
        for sheet in (tuned, perfect)
    )
    return with_it - without
