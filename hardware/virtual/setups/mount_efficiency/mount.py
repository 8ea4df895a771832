"""A barretter in its mount, and the bridge that biases it."""

import math
from dataclasses import dataclass

import numpy as np

from hardware.virtual.parts import Phasor, draw_disk, draw_ring
from hardware.virtual.setups.mount_efficiency import kit
from hardware.virtual.waveguide import behind

_MATCHED_OHM = 200.0


@dataclass(frozen=True)
class Mount:
    """From the flange inward: a discontinuity, lossy guide, the element's holder, its leads."""

    flange: Phasor
    guide: Phasor
    """Out and back."""
    holder: complex
    """The admittance across the element, normalised."""
    lead_ohm: float
    cold_ohm: float
    ohm_per_w: float
    decade_phase: float
    """Fixes the error of each setting of the bridge."""

    def biased_ohm(self, setting_ohm: float) -> float:
        """What the bridge really holds, leads included: each setting has an error of its own."""
        turns = 0.618_034 * setting_ohm**2 / 7 * (1 + self.decade_phase) + self.decade_phase
        return setting_ohm * (1 + kit.RESISTANCE_LIMIT * (2 * (turns % 1) - 1))

    def heated_ohm(self, absorbed_w: float) -> float:
        """With no bias at all, which is the least that the bridge can reach."""
        return self.cold_ohm + self.ohm_per_w * absorbed_w

    def reflection(self, frequency_hz: float, resistance_ohm: float) -> complex:
        inner = self._inner(resistance_ohm) * self.guide.at(frequency_hz)
        return behind(self.flange.at(frequency_hz), inner)

    def efficiency(self, resistance_ohm: float) -> float:
        """The share of the net power at the flange that reaches the element itself."""
        returned = abs(self._inner(resistance_ohm)) ** 2
        passed = self.guide.magnitude
        guide = passed * (1 - returned) / (1 - passed**2 * returned)
        conductance = _MATCHED_OHM / resistance_ohm
        holder = conductance / (conductance + self.holder.real)
        return guide * holder * (1 - self.lead_ohm / resistance_ohm)

    def _inner(self, resistance_ohm: float) -> complex:
        admittance = _MATCHED_OHM / resistance_ohm + self.holder
        return (1 - admittance) / (1 + admittance)


def draw_mount(rng: np.random.Generator) -> Mount:
    """An efficiency between 93 and 99 %. RF alone takes it to about 180 Ω at 10 mW."""
    holder = complex(rng.uniform(0.003, 0.025), rng.uniform(-0.02, 0.02))
    return Mount(
        flange=draw_disk(rng, kit.MOUNT_REFLECTION_LIMIT - math.hypot(0.025, 0.02) / 2),
        guide=draw_ring(rng, rng.uniform(0.955, 0.995)),
        holder=holder,
        lead_ohm=rng.uniform(0, kit.LEAD_LIMIT_OHM),
        cold_ohm=rng.uniform(112, 118),
        ohm_per_w=rng.uniform(6200, 6600),
        decade_phase=rng.uniform(),
    )
