"""The waves in a hybrid junction, and in what is connected to its four arms.

The source is on arm A, the item on arm B, the detector on arm C and the balance on arm D.
"""

import math
from collections.abc import Sequence

import numpy as np

from hardware.virtual.network import Matrix, Network
from hardware.virtual.parts import draw_disk, draw_ring
from hardware.virtual.sensor import Sensor, draw_sensor
from hardware.virtual.setup import Moment, Setup, Solution, State
from hardware.virtual.setups.hybrid import kit
from hardware.virtual.waveguide import CUTOFF_HZ, behind, round_trip

_A, _B, _C, _D = range(4)
_SPLIT = 0.97 / math.sqrt(2)
_SECOND_GUIDE_MM = 150.0
_FITTING_MM = 60.0
_PARKED_DB = 100.0


class _Bench:
    kit = kit.KIT

    def __init__(self, rng: np.random.Generator) -> None:
        ordinary, balanced = (10 ** (-kit.ISOLATIONS_DB[k] / 20) for k in ("ordinary", "balanced"))
        self._leaks = {
            "ordinary": draw_ring(rng, ordinary * rng.uniform(0.5, 1)),
            "balanced": draw_disk(rng, balanced),
        }
        self._arm_b = draw_disk(rng, kit.ARM_B_LIMIT)
        self._flanges = [draw_disk(rng, 0.02) for _ in (_A, _C, _D)]
        self._source, self._detector = draw_disk(rng, 0.01), draw_disk(rng, 0.01)
        self._balance_attenuator, self._piston = draw_disk(rng, 0.005), draw_ring(rng, 0.99)
        self._open = draw_ring(rng, 0.25)
        self._plate = -(kit.PLATE[0] + kit.PLATE[1] * rng.uniform(-1, 1))
        self._joint = draw_ring(rng, rng.uniform(0.025, 0.05))
        self._fitting = draw_ring(rng, rng.uniform(0.036, 0.042)), draw_ring(rng, 0.01)
        self._terminations = {
            key: draw_disk(rng, most)
            if key == "matched"
            else draw_ring(rng, most * rng.uniform(0.7, 0.95))
            for key, most in kit.TERMINATIONS.items()
        }
        self._scale_ripple = rng.uniform(5, 9), rng.uniform()
        self.sensors = {
            "hybrid_detector": draw_sensor(
                rng,
                maximum_w=kit.METER_MAXIMUM_W,
                damage_w=kit.METER_DAMAGE_W,
                relative_limit=kit.READING_LIMIT[0],
                absolute_limit_w=kit.READING_LIMIT[1],
            ),
            "hybrid_indicator": Sensor(
                kit.METER_MAXIMUM_W, kit.METER_DAMAGE_W, kit.INDICATOR_FLOOR_W, relative_noise=1e-4
            ),
        }

    def solve(self, state: State) -> Solution:
        hz = state.frequency_hz
        if hz <= CUTOFF_HZ:
            return Solution({})
        network = Network()
        network.add("hybrid", self._hybrid(state))
        loads = self._source.at(hz), self._on_b(state), self._detector.at(hz), self._on_d(state)
        for arm, reflection in enumerate(loads):
            network.terminate(("hybrid", arm), reflection)
        power_w = state.available_w * network.solve(("hybrid", _A)).delivered(("hybrid", _C))
        if state.parts["arm_c"] == "detector":
            return Solution({"hybrid_detector": power_w})
        setting_db = state.settings.get("hybrid_attenuator", _PARKED_DB)
        return Solution({"hybrid_indicator": power_w * 10 ** (-self._true_db(setting_db) / 10)})

    def truth(self, history: Sequence[Moment]) -> dict[str, float]:
        state = history[-1].state
        item = "fitting" if state.parts["arm_b"] == "fitting" else "joint"
        reflection = abs(self._through(item, state.frequency_hz, 0))
        return {
            "reflection": reflection,
            "return_loss": -20 * math.log10(reflection),
            "vswr": (1 + reflection) / (1 - reflection),
        }

    def _hybrid(self, state: State) -> Matrix:
        hz, t = state.frequency_hz, _SPLIT
        leak = t**2 * self._leaks[state.parts["hybrid"]].at(hz)
        a, c, d = (flange.at(hz) for flange in self._flanges)
        # The declared match of arm B is what it shows with the source and the detector in place.
        b = self._arm_b.at(hz) - t**2 * (self._source.at(hz) + self._detector.at(hz))
        return np.array(
            [[a, t, leak, t], [t, b, t, 0], [leak, t, c, -t], [t, 0, -t, d]], dtype=np.complex128
        )

    def _on_b(self, state: State) -> complex:
        hz, part = state.frequency_hz, state.parts["arm_b"]
        if part in ("open", "short"):
            return self._plate if part == "short" else self._open.at(hz)
        termination = self._terminations[state.parts["termination"]].at(hz)
        termination *= round_trip(hz, state.positions["termination"])
        if part == "guide":
            return termination
        return self._through(part, hz, termination * round_trip(hz, _SECOND_GUIDE_MM))

    def _through(self, item: str, hz: float, load: complex) -> complex:
        """The reflection of the joint or the fitting with this load behind it."""
        if item == "joint":
            return behind(self._joint.at(hz), load)
        near, far = (end.at(hz) for end in self._fitting)
        return behind(near, behind(far, load) * round_trip(hz, _FITTING_MM))

    def _on_d(self, state: State) -> complex:
        if state.parts["arm_d"] == "absorbing":
            return 0
        hz, at = state.frequency_hz, state.positions
        piston = self._piston.at(hz) * round_trip(hz, at["arm_d.piston"])
        twice_attenuated = piston * 10 ** (-at["arm_d.attenuation"] / 10)
        return behind(self._balance_attenuator.at(hz), twice_attenuated)

    def _true_db(self, setting_db: float) -> float:
        """The scale's error is a triangle wave, so at any setting it is even within its limit."""
        period_db, phase = self._scale_ripple
        ripple = 4 * abs((setting_db / period_db + phase) % 1 - 0.5) - 1
        return setting_db + kit.ATTENUATOR_LIMIT_DB * ripple


def build(rng: np.random.Generator) -> Setup:
    return _Bench(rng)
