"""Standard rectangular waveguide: its cut-off, and the stroke that a sliding part needs."""

import math
from dataclasses import dataclass
from functools import lru_cache

from core.errors import InputError
from core.quantities.display import format_quantity

_INCH_M = 0.0254
_INSIDE_INCHES = {
    "WR-650": (6.5, 3.25),
    "WR-430": (4.3, 2.15),
    "WR-340": (3.4, 1.7),
    "WR-284": (2.84, 1.34),
    "WR-229": (2.29, 1.145),
    "WR-187": (1.872, 0.872),
    "WR-159": (1.59, 0.795),
    "WR-137": (1.372, 0.622),
    "WR-112": (1.122, 0.497),
    "WR-90": (0.9, 0.4),
    "WR-75": (0.75, 0.375),
    "WR-62": (0.622, 0.311),
    "WR-51": (0.51, 0.255),
    "WR-42": (0.42, 0.17),
    "WR-34": (0.34, 0.17),
    "WR-28": (0.28, 0.14),
    "WR-22": (0.224, 0.112),
    "WR-19": (0.188, 0.094),
    "WR-15": (0.148, 0.074),
    "WR-12": (0.122, 0.061),
    "WR-10": (0.1, 0.05),
}
_LIGHT_M_PER_S = 299_792_458.0

COAXIAL = "coaxial"
WAVEGUIDES = {name: name for name in _INSIDE_INCHES}
"""The options of a form's choice of guide."""
LINES = {**WAVEGUIDES, COAXIAL: "Coaxial air line"}
"""The same, for a method that also works in coaxial line."""


@dataclass(frozen=True)
class _Modes:
    cutoff_hz: float
    next_cutoff_hz: float


def half_wavelength_mm(guide: str, frequency_hz: float) -> float:
    """Half a wavelength in the guide. Refuses a frequency at which no wave travels."""
    cutoff_hz = _modes(guide).cutoff_hz
    if frequency_hz <= cutoff_hz:
        raise InputError(
            f"{_hertz(frequency_hz)} is below the cut-off of {guide}, {_hertz(cutoff_hz)}, so no "
            "wave would travel in it. Check the frequency and the guide size."
        )
    return 500 * _LIGHT_M_PER_S / math.sqrt(frequency_hz**2 - cutoff_hz**2)


def overmoded(guide: str, frequency_hz: float) -> str:
    """A sentence if a second mode can travel at this frequency, and otherwise nothing."""
    limit_hz = _modes(guide).next_cutoff_hz
    if frequency_hz < limit_hz:
        return ""
    return (
        f"At {_hertz(frequency_hz)} a second mode can travel in {guide}, which carries one alone "
        f"only up to {_hertz(limit_hz)}. Check the frequency and the guide size."
    )


@lru_cache
def _modes(guide: str) -> _Modes:
    if guide == COAXIAL:
        return _Modes(0.0, math.inf)
    if guide not in _INSIDE_INCHES:
        raise InputError(f'There is no guide size "{guide}". Use one of {", ".join(LINES)}.')
    from skrf import Frequency
    from skrf.media import RectangularWaveguide

    a, b = (inches * _INCH_M for inches in _INSIDE_INCHES[guide])
    anywhere = Frequency.from_f([_LIGHT_M_PER_S / a], unit="Hz")
    te10, te20, te01 = (
        float(RectangularWaveguide(anywhere, a=a, b=b, m=m, n=n).f_cutoff)
        for m, n in ((1, 0), (2, 0), (0, 1))
    )
    return _Modes(te10, min(te20, te01))


def _hertz(frequency_hz: float) -> str:
    return format_quantity(frequency_hz, "Hz", 5)
