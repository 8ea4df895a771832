"""A coaxial dual coupler between an amplifier and an antenna, from 1 to 4 GHz."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from core.files.touchstone.network import Touchstone
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from hardware.hands import Kit, Slot
from hardware.virtual.amplifier import Amplifier
from hardware.virtual.network import Matrix, Network
from hardware.virtual.parts import Phasor, draw_disk, draw_ring
from hardware.virtual.sensor import Sensor, draw_sensor
from hardware.virtual.setup import Moment, Solution, State

_BAND_HZ = (1e9, 4e9)
_COUPLING_DB, _DIRECTIVITY_DB, _LOSS_DB, _ISOLATION_DB = 20.0, 36.0, 0.45, 70.0
_COUPLER_MATCH, _SENSOR_MATCH, _TERMINATION_MATCH, _SOURCE_MATCH = 0.03, 0.03, 0.015, 0.02
_SHORT, _SHORT_LIMIT = 0.997, 0.002
_READING_LIMIT, _OFFSET_LIMIT_W, _EFFICIENCY_LIMIT = 0.005, 2e-8, 0.008
_LEAST_W, _MOST_W, _DAMAGE_W = 1e-6, 0.1, 0.3
_TRANSMISSION_LIMIT_DB, _REFLECTION_LIMIT, _LEAKAGE_LIMIT = 0.05, 0.005, 1e-4
_HEATING_LIMIT, _HEATING_AT_W = 0.01, 10.0
_HARMONICS_LIMIT, _CONNECTION_LIMIT, _AGEING_LIMIT = 1e-3, 1e-3, 5e-3
_GAIN_DB, _STEP_LIMIT_DB = 30.0, 0.04
_HALF_DISTORTED_W = 0.1
"""The amplifier's harmonics grow with its output, and level off above this."""

_SENSORS = {"forward": "Forward sensor", "reflected": "Reflected sensor", "closing": "Check sensor"}
_PORTS = {"port_1": 0, "port_2": 1, "port_4": 3}
_GENERATOR = 2
_FILE_ORDER = [2, 3, 0, 1]
"""As a maker might number them: input, output, forward sidearm, reflected sidearm."""


class _NetPower:
    def __init__(self, rng: np.random.Generator) -> None:
        couplings = [10 ** (-(_COUPLING_DB + rng.uniform(-0.2, 0.2)) / 20) for _ in range(2)]
        leak = 10 ** (-(_COUPLING_DB + _DIRECTIVITY_DB) / 20)
        self._coupler = {
            **{(port, port): draw_disk(rng, _COUPLER_MATCH) for port in range(4)},
            (0, 2): draw_ring(rng, couplings[0]),
            (1, 3): draw_ring(rng, couplings[1]),
            (2, 3): draw_ring(rng, 10 ** (-_LOSS_DB / 20)),
            (0, 3): draw_disk(rng, leak),
            (1, 2): draw_disk(rng, leak),
            (0, 1): draw_disk(rng, 10 ** (-_ISOLATION_DB / 20)),
        }
        self._reflections = {
            **{role: draw_disk(rng, _SENSOR_MATCH) for role in _SENSORS},
            "source": draw_disk(rng, _SOURCE_MATCH),
            "termination": draw_disk(rng, _TERMINATION_MATCH),
            "short": Phasor(_SHORT + rng.uniform(-1, 1) * _SHORT_LIMIT, math.pi, 0.0),
            "load": draw_ring(rng, rng.uniform(0.08, 0.25)),
            "bad_load": draw_ring(rng, 0.8),
        }
        stated = {role: round(rng.uniform(0.96, 0.985), 3) for role in _SENSORS}
        self._efficiencies = {
            role: value * (1 + rng.uniform(-1, 1) * _EFFICIENCY_LIMIT)
            for role, value in stated.items()
        }
        self.sensors: Mapping[str, Sensor] = {
            role: draw_sensor(
                rng,
                maximum_w=_MOST_W,
                damage_w=_DAMAGE_W,
                relative_limit=_READING_LIMIT,
                absolute_limit_w=_OFFSET_LIMIT_W,
            )
            for role in _SENSORS
        }
        self.kit = _kit(stated, f"{rng.integers(10**6):06d}", self._measured(rng))
        self._heating = {port: rng.uniform(-1, 1) * _HEATING_LIMIT for port in ("port_1", "port_2")}
        self._ageing = {port: rng.uniform(-1, 1) * _AGEING_LIMIT for port in self._heating}
        self._harmonics = rng.uniform(-1, 1) * _HARMONICS_LIMIT
        self._connections = {
            (role, port): 1 + rng.uniform(-1, 1) * _CONNECTION_LIMIT
            for role in _SENSORS
            for port in _PORTS.values()
        }
        self.amplifier = Amplifier(rng, _STEP_LIMIT_DB)
        self._per_watt = lru_cache(maxsize=16)(self._solve)

    def solve(self, state: State) -> Solution:
        parts = tuple(state.parts[slot] for slot in _PORTS)
        powers, truth = self._per_watt(state.frequency_hz, parts)
        line_w, damaged = state.available_w, False
        if state.parts["port_3"] == "amplifier":
            damaged = self.amplifier.is_overdriven(state.frequency_hz, line_w)
            line_w = self.amplifier.output_w(state.frequency_hz, self.amplifier.stepped(line_w))
        distortion = self._harmonics * line_w / (line_w + _HALF_DISTORTED_W)
        aged = state.parts["cables"] == "aged"
        changes = {
            state.parts[port]: 1
            + heating * line_w / _HEATING_AT_W
            + distortion
            + aged * self._ageing[port]
            for port, heating in self._heating.items()
        }
        return Solution(
            {role: power * line_w * changes.get(role, 1.0) for role, power in powers.items()},
            damaged=("amplifier",) * damaged,
            truth={name: power * line_w for name, power in truth.items()},
        )

    def truth(self, history: Sequence[Moment]) -> dict[str, float]:
        on_load = [m for m in history if m.state.parts["port_4"] in ("load", "bad_load")]
        return dict(on_load[-1].solution.truth) if on_load else {}

    def _solve(
        self, frequency_hz: float, parts: tuple[str, ...]
    ) -> tuple[dict[str, float], dict[str, float]]:
        network = Network()
        network.add("coupler", self._scattering(frequency_hz))
        fitted = dict(zip(_PORTS.values(), parts, strict=True))
        for port, part in {**fitted, _GENERATOR: "source"}.items():
            network.terminate(("coupler", port), self._reflections[part].at(frequency_hz))
        waves = network.solve(("coupler", _GENERATOR))
        # A sensor that is said to be in two places is on the later port.
        powers = {
            part: self._efficiencies[part]
            * self._connections[part, port]
            * waves.delivered(("coupler", port))
            for port, part in fitted.items()
            if part in _SENSORS
        }
        output = ("coupler", _PORTS["port_4"])
        return powers, {
            "net_power": waves.delivered(output),
            "incident_power": abs(waves.leaving(output)) ** 2,
            "reflected_power": abs(waves.entering(output)) ** 2,
        }

    def _scattering(self, frequency_hz: float) -> Matrix:
        s = np.zeros((4, 4), dtype=np.complex128)
        for (row, column), path in self._coupler.items():
            s[row, column] = s[column, row] = path.at(frequency_hz)
        return s

    def _measured(self, rng: np.random.Generator) -> str:
        """The coupler's file, as an analyser that is just within its limits would write it."""
        frequencies_hz = np.linspace(*_BAND_HZ, 61, dtype=np.float64)
        s = np.array([self._scattering(frequency_hz) for frequency_hz in frequencies_hz])
        for row, column in self._coupler:
            if (row, column) in ((0, 2), (1, 3), (2, 3)):
                s[:, row, column] *= 10 ** (rng.uniform(-1, 1) * _TRANSMISSION_LIMIT_DB / 20)
            else:
                error = draw_disk(rng, _REFLECTION_LIMIT if row == column else _LEAKAGE_LIMIT)
                s[:, row, column] += [error.at(frequency_hz) for frequency_hz in frequencies_hz]
            s[:, column, row] = s[:, row, column]
        return Touchstone("", frequencies_hz, s[:, _FILE_ORDER][:, :, _FILE_ORDER]).text()


def _kit(efficiencies: Mapping[str, float], serial: str, coupler_file: str) -> Kit:
    def entry(key: str, kind: EquipmentKind, name: str, **data: object) -> Equipment:
        band = dict(zip(("min_frequency_hz", "max_frequency_hz"), _BAND_HZ, strict=True))
        known = {"id": f"virtual-net-{key}", "kind": kind, "name": name, "serial": serial}
        return Equipment.model_validate({**known, **band, **data, "simulated": True})

    equipment = {
        "coupler": entry(
            "coupler",
            EquipmentKind.COUPLER,
            "Virtual 20 dB dual coupler",
            coupling_db=_COUPLING_DB,
            directivity_db=_DIRECTIVITY_DB,
            insertion_loss_db=_LOSS_DB,
            max_power_w=100.0,
            nonlinearity=f"{100 * _HEATING_LIMIT:g} %",
            nonlinearity_at_w=_HEATING_AT_W,
            points=(CalibrationPoint(reflection=f"<= {_COUPLER_MATCH}"),),
        ),
        "short": entry(
            "short",
            EquipmentKind.SHORT,
            "Virtual coaxial short",
            points=(CalibrationPoint(reflection=f"{_SHORT}", reflection_limit=f"{_SHORT_LIMIT}"),),
        ),
        "termination": entry(
            "termination",
            EquipmentKind.LOAD,
            "Virtual termination",
            max_power_w=2.0,
            points=(CalibrationPoint(reflection=f"<= {_TERMINATION_MATCH}"),),
        ),
    }
    for role, label in _SENSORS.items():
        data = CalibrationPoint(
            factor=efficiencies[role],
            factor_limit=f"{100 * _EFFICIENCY_LIMIT:g} %",
            reflection=f"<= {_SENSOR_MATCH}",
        )
        equipment[f"{role}_sensor"] = entry(
            role,
            EquipmentKind.SENSOR,
            f"Virtual {label.lower()}",
            min_power_w=_LEAST_W,
            max_power_w=_MOST_W,
            damage_w=_DAMAGE_W,
            reading_limit=f"{100 * _READING_LIMIT:g} % + {1e9 * _OFFSET_LIMIT_W:g} nW",
            points=(data,),
        )
    sidearm = {"termination": "Termination"} | {r: _SENSORS[r] for r in ("forward", "reflected")}
    loads = {"short": "Short", "load": "Antenna", "bad_load": "Antenna, badly connected"}
    return Kit(
        slots=(
            Slot(key="port_1", label="Port 1 (forward)", parts=sidearm),
            Slot(key="port_2", label="Port 2 (reflected)", parts=sidearm),
            Slot(
                key="port_3",
                label="Port 3 (input)",
                parts={"source": "Linear source", "amplifier": "Amplifier that compresses"},
            ),
            Slot(key="port_4", label="Port 4 (output)", parts=sidearm | _SENSORS | loads),
            Slot(
                key="cables", label="Cables", parts={"new": "As calibrated", "aged": "Aged since"}
            ),
        ),
        equipment=tuple(equipment.values()),
        answers={
            **{field: chosen.id for field, chosen in equipment.items()},
            "isolation": f"{_ISOLATION_DB:g} dB",
            "harmonics": f"{100 * _HARMONICS_LIMIT:g} %",
            "connection": f"{100 * _CONNECTION_LIMIT:g} %",
            "ageing": f"{100 * _AGEING_LIMIT:g} %",
            "saturation_least": "3.1 dB",
            "saturation_most": "7.1 dB",
            "compression_start": "20 mW",
            "compression_most": "3 W",
            "generator_steps": f"{_STEP_LIMIT_DB} dB",
            "coupler_file": "virtual-coupler.s4p",
            "port_generator": "1",
            "port_load": "2",
            "port_forward": "3",
            "port_reflected": "4",
            "transmission_limit": f"{_TRANSMISSION_LIMIT_DB} dB",
            "reflection_limit": f"{_REFLECTION_LIMIT}",
            "leakage_limit": f"{_LEAKAGE_LIMIT}",
        },
        files={"coupler_file": coupler_file},
        amplifier_gain_db=_GAIN_DB,
    )


def build(rng: np.random.Generator) -> _NetPower:
    return _NetPower(rng)
