"""What a tuning step adjusts, and what it is after."""

from dataclasses import dataclass

from core.model import Model


class Control(Model):
    """A micrometer, dial or slide. Its key is the same on the virtual bench."""

    key: str
    label: str
    unit: str
    low: float
    high: float


@dataclass(frozen=True)
class Tuner:
    key: str
    label: str
    controls: tuple[Control, Control]


@dataclass(frozen=True)
class Slide:
    """A short or termination that is moved along the guide."""

    key: str
    """Its control on the virtual bench, in millimetres from 0."""
    label: str
    half_wavelength_mm: float
    """In the guide: the shortest stroke that shows the whole ripple."""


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
