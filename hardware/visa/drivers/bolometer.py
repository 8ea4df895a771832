"""A self-balancing bolometer bridge read by a voltmeter: RF power by DC substitution.

The reading is the substituted power. The mount's efficiency is the calculation's to apply.
"""

from core.errors import InputError, InstrumentError
from core.records.instruments import InstrumentState, SensorFactor
from hardware.visa.drivers.driver import Binding, Sample
from hardware.visa.drivers.meter import VisaDetector

_LEAST_BIAS_V = 0.1
_LARGEST_432A_ZERO_V = 400e-6


class Voltmeter(VisaDetector):
    def read_volts(self, *, settled: bool) -> float:
        return self._read(settled=settled)

    def sample(self) -> Sample:
        return Sample(self.read_volts(settled=True), "V", "This is the bridge's voltage.")

    def _converted(self, value: float) -> float:
        return value


class Bolometer(Voltmeter):
    def __init__(self, binding: Binding, compensation: Voltmeter | None) -> None:
        super().__init__(binding)
        self._is_432a = binding.options["bridge"] == "432A"
        self._compensation = compensation if self._is_432a else None
        self._off_v: float | None = None
        if self._is_432a and bool(compensation) == bool(binding.options["vcomp_v"]):
            raise InputError(
                "A 432A needs Vcomp. Give either the address of a second voltmeter or the voltage."
            )

    @property
    def identity(self) -> str:
        bridge = f"{self._options['bridge']} bridge, {self._options['resistance_ohm']:g} Ω"
        if self._compensation:
            bridge += f", Vcomp by {self._compensation.identity}"
        elif self._is_432a:
            bridge += f", Vcomp {self._options['vcomp_v']:g} V as typed"
        return f"{bridge}, read by {super().identity}"

    @property
    def simulated(self) -> bool:
        return super().simulated or bool(self._compensation and self._compensation.simulated)

    @property
    def state(self) -> InstrumentState:
        return super().state.model_copy(update={"factor": self.sensor_factor()})

    def sensor_factor(self) -> SensorFactor:
        return SensorFactor(applied=False, because="a bridge gives the substituted power")

    def open(self) -> None:
        super().open()
        if self._compensation:
            self._compensation.open()

    def close(self) -> None:
        super().close()
        if self._compensation:
            self._compensation.close()

    def zero(self) -> None:
        self._off_v = None
        volts = self.read_volts(settled=True)
        if not self._is_432a:
            self._require_bias(volts)
        elif abs(volts) > _LARGEST_432A_ZERO_V:
            raise InstrumentError(
                f"The 432A could not be zeroed: Vcomp − Vrf is {volts * 1e6:.0f} µV, and "
                "must be under 400 µV. With RF off, zero the 432A at its panel, then retry."
            )
        self._off_v = volts

    def read_power(self, *, settled: bool) -> float:
        off_v = self._off_v
        if off_v is None:
            raise InstrumentError(
                f"{self._label} has no bridge voltage with RF off to compare with. "
                "Zero it first: in a run, redo the step that zeroes it."
            )
        on_v = self.read_volts(settled=settled)
        resistance_ohm = float(self._options["resistance_ohm"])
        if not self._is_432a:
            self._require_bias(on_v)
            return (off_v**2 - on_v**2) / resistance_ohm
        if self._compensation:
            vcomp = self._compensation.read_volts(settled=settled)
            self._require_bias(vcomp)
        else:
            vcomp = float(self._options["vcomp_v"])
        # EPM-441A/442A Service Guide, page 3-7, with the mount's factor left at 1.
        return (2 * vcomp * (on_v - off_v) + off_v**2 - on_v**2) / (4 * resistance_ohm)

    def _require_bias(self, volts: float) -> None:
        # A loose lead would otherwise read as the whole bias power.
        if abs(volts) < _LEAST_BIAS_V:
            raise InstrumentError(
                f"{self._label} shows only {volts:.3g} V, so the bridge is not balanced. Check "
                "that the bridge is on, its leads, and that the mount is not overloaded, then "
                "retry."
            )
