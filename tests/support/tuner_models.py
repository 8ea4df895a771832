"""Tuners built from their parts' physics, to try the coach on. None is one of the coach's models.

Each is a chain of lines, junctions and obstacles, drawn once from a seed, with what a workshop
leaves: loss, mismatched flanges, a scale that is a little long, a screw that wobbles as it turns.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from core.procedure.goals import Control, Tuner
from core.procedure.guide import COAXIAL
from core.records.mechanism import TunerKind
from hardware.virtual.parts import two_port

LIGHT_MM_PER_S = 299_792_458e3
_CUTOFF_HZ = {"WR-90": 6.557e9, COAXIAL: 0.0}
_X_BAND = (8.2e9, 12.2e9)


def beta(line, frequency_hz):
    """Radians in a millimetre."""
    return math.tau * math.sqrt(frequency_hz**2 - _CUTOFF_HZ[line] ** 2) / LIGHT_MM_PER_S


@dataclass(frozen=True)
class Specimen:
    tuner: Tuner
    """As a careful user would enter it in the register."""
    frequency_hz: float
    at: Callable
    """The S-matrix, from a frequency and what each scale reads."""
    rest: tuple
    """Where it reflects least, or else where it is put away."""
    mm_per_unit: tuple


def length_of_line(radians, impedance=1.0, loss=0.002):
    turn = radians * (1j + loss)
    cosh, sinh = np.cosh(turn), np.sinh(turn)
    return np.array([[cosh, impedance * sinh], [sinh / impedance, cosh]])


def shunt(admittance):
    return np.array([[1, 0], [admittance, 1]])


def series(impedance):
    return np.array([[1, impedance], [0, 1]])


def specimen(rng, kind, line, frequency_hz, parts, scales, rest_mm):
    """`parts` gives chain matrices from a frequency and millimetres. A scale is a unit, the
    millimetres in one, the travel in millimetres, and whether it falls."""
    flanges, leads_mm = rng.uniform(-0.04, 0.04, 2), rng.uniform(15, 60, 2)
    stretches = 1 + 0.002 * rng.standard_normal(len(scales))
    controls = tuple(
        Control(key=f"t.{i}", label=f"T {i}", unit=unit, low=0, high=travel / size, falls=falls)
        for i, (unit, size, travel, falls) in enumerate(scales)
    )

    def at(hz, *readings):
        places_mm = [
            stretch * (travel - size * reading if falls else size * reading)
            for reading, stretch, (_, size, travel, falls) in zip(
                readings, stretches, scales, strict=True
            )
        ]
        before, after = (length_of_line(beta(line, hz) * mm, loss=3e-4) for mm in leads_mm)
        steps = [shunt(1j * flange * hz / frequency_hz) for flange in flanges]
        (a, b), (c, d) = reduce(
            np.matmul, [steps[0], before, *parts(hz, *places_mm), after, steps[1]]
        )
        total = a + b + c + d
        return two_port(2 / total, (a + b - c - d) / total, (b + d - a - c) / total)

    rest = tuple(
        (travel - mm if falls else mm) / size
        for mm, (_, size, travel, falls) in zip(rest_mm, scales, strict=True)
    )
    tuner = Tuner("t", "T", controls, kind, line, "entry")
    return Specimen(tuner, frequency_hz, at, rest, tuple(scale[1] for scale in scales))


def scale_of(rng, travel_mm, units=("mm", "in")):
    unit = str(rng.choice(units))
    return unit, {"mm": 1.0, "in": 25.4, "turns": 0.635}[unit], travel_mm, bool(rng.integers(2))


def _post(rng):
    """A screw through the broad wall of WR-90: a short monopole, whose capacitance meets its own
    inductance near a quarter wavelength, between the two series reactances of a thick post."""
    radius_mm, recess_mm = rng.uniform(0.8, 1.6), rng.uniform(-0.2, 1.2)
    strength, quality = rng.uniform(1.2, 2.2) * math.sqrt(radius_mm), rng.uniform(60, 200)
    wobble_mm, angle = rng.uniform(0, 0.004), rng.uniform(0, math.tau)

    def parts(hz, mm):
        mm = max(0.0, mm - recess_mm + wobble_mm * math.sin(math.tau * mm / 0.635 + angle))
        k = math.tau * hz / LIGHT_MM_PER_S
        length = min(0.8 * k * (mm + 0.3 * radius_mm), 1.5)
        susceptance = strength * k / beta("WR-90", hz) * (mm / 10.16) ** 1.5 * math.tan(length)
        thick = series(-1j * (radius_mm / 5) ** 2 * mm / 10.16)
        return [thick, shunt(1j * susceptance / (1 + 1j * susceptance / quality)), thick]

    return parts


def on_carriage(rng, line, travel_mm, obstacle):
    """The carriage does not run quite level, so the obstacle dips a little as it goes."""
    tilt = rng.uniform(-3e-4, 3e-4)

    def parts(hz, along_mm, depth_mm):
        before, after = (beta(line, hz) * mm for mm in (along_mm, travel_mm - along_mm))
        middle = obstacle(hz, depth_mm + tilt * (along_mm - travel_mm / 2))
        return [length_of_line(before, loss=4e-4), *middle, length_of_line(after, loss=4e-4)]

    return parts


def slide_screw(rng):
    travel_mm = rng.uniform(35, 60)
    parts = on_carriage(rng, "WR-90", travel_mm, _post(rng))
    scales = scale_of(rng, travel_mm), scale_of(rng, 7.5, ("mm", "in", "turns"))
    hz = rng.uniform(*_X_BAND)
    return specimen(rng, TunerKind.SLIDE_SCREW, "WR-90", hz, parts, scales, (0, 0))


def steep_probe(rng):
    """A saddle lowered into a slab line. Between the slabs the field dies away exponentially, so
    nothing happens over much of the travel; the last of the gap then acts as a plate capacitor."""
    hz, slabs_mm, depth_mm = rng.uniform(2e9, 8e9), rng.uniform(3.5, 7), rng.uniform(6, 10)
    length_mm = rng.uniform(0.04, 0.14) * LIGHT_MM_PER_S / hz
    fringe, plate_mm = rng.uniform(1.5, 4), rng.uniform(0.2, 0.5)

    def saddle(hz, mm):
        gap_mm = max(depth_mm - mm, 0) + 0.1
        capacitance = 1 + math.exp(-math.pi * gap_mm / slabs_mm) * (fringe + plate_mm / gap_mm)
        edge = shunt(1j * beta(COAXIAL, hz) * 0.1 * slabs_mm * (capacitance - 1))
        return [edge, length_of_line(beta(COAXIAL, hz) * length_mm, 1 / capacitance, 0.004), edge]

    travel_mm = rng.uniform(1.1, 2.5) * LIGHT_MM_PER_S / hz / 2
    parts = on_carriage(rng, COAXIAL, travel_mm, saddle)
    scales = scale_of(rng, travel_mm), scale_of(rng, depth_mm)
    return specimen(rng, TunerKind.SLIDE_SCREW, COAXIAL, hz, parts, scales, (0, 0))


def stub(rng, line, *, in_series=False):
    """A shorted arm with a worn contact, behind a junction's own reactance and turns ratio."""
    hidden_mm, ratio = rng.uniform(3, 25), rng.uniform(0.85, 1.1)
    junction, contact = rng.uniform(-0.15, 0.15), rng.uniform(0.001, 0.006)

    def parts(hz, mm):
        impedance = np.tanh(beta(line, hz) * (mm + hidden_mm) * (1j + 8e-4) + contact)
        if in_series:
            return [series(ratio * impedance + 1j * junction)]
        arms = series(0.3j * junction)
        return [arms, shunt(ratio / impedance + 1j * junction), arms]

    return parts


def e_h(rng):
    e_arm, h_arm = stub(rng, "WR-90", in_series=True), stub(rng, "WR-90")
    skew = rng.uniform(-0.03, 0.03)

    def parts(hz, e_mm, h_mm):
        # A symmetric junction: its odd mode sees the E arm, and its even mode the H arm.
        odd = e_arm(hz, e_mm)[0][0, 1] / 2
        even = 2 / h_arm(hz, h_mm)[1][1, 0]
        lattice = np.array([[even + odd, 2 * even * odd], [2, even + odd]]) / (even - odd)
        return [shunt(1j * skew), lattice]

    scales = (scale_of(rng, rng.uniform(33, 45)),) * 2
    return specimen(rng, TunerKind.E_H, "WR-90", rng.uniform(*_X_BAND), parts, scales, (0, 0))


def in_a_row(line, obstacles, spacing_mm, offsets_mm=0.0):
    def parts(hz, *places_mm):
        gap = length_of_line(beta(line, hz) * spacing_mm, loss=5e-4)
        places_mm = np.add(places_mm, offsets_mm)
        chain = [[*each(hz, mm), gap] for each, mm in zip(obstacles, places_mm, strict=True)]
        return [part for link in chain for part in link]

    return parts


def _stubs(rng, count, *, alike):
    """Made alike, to 0.3 mm, or each with a length and a junction of its own."""
    hz = rng.uniform(1e9, 6e9)
    wavelength_mm = LIGHT_MM_PER_S / hz
    spacing_mm = wavelength_mm * rng.choice([1 / 8, 3 / 8]) * rng.uniform(0.85, 1.15)
    makes = rng.integers(1 << 30, size=count)
    stubs = [stub(np.random.default_rng(makes[0] if alike else make), COAXIAL) for make in makes]
    parts = in_a_row(COAXIAL, stubs, spacing_mm, rng.uniform(-0.3, 0.3, count))
    scales = (scale_of(rng, rng.uniform(0.55, 0.9) * wavelength_mm),) * count
    rest_mm = (wavelength_mm / 4,) * count
    return specimen(rng, TunerKind.STUBS, COAXIAL, hz, parts, scales, rest_mm)


def _screws(rng, count):
    """Spaced for the middle of the band, and used anywhere in it."""
    spacing_mm = 39.7 * rng.choice([1 / 8, 3 / 8] if count == 2 else [1 / 6, 1 / 3, 3 / 8])
    alike = int(rng.integers(1 << 30))
    posts = [_post(np.random.default_rng(alike)) for _ in range(count)]
    parts = in_a_row("WR-90", posts, spacing_mm, rng.uniform(-0.25, 0.25, count))
    scales, hz = (scale_of(rng, 7.5, ("mm", "turns")),) * count, rng.uniform(*_X_BAND)
    return specimen(rng, TunerKind.SCREWS, "WR-90", hz, parts, scales, (0,) * count)


def slugs(rng):
    """Two dielectric sleeves, about a quarter wave long, each with its own stretch of line."""
    hz, index = rng.uniform(1.5e9, 6e9), math.sqrt(rng.uniform(2.0, 3.8))
    wavelength_mm = LIGHT_MM_PER_S / hz
    lengths_mm = wavelength_mm / 4 / index * rng.uniform(0.6, 1.2) * rng.normal(1, 0.01, 2)
    travel_mm = rng.uniform(0.55, 0.9) * wavelength_mm
    between_mm = rng.uniform(2, 30)

    def parts(hz, first_mm, second_mm):
        k = beta(COAXIAL, hz)
        one, other = (length_of_line(k * index * mm, 1 / index, 0.003) for mm in lengths_mm)
        gaps_mm = first_mm, travel_mm - first_mm + between_mm + second_mm, travel_mm - second_mm
        before, between, after = (length_of_line(k * mm, loss=5e-4) for mm in gaps_mm)
        return [before, one, between, other, after]

    scales = (scale_of(rng, travel_mm),) * 2
    return specimen(rng, TunerKind.SLUGS, COAXIAL, hz, parts, scales, (0, 0))


def resonant_screws(rng):
    """Two fixed posts that are inductive when out and capacitive when in. The coach has no model
    of such a thing, and is not told what it is."""
    slopes = rng.uniform(0.25, 0.35, 2)
    posts = [lambda hz, mm, s=s: [shunt(1j * s * (mm - 5) * (1 + mm / 40))] for s in slopes]
    hz = rng.uniform(*_X_BAND)
    parts = in_a_row("WR-90", posts, rng.uniform(0.6, 1.0) / beta("WR-90", hz))
    return specimen(rng, TunerKind.OTHER, "WR-90", hz, parts, (scale_of(rng, 10),) * 2, (5, 5))


MODELS = {
    "slide-screw": slide_screw,
    "steep probe": steep_probe,
    "E-H": e_h,
    "two stubs": lambda rng: _stubs(rng, 2, alike=False),
    "three stubs": lambda rng: _stubs(rng, 3, alike=True),
    "three odd stubs": lambda rng: _stubs(rng, 3, alike=False),
    "two slugs": slugs,
    "two screws": lambda rng: _screws(rng, 2),
    "three screws": lambda rng: _screws(rng, 3),
    "no known kind": resonant_screws,
}
