"""The equivalent circuit of each kind of tuner, with loose priors on its constants.

A circuit gives the complex wave that is to be nulled, for many guesses at once. No constant of any
particular tuner is assumed: all are fitted.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.tuning.stroke import Floats

Waves = NDArray[np.complex128]
Controls = Sequence[Floats]
ANY = math.sqrt(math.tau)
"""The spread of an angle of which nothing is known: its Gaussian peaks at 1/2π."""


@dataclass(frozen=True)
class Constant:
    centre: float
    spread: float
    drift: float = 0.0
    """How far it may move when the frequency changes by a factor of e."""


GAIN, GAIN_ANGLE, LEAK, LOAD, LOAD_ANGLE, DELAY, RATE, LAW = 0, 1, 2, 4, 5, 6, 7, 8
BENCH = (
    Constant(0.0, 0.05, 1.0),
    Constant(0.0, ANY),
    Constant(0.0, 0.05),
    Constant(0.0, 0.05),
    Constant(0.17, 0.12, 0.3),
    Constant(0.0, ANY),
    Constant(1.8, 1.0),
)
"""Every circuit's first constants belong to the bench: the logarithm and angle of a gain, a complex
leak before the tuner, and the mismatch behind it, with its delay in nanoseconds. Next comes the
logarithm of the error in the rate at which the controls turn the phase, and then its own law."""


@dataclass(frozen=True)
class Circuit:
    name: str
    seems: str
    reflection: Callable[[Floats, Controls, Floats, Waves], Waves]
    """From the law's constants, the controls, −1 if it is seen from its far end, and the load."""
    law: tuple[Constant, ...]
    turns_phase: tuple[bool, ...]
    """For each control: whether it comes as a phase there and back, in radians from the middle of
    its travel, rather than as a fraction of that travel."""
    roughness: tuple[float, float] = (0.003, 0.02)
    """How far, as a reflection, a good and a poor likeness may stray from it."""
    bench: tuple[Constant, ...] = BENCH

    @property
    def constants(self) -> tuple[Constant, ...]:
        return *self.bench, Constant(0.0, 0.0), *self.law

    def wave(self, p: Floats, controls: Floats, facing: Floats) -> Waves:
        """The constants and the controls each have their index first."""
        load = p[LOAD] * np.exp(1j * p[LOAD_ANGLE])
        stretch = np.exp(p[RATE])
        x = [
            c * stretch if turns else c for c, turns in zip(controls, self.turns_phase, strict=True)
        ]
        seen, leak = self.reflection(p[LAW:], x, facing, load), p[LEAK] + 1j * p[LEAK + 1]
        gain = np.exp(p[GAIN] + 1j * p[GAIN_ANGLE])
        wave: Waves = gain * (leak + seen) / (1 + leak.conj() * seen)
        return wave


def _behind(susceptance: Floats, load: Waves) -> Waves:
    """A load, seen past a susceptance across the line."""
    added = 1j * susceptance * (1 + load)
    seen: Waves = (2 * load - added) / (2 + added)
    return seen


def _probe(p: Floats, inserted: Floats) -> Floats:
    """The susceptance: a power of the depth, bent either way, and steeper at the very end."""
    x = np.maximum(inserted, 0.0) + 0.01
    t = np.log(x) - p[0]
    bent = np.tanh(2 * t)
    law = np.exp(p[1]) * (t + bent**2 * (p[2] + p[3] * bent)) + p[4] * ((x**2) ** 2) ** 2
    susceptance: Floats = 0.35 * np.exp(np.minimum(law, 5))
    return susceptance


_PROBE = (
    Constant(math.log(0.58), 0.2, 0.3),
    Constant(math.log(3.2), 0.3, 0.3),
    Constant(0.0, 0.07, 0.1),
    Constant(0.0, 0.05, 0.1),
    Constant(0.4, 0.4, 1.0),
    Constant(0.05, 0.2, 0.4),
)
"""The logarithms of the depth at which the susceptance is 0.35 and of the power; two bends; the
steepening; and the phase that a thick probe adds."""


def _past_probe(susceptance: Floats, thickness: Floats, load: Waves) -> Waves:
    tangent = thickness * np.arctan(susceptance / 2)
    extra = (1 + 1j * tangent) ** 2 * (1 / (1 + tangent**2))
    seen: Waves = _behind(susceptance, load * extra) * extra
    return seen


def _slide_screw(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    turn = np.exp(1j * facing * x[0])
    return _past_probe(_probe(p, x[1]), p[5], load * turn) / turn


def _in_order(facing: Floats, values: Sequence[Floats]) -> list[Floats]:
    """From the one nearest to the load."""
    return [np.where(facing > 0, a, b) for a, b in zip(values[::-1], values, strict=True)]


def _screws(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    gap = np.exp(-1j * p[6])
    for each in _in_order(facing, [_probe(p, c + zero) for c, zero in zip(x, p[7:], strict=True)]):
        load = _past_probe(each, p[5], load * gap)
    return load


def _stubs(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    gap, ratio = np.exp(-1j * p[0]), np.exp(p[1])
    phases = [c + p[3] + zero for c, zero in zip(x, (0.0, *p[4:]), strict=True)]
    stubs = [p[2] - ratio / np.tan(phase / 2) for phase in phases]
    for each in _in_order(facing, stubs):
        load = _behind(each, load * gap)
    return load


def _two_slugs(p: Floats, first: Floats, second: Floats, facing: Floats, load: Waves) -> Waves:
    """Any symmetric obstacle is a susceptance between two lengths of line."""
    near, far = _in_order(facing, [first, second])
    load = _behind(np.exp(p[1] + p[2] * facing), load * np.exp(1j * facing * near))
    load = _behind(np.exp(p[1] - p[2] * facing), load * np.exp(-1j * (second - first + p[0])))
    seen: Waves = load * np.exp(-1j * facing * far)
    return seen


def _slugs(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    return _two_slugs(p, x[0], x[1], facing, load)


def _paired_slugs(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    return _two_slugs(p, x[0] - p[3] * x[1], x[0] + (1 - p[3]) * x[1], facing, load)


def _plungers(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    """Two shorted arms of a hybrid tee, neither of them quite matched."""
    arms = []
    for phase, ratio, own in ((x[0], p[2], p[3]), (x[1] + p[1], p[4], p[5])):
        reactance = 1j * (np.exp(ratio) * np.tan((phase + p[0]) / 2) + own)
        arms.append((1 - reactance) / (1 + reactance))
    s11, s21 = (arms[1] - arms[0]) / 2, (arms[1] + arms[0]) / 2
    seen: Waves = s11 + s21**2 * load / (1 - s11 * load)
    return seen


def _arm(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    """A fixed wave, and another that passes an attenuator and a phase shifter or piston."""
    nepers = np.exp(p[1]) * (x[1] - p[0])
    added = np.exp(-np.maximum(nepers, -8) + 1j * (facing * x[0] + p[2] * x[1]))
    seen: Waves = load + 0.2 * added
    return seen


def _slope(p: Floats, x: Controls, facing: Floats, load: Waves) -> Waves:
    """Any tuner at all: a plane, whose bends are left to the fit's allowance for roughness."""
    return load + sum((p[2 * i] + 1j * p[2 * i + 1]) * (c - 0.5) for i, c in enumerate(x))


_ANGLE = Constant(0.0, ANY, 8.0)
_SLUG = (_ANGLE, Constant(0.0, 0.4, 0.5), Constant(0.0, 0.015))
_ZEROS = {"like": Constant(0.0, 0.08), "unlike": _ANGLE}
"""How far one stub's or plunger's scale is from another's: hardly, if they were made alike."""

SLIDE_SCREW = Circuit("slide-screw", "a probe on a carriage", _slide_screw, _PROBE, (True, False))
SLUGS = (
    Circuit("slugs", "two slugs", _slugs, _SLUG, (True, True)),
    Circuit("paired slugs", "two slugs", _paired_slugs, (*_SLUG, Constant(0.3, 0.4)), (True, True)),
)
_JUNCTION = (Constant(-0.3, 0.35, 0.5), Constant(0.0, 0.1, 0.3))
PLUNGERS = tuple(
    Circuit(
        f"{how} plungers", "two plungers", _plungers, (_ANGLE, zero, *_JUNCTION * 2), (True,) * 2
    )
    for how, zero in _ZEROS.items()
)


def screws(count: int) -> Circuit:
    law = (*_PROBE, _ANGLE, *[Constant(0.0, 0.02)] * count)
    return Circuit("screws", "fixed screws", _screws, law, (False,) * count)


def stubs(count: int) -> tuple[Circuit, ...]:
    law = (_ANGLE, Constant(0.0, 0.08, 0.1), Constant(0.0, 0.1, 0.2), _ANGLE)
    return tuple(
        Circuit(f"{how} stubs", "stubs", _stubs, (*law, *[zero] * (count - 1)), (True,) * count)
        for how, zero in _ZEROS.items()
    )


def arms(travel_db: float | None) -> tuple[Circuit, ...]:
    """The wave passes the attenuator once, or there and back. Only the ratio of the two waves
    matters, so the fixed one's size is left to the gain. `travel_db` is None for an attenuator
    whose scale is not in decibels."""
    nepers, doubt = (travel_db or 30.0) * math.log(10) / 20, 0.03 if travel_db else 0.4
    fixed = Constant(0.0, 1e-4)
    bench = (*BENCH[:LEAK], fixed, fixed, Constant(0.2, 1e-4), *BENCH[LOAD_ANGLE:])
    return tuple(
        Circuit(
            name,
            "an attenuator and phase shifter",
            _arm,
            (
                Constant(0.4, 0.3, 1.0),
                Constant(math.log(passes * nepers), doubt),
                Constant(0.0, 0.3, 0.3),
            ),
            (True, False),
            (0.001, 0.01) if travel_db else (0.01, 0.05),
            bench,
        )
        for passes, name in ((1, "through arm"), (2, "shorted arm"))
    )


def unfamiliar(count: int) -> Circuit:
    law = (Constant(0.0, 0.7, 1.0),) * (2 * count)
    return Circuit("unfamiliar", "an unfamiliar tuner", _slope, law, (False,) * count, (0.04, 0.15))
