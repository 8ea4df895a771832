"""The mount-efficiency bench: what is on the test port, and what each instrument then shows."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hardware.virtual.parts import draw_ring
from hardware.virtual.sensor import Sensor, draw_sensor
from hardware.virtual.setup import Moment, Setup, Solution, State
from hardware.virtual.setups.mount_efficiency import kit
from hardware.virtual.setups.mount_efficiency.mount import draw_mount
from hardware.virtual.setups.mount_efficiency.reflectometer import Reflectometer
from hardware.virtual.waveguide import CUTOFF_HZ, round_trip

_OPERATING_OHM = 200.0
_ANALYSER_W = 1e-4
_SWAPPED = {"detector_3": "detector_4", "detector_4": "detector_3"}


class _Bench:
    kit = kit.KIT

    def __init__(self, rng: np.random.Generator) -> None:
        self._reflectometer = Reflectometer(rng)
        self._mount = draw_mount(rng)
        self._loads = {"open": draw_ring(rng, 0.25), "load": draw_ring(rng, 0.01)}
        for key, (magnitude, limit) in kit.SHORTS.items():
            # The sliding short's limit must also hold the loss of the guide that it slides in.
            spread = limit if key == "short" else 0.7 * limit
            self._loads[key] = draw_ring(rng, magnitude + rng.uniform(-spread, spread))
        self._analyser_seed = int(rng.integers(2**32))
        self.sensors = {role: _draw_meter(rng, role) for role in kit.READING_LIMITS}
        self.sensors["null_detector"] = Sensor(
            kit.METER_MAXIMUM_W, kit.METER_DAMAGE_W, kit.NULL_FLOOR_W / 10, relative_noise=1e-3
        )
        self._joints = {key: 10 ** (-rng.uniform(0, kit.JOINT_LIMIT_DB) / 10) for key in kit.SHORTS}

    def solve(self, state: State) -> Solution:
        if state.parts["layout"] == "analyser":
            load, shown_ohm, _ = self._load(state, lambda _: _ANALYSER_W)
            reflections = {"analyser": load + self._analyser_error(state.frequency_hz, shown_ohm)}
            return Solution({}, {"bridge": shown_ohm}, reflections)
        available_w = state.available_w if state.frequency_hz > CUTOFF_HZ else 0.0
        response = self._reflectometer.response(state)
        load, shown_ohm, absorbed_w = self._load(
            state, lambda load: available_w * abs(response.incident(load)) ** 2
        )
        names = _SWAPPED if state.parts["detectors"] == "swapped" else {}
        return Solution(
            {names.get(role, role): available_w * p for role, p in response.powers(load).items()},
            {"bridge": shown_ohm},
            {"analyser": self._loads["open"].at(state.frequency_hz)},
            damaged=("mount",) if absorbed_w > kit.BURN_OUT_W else (),
        )

    def truth(self, history: Sequence[Moment]) -> dict[str, float]:
        # R2 is the first resistance at which the mount is read at each frequency.
        last_hz = history[-1].state.frequency_hz
        resistance_ohm = next(
            (
                moment.state.settings["bridge"]
                for moment in history
                if moment.state.frequency_hz == last_hz
                and moment.state.parts["test_port"] == "mount"
                and "bridge" in moment.state.settings
            ),
            _OPERATING_OHM,
        )
        efficiency = self._mount.efficiency(resistance_ohm)
        absorbed = 1 - abs(self._mount.reflection(last_hz, resistance_ohm)) ** 2
        return {"efficiency": efficiency, "calibration_factor": efficiency * absorbed}

    def _load(
        self, state: State, incident_w: Callable[[complex], float]
    ) -> tuple[complex, float, float]:
        """The test port's reflection, the bridge's indication and the element's RF power."""
        hz, part, mount = state.frequency_hz, state.parts["test_port"], self._mount
        setting_ohm = state.settings.get("bridge", _OPERATING_OHM)
        if part != "mount":
            load = self._loads[part].at(hz) * self._joints.get(part, 1.0)
            if part == "sliding_short":
                slid_mm = state.positions["sliding_short"]
                load *= round_trip(hz, slid_mm) / abs(round_trip(max(hz, CUTOFF_HZ), 12.0))
            return load, max(setting_ohm, mount.cold_ohm), 0.0
        biased_ohm = resistance_ohm = mount.biased_ohm(setting_ohm)
        # The power absorbed depends only weakly on the resistance, so this settles at once.
        for _ in range(8):
            load = mount.reflection(hz, resistance_ohm)
            absorbed_w = incident_w(load) * (1 - abs(load) ** 2) * mount.efficiency(resistance_ohm)
            reached_ohm = max(biased_ohm, mount.heated_ohm(absorbed_w))
            if reached_ohm == resistance_ohm:
                break
            resistance_ohm = reached_ohm
        return load, setting_ohm if resistance_ohm == biased_ohm else resistance_ohm, absorbed_w

    def _analyser_error(self, frequency_hz: float, resistance_ohm: float) -> complex:
        """Repeatable, and anywhere within the analyser's limit."""
        rng = np.random.default_rng(
            [self._analyser_seed, round(frequency_hz), round(resistance_ohm)]
        )
        return cmath.rect(kit.ANALYSER_LIMIT * math.sqrt(rng.uniform()), rng.uniform(0, math.tau))


def _draw_meter(rng: np.random.Generator, role: str) -> Sensor:
    relative, absolute_w = kit.READING_LIMITS[role]
    sensor = draw_sensor(
        rng,
        maximum_w=kit.METER_MAXIMUM_W,
        damage_w=kit.METER_DAMAGE_W,
        relative_limit=relative,
        absolute_limit_w=absolute_w,
    )
    # The meter declares a limit for each reading, and nothing of how two are related. This method
    # reads levels only 3 dB apart, so the error has to change over less than that.
    return replace(sensor, ripple_db=rng.uniform(1, 3))


def build(rng: np.random.Generator) -> Setup:
    return _Bench(rng)
