"""The waves in the chain, however it is connected."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.files.touchstone.network import Touchstone
from hardware.virtual.network import Matrix, Network, Port
from hardware.virtual.parts import Coupler, draw_coupler, draw_disk
from hardware.virtual.sensor import Sensor, draw_sensor
from hardware.virtual.setup import Moment, Solution, State
from hardware.virtual.setups.cascade import kit
from hardware.virtual.tuner import draw_slide_screw

_LIGHT_MM_PER_S, _CUTOFF_HZ = 299_792_458e3, 6.557e9
_HOTTEST = 0.1
_HALF_DISTORTED_W = 10.0
"""The amplifier's harmonics grow with its output, and level off above this."""
_TURNED_ROUND = [1, 0, 2, 3]


@dataclass(frozen=True)
class _PerWatt:
    """The solution for one watt available, before any attenuator."""

    powers: dict[str, float]
    absorbed: float
    incident: float


class _Cascade:
    def __init__(self, rng: np.random.Generator) -> None:
        self._couplers = {
            (unit, part): _draw(rng, coupling_db)
            for unit in kit.UNITS
            for part, coupling_db in kit.COUPLINGS_DB.items()
        }
        self._reverse = _draw(rng, kit.REVERSE_COUPLING_DB)
        self._device = draw_coupler(
            rng,
            kit.DEVICE_DB + rng.uniform(-0.2, 0.2),
            kit.DEVICE_DIRECTIVITY_DB,
            kit.COUPLER_MATCH,
        )
        self._device_input = draw_disk(rng, kit.MATCHES["wattmeter"])
        self._tuners = {name: draw_slide_screw(rng) for name in kit.TUNERS}
        self._reflections = {part: draw_disk(rng, most) for part, most in kit.MATCHES.items()}
        self._short = kit.SHORT + rng.uniform(-1, 1) * kit.SHORT_LIMIT
        stated = round(rng.uniform(0.96, 0.995), 4)
        self._efficiencies = {role: rng.uniform(0.94, 0.99) for role in kit.RANGES_W}
        self._efficiencies["standard"] = stated * (1 + rng.uniform(-1, 1) * kit.EFFICIENCY_LIMIT)
        self._wattmeter_error = rng.uniform(-0.04, 0.04)
        self.sensors: Mapping[str, Sensor] = {
            role: draw_sensor(
                rng,
                maximum_w=most_w,
                damage_w=damage_w,
                relative_limit=kit.READING_LIMIT,
                absolute_limit_w=offset_w,
            )
            for role, (_, most_w, damage_w, offset_w) in kit.RANGES_W.items()
        } | {"wattmeter": Sensor(maximum_w=2e6, damage_w=4e6, noise_w=1e-5)}
        self.kit = kit.kit(stated, self._measured(rng))
        self._heating = {key: rng.uniform(-1, 1) * kit.HEATING_LIMIT for key in self._couplers}
        self._attenuator_phase = rng.uniform(0, math.tau)
        self._harmonics = rng.uniform(-1, 1) * kit.HARMONICS_LIMIT
        self._connections = {
            place: 1 + rng.uniform(-1, 1) * kit.CONNECTION_LIMIT
            for place in ("standard", "wattmeter", "device", "device_sidearm")
        }
        self._per_watt = lru_cache(maxsize=16)(self._solve)

    def solve(self, state: State) -> Solution:
        parts, available_w = state.parts, state.available_w
        found = self._per_watt(
            state.frequency_hz, tuple(parts.items()), tuple(state.positions.items())
        )
        powers_w = {role: power * available_w for role, power in found.powers.items()}
        line = _line(parts)
        line_w = found.incident * available_w
        changes = {unit: self._change(parts, unit, line_w) for unit in line}
        for meter in powers_w.keys() & kit.METERS:
            if parts["attenuators"] == "in" and parts[meter] in kit.UNITS[:2]:
                role = parts[meter].replace("unit", "attenuator")
                powers_w[meter] *= 10 ** (-state.settings.get(role, 100.0) / 10)
            powers_w[meter] *= changes[parts[meter]]
            if parts["attenuators"] == "in" and parts[meter] == kit.UNITS[0]:
                # Despite its isolator, attenuator 2 reflects differently at each setting.
                turn = self._attenuator_phase + 2.4 * state.settings.get("attenuator_2", 100.0)
                powers_w[meter] *= 1 + kit.ISOLATION_LIMIT / 2 * math.cos(turn)
        ratio = changes[line[-1]] / changes[line[0]] if line else 1.0
        return Solution(
            powers_w,
            damaged=tuple(
                u for u in line if available_w > kit.rating_w(kit.COUPLINGS_DB[parts[u]])
            ),
            truth={"load_power": found.absorbed * available_w, "ratio": ratio},
        )

    def truth(self, history: Sequence[Moment]) -> dict[str, float]:
        last = history[-1]
        parts = last.state.parts
        if parts["output"] == "device":
            coupled = self._device.at(last.state.frequency_hz)[2, 0]
            return {"coupling": -20 * math.log10(abs(coupled))}
        truth = {"load_power": last.solution.truth["load_power"]}
        if parts["output"].startswith("wattmeter"):
            truth["wattmeter_error"] = self._wattmeter_error
        elif all(moment.state.parts == parts for moment in history):
            # Nothing was ever exchanged, so two units were being compared.
            truth["nonlinearity"] = (
                last.solution.truth["ratio"] / history[0].solution.truth["ratio"] - 1
            )
        return truth

    def _change(self, parts: Mapping[str, str], unit: str, line_w: float) -> float:
        """What heat, and in the last unit the harmonics, make of a sidearm's power."""
        is_last = unit == _line(parts)[-1]
        heating = self._heating[unit, parts[unit]]
        if is_last and parts["heating"] == "heating":
            heating = 0.8 * kit.HEATING_LIMIT
        heat = heating * line_w / kit.heating_w(kit.COUPLINGS_DB[parts[unit]])
        heat = max(min(heat, _HOTTEST), -_HOTTEST)
        return 1 + heat + is_last * self._harmonics * line_w / (line_w + _HALF_DISTORTED_W)

    def _solve(
        self,
        frequency_hz: float,
        fitted: tuple[tuple[str, str], ...],
        settings: tuple[tuple[str, float], ...],
    ) -> _PerWatt:
        parts, positions = dict(fitted), dict(settings)
        if not _line(parts):
            return _PerWatt({}, 0.0, 0.0)
        network, names, meters = self._network(frequency_hz, parts, positions)
        source, output = (names[0], 0), (names[-1], 1)
        network.terminate(source, self._reflection("source", frequency_hz))
        on_output = parts["output"]
        if on_output == "device":
            device = self._device.at(frequency_hz)
            device[0, 0] = self._device_input.at(frequency_hz)
            network.add("device", device)
            network.join(output, ("device", 0))
            network.terminate(("device", 1), self._reflection("load", frequency_hz))
            network.terminate(
                ("device", 2), self._reflection(parts["device_sidearm"], frequency_hz)
            )
            if parts["device_sidearm"] == "standard":
                meters["standard"] = ("device", 2)
        elif on_output == "sliding_short":
            beta = math.tau * abs(frequency_hz**2 - _CUTOFF_HZ**2) ** 0.5 / _LIGHT_MM_PER_S
            network.terminate(output, -self._short * cmath.exp(-2j * beta * positions[on_output]))
        else:
            part = "wattmeter" if on_output.startswith("wattmeter") else on_output
            network.terminate(output, self._reflection(part, frequency_hz))
            if part == "standard":
                meters[part] = output
        waves = network.solve(source)
        powers = {role: self._efficiencies[role] * waves.delivered(p) for role, p in meters.items()}
        absorbed, incident = waves.delivered(output), abs(waves.leaving(output)) ** 2
        if on_output.startswith("wattmeter"):
            shown = incident if on_output.endswith("incident") else absorbed
            powers["wattmeter"] = shown * (1 + self._wattmeter_error)
        for place in self._connections:
            # Each place has a connection of its own, and only the one on the output is in use.
            role = "wattmeter" if place == "wattmeter" else "standard"
            if role in powers and on_output.partition("_")[0] == place.partition("_")[0]:
                powers[role] *= self._connections[place]
        return _PerWatt(powers, absorbed, incident)

    def _network(
        self, frequency_hz: float, parts: Mapping[str, str], positions: Mapping[str, float]
    ) -> tuple[Network, list[str], dict[str, Port]]:
        """The line with its sidearms fitted, the names of its parts, and each meter's port."""
        network, names, meters = Network(), _line(parts), dict[str, Port]()
        for unit in names:
            s = self._couplers[unit, parts[unit]].at(frequency_hz)
            network.add(unit, s[_TURNED_ROUND][:, _TURNED_ROUND] if parts["turned"] == unit else s)
            meter = next((meter for meter in kit.METERS if parts[meter] == unit), "termination")
            network.terminate((unit, 2), self._reflection(meter, frequency_hz))
            if meter in kit.METERS:
                meters[meter] = (unit, 2)
        if parts["reflectometer"] == "in":
            for name, tuner in self._tuners.items():
                controls = positions[f"{name}.position"], positions[f"{name}.depth"]
                network.add(name, tuner.at(frequency_hz, *controls))
            network.add("reverse", self._reverse.at(frequency_hz))
            meters["reverse_detector"] = ("reverse", 3)
            network.terminate(("reverse", 3), self._reflection("reverse_detector", frequency_hz))
            names[1:1] = ["tuner_b", "reverse", "tuner_a"]
        network.chain(*names)
        return network, names, meters

    def _reflection(self, part: str, frequency_hz: float) -> complex:
        return self._reflections[part].at(frequency_hz)

    def _measured(self, rng: np.random.Generator) -> dict[str, str]:
        """Files of the 20 dB and 40 dB units in series, as an analyser within its limit gives."""
        frequencies_hz = np.linspace(*kit.BAND_HZ, 85, dtype=np.float64)
        error = draw_disk(rng, kit.ANALYSER_LIMIT)
        s = np.array([self._pair(frequency_hz) for frequency_hz in frequencies_hz])
        s[:, 1, 1] += [error.at(frequency_hz) for frequency_hz in frequencies_hz]
        # With the sidearm held at nought, what leaves the output for a unit wave sent into it.
        driven = -s[:, 2, 1] / s[:, 2, 0]
        match = s[:, 1, 1] + s[:, 1, 0] * driven
        return {
            "chain_file": Touchstone("", frequencies_hz, s).text(),
            "generator_file": Touchstone("", frequencies_hz, match[:, None, None]).text(),
        }

    def _pair(self, frequency_hz: float) -> Matrix:
        network = Network()
        for unit, part in zip(kit.UNITS, ("20 dB", "40 dB"), strict=False):
            network.add(unit, self._couplers[unit, part].at(frequency_hz))
        network.chain(*kit.UNITS[:2])
        ports = ((kit.UNITS[0], 0), (kit.UNITS[1], 1), (kit.UNITS[0], 2))
        columns = [network.solve(port) for port in ports]
        return np.array([[waves.leaving(port) for waves in columns] for port in ports])


def _line(parts: Mapping[str, str]) -> list[str]:
    return [unit for unit in kit.UNITS if parts[unit] != "none"]


def _draw(rng: np.random.Generator, nominal_db: float) -> Coupler:
    coupling_db = nominal_db + rng.uniform(-0.2, 0.2)
    return draw_coupler(rng, coupling_db, kit.DIRECTIVITY_DB, kit.COUPLER_MATCH)


def build(rng: np.random.Generator) -> _Cascade:
    return _Cascade(rng)
