"""What the forms settled, and the levels that follow from the readings so far."""

import math
from dataclasses import dataclass
from statistics import fmean

from core.errors import InputError
from core.methods.hybrid import ATTENUATOR, DETECTOR
from core.procedure.drive import Drive
from core.procedure.goals import Control, Slide, Tuner
from core.procedure.job import BaseJob
from core.quantities.parse import parse_number
from core.records.mechanism import TunerKind
from core.tuning.tuners import picked_slide, picked_tuner

METHOD, EQUIPMENT = "method", "equipment"
ARM_D_FIELD = "tuner_arm_d"
_PISTON = Control(key="arm_d.piston", label="Arm D piston", unit="mm", low=0, high=35)
_LOSS = Control(key="arm_d.attenuation", label="Arm D attenuator", unit="dB", low=0, high=30)
ARM_D = Tuner("arm_d", "Arm D", (_PISTON, _LOSS), TunerKind.ARM)

_STROKES = ("extremes", "second", "match")
_SLIDES = {"termination": "Termination", "sliding_short": "Sliding short"}


@dataclass(frozen=True)
class Job(BaseJob):
    """A reading is in the signal's unit, and a level is the same as a power."""

    FORMS = (METHOD, EQUIPMENT)

    @property
    def case(self) -> int:
        return int(self.answer("case"))

    @property
    def slides(self) -> bool:
        return self.case in (2, 4)

    @property
    def balances(self) -> bool:
        return self.case in (3, 4)

    @property
    def item(self) -> str:
        """The answer "joint" or "fitting"."""
        return self.answer("item_kind")

    @property
    def larger(self) -> str:
        """As stated, "coupling" or "termination"; or to be found, by the "balance" or, where it is
        "unknown", by a second termination."""
        return self.answer("larger")

    @property
    def on_c(self) -> str:
        """The "attenuator" or the "detector": what is read, and the field that picks it."""
        return self.answer("readout")

    @property
    def attenuator(self) -> bool:
        return self.on_c == "attenuator"

    @property
    def signal(self) -> str:
        return ATTENUATOR.name if self.attenuator else DETECTOR.name

    @property
    def hybrid(self) -> str:
        """The field that picks it."""
        return "hybrid" if self.balances else "balanced_hybrid"

    @property
    def termination(self) -> str:
        """The field that picks the first one."""
        return "sliding_termination" if self.slides else "matched_termination"

    @property
    def loss_db(self) -> float | None:
        """Of the item, one way; None where nobody gave a fitting's."""
        if self.answer("fitting_loss"):
            return self.decibels("fitting_loss")
        return 0.0 if self.item == "joint" else None

    @property
    def repeats(self) -> int:
        return round(parse_number(self.answer("repeats")))

    @property
    def measures_match(self) -> bool:
        return self.answer("match") == "measured"

    def padded(self, end: str) -> bool:
        """Whether the "source" or the "detector" is behind a pad or an isolator."""
        return self.answer("pads") in ("both", end)

    @property
    def arm_d(self) -> Tuner:
        return picked_tuner(ARM_D, self.picked.get(ARM_D_FIELD))

    def slide(self, part: str, hz: float, *, second: bool = False) -> Slide:
        """Of the "sliding_short", or of the first or the `second` "termination"."""
        termination = "second_termination" if second else self.termination
        entry = self.picked.get(termination if part == "termination" else part)
        return picked_slide(part, _SLIDES[part], entry, self.answer("guide"), hz)

    def drive(self, *band_hz: float) -> Drive:
        return Drive(band_hz, self.power_w("power"), unmonitored=True)

    def key(self, name: str, hz: float) -> str:
        """Of the step that serves a frequency. With nothing to retune, one step sweeps them all."""
        swept = name in ("connect", "scale") or not (self.balances or name in _STROKES)
        return name if swept else f"{name}-{self.frequencies_hz.index(hz) + 1}"

    def has_all(self, hz: float, *names: str) -> bool:
        return all(self.has(self.key(name, hz), hz) for name in names)

    def level(self, reading: float) -> float:
        """A setting of A dB stands for a power of 10^(A/10)."""
        return 10 ** (reading / 10) if self.attenuator else max(reading, 0.0)

    def reading(self, level: float) -> float:
        return 10 * math.log10(level) if self.attenuator else level

    def readings(self, name: str, hz: float) -> list[float]:
        return self.taken(self.key(name, hz), hz).repeats(self.signal)

    def plate_level(self, hz: float, names: tuple[str, ...] = ("incident", "scale")) -> float:
        """By the first of these steps that has read it, or else 0."""
        name = next((name for name in names if self.has_all(hz, name)), "")
        return fmean(map(self.level, self.readings(name, hz))) if name else 0.0

    def extremes(self, name: str, hz: float) -> tuple[float, float]:
        """The least and the greatest reading of a stroke."""
        tuning = self.tuning(self.key(name, hz))
        if tuning.minimum is None or tuning.maximum is None or not self.level(tuning.maximum):
            raise InputError("The stroke shows no signal. Check the source, and slide again.")
        return tuning.minimum, tuning.maximum

    def reflection_of(self, reading: float, hz: float) -> float:
        if not (plate := self.plate_level(hz)):
            raise InputError("The shorting plate gave no level at this frequency. Read it first.")
        return float((self.level(reading) / plate) ** 0.5)

    def amplitudes(self, name: str, hz: float) -> tuple[float, float]:
        """The extremes as reflections."""
        least, greatest = self.extremes(name, hz)
        return self.reflection_of(least, hz), self.reflection_of(greatest, hz)
