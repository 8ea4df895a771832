"""Tuners whose workings the coach has no circuit for, entered as a user would enter them.

They try its allowance for what a circuit misses. `tuner_models` has the common kinds.
"""

import cmath
import math

import numpy as np

from core.procedure.goals import Control, Tuner
from core.procedure.guide import COAXIAL
from core.records.mechanism import TunerKind
from tests.support.tuner_models import (
    LIGHT_MM_PER_S,
    Specimen,
    beta,
    in_a_row,
    length_of_line,
    on_carriage,
    scale_of,
    series,
    shunt,
    specimen,
    stub,
)


def dielectric_vane(rng):
    """A long vane on a carriage, lowered by a cam. It loads a whole stretch of the guide, most at
    the middle of the cam's throw, and delays the wave more than it reflects it."""
    hz, length_mm, loading = rng.uniform(8.2e9, 12.2e9), rng.uniform(5, 9), rng.uniform(1.2, 2.2)

    def vane(hz, mm):
        filled = (1 - math.cos(math.pi * min(max(mm, 0) / 10, 1))) / 2
        free, k = beta("WR-90", hz), beta(COAXIAL, hz)
        loaded = math.sqrt(free**2 + loading * filled * k**2)
        return [length_of_line(loaded * length_mm, free / loaded, 0.002 + 0.01 * filled)]

    travel_mm = rng.uniform(35, 50)
    parts = on_carriage(rng, "WR-90", travel_mm, vane)
    scales = scale_of(rng, travel_mm), scale_of(rng, 10, ("turns",))
    return specimen(rng, TunerKind.SLIDE_SCREW, "WR-90", hz, parts, scales, (0, 0))


def inductive_loop(rng):
    """A loop on a carriage, which couples to the current, rings a little, and is lossy."""
    hz, strength, quality = rng.uniform(1e9, 4e9), rng.uniform(1.2, 2.5), rng.uniform(15, 40)

    def loop(_, mm):
        reactance = strength * math.sin(math.pi * max(mm, 0) / 24) ** 2
        return [series(reactance * (1j + 1 / quality)), shunt(-0.15j * reactance**2)]

    travel_mm = rng.uniform(0.55, 0.8) * LIGHT_MM_PER_S / hz
    parts = on_carriage(rng, COAXIAL, travel_mm, loop)
    scales = scale_of(rng, travel_mm), scale_of(rng, 12)
    return specimen(rng, TunerKind.SLIDE_SCREW, COAXIAL, hz, parts, scales, (0, 0))


def stub_and_trombone(rng):
    """One stub, and a line stretcher that is a little mismatched and adds twice its travel."""
    hz, impedance, arm = rng.uniform(1e9, 4e9), rng.uniform(0.93, 1.07), stub(rng, COAXIAL)
    wavelength_mm = LIGHT_MM_PER_S / hz

    def parts(hz, stretch_mm, stub_mm):
        return [*arm(hz, stub_mm), length_of_line(2 * beta(COAXIAL, hz) * stretch_mm, impedance)]

    scales = tuple(
        scale_of(rng, part * wavelength_mm) for part in rng.uniform((0.28, 0.5), (0.4, 0.7))
    )
    return specimen(rng, TunerKind.OTHER, COAXIAL, hz, parts, scales, (0, wavelength_mm / 4))


def filled_stubs(rng):
    """Two stubs of a low impedance, partly filled with a dielectric that slows their wave."""
    hz, impedance, index = rng.uniform(0.8e9, 3e9), rng.uniform(0.6, 0.85), rng.uniform(1.1, 1.4)
    wavelength_mm, hidden_mm = LIGHT_MM_PER_S / hz, rng.uniform(5, 30)

    def arm(hz, mm):
        turn = index * beta(COAXIAL, hz) * (mm + hidden_mm)
        return [shunt(1 / (impedance * np.tanh(turn * (1j + 0.002) + 0.003)))]

    parts = in_a_row(COAXIAL, [arm, arm], wavelength_mm * rng.uniform(0.1, 0.16))
    scales = (scale_of(rng, 0.55 * wavelength_mm),) * 2
    return specimen(rng, TunerKind.STUBS, COAXIAL, hz, parts, scales, (wavelength_mm / 6,) * 2)


def coupled_screws(rng):
    """Three unlike screws, so close that each one's fringing field adds to its neighbour's."""
    hz, spacing_mm = rng.uniform(8.2e9, 12.2e9), rng.uniform(5, 8)
    strengths, mutual = rng.uniform(0.05, 0.11, 3), rng.uniform(0.05, 0.15)

    def parts(hz, *depths_mm):
        own = strengths * np.expm1(np.maximum(depths_mm, 0) / 2.4)
        gap, chain = length_of_line(beta("WR-90", hz) * spacing_mm), []
        for one, other in zip(own, (*own[1:], 0), strict=True):
            chain += [
                shunt(1j * one + one**2 / 80),
                gap,
                series(-1j * mutual * math.sqrt(one * other)),
            ]
        return chain

    scales = (scale_of(rng, 7.5, ("turns",)),) * 3
    return specimen(rng, TunerKind.SCREWS, "WR-90", hz, parts, scales, (0, 0, 0))


def flap_arm(rng):
    """A piston behind a flap, whose loss is not marked and grows faster than its depth."""
    most_db, power, shift = rng.uniform(15, 30), rng.uniform(1.3, 2), rng.uniform(0.3, 1.2)

    def at(hz, piston_in, flap_mm):
        loss = (flap_mm / 9) ** power
        phase = 2 * beta("WR-90", hz) * 25.4 * piston_in + shift * loss
        return cmath.rect(0.95 * 10 ** (-most_db * loss / 10), -phase)

    controls = (
        Control(key="t.0", label="T 0", unit="in", low=0, high=1.4),
        Control(key="t.1", label="T 1", unit="mm", low=0, high=9),
    )
    tuner = Tuner("t", "T", controls, TunerKind.ARM, "WR-90", "entry")
    return Specimen(tuner, rng.uniform(8.2e9, 12.2e9), at, (0.0, 9.0), (25.4, 1))


STRANGERS = {
    "vane on a cam": dielectric_vane,
    "inductive loop": inductive_loop,
    "stub, trombone": stub_and_trombone,
    "filled stubs": filled_stubs,
    "coupled screws": coupled_screws,
    "flap arm": flap_arm,
}
