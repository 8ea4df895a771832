"""The reflectometer, as far as its test port.

source - Tz - R - Tu - Q - Ty - P - Tx - test port
Q forward sidearm -> detector 4
P reverse sidearm -> X -> S -> Tv -> detector 3
R forward sidearm -> switch, phase shifter, attenuator -> S sidearm
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hardware.virtual.network import Matrix, Network, Port
from hardware.virtual.parts import draw_coupler, draw_disk, draw_ring
from hardware.virtual.setup import State
from hardware.virtual.setups.mount_efficiency import kit
from hardware.virtual.tuner import draw_slide_screw

_TAP = 0.1
"""The share of arm 3's power that an isolated coupler takes to the null detector."""
_ARM_LOSS_DB = 1.0
_LAYOUT_SLOTS = ("layout", "arm", "arm_switch", "monitor")


@dataclass(frozen=True)
class Response:
    """The network is linear, so two solutions give its waves with any load on the test port."""

    from_source: Mapping[str, complex]
    from_port: Mapping[str, complex]
    """The wave at "port" and at each detector, with the test port matched."""

    def incident(self, load: complex) -> complex:
        return self.from_source["port"] / (1 - self.from_port["port"] * load)

    def powers(self, load: complex) -> dict[str, float]:
        """At each detector, for each watt that the source has available."""
        returned = load * self.incident(load)
        return {
            name: abs(wave + returned * self.from_port[name]) ** 2
            for name, wave in self.from_source.items()
            if name != "port"
        }


class Reflectometer:
    def __init__(self, rng: np.random.Generator) -> None:
        self._couplers = {
            key: draw_coupler(rng, coupling_db, directivity_db=32, mismatch=0.025)
            for key, coupling_db in kit.COUPLINGS_DB.items()
        }
        self._tuners = {key: draw_slide_screw(rng) for key in kit.TUNERS}
        self._source = draw_ring(rng, rng.uniform(0.05, 0.15))
        self._detectors = {key: draw_disk(rng, 0.08) for key in ("3", "4", "x")}
        self._isolators = draw_disk(rng, 0.04), draw_disk(rng, 0.04)
        self._arm_path = draw_ring(rng, 10 ** (-_ARM_LOSS_DB / 20))
        self._last: tuple[object, Response] | None = None

    def response(self, state: State) -> Response:
        """Solved anew only when something before the test port has changed."""
        key = (
            state.frequency_hz,
            [state.parts[slot] for slot in _LAYOUT_SLOTS],
            [at for control, at in state.positions.items() if control != "sliding_short"],
        )
        if self._last is None or self._last[0] != key:
            self._last = key, self._solve(state)
        return self._last[1]

    def _solve(self, state: State) -> Response:
        hz = state.frequency_hz
        arm, monitor = state.parts["arm"] == "fitted", state.parts["monitor"] == "fitted"
        whole = state.parts["layout"] == "whole"
        line = [
            *(("tz", "r") if arm else ()),
            *(("tu",) if arm and monitor else ()),
            *(("q",) if monitor else ()),
            *(("ty", "p", "tx") if whole else ()),
        ]
        if not line:
            return Response({"port": 1}, {"port": self._source.at(hz)})
        network = Network()
        for name in (*line, *(("s", "tv", "arm") if arm else ())):
            network.add(name, self._scattering(name, state))
        network.chain(*line)
        network.terminate((line[0], 0), self._source.at(hz))
        probes = {"port": ((line[-1], 1), 1.0)}

        def detect(role: str, port: Port, detector: str, share: float = 1.0) -> None:
            network.terminate(port, self._detectors[detector].at(hz))
            probes[role] = port, math.sqrt(share)

        if monitor:
            detect("detector_4", ("q", 2), "4")
        if arm:
            network.join(("r", 2), ("arm", 0))
            network.join(("arm", 1), ("s", 3))
            network.chain("s", "tv")
        if arm or whole:
            detect("detector_3", ("tv", 1) if arm else ("p", 3), "3", 1 - _TAP)
        if whole:
            probes["null_detector"] = probes["detector_3"][0], math.sqrt(_TAP)
        if arm and whole:
            network.join(("p", 3), ("s", 0))
        elif arm:
            detect("null_detector", ("s", 0), "x")
        from_source, from_port = (
            {name: share * waves.leaving(port) for name, (port, share) in probes.items()}
            for waves in (network.solve((line[0], 0)), network.solve((line[-1], 1)))
        )
        return Response(from_source, from_port)

    def _scattering(self, name: str, state: State) -> Matrix:
        hz, at = state.frequency_hz, state.positions
        if name in self._couplers:
            return self._couplers[name].at(hz)
        if name in self._tuners:
            return self._tuners[name].at(hz, at[f"{name}.position"], at[f"{name}.depth"])
        setting = cmath.rect(10 ** (-at["arm.attenuation"] / 20), -math.radians(at["arm.phase"]))
        passed = self._arm_path.at(hz) * setting if state.parts["arm_switch"] == "on" else 0
        before, after = (isolator.at(hz) for isolator in self._isolators)
        return np.array([[before, 0], [passed, after]], dtype=np.complex128)
