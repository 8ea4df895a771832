"""The kinds of tuner that the coach can recognise, each with loose priors on its constants.

A family gives the complex wave that is to be nulled, for many guesses at once. A guess is a row
of parameters and a row of fixed traits, such as which way a scale runs. Settings are fractions of
the travel. No constant of any particular tuner is assumed: all are fitted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.procedure.goals import Tuner
from core.tuning.stroke import Floats

Waves = NDArray[np.complex128]
_LIGHT_MM_PER_S = 299_792_458e3
_ANY = 30.0
"""The spread of an angle of which nothing is known."""


@dataclass(frozen=True)
class Guesses:
    """One row for each guess."""

    centres: Floats
    spreads: Floats
    traits: Floats
    log_prior: Floats

    def __getitem__(self, rows: NDArray[np.intp]) -> "Guesses":
        return Guesses(
            self.centres[rows], self.spreads[rows], self.traits[rows], self.log_prior[rows]
        )


@dataclass(frozen=True)
class Family:
    """Every family's first two parameters are the logarithm and the angle of an overall gain."""

    name: str
    wave: Callable[[Floats, Floats, Floats, Floats], Waves]
    """From parameters and traits, each with its index first, and the two settings."""
    guesses: Guesses


def _through(p: Floats, s11: Waves, s21_squared: Waves, s22: Waves) -> Waves:
    """A leak, plus the reflection of an unknown load seen through a two-port."""
    leak, load = p[2] + 1j * p[3], p[4] + 1j * p[5]
    wave: Waves = np.exp(p[0] + 1j * p[1]) * (leak + s11 + s21_squared * load / (1 - s22 * load))
    return wave


def _carriage(p: Floats, traits: Floats, u: Floats, v: Floats) -> Waves:
    """An obstacle of growing susceptance, moved along the line."""
    inserted = np.where(traits[1] > 0, v, 1 - v) + 1e-3
    law = p[7] + p[8] * np.log(2 * inserted) + p[9] * (2 * inserted - 1) ** 2
    admittance = np.exp(np.minimum(law, 8)) * (1j + p[10])
    reflection = -admittance / (2 + admittance)
    turn = np.exp(-1j * traits[0] * np.exp(p[6]) * (u - 0.5))
    return _through(p, reflection * turn, (1 + reflection) ** 2, reflection / turn)


def _plungers(p: Floats, traits: Floats, u: Floats, v: Floats) -> Waves:
    """Two shorted arms of a hybrid tee."""
    rate = np.exp(p[6])
    e_arm = np.exp(-1j * rate * u)
    h_arm = np.exp(-1j * (rate * traits[0] * np.exp(p[8]) * v + p[7]))
    reflection = (h_arm - e_arm) / 2
    return _through(p, reflection, ((h_arm + e_arm) / 2) ** 2, reflection)


def _arm(p: Floats, traits: Floats, u: Floats, v: Floats) -> Waves:
    """A fixed wave, and another that passes an attenuator and a phase shifter or piston."""
    nepers = traits[0] * np.exp(p[5]) * (v - p[2])
    added = np.exp(-np.maximum(nepers, -12) + 1j * (np.exp(p[4]) * (u - 0.5) + p[3] + p[6] * v))
    wave: Waves = np.exp(p[0] + 1j * p[1]) * (1 + added)
    return wave


def _smooth(p: Floats, traits: Floats, u: Floats, v: Floats) -> Waves:
    """Any tuner at all, near a given setting: a complex quadratic."""
    x, y = traits[2] * (u - traits[0]), traits[2] * (v - traits[1])
    c = p[2::2] + 1j * p[3::2]
    wave: Waves = np.exp(p[0] + 1j * p[1]) * (
        c[0] + x * (c[1] + c[3] * x + c[4] * y) + y * (c[2] + c[5] * y)
    )
    return wave


def is_arm(tuner: Tuner) -> bool:
    return tuner.controls[1].unit == "dB"


def _turn_rate(tuner: Tuner, frequency_hz: float) -> tuple[float, float]:
    """The logarithm of the phase that the first control's travel turns, and its spread."""
    control = tuner.controls[0]
    travel = control.high - control.low
    if control.unit in ("°", "deg"):
        return math.log(math.radians(travel)), 0.02
    # There and back, at the phase velocity of a waveguide in mid-band.
    turns = 2 * travel * 0.76 * frequency_hz / _LIGHT_MM_PER_S
    if control.unit == "mm" and 0.7 < turns < 6:
        return math.log(math.tau * turns), 0.13
    return math.log(math.tau * 1.6), 0.3


def _guesses(
    rows: list[tuple[list[tuple[float, float]], list[float], float]], gain: float
) -> Guesses:
    """Each row twice: with the scale as the procedure states it, and with one far from that."""
    gains = (((0.0, 0.15), 0.8), ((math.log(gain), 2.0), 0.2))
    priors = np.array([[size, (0.0, _ANY), *row[0]] for row in rows for size, _ in gains])
    traits = np.array([row[1] for row in rows for _ in gains], dtype=float)
    odds = np.array([row[2] * share for row in rows for _, share in gains])
    return Guesses(priors[..., 0], priors[..., 1], traits, np.log(odds))


def known_families(tuner: Tuner, frequency_hz: float, first_size: float) -> list[Family]:
    """The families that the controls' units allow. `first_size` is the first reading's."""
    rate = _turn_rate(tuner, frequency_hz)
    first, second = (control.high - control.low for control in tuner.controls)
    if is_arm(tuner):
        shape = [(0.4, 0.3), (0.0, _ANY), rate, (0.0, 0.03), (0.0, 0.3)]
        rows = [(shape, [passes * second * math.log(10) / 20], 0.5) for passes in (1, 2)]
        return [Family("an attenuator and phase shifter", _arm, _guesses(rows, first_size))]
    around = [(0.0, 0.02)] * 2 + [(0.0, 0.15)] * 2 + [rate]
    alike = 0.9 if math.isclose(first, second, rel_tol=0.3) else 0.05
    law = [(-1.0, 0.5), (2.0, 0.5), (0.2, 0.3), (0.0, 0.03)]
    carriage = [
        (around + law, [along, inwards], (1 - alike) * 0.5 * odds)
        for along in (1.0, -1.0)
        for inwards, odds in ((1.0, 0.9), (-1.0, 0.1))
    ]
    plungers = [
        ([*around, (0.0, offset), (0.0, 0.005)], [second / first], alike * 0.5)
        for offset in (0.05, 2.0)
    ]
    gain = 5 * first_size
    return [
        Family("a screw on a carriage", _carriage, _guesses(carriage, gain)),
        Family("two plungers", _plungers, _guesses(plungers, gain)),
    ]


def smooth_family(near: Floats, size: float) -> Family:
    """What is left when no known family fits."""
    terms = [(0.0, 0.2)] * 2 + [(0.0, 0.5)] * 4 + [(0.0, 0.25)] * 6
    rows = [(terms, [float(near[0]), float(near[1]), 4.0], 0.01)]
    return Family("an unfamiliar tuner", _smooth, _guesses(rows, 5 * size))
