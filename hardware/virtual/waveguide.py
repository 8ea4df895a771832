"""WR-90 copper guide, in which the virtual waveguide benches are built."""

import cmath
import math

BAND_HZ = (8.2e9, 12.4e9)
CUTOFF_HZ = 6.55714e9
SLIDE_TRAVEL_MM = 45.0
"""Well over half a guide wavelength at the bottom of the band."""

_LIGHT_MM_PER_S = 299_792_458e3
_LOSS_NEPER_PER_MM = 0.11 / 8.686 / 1000


def round_trip(frequency_hz: float, length_mm: float) -> complex:
    """What becomes of a wave that goes down a length of guide and back."""
    beta = math.tau * cmath.sqrt(frequency_hz**2 - CUTOFF_HZ**2).conjugate() / _LIGHT_MM_PER_S
    return cmath.exp(-2 * (_LOSS_NEPER_PER_MM + 1j * beta) * length_mm)


def behind(discontinuity: complex, reflection: complex) -> complex:
    """A reflection, seen through a lossless discontinuity that alone would reflect as given."""
    return (discontinuity + reflection) / (1 + discontinuity.conjugate() * reflection)
