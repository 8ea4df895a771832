"""What the set-up forms settled."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from core.methods.net_power import CLOSING, FORWARD, REFLECTED
from core.procedure.imported import imported
from core.procedure.meters import Meter
from core.procedure.steps import Done
from core.quantities.parse import parse_fraction, parse_frequencies, parse_power
from core.quantities.reflection import parse_reflection
from core.records.attempt import Attempt
from core.records.equipment import Equipment

if TYPE_CHECKING:
    from core.files.touchstone.network import Touchstone

SETUP, EQUIPMENT, SYSTEM = "setup", "equipment", "system"
PORTS = ("port_forward", "port_reflected", "port_generator", "port_load")
"""The fields that give the file's number for each of the method's ports 1 to 4."""

# The short sends all of it back to the amplifier.
_MOST_CALIBRATION_W = 0.1
_HEADROOM = 5


@dataclass(frozen=True)
class Job:
    done: Done

    def answer(self, key: str) -> str:
        forms = (self.done[step] for step in (SETUP, EQUIPMENT, SYSTEM) if step in self.done)
        return next((form.answers[key] for form in forms if key in form.answers), "")

    @cached_property
    def frequencies_hz(self) -> tuple[float, ...]:
        return parse_frequencies(self.answer("frequencies"))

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
    def calibrated(self) -> Mapping[str, Attempt]:
        """The attempts of the run that made the calibration, which may be this one."""
        return self.done[SYSTEM].earlier["saved"] if self.calibration == "saved" else self.done

    @property
    def picked(self) -> Mapping[str, Equipment]:
        return self.done[EQUIPMENT].equipment

    @property
    def coupler(self) -> Equipment:
        return self.picked["coupler"]

    @property
    def coupling_db(self) -> float:
        return self.coupler.coupling_db or 0.0

    @property
    def coupling(self) -> float:
        """Nominal |S13|²."""
        return 10 ** (-self.coupling_db / 10)

    @property
    def transmission(self) -> float:
        """Nominal |S34|². Without a stated loss, all that is not coupled out."""
        loss_db = self.coupler.insertion_loss_db
        return 1 - self.coupling if loss_db is None else 10 ** (-loss_db / 10)

    @cached_property
    def forward(self) -> Meter:
        return Meter(FORWARD, self.picked["forward_sensor"])

    @cached_property
    def reflected(self) -> Meter:
        return (
            self.forward if self.one_sensor else Meter(REFLECTED, self.picked["reflected_sensor"])
        )

    def calibrating(self, meter: Meter) -> Meter:
        """The sensor that was in this one's place for the calibration, as it then stood."""
        return Meter(meter.role, self.calibrated[EQUIPMENT].equipment[f"{meter.name}_sensor"])

    def is_replaced(self, meter: Meter, frequency_hz: float) -> bool:
        """Whether it is another sensor than at the calibration, or has another efficiency."""
        then, now = (
            (m.equipment.id, m.equipment.serial, m.efficiency(frequency_hz))
            for m in (self.calibrating(meter), meter)
        )
        return then != now

    @cached_property
    def closing(self) -> Meter:
        return Meter(CLOSING, self.picked["closing_sensor"])

    @property
    def meters(self) -> tuple[Meter, ...]:
        sidearms = (self.forward,) if self.one_sensor else (self.forward, self.reflected)
        return (*sidearms, self.closing) if self.closes else sidearms

    @property
    def target_w(self) -> float:
        return parse_power(self.answer("target"))

    @property
    def level_w(self) -> float:
        """At port 3, for the target in a matched load."""
        return self.target_w / self.transmission

    def low_level_w(self, on_port_4: Meter) -> float:
        return min(on_port_4.high_w / _HEADROOM, _MOST_CALIBRATION_W)

    @property
    def most_reflection(self) -> float:
        return parse_reflection(self.answer("most_reflection")).magnitude

    @property
    def stability(self) -> float:
        return parse_fraction(self.answer("stability"))

    @cached_property
    def network(self) -> "Touchstone":
        return imported(self.done[SYSTEM], "coupler_file")

    @property
    def ports(self) -> list[int]:
        return [int(self.answer(field)) - 1 for field in PORTS]
