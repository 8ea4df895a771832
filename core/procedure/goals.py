"""What a tuning step adjusts, and what it is after."""

import math
from dataclasses import dataclass

from core.model import Model
from core.records.mechanism import MM_PER_UNIT, TunerKind


class Control(Model):
    """A micrometer, dial or slide. Its key is the same on the virtual bench."""

    key: str
    label: str
    unit: str
    """"mm", "in", "turns", "°" or "dB"."""
    low: float
    high: float
    falls: bool = False
    """The scale reads less as a probe goes in, a stub or plunger is drawn out, a carriage moves
    towards the load, or an attenuator takes more."""
    pitch_mm: float | None = None
    """Of one turn, where it is known."""

    @property
    def mm_per_unit(self) -> float | None:
        return MM_PER_UNIT.get(self.unit, self.pitch_mm)


@dataclass(frozen=True)
class Tuner:
    key: str
    label: str
    controls: tuple[Control, ...]
    """Two or three."""
    kind: TunerKind = TunerKind.OTHER
    line: str = ""
    """One of `core.procedure.guide.LINES`, where it is known."""
    entry: str = ""
    """The id of its entry in the register. Without one, all this describes only a typical tuner."""
    typical: "Tuner | None" = None
    """What it would be without that entry, which is what a simulated bench has."""


@dataclass(frozen=True)
class Slide:
    """A short or termination that is moved along the guide."""

    key: str
    """Its control on the virtual bench, in millimetres from 0."""
    label: str
    half_wavelength_mm: float
    """In the guide: the shortest stroke that shows the whole ripple."""
    scale: Control | None = None
    """Its own scale, where that is not in millimetres from 0."""

    def reading(self, mm: float) -> str:
        """What its scale shows, this far along."""
        scale = self.scale
        if scale is None or scale.mm_per_unit is None:
            return f"{mm:g} mm"
        places = 3 if scale.unit == "in" else 2
        along = min(mm / scale.mm_per_unit, scale.high - scale.low)
        shown = scale.high - along if scale.falls else scale.low + along
        return f"{round(shown, places):g} {scale.unit}"

    @property
    def span(self) -> str:
        """A whole stroke, in the unit of its scale."""
        size, unit = (self.scale.mm_per_unit, self.scale.unit) if self.scale else (1.0, "mm")
        places = 2 if unit == "in" else 1
        whole = math.ceil(self.half_wavelength_mm / (size or 1.0) * 10**places) / 10**places
        return f"{whole:.{places}f} {unit}"


@dataclass(frozen=True)
class Null:
    target_db: float
    full_scale: float = 1.0
    """The level that counts as 0 dB, such as the short's. A level is the signal's power over the
    reference's, or the power alone; a reading of A dB stands for a power of 10^(A/10)."""
    floor_w: float = 0.0
    """The noise floor that the detector's data declares, where it does."""


@dataclass(frozen=True)
class Flatness:
    target: float
    """(max − min)/mean of the level, as a fraction."""
    slide: Slide


@dataclass(frozen=True)
class Extremes:
    """Nothing is adjusted: the least and greatest level over a stroke are the measurement."""

    slide: Slide


Goal = Null | Flatness | Extremes
