"""The RF and the settings that a measuring step needs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

Sample = Mapping[str, float]
"""One reading of each of several roles."""


@dataclass(frozen=True)
class Aim:
    """Trim the level until a meter, or a power worked out from several, reaches a target."""

    roles: tuple[str, ...]
    target_w: float
    power: Callable[[Sample, float], float] | None = None
    """From a sample and the frequency. Without it, the first role's reading is the power."""
    label: str = ""
    """Names a worked-out power, such as "net power"."""
    yields: bool = False
    """Where the amplifier saturates or the guard's ceiling is met, the point is read there and
    fails a check that can be waived. Otherwise RF goes off."""


@dataclass(frozen=True)
class Switch:
    """A switch that the technician throws by hand, touching no connector."""

    slot: str
    position: str
    instruction: str


@dataclass(frozen=True)
class Drive:
    frequencies_hz: tuple[float, ...]
    """A reading step sweeps them all; live views and tuning use the first."""
    level_w: float
    """Nominal power at the set-up's input, after any amplifier; 0 keeps RF off."""
    aim: Aim | None = None
    """May take the level up to ten times the nominal one, within the guard's ceiling."""
    resistances_ohm: Mapping[str, float] = field(default_factory=dict)
    """Bridges by role."""
    switches: tuple[Switch, ...] = ()
    unmonitored: bool = False
    """No meter follows the level, so it must be the very same as at other steps."""
    shares: Mapping[float, float] = field(default_factory=dict)
    """By frequency: what a reading step multiplies the level and the aim's target by, if not 1."""
