"""What the forms settled, and the levels that follow from the readings so far."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from core.errors import InputError
from core.methods.mount_efficiency import DETECTOR_3, DETECTOR_4, NULL_DETECTOR
from core.procedure.goals import Control, Slide, Tuner
from core.procedure.job import BaseJob
from core.procedure.readings import Taken
from core.quantities.parse import parse_resistance
from core.quantities.reflection import parse_reflection
from core.records.calibration import calibration_at
from core.records.mechanism import TunerKind
from core.tuning.tuners import picked_slide, picked_tuner, standard_tuner

METHOD, EQUIPMENT, LEVELS = "method", "equipment", "levels"
REFLECTED, FORWARD, NULL = DETECTOR_3.name, DETECTOR_4.name, NULL_DETECTOR.name

_ARM_CONTROLS = (
    Control(key="arm.phase", label="Arm phase shifter", unit="°", low=0, high=400),
    Control(key="arm.attenuation", label="Arm attenuator", unit="dB", low=0, high=30),
)
_ARM = Tuner("arm", "Arm", _ARM_CONTROLS, TunerKind.ARM)
_USUAL_TAP = 0.1


@dataclass(frozen=True)
class Job(BaseJob):
    FORMS = (METHOD, EQUIPMENT, LEVELS)

    @property
    def analyser(self) -> bool:
        return self.answer("variant") == "impedance"

    @property
    def arm(self) -> bool:
        return self.answer("arm") != "absent"

    @property
    def monitor(self) -> bool:
        """Coupler Q and detector 4 are fitted."""
        return self.answer("reference") != "source"

    @property
    def fixed_short(self) -> bool:
        """Ty is tuned and a reference short is read, rather than a sliding short's extremes."""
        return self.answer("full_reflection") != "sliding"

    @cached_property
    def ohms(self) -> dict[str, float]:
        return {name: parse_resistance(self.answer(name)) for name in ("r1", "r2", "r3")}

    @cached_property
    def swings(self) -> dict[str, float]:
        """The signed amplitude of each reading for a lossless mount, with a short as 1 (eq. 14)."""
        r1, r2, r3 = self.ohms.values()
        low, high = (r1 - r2) / (r1 + r2), (r3 - r2) / (r3 + r2)
        return {"r1": low, "r1-scale": low, "r3": high, "difference": high - low}

    @property
    def readings(self) -> tuple[str, ...]:
        """The worksheet's keys for the readings of the mount."""
        fewer = {"collinear": ("r1", "r3"), "symmetric": ("difference",)}
        return fewer.get(self.answer("variant"), ("r1", "r3", "difference"))

    @property
    def reference(self) -> str:
        """The role that levels are ratios to, if any."""
        return FORWARD if self.monitor else ""

    def with_reference(self, *roles: str) -> tuple[str, ...]:
        return (*roles, FORWARD) if self.monitor else roles

    def level_w(self, *, low: bool = False) -> float:
        """At the source."""
        mount_w = self.power_w("power" if self.arm and not low else "low_power")
        return mount_w * 10 ** (self.decibels("loss") / 10)

    def sidearm_w(self, coupling: str) -> float:
        """Nominal, at full power and with a short on the test port."""
        return self.level_w() * 10 ** (-(self.decibels("loss") + self.decibels(coupling)) / 10)

    @property
    def null_floor_w(self) -> float:
        detector = self.picked.get(NULL)
        return (detector and detector.min_power_w) or 0.0

    @cached_property
    def targets(self) -> dict[str, float]:
        """By the worksheet's keys: depths in decibels, and flatnesses. The arm's are Engen's."""
        wanted = {"tx": self.decibels("tx_target")}
        if self.arm:
            wanted |= {"tv": 60.0, "tu": 0.01, "auxiliary_null": 60.0}
        if self.fixed_short:
            wanted["ty"] = self.fraction("ty_target")
        return wanted

    @cached_property
    def typical_tuners(self) -> dict[str, Tuner]:
        """Those that are set in this run, by the field that picks each."""
        aligned = ("tv", *["tu"] * self.monitor, "tz") if self.arm else ()
        keys = (*aligned, "tx", *["ty"] * self.fixed_short)
        tuners = [*(standard_tuner(key, key.title()) for key in keys), *[_ARM] * self.arm]
        return {f"tuner_{tuner.key}": tuner for tuner in tuners}

    def tuner(self, key: str) -> Tuner:
        field = f"tuner_{key}"
        return picked_tuner(self.typical_tuners[field], self.picked.get(field))

    def slide(self, frequency_hz: float) -> Slide:
        entry, guide = self.picked.get("sliding_short"), self.answer("guide")
        return picked_slide("sliding_short", "Sliding short", entry, guide, frequency_hz)

    def short(self, key: str, frequency_hz: float) -> tuple[float | None, str]:
        """A short's |Γ| and its limit, as far as the register gives them."""
        data = calibration_at(self.picked[key], frequency_hz) if key in self.picked else None
        if data is None or not data.reflection:
            return None, ""
        return min(parse_reflection(data.reflection).magnitude, 1), data.reflection_limit

    def at_each_frequency(self) -> "list[JobAt]":
        return [JobAt(self.done, hz, number) for number, hz in enumerate(self.frequencies_hz, 1)]


@dataclass(frozen=True)
class JobAt(Job):
    """One frequency of a reflectometer run, which has steps of its own, known here by their names.

    A level is a power over detector 4's, or the power alone where there is no detector 4.
    """

    hz: float
    number: int

    @property
    def previous(self) -> "JobAt | None":
        number = self.number - 1
        return JobAt(self.done, self.frequencies_hz[number - 1], number) if number else None

    def key(self, name: str) -> str:
        return f"{name}-{self.number}"

    def did(self, *names: str) -> bool:
        return all(self.has(self.key(name), self.hz) for name in names)

    def read(self, name: str) -> Taken:
        return self.taken(self.key(name), self.hz)

    def reached(self, name: str) -> float:
        """A tuning's depth in decibels, or its flatness."""
        tuning = self.tuning(self.key(name))
        return (tuning.depth_db if tuning.goal == "null" else tuning.flatness) or 0.0

    def extremes(self, name: str) -> tuple[float, float]:
        """The least and greatest level of a stroke."""
        tuning = self.tuning(self.key(name))
        if tuning.minimum is None or tuning.maximum is None or tuning.minimum <= 0:
            raise InputError("The stroke shows no signal. Check the source, and slide again.")
        return tuning.minimum, tuning.maximum

    def reference_w(self, name: str) -> float:
        return self.read(name).mean(FORWARD) if self.monitor else 1.0

    def levels(self, name: str, role: str = REFLECTED) -> list[float]:
        powers_w = self.read(name).values(role)
        references_w = self.read(name).values(FORWARD) or [1.0] * len(powers_w)
        return [power_w / by for power_w, by in zip(powers_w, references_w, strict=True)]

    def level(self, name: str, role: str = REFLECTED) -> float:
        return fmean(self.levels(name, role))

    def short_level(self) -> float:
        """Detector 3's level with a short, by the best reading so far."""
        if self.did("short"):
            return self.level("short")
        if self.did("extremes"):
            return math.sqrt(math.prod(self.extremes("extremes")))
        return self.level("scale") if self.did("scale") else self.nominal_level()

    def nominal_level(self) -> float:
        """The same from the couplings, with 1 dB for the way back."""
        forward_w = self.sidearm_w("coupling_q") if self.monitor else 1.0
        return self.sidearm_w("coupling_p") * 10**-0.1 / forward_w

    def tap(self) -> float:
        """The null detector's reading over detector 3's."""
        return self.level("scale", NULL) / self.level("scale") if self.did("scale") else _USUAL_TAP

    def tx_depth_db(self) -> float:
        """The null as it stood for the readings, below the short's level with the tuners set."""
        residual = max(abs(self.level("r2", NULL)), self.null_floor_w / self.reference_w("r2"))
        if residual == 0:
            # A display of zero says only that the null is no worse than when it was tuned.
            return self.reached("tx")
        return 10 * math.log10(self.tap() * self.short_level() / residual)
