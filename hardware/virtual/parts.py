"""Imperfect passive parts whose phases turn with frequency, drawn once from a seed."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from hardware.virtual.network import Matrix


@dataclass(frozen=True)
class Phasor:
    """A reflection or leak at some distance down the line."""

    magnitude: float
    phase: float
    delay_s: float

    def at(self, frequency_hz: float) -> complex:
        return cmath.rect(self.magnitude, self.phase - math.tau * frequency_hz * self.delay_s)


def draw_ring(rng: np.random.Generator, magnitude: float) -> Phasor:
    """Of this magnitude and any phase."""
    return Phasor(magnitude, rng.uniform(0, math.tau), rng.uniform(0.05e-9, 0.4e-9))


def draw_disk(rng: np.random.Generator, maximum: float) -> Phasor:
    """Anywhere within a specified maximum."""
    return draw_ring(rng, maximum * math.sqrt(rng.uniform()))


def two_port(transmission: complex, s11: complex = 0, s22: complex = 0) -> Matrix:
    return np.array([[s11, transmission], [transmission, s22]], dtype=np.complex128)


@dataclass(frozen=True)
class Coupler:
    """Ports: 0 input, 1 output, 2 forward sidearm, 3 reverse sidearm."""

    coupling: float
    """As an amplitude."""
    transmission: Phasor
    """The main arm's phase, and its loss beyond what is coupled out."""
    leaks: tuple[Phasor, Phasor]
    """Output to forward sidearm, and input to reverse sidearm, relative to the coupling."""
    mismatches: tuple[Phasor, ...]

    def at(self, frequency_hz: float) -> Matrix:
        path = self.transmission.at(frequency_hz)
        main, side = path * math.sqrt(1 - self.coupling**2), path * 1j * self.coupling
        forward, reverse = (self.coupling * leak.at(frequency_hz) for leak in self.leaks)
        s = [mismatch.at(frequency_hz) for mismatch in self.mismatches]
        return np.array(
            [
                [s[0], main, side, reverse],
                [main, s[1], forward, side],
                [side, forward, s[2], main],
                [reverse, side, main, s[3]],
            ],
            dtype=np.complex128,
        )


def draw_coupler(
    rng: np.random.Generator, coupling_db: float, directivity_db: float, mismatch: float
) -> Coupler:
    """A coupler within its specification, with just enough loss to be passive at any phases."""
    coupling, leak = 10 ** (-coupling_db / 20), 10 ** (-directivity_db / 20)
    return Coupler(
        coupling,
        draw_ring(rng, 1 - mismatch - coupling * leak),
        (draw_disk(rng, leak), draw_disk(rng, leak)),
        tuple(draw_disk(rng, mismatch) for _ in range(4)),
    )
