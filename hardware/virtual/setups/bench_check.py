"""The connections of a bench check: a meter on the generator, perhaps through an attenuator."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hardware.hands import Kit
from hardware.virtual.sensor import Sensor, draw_sensor
from hardware.virtual.setup import Moment, Solution, State

_CABLE_DB, _ATTENUATOR_DB = 0.4, 0.6
_STANDARDS = {"short": -0.993 + 0.021j, "load": 0.008 - 0.005j}


class _Connections:
    """Its slots take the name of any role, so its kit lists none."""

    kit = Kit(slots=())

    def __init__(self, rng: np.random.Generator) -> None:
        self.sensors: dict[str, Sensor] = defaultdict(
            lambda: draw_sensor(
                rng, maximum_w=0.1, damage_w=0.3, relative_limit=2e-3, absolute_limit_w=2e-8
            )
        )

    def solve(self, state: State) -> Solution:
        loss_db = _CABLE_DB
        if attenuator := state.parts.get("attenuator"):
            loss_db += _ATTENUATOR_DB + 1.002 * state.settings.get(attenuator, 100.0)
        reflection = _STANDARDS.get(state.parts.get("standard", ""), 1 + 0j)
        return Solution(
            {state.parts.get("meter", ""): state.available_w * 10 ** (-loss_db / 10)},
            reflections=defaultdict(lambda: reflection),
        )

    def truth(self, history: Sequence[Moment]) -> dict[str, float]:
        return {}


def build(rng: np.random.Generator) -> _Connections:
    return _Connections(rng)
