"""A two-resistor splitter with a monitor, a standard and three sensors, from 10 MHz to 18 GHz."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.files.touchstone.network import Touchstone
from core.quantities.reflection import Reflection
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from hardware.hands import Kit, Slot
from hardware.virtual.network import Matrix, Network, Waves
from hardware.virtual.parts import Phasor, draw_disk, draw_ring, two_port
from hardware.virtual.sensor import Sensor, draw_sensor
from hardware.virtual.setup import Moment, Solution, State

_BAND_HZ, _REFERENCE_HZ = (10e6, 18e9), 50e6
_LISTED_HZ = (_BAND_HZ[0], _REFERENCE_HZ, *(250e6 * n for n in range(1, 73)))
_LOSS_DB = 6.4
_FACTOR_LIMIT, _AGEING_LIMIT, _FEED_THROUGH_LIMIT = 0.005, 0.001, 0.007
_REFLECTION_LIMIT, _SOURCE_MATCH_LIMIT, _TRANSMISSION_LIMIT = 0.005, 0.008, 0.004
_HARMONICS_LIMIT, _CONNECTION_LIMIT = 5e-4, 1e-3
_METERS = {
    # The least and the greatest power, the damage level, and the two parts of a reading's limit.
    "standard": (1e-4, 0.01, 0.03, 0.001, 1e-7),
    "sensor": (1e-6, 0.1, 0.3, 0.002, 5e-8),
    "monitor": (1e-6, 0.1, 0.3, 0.001, 5e-8),
}
_SAMPLES = {"a": "Sensor A", "b": "Sensor B", "c": "Sensor C"}
_TURNS = [str(number) for number in range(1, 11)]
_TEST, _MONITOR = ("splitter", 1), ("splitter", 2)

Curve = Callable[[float], float]


@dataclass(frozen=True)
class Head:
    """A sensor's RF side."""

    reflection: Callable[[float], complex]
    efficiency: Curve

    def factor(self, frequency_hz: float) -> float:
        return self.efficiency(frequency_hz) * (1 - abs(self.reflection(frequency_hz)) ** 2)


def _growing(phasor: Phasor) -> Callable[[float], complex]:
    """A mismatch that reaches its size at the top of the band."""
    return lambda hz: phasor.at(hz) * (0.3 + 0.7 * min(hz / _BAND_HZ[1], 1.0))


def _draw_head(rng: np.random.Generator, reflection: float, loss: float) -> Head:
    low, high = rng.uniform(0.985, 0.995), loss * rng.uniform(0.6, 1.0)
    mismatch = _growing(draw_ring(rng, reflection * rng.uniform(0.5, 1.0)))
    return Head(mismatch, lambda hz: low * math.exp(-high * math.sqrt(hz / _BAND_HZ[1])))


def _draw_error(rng: np.random.Generator, limit: float) -> Curve:
    """A factor near 1 that wanders with frequency, and at any one is evenly spread."""
    period_hz, phase = rng.uniform(4e9, 12e9), rng.uniform()
    return lambda hz: 1 + limit * (4 * abs((hz / period_hz + phase) % 1 - 0.5) - 1)


class _DirectComparison:
    def __init__(self, rng: np.random.Generator) -> None:
        self.heads = {
            "standard": _draw_head(rng, 0.1, 0.03),
            "monitor": _draw_head(rng, 0.12, 0.06),
            **{sample: _draw_head(rng, 0.15, 0.08) for sample in _SAMPLES},
        }
        self._lines = [Phasor(0.975, 0.0, rng.uniform(0.05e-9, 0.08e-9)) for _ in range(3)]
        self._ports = [_growing(draw_ring(rng, rng.uniform(0.04, 0.06))) for _ in range(3)]
        self._tracking = rng.uniform(0.99, 1.01)
        self._source = draw_disk(rng, 0.3)
        self._adapter = [
            draw_ring(rng, size * rng.uniform(0.99, 1.0)) for size in (0.975, 0.02, 0.02)
        ]
        self._analyser = draw_disk(rng, _REFLECTION_LIMIT)
        self._harmonics = _draw_error(rng, _HARMONICS_LIMIT)
        self._connections = {
            (part, turn): _draw_error(rng, _CONNECTION_LIMIT)
            for part in self.heads
            for turn in _TURNS
        }
        self.sensors: Mapping[str, Sensor] = {
            role: draw_sensor(
                rng, maximum_w=top, damage_w=damage, relative_limit=share, absolute_limit_w=fixed
            )
            for role, (_, top, damage, share, fixed) in _METERS.items()
        }
        self.kit = _kit(self._equipment(rng), self._files(rng))
        self._per_watt = lru_cache(maxsize=16)(self._solve)

    def solve(self, state: State) -> Solution:
        hz, parts = state.frequency_hz, state.parts
        powers = self._per_watt(hz, parts["test_port"], parts["sample"], parts["turn"])
        on_analyser = {"standard": "standard", "sensor": parts["sample"]}.get(
            parts["analyser_port"]
        )
        reflection = self.heads[on_analyser].reflection(hz) if on_analyser else 0.99
        return Solution(
            {role: power * state.available_w for role, power in powers.items()},
            reflections={"analyser": reflection + self._analyser.at(hz)},
        )

    def truth(self, history: Sequence[Moment]) -> dict[str, float]:
        hz, sensor = history[-1].state.frequency_hz, self.heads[history[-1].state.parts["sample"]]
        return {
            "calibration_factor": sensor.factor(hz),
            "efficiency": sensor.efficiency(hz),
            "relative_factor": sensor.factor(hz) / sensor.factor(_REFERENCE_HZ),
            "feed_through_factor": self._feed_through(hz)[0],
        }

    def _solve(self, hz: float, fitted: str, sample: str, turn: str) -> dict[str, float]:
        part = "standard" if fitted == "standard" else sample
        head, adapted = self.heads[part], fitted == "adapter"
        waves = self._waves(hz, 0.99 if fitted == "nothing" else head.reflection(hz), adapted)
        powers = {"monitor": self.heads["monitor"].efficiency(hz) * waves.delivered(_MONITOR)}
        if fitted != "nothing":
            taken = waves.delivered(("adapter", 1) if adapted else _TEST)
            taken *= self._connections[part, turn](hz) * (
                self._harmonics(hz) if part == sample else 1
            )
            powers["standard" if part == "standard" else "sensor"] = head.efficiency(hz) * taken
        return powers

    def _waves(self, hz: float, load: complex, adapted: bool = False) -> Waves:
        network = Network()
        network.add("splitter", self._splitter(hz))
        network.terminate(("splitter", 0), self._source.at(hz))
        network.terminate(_MONITOR, self.heads["monitor"].reflection(hz))
        if adapted:
            network.add("adapter", two_port(*(term.at(hz) for term in self._adapter)))
            network.chain("splitter", "adapter")
        network.terminate(("adapter", 1) if adapted else _TEST, load)
        return network.solve(("splitter", 0))

    def _splitter(self, hz: float) -> Matrix:
        arm = 0.5 * self._tracking
        s = np.array([[0, 0.5, arm], [0.5, 0.25, 0.25], [arm, 0.25, 0.25]], dtype=np.complex128)
        s += np.diag([port(hz) for port in self._ports])
        lines = np.array([line.at(hz) for line in self._lines])
        s *= np.outer(lines, lines)
        return s

    def _feed_through(self, hz: float) -> tuple[float, complex]:
        """Its factor with a matched load, and the source match that a second load shows."""
        matched, loaded = self._waves(hz, 0), self._waves(hz, 0.5)
        shown = self.heads["monitor"].efficiency(hz) * matched.delivered(_MONITOR)
        before, after = (w.leaving(_TEST) / w.leaving(_MONITOR) for w in (matched, loaded))
        return shown / matched.delivered(_TEST), (1 - before / after) / 0.5

    def _equipment(self, rng: np.random.Generator) -> dict[str, Equipment]:
        """With the tables that other laboratories, just within their limits, would have given."""
        serial, ageing = f"{rng.integers(10**6):06d}", f"{100 * _AGEING_LIMIT:g} %"

        def table(
            true: Callable[[float], tuple[float, complex]], limit: float, radius: float
        ) -> list[CalibrationPoint]:
            error, aged = _draw_error(rng, limit), _draw_error(rng, _AGEING_LIMIT)
            offset = draw_disk(rng, radius)
            return [
                CalibrationPoint(
                    frequency_hz=hz,
                    factor=round(factor * error(hz) * aged(hz), 5),
                    factor_limit=f"{100 * limit:g} %",
                    reflection=Reflection.known(np.round(gamma + offset.at(hz), 5)).text(),
                    reflection_limit=f"{radius:g}",
                )
                for hz in _LISTED_HZ
                for factor, gamma in [true(hz)]
            ]

        def head(part: str, limit: float) -> list[CalibrationPoint]:
            factor, reflection = self.heads[part].factor, self.heads[part].reflection
            return table(lambda hz: (factor(hz), reflection(hz)), limit, _REFLECTION_LIMIT)

        def entry(key: str, kind: EquipmentKind, name: str, **data: object) -> Equipment:
            data |= dict(zip(("min_frequency_hz", "max_frequency_hz"), _BAND_HZ, strict=True))
            if meter := _METERS.get("monitor" if kind is EquipmentKind.FEED_THROUGH else key):
                data |= dict(zip(("min_power_w", "max_power_w", "damage_w"), meter, strict=False))
                data["reading_limit"] = _reading_limit(meter)
            if "points" in data:
                data["factor_kind"] = "calibration-factor"
            known = {"id": f"virtual-direct-{key}", "kind": kind, "name": f"Virtual {name}"}
            return Equipment.model_validate({**known, "serial": serial, **data, "simulated": True})

        losses = {"coupling_db": _LOSS_DB, "insertion_loss_db": _LOSS_DB}
        analyser = entry(
            "analyser", EquipmentKind.ANALYSER, "analyser", reading_limit=f"{_REFLECTION_LIMIT}"
        )
        return {
            "standard": entry(
                "standard",
                EquipmentKind.STANDARD,
                "coaxial standard",
                drift_limit=ageing,
                points=head("standard", _FACTOR_LIMIT),
            ),
            "splitter": entry(
                "splitter", EquipmentKind.COUPLER, "splitter", max_power_w=0.5, **losses
            ),
            "monitor": entry("monitor", EquipmentKind.SENSOR, "monitor"),
            "feed_through": entry(
                "feed-through",
                EquipmentKind.FEED_THROUGH,
                "feed-through standard",
                drift_limit=ageing,
                points=table(self._feed_through, _FEED_THROUGH_LIMIT, _SOURCE_MATCH_LIMIT),
                **losses,
            ),
            "sensor_entry": entry(
                "sensor", EquipmentKind.SENSOR, "sensor A", serial="", points=head("a", 0.02)
            ),
            "standard_analyser": analyser,
            "sensor_analyser": analyser,
        }

    def _files(self, rng: np.random.Generator) -> dict[str, str]:
        """As an analyser within its limits would write them."""

        def measured(true: Callable[[float], Matrix], radius: float, loss: float = 0.0) -> str:
            s = np.array([true(hz) for hz in _LISTED_HZ])
            error = _draw_error(rng, loss)
            s *= np.sqrt([error(hz) for hz in _LISTED_HZ])[:, None, None]
            for port in range(s.shape[1]):
                offset = draw_disk(rng, radius)
                s[:, port, port] += [offset.at(hz) for hz in _LISTED_HZ]
            return Touchstone("", np.array(_LISTED_HZ), s).text()

        def one_port(part: str) -> str:
            reflection = self.heads[part].reflection
            return measured(lambda hz: np.array([[reflection(hz)]]), _REFLECTION_LIMIT)

        return {
            "chain_file": measured(self._splitter, _SOURCE_MATCH_LIMIT),
            "standard_file": one_port("standard"),
            "sensor_file": one_port("a"),
            "adapter_file": measured(
                lambda hz: two_port(*(term.at(hz) for term in self._adapter)),
                _REFLECTION_LIMIT,
                _TRANSMISSION_LIMIT,
            ),
        }


def _reading_limit(meter: Sequence[float]) -> str:
    return f"{100 * meter[3]:g} % + {1e6 * meter[4]:g} uW"


def _kit(equipment: Mapping[str, Equipment], files: dict[str, str]) -> Kit:
    fitted = {"nothing": "Nothing", "standard": "Power standard", "sensor": "Sensor"}
    limits = ("standard_limit", "sensor_limit", "adapter_reflections")
    return Kit(
        slots=(
            Slot(key="test_port", label="Test port", parts=fitted | {"adapter": "Adapter, sensor"}),
            Slot(key="turn", label="Connection", parts={turn: turn for turn in _TURNS}),
            Slot(key="analyser_port", label="Analyser's port", parts=fitted),
            Slot(key="sample", label="Sensor under test", parts=_SAMPLES),
        ),
        equipment=tuple({entry.id: entry for entry in equipment.values()}.values()),
        answers={
            **{field: chosen.id for field, chosen in equipment.items()},
            **dict.fromkeys(limits, f"{_REFLECTION_LIMIT}"),
            "sensor_rating": f"{1e3 * _METERS['sensor'][1]:g} mW",
            "sensor_reading": _reading_limit(_METERS["sensor"]),
            "harmonics": f"{100 * _HARMONICS_LIMIT:g} %",
            "connection": f"{100 * _CONNECTION_LIMIT:g} %",
            "generator": "s-parameters",
            "generator_value": "<= 0.07",
            "generator_limit": f"{_SOURCE_MATCH_LIMIT}",
            "chain_file": "virtual-splitter.s3p",
            "port_input": "1",
            "port_output": "2",
            "port_sidearm": "3",
            "standard_file": "virtual-standard.s1p",
            "sensor_reflection": "file",
            "sensor_value": "<= 0.15",
            "sensor_file": "virtual-sensor-a.s1p",
            "adapter_file": "virtual-adapter.s2p",
            "adapter_limit": f"{100 * _TRANSMISSION_LIMIT:g} %",
        },
        files=files,
    )


def build(rng: np.random.Generator) -> _DirectComparison:
    return _DirectComparison(rng)
