"""The instruments of a virtual bench, each serving one role."""

from core.errors import InstrumentError
from core.procedure.roles import Role, RoleKind
from core.records.instruments import SensorFactor
from hardware.roles import Instrument
from hardware.virtual.bench import VirtualBench


class _Virtual:
    simulated = True

    def __init__(self, bench: VirtualBench, role: Role) -> None:
        self._bench = bench
        self._role = role.name
        self.identity = f"Virtual {role.kind}"

    def open(self) -> None:
        """There is nothing to connect."""

    def close(self) -> None:
        """There is nothing to release."""

    def _set(self, value: float) -> None:
        self._bench.settings[self._role] = value
        self._bench.apply()


class _Source(_Virtual):
    def set_frequency(self, frequency_hz: float) -> None:
        self._bench.frequency_hz = frequency_hz
        self._bench.apply()

    def set_level(self, level_dbm: float) -> None:
        self._bench.level_dbm = level_dbm
        self._bench.apply()

    def set_output(self, on: bool) -> None:
        self._bench.output_on = on
        self._bench.apply()

    def output_is_on(self) -> bool:
        return self._bench.output_on


class _Meter(_Virtual):
    def set_frequency(self, frequency_hz: float) -> None:
        """The virtual sensors are flat."""

    def sensor_factor(self) -> SensorFactor:
        return SensorFactor(applied=False, because="a virtual meter applies none")

    def zero(self) -> None:
        self._bench.zero(self._role)

    def read_power(self, *, settled: bool) -> float:
        return self._bench.read_power(self._role, settled=settled)


class _Attenuator(_Virtual):
    step_db = 0.0
    maximum_db = 100.0

    def set_attenuation(self, attenuation_db: float) -> None:
        if not 0 <= attenuation_db <= self.maximum_db:
            raise InstrumentError(
                f"The attenuator goes from 0 to {self.maximum_db:g} dB, "
                f"and cannot be set to {attenuation_db:g} dB."
            )
        self._set(attenuation_db)

    def read_attenuation(self) -> float:
        return self._bench.settings.get(self._role, self.maximum_db)


class _Bridge(_Virtual):
    def set_resistance(self, resistance_ohm: float) -> None:
        self._set(resistance_ohm)

    def read_resistance(self) -> float:
        return self._bench.solve().resistances_ohm[self._role]


class _Analyser(_Virtual):
    def set_frequency(self, frequency_hz: float) -> None:
        self._bench.frequency_hz = frequency_hz

    def read_reflection(self) -> complex:
        return self._bench.solve(self._role).reflections[self._role]


_CLASSES = {
    RoleKind.SOURCE: _Source,
    RoleKind.POWER_METER: _Meter,
    RoleKind.NULL_DETECTOR: _Meter,
    RoleKind.ATTENUATOR: _Attenuator,
    RoleKind.BRIDGE: _Bridge,
    RoleKind.ANALYSER: _Analyser,
}


def virtual_instrument(bench: VirtualBench, role: Role) -> Instrument:
    return _CLASSES[role.kind](bench, role)
