"""What the forms settled, and the powers that follow from the readings so far."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from core.errors import InputError
from core.methods.net_power import CLOSING, FORWARD, REFLECTED
from core.procedure.drive import Sample
from core.procedure.imported import imported
from core.procedure.job import BaseJob
from core.procedure.meters import Meter
from core.procedure.readings import Taken
from core.quantities.parse import parse_frequencies
from core.quantities.reflection import parse_reflection
from core.quantities.targets import Targets, parse_targets, targets_at
from core.records.equipment import Equipment

if TYPE_CHECKING:
    from core.files.touchstone.network import Touchstone

SETUP, EQUIPMENT, SYSTEM, AMPLIFIER = "setup", "equipment", "system", "amplifier"
PORTS = ("port_forward", "port_reflected", "port_generator", "port_load")
"""The fields that give the file's number for each of the method's ports 1 to 4."""

# The short sends all of it back to the amplifier.
_MOST_CALIBRATION_W = 0.1
_HEADROOM = 5


@dataclass(frozen=True)
class Job(BaseJob):
    FORMS = (SETUP, EQUIPMENT, SYSTEM, AMPLIFIER)

    @cached_property
    def frequencies_hz(self) -> tuple[float, ...]:
        if self.answer("targets") == "table":
            return tuple(parse_targets(self.answer("target_table")))
        return parse_frequencies(self.answer("frequencies"))

    @cached_property
    def targets_w(self) -> Targets:
        if self.has_table:
            return targets_at(parse_targets(self.answer("target_table")), self.frequencies_hz)
        return dict.fromkeys(self.frequencies_hz, self.power_w("target"))

    @cached_property
    def target_w(self) -> float:
        """The greatest."""
        return max(self.targets_w.values())

    @cached_property
    def target_shares(self) -> Mapping[float, float]:
        """Of the greatest."""
        return {hz: power_w / self.target_w for hz, power_w in self.targets_w.items()}

    @property
    def has_table(self) -> bool:
        return bool(self.answer("target_table"))

    @property
    def levelled(self) -> str:
        """The power that is brought to its target: "net" or "forward"."""
        return self.answer("level_to") or "net"

    @property
    def checks_saturation(self) -> bool:
        return self.answer("checks") in ("saturation", "both")

    @property
    def finds_compression(self) -> bool:
        return self.answer("checks") in ("compression", "both")

    @property
    def tests_amplifier(self) -> bool:
        return self.checks_saturation or self.finds_compression

    @property
    def is_plain(self) -> bool:
        """One net power at every frequency, and nothing more: the paper's own job."""
        return self.levelled == "net" and not (self.has_table or self.tests_amplifier)

    @property
    def saturation_bounds_db(self) -> tuple[float, float]:
        return self.decibels("saturation_least"), self.decibels("saturation_most")

    @property
    def saturation_share(self) -> float:
        """The power that is checked, over the one that was measured."""
        return float(10 ** (self.decibels("saturation_above") / 10))

    @property
    def calibration(self) -> str:
        """The answer "new", "saved" or "file"."""
        return self.answer("calibration")

    @property
    def one_sensor(self) -> bool:
        return self.answer("sensors") == "one"

    @property
    def closes(self) -> bool:
        return self.answer("closing") == "yes"

    @property
    def calibration_steps(self) -> tuple[str, ...]:
        if self.one_sensor:
            return ("short_forward", "short_reflected", "through_output", "through_forward")
        return ("short", "through")

    @property
    def calibrated(self) -> "Job":
        """The run that made the calibration, perhaps this one, with its equipment as it was."""
        return self._saved if self.calibration == "saved" else self

    @cached_property
    def _saved(self) -> "Job":
        return Job({**self.done[SYSTEM].earlier["saved"], SETUP: self.done[SETUP]})

    @property
    def coupling_db(self) -> float:
        return self.picked["coupler"].coupling_db or 0.0

    @property
    def coupling(self) -> float:
        """Nominal |S13|²."""
        return 10 ** (-self.coupling_db / 10)

    @property
    def transmission(self) -> float:
        """Nominal |S34|². Without a stated loss, all that is not coupled out."""
        loss_db = self.picked["coupler"].insertion_loss_db
        return 1 - self.coupling if loss_db is None else 10 ** (-loss_db / 10)

    @cached_property
    def forward(self) -> Meter:
        return Meter(FORWARD, self.picked["forward_sensor"])

    @cached_property
    def reflected(self) -> Meter:
        return (
            self.forward if self.one_sensor else Meter(REFLECTED, self.picked["reflected_sensor"])
        )

    @cached_property
    def closing(self) -> Meter:
        return Meter(CLOSING, self.picked["closing_sensor"])

    @property
    def meters(self) -> tuple[Meter, ...]:
        sidearms = (self.forward,) if self.one_sensor else (self.forward, self.reflected)
        return (*sidearms, self.closing) if self.closes else sidearms

    @property
    def level_w(self) -> float:
        """At port 3, for the greatest target in a matched load."""
        return self.target_w / self.transmission

    def low_level_w(self, on_port_4: Meter) -> float:
        return min(on_port_4.high_w / _HEADROOM, _MOST_CALIBRATION_W)

    @property
    def most_ratio(self) -> float:
        """Of the reflected reading to the forward one, with the worst load that is allowed."""
        return parse_reflection(self.answer("most_reflection")).magnitude ** 2 * self.transmission

    @cached_property
    def network(self) -> "Touchstone":
        return imported(self.done[SYSTEM], "coupler_file")

    @property
    def ports(self) -> list[int]:
        return [int(self.answer(field)) - 1 for field in PORTS]

    def replaced(self, frequency_hz: float) -> dict[str, Equipment]:
        """By role: the calibration's sensor, where today's is another or has another efficiency."""

        def identity(meter: Meter) -> object:
            return meter.equipment.id, meter.equipment.serial, meter.efficiency(frequency_hz)

        pairs = (self.forward, self.calibrated.forward), (self.reflected, self.calibrated.reflected)
        return {now.name: then.equipment for now, then in pairs if identity(now) != identity(then)}

    def calibration_point(self, step: str, port: str, frequency_hz: float) -> tuple[Meter, Taken]:
        """The sensor at "forward", "reflected" or "output" in "short" or "through"."""
        then = self.calibrated
        taken = then.taken(f"{step}_{port}" if self.one_sensor else step, frequency_hz)
        return then.forward if port == "forward" else then.reflected, taken

    def indications(self, sample: Sample, frequency_hz: float) -> tuple[float, float]:
        """Forward and reflected. One sensor read port 2 earlier, at a level of its own."""
        forward_w = sample[self.forward.name]
        if not self.one_sensor:
            return forward_w, sample[self.reflected.name]
        before_w, reflected_w = (
            self.taken(step, frequency_hz).mean(self.forward.name)
            for step in ("load_forward", "load_reflected")
        )
        return forward_w, reflected_w * forward_w / before_w

    def incident_per_watt(self, frequency_hz: float) -> float:
        """Of the forward meter's indication. This and the powers below take the coupler as ideal,
        as Kanda and Orr's eq. 8 does: near enough to set a level by."""
        if self.calibration == "file":
            s = abs(self.network.at(frequency_hz)) ** 2
            forward, _, generator, load = self.ports
            through = float(s[load, generator] / s[forward, generator])
        else:
            through = self._ratio("through", "output", frequency_hz)
        return through / self.forward.efficiency(frequency_hz)

    def incident_power(self, sample: Sample, frequency_hz: float) -> float:
        return sample[self.forward.name] * self.incident_per_watt(frequency_hz)

    def measured_incident_w(self, frequency_hz: float) -> float:
        """The target stands in for it until it is known."""
        try:
            reading_w = self.taken("measure", frequency_hz).mean(self.forward.name)
            return reading_w * self.incident_per_watt(frequency_hz)
        except InputError:
            return self.targets_w[frequency_hz]

    def net_power(self, sample: Sample, frequency_hz: float) -> float:
        reflected_w = self.indications(sample, frequency_hz)[1]
        reflected_w /= self.reflected.efficiency(frequency_hz)
        if self.calibration == "file":
            _, reflected, _, load = self.ports
            reflected_w /= float(abs(self.network.at(frequency_hz)[reflected, load]) ** 2)
        else:
            through = self._ratio("through", "output", frequency_hz)
            reflected_w *= through / self._ratio("short", "reflected", frequency_hz)
        return self.incident_power(sample, frequency_hz) - reflected_w

    def _ratio(self, step: str, port: str, frequency_hz: float) -> float:
        """What the sensor on a port absorbed in a step of the calibration, over the forward one."""
        other, forward = (
            taken.mean(meter.name) / meter.efficiency(frequency_hz)
            for meter, taken in (
                self.calibration_point(step, each, frequency_hz) for each in (port, "forward")
            )
        )
        return other / forward
