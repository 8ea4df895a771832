"""One frequency of a reflectometer run: its steps' keys, and the levels read so far."""

import math
from dataclasses import dataclass, replace
from statistics import fmean

from core.errors import InputError
from core.methods.mount_efficiency import BRIDGE, DETECTOR_3, NULL_DETECTOR
from core.methods.mount_efficiency.procedure.setup import Setup
from core.procedure.drive import Drive, Switch
from core.procedure.goals import Slide
from core.procedure.guide import half_wavelength_mm
from core.procedure.steps import Done
from core.quantities.display import format_frequency
from core.records.attempt import Attempt, Tuning

_SWITCHES = {
    False: Switch("arm_switch", "off", "Turn the auxiliary arm's switch OFF."),
    True: Switch("arm_switch", "on", "Turn the auxiliary arm's switch ON."),
}


@dataclass(frozen=True)
class Point:
    """A level is a power over detector 4's, or the power alone where there is no detector 4."""

    setup: Setup
    index: int
    done: Done

    @property
    def frequency_hz(self) -> float:
        return self.setup.frequencies_hz[self.index]

    @property
    def slide(self) -> Slide:
        stroke_mm = half_wavelength_mm(self.setup.guide, self.frequency_hz)
        return Slide("sliding_short", "Sliding short", stroke_mm)

    def key(self, name: str) -> str:
        return f"{name}-{self.index + 1}"

    def keys(self, *names: str) -> tuple[str, ...]:
        return tuple(map(self.key, names))

    def group(self, stage: str) -> str:
        return f"{stage}, {format_frequency(self.frequency_hz)}"

    def has(self, *names: str) -> bool:
        return all(self.key(name) in self.done for name in names)

    def attempt(self, name: str) -> Attempt:
        if not self.has(name):
            raise InputError("An earlier step at this frequency is not done. Do that first.")
        return self.done[self.key(name)]

    def with_attempt(self, name: str, attempt: Attempt) -> "Point":
        """As it would stand if this attempt were accepted."""
        return replace(self, done={**self.done, self.key(name): attempt})

    def drive(self, ohm: float | None = None, *, arm: bool = False, low: bool = False) -> Drive:
        return Drive(
            (self.frequency_hz,),
            self.setup.level_w(low=low),
            resistances_ohm={} if ohm is None else {BRIDGE.name: ohm},
            switches=(_SWITCHES[arm],) if self.setup.arm else (),
        )

    def tuning(self, name: str) -> Tuning:
        tuning = self.attempt(name).tuning
        if tuning is None:
            raise InputError(f'"{self.attempt(name).title}" recorded no tuning. Redo that step.')
        return tuning

    def references_w(self, name: str) -> list[float]:
        """Detector 4's readings, or 1 for each reading where it is left out."""
        if not self.setup.monitor:
            return [1.0] * len(self.attempt(name).readings)
        powers_w = self.attempt(name).values(self.setup.reference)
        if min(powers_w) <= 0:
            raise InputError(
                "Detector 4 shows no power. Check that the source is on, and that the detector "
                "is on coupler Q."
            )
        return powers_w

    def levels(self, name: str, role: str = DETECTOR_3.name) -> list[float]:
        pairs = zip(self.attempt(name).values(role), self.references_w(name), strict=False)
        return [power_w / reference_w for power_w, reference_w in pairs]

    def level(self, name: str, role: str = DETECTOR_3.name) -> float:
        return fmean(self.levels(name, role))

    def null_scale(self, name: str) -> float:
        """The null detector's level at a step, or a placeholder until that is read."""
        return self.level(name, NULL_DETECTOR.name) if self.has(name) else 1.0

    def short_level(self) -> float:
        """Detector 3's level with a short, by the best reading so far."""
        if self.setup.fixed_short and self.has("short"):
            return self.level("short")
        if not self.setup.fixed_short and self.has("extremes"):
            return math.sqrt(math.prod(self.extremes("extremes")))
        return self.level("scale")

    def extremes(self, name: str) -> tuple[float, float]:
        """The least and greatest level of a stroke."""
        tuning = self.tuning(name)
        if tuning.minimum is None or tuning.maximum is None or tuning.minimum <= 0:
            raise InputError("The stroke shows no signal. Check the source, and slide again.")
        return tuning.minimum, tuning.maximum

    def tx_depth_db(self) -> float:
        """The null as it stood for the readings, below the short's level with the tuners set."""
        floor = self.setup.null_floor_w / fmean(self.references_w("r2"))
        residual = max(abs(self.level("r2", NULL_DETECTOR.name)), floor)
        if residual == 0:
            # A display of zero says only that the null is no worse than when it was tuned.
            return self.tuning("tx").depth_db or 0.0
        tap = self.null_scale("scale") / self.level("scale")
        return 10 * math.log10(tap * self.short_level() / residual)
