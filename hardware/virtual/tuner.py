"""Two passive tuners, each with two controls in millimetres, drawn once from a seed.

Both are nearly transparent with their controls at 0. `core.tuning.tuners` describes their
controls: `standard_tuner` goes with `draw_slide_screw`, and `e_h_tuner` with `draw_e_h`.
"""

import cmath
import math
from dataclasses import dataclass, field

import numpy as np

from core.tuning.tuners import CARRIAGE_TRAVEL_MM, SCREW_TRAVEL_MM
from hardware.virtual.network import Matrix

_LIGHT_MM_PER_S = 299_792_458e3
_CUTOFF_HZ, _BAND_HZ = 6.557e9, (8.2e9, 12.4e9)


def _phase_per_mm(frequency_hz: float) -> float:
    """In WR-90. Outside its band, the bench is taken to have a scaled tuner of the right band."""
    low, high = _BAND_HZ
    if not low <= frequency_hz <= high:
        frequency_hz = low * (high / low) ** (math.log(frequency_hz / low, high / low) % 1)
    return math.tau * math.sqrt(frequency_hz**2 - _CUTOFF_HZ**2) / _LIGHT_MM_PER_S


@dataclass
class _Backlash:
    """A part that follows its micrometer only once the slack is taken up."""

    slack_mm: float
    _at_mm: float = 0.0

    def follow(self, scale_mm: float) -> float:
        self._at_mm = min(max(self._at_mm, scale_mm), scale_mm + self.slack_mm)
        return self._at_mm


@dataclass
class VirtualTuner:
    backlash_mm: float
    """The slack is taken up between calls of `at`: a move that none of them sees has no effect."""
    transmission: float
    """What the walls leave of the amplitude."""
    step_susceptance: float
    """The discontinuity at the input flange, which no setting removes."""
    lead_mm: tuple[float, float]
    """The guide before and after the working part."""
    _drives: tuple[_Backlash, _Backlash] = field(init=False)

    def __post_init__(self) -> None:
        self._drives = (_Backlash(self.backlash_mm), _Backlash(self.backlash_mm))

    def at(self, frequency_hz: float, position_mm: float, depth_mm: float) -> Matrix:
        beta = _phase_per_mm(frequency_hz)
        s11, s21, s22 = self._working_part(
            beta, self._drives[0].follow(position_mm), self._drives[1].follow(depth_mm)
        )
        before, after = (
            math.sqrt(self.transmission) * cmath.exp(-1j * beta * mm) for mm in self.lead_mm
        )
        s11, s21, s22 = s11 * before**2, s21 * before * after, s22 * after**2
        step, through = _shunt(1j * self.step_susceptance)
        bounce = 1 / (1 - step * s11)
        forward = through * s21 * bounce
        return np.array(
            [[step + through**2 * s11 * bounce, forward], [forward, s22 + s21**2 * step * bounce]],
            dtype=np.complex128,
        )

    def _working_part(
        self, beta: float, first_mm: float, second_mm: float
    ) -> tuple[complex, complex, complex]:
        """S11, S21 and S22."""
        raise NotImplementedError


def _shunt(admittance: complex) -> tuple[complex, complex]:
    """The reflection and transmission of a normalised admittance across a matched guide."""
    return -admittance / (2 + admittance), 2 / (2 + admittance)


@dataclass
class _SlideScrew(VirtualTuner):
    """A capacitive screw on a carriage. Its susceptance climbs towards a resonance."""

    strength: float
    exponent: float
    resonance: float
    loss: float

    def _working_part(
        self, beta: float, first_mm: float, second_mm: float
    ) -> tuple[complex, complex, complex]:
        inserted = second_mm / SCREW_TRAVEL_MM
        susceptance = self.strength * inserted**self.exponent / (1 - self.resonance * inserted**2)
        reflection, transmission = _shunt(complex(self.loss * susceptance**2, susceptance))
        before = cmath.exp(-1j * beta * first_mm)
        after = cmath.exp(-1j * beta * (CARRIAGE_TRAVEL_MM - first_mm))
        return reflection * before**2, transmission * before * after, reflection * after**2


@dataclass
class _EH(VirtualTuner):
    """A hybrid tee with a plunger in its E arm and another in its H arm."""

    zero_errors_mm: tuple[float, float]
    plunger_reflection: float

    def _working_part(
        self, beta: float, first_mm: float, second_mm: float
    ) -> tuple[complex, complex, complex]:
        e_arm, h_arm = (
            self.plunger_reflection * cmath.exp(-2j * beta * (mm + error))
            for mm, error in zip((first_mm, second_mm), self.zero_errors_mm, strict=True)
        )
        reflection = (h_arm - e_arm) / 2
        return reflection, (h_arm + e_arm) / 2, reflection


def _draw_body(rng: np.random.Generator) -> tuple[float, float, tuple[float, float]]:
    leads_mm = rng.uniform(15, 60), rng.uniform(15, 60)
    return rng.uniform(0.997, 0.999), rng.uniform(-0.01, 0.01), leads_mm


def draw_slide_screw(rng: np.random.Generator, backlash_mm: float = 0.0) -> VirtualTuner:
    """Reaches a reflection of at least 0.6, at any phase."""
    return _SlideScrew(
        backlash_mm,
        *_draw_body(rng),
        strength=rng.uniform(1.0, 1.5),
        exponent=rng.uniform(1.6, 2.4),
        resonance=rng.uniform(0.35, 0.55),
        loss=rng.uniform(0.005, 0.02),
    )


def draw_e_h(rng: np.random.Generator, backlash_mm: float = 0.0) -> VirtualTuner:
    """Reaches nearly any reflection. A 60 dB null is only a few micrometres wide."""
    return _EH(
        backlash_mm,
        *_draw_body(rng),
        zero_errors_mm=(rng.uniform(-0.05, 0.05), rng.uniform(-0.05, 0.05)),
        plunger_reflection=rng.uniform(0.996, 0.999),
    )
