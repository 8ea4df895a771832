"""The waves in a hybrid junction, and in what is connected to its four arms.

The source is on arm A, the item on arm B, the detector on arm C and the balance on arm D.
"""

import math
from collections.abc import Sequence

import numpy as np

from hardware.virtual.network import Matrix, Network, Port
from hardware.virtual.parts import draw_disk, draw_ring
from hardware.virtual.sensor import Sensor, draw_sensor
from hardware.virtual.setup import Moment, Setup, Solution, State
from hardware.virtual.setups.hybrid import kit
from hardware.virtual.waveguide import CUTOFF_HZ, behind, round_trip

_A, _B, _C, _D = range(4)
_PADS = ("source_pad", "detector_pad")
_SPLIT = 0.97 / math.sqrt(2)
_SOURCE_HIGH = 10 ** (2 * kit.ISOLATOR_DB[0] / 10)
"""The source gives a little more than it is set to, which makes up for the two isolators."""
_SECOND_GUIDE_MM = 150.0
_FITTING_MM = 60.0
_PARKED_DB = 100.0


class _Bench:
    kit = kit.KIT

    def __init__(self, rng: np.random.Generator) -> None:
        ordinary, balanced = (10 ** (-kit.ISOLATIONS_DB[k] / 20) for k in ("ordinary", "balanced"))
        self._leaks = {
            "ordinary": draw_ring(rng, _SPLIT**2 * 2 * ordinary * rng.uniform(0.5, 1)),
            "balanced": draw_disk(rng, balanced),
        }
        most = kit.REFLECTIONS
        self._reflections = {"arm_b": draw_disk(rng, most["arm_b"])}
        self._flanges = [draw_disk(rng, 0.02) for _ in (_A, _C, _D)]
        self._reflections |= {key: draw_disk(rng, most[key]) for key in _PADS}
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
        self._reflections |= {
            key: draw_disk(rng, most[key]) for key in ("arm_d", "source", "attenuator", "detector")
        }
        self._b_to_d = draw_disk(rng, 0.01)
        self._isolators = {
            key: [draw_ring(rng, 10 ** (-decibels / 20)) for decibels in kit.ISOLATOR_DB]
            for key in _PADS
        }
        loss_db, limit_db = kit.FITTING_DB
        self._losses_db = {
            "joint": rng.uniform(0, 0.003),
            "fitting": loss_db + limit_db * rng.uniform(-1, 1),
        }

    def solve(self, state: State) -> Solution:
        hz = state.frequency_hz
        if hz <= CUTOFF_HZ:
            return Solution({})
        network = Network()
        network.add("hybrid", self._hybrid(state))
        network.terminate(("hybrid", _B), self._on_b(state))
        network.terminate(("hybrid", _D), self._on_d(state))
        source = self._end(network, state, "source_pad", _A, "source")
        detector = self._end(network, state, "detector_pad", _C, state.parts["arm_c"])
        power_w = _SOURCE_HIGH * state.available_w * network.solve(source).delivered(detector)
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

    def _end(self, network: Network, state: State, pad: str, arm: int, part: str) -> Port:
        """Connect the source or the detector, through its isolator if that is fitted."""
        hz, port = state.frequency_hz, ("hybrid", arm)
        if state.parts[pad] == "in":
            onward, back = (path.at(hz) for path in self._isolators[pad])
            match = self._reflections[pad].at(hz)
            network.add(pad, np.array([[match, back], [onward, match]], dtype=np.complex128))
            network.join(port, (pad, int(arm == _A)))
            port = pad, int(arm != _A)
        network.terminate(port, self._reflections[part].at(hz))
        return port

    def _hybrid(self, state: State) -> Matrix:
        hz, t = state.frequency_hz, _SPLIT
        leak, stray = self._leaks[state.parts["hybrid"]].at(hz), self._b_to_d.at(hz)
        a, c, d = (flange.at(hz) for flange in self._flanges)
        b = self._reflections["arm_b"].at(hz)
        return np.array(
            [[a, t, leak, t], [t, b, t, stray], [leak, t, c, -t], [t, stray, -t, d]],
            dtype=np.complex128,
        )

    def _on_b(self, state: State) -> complex:
        hz, part = state.frequency_hz, state.parts["arm_b"]
        if part in ("open", "short"):
            return self._plate if part == "short" else self._open.at(hz)
        if part == "sliding_short":
            return -kit.SLIDING_SHORT * round_trip(hz, state.positions[part])
        termination = self._terminations[state.parts["termination"]].at(hz)
        termination *= round_trip(hz, state.positions["termination"])
        if part == "guide":
            return termination
        return self._through(part, hz, termination * round_trip(hz, _SECOND_GUIDE_MM))

    def _through(self, item: str, hz: float, load: complex) -> complex:
        """The reflection of the joint or the fitting with this load behind it."""
        passed = 10 ** (-self._losses_db[item] / 10)
        if item == "joint":
            return behind(self._joint.at(hz), passed * load)
        near, far = (end.at(hz) for end in self._fitting)
        return behind(near, behind(far, load) * passed * round_trip(hz, _FITTING_MM))

    def _on_d(self, state: State) -> complex:
        if state.parts["arm_d"] == "absorbing":
            return self._reflections["arm_d"].at(state.frequency_hz)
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
