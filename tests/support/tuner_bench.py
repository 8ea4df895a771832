"""Small seeded benches with one tuner, for trying the coach and the searches.

Each solves a network of the virtual bench's imperfect parts, and gives only readings.
"""

import cmath
import math

import numpy as np

from core.procedure.goals import Control, Tuner
from core.tuning.stroke import fitted_stroke, marked_positions
from core.tuning.tuners import e_h_tuner, standard_tuner
from hardware.virtual.network import Network
from hardware.virtual.parts import draw_coupler, two_port
from hardware.virtual.tuner import draw_e_h, draw_slide_screw

NOISE_FLOOR = 1e-8
"""80 dB below the short's level."""


def _control(key, unit, high):
    return Control(key=key, label=key, unit=unit, low=0, high=high)


class _TwoScrews:
    """Two fixed screws, each inductive when out and capacitive when in. No family describes it."""

    def __init__(self, rng, backlash_mm):
        self._spacing, self._slopes = rng.uniform(0.6, 1.0), rng.uniform(0.25, 0.35, 2)

    def at(self, frequency_hz, first_mm, second_mm):
        b1, b2 = (
            s * (mm - 5) * (1 + mm / 40)
            for s, mm in zip(self._slopes, (first_mm, second_mm), strict=True)
        )
        cos, sin = math.cos(self._spacing), math.sin(self._spacing)
        line = np.array([[cos, 1j * sin], [1j * sin, cos]])
        (a, b), (c, d) = np.array([[1, 0], [1j * b1, 1]]) @ line @ np.array([[1, 0], [1j * b2, 1]])
        total = a + b + c + d
        return two_port(2 / total, (a + b - c - d) / total, (b + d - a - c) / total)


MODELS = {
    "slide-screw": (draw_slide_screw, standard_tuner("t", "T")),
    "E-H": (draw_e_h, e_h_tuner("t", "T")),
    "two-screw": (_TwoScrews, Tuner("t", "T", (_control("a", "mm", 10), _control("b", "mm", 10)))),
    "arm D": (None, Tuner("d", "D", (_control("piston", "mm", 35), _control("pad", "dB", 30)))),
}


class TunerBench:
    """A reflectometer whose tuner has backlash, set by a hand that misses by about a micrometre."""

    def __init__(self, model, seed, *, backlash_mm=0.02, hand_mm=0.001, moved=0.0):
        self._rng = rng = np.random.default_rng(seed)
        draw, self.tuner = MODELS[model]
        self.frequency_hz = rng.uniform(8.2e9, 12.4e9)
        self.half_wavelength_mm = 299_792_458e3 / math.sqrt(self.frequency_hz**2 - 6.557e9**2) / 2
        self._device = draw and draw(rng, backlash_mm)
        self._hand_mm = hand_mm
        self._coupler = draw_coupler(rng, 10, 35, 0.02).at(self.frequency_hz)
        self._mismatch = cmath.rect(rng.uniform(0.05, 0.3), rng.uniform(0, math.tau))
        self._mismatch += cmath.rect(moved, rng.uniform(0, math.tau))
        self._other = cmath.rect(rng.uniform(0, 0.05), rng.uniform(0, math.tau))
        self.start = (5.0, 5.0) if model == "two-screw" else (0.0, 30.0 * (draw is None))
        self.set(self.start)

    def set(self, setting):
        """Arrives from below, as the coach asks."""
        self.setting = setting
        self._at = np.maximum(0, setting + self._hand_mm * self._rng.standard_normal(2))
        if self._device:
            self._device.at(self.frequency_hz, *np.maximum(0, self._at - 0.2))
            self._matrix = self._device.at(self.frequency_hz, *self._at)

    def null_level(self):
        """With a mismatched load behind the tuner, relative to a short."""
        if self._device:
            level = self._ratio(self._matrix, self._mismatch) / self._ratio(two_port(1), -1)
        else:
            level = abs(self._mismatch - self._arm()) ** 2
        noise = math.hypot(1e-3 * level, NOISE_FLOOR / 5) * self._rng.standard_normal()
        return max(level + noise, NOISE_FLOOR)

    def stroke(self):
        """With a mismatch between the tuner and the coupler, and a lossy guide before the short."""
        positions = marked_positions(self.half_wavelength_mm)
        levels = []
        for mm in positions:
            short = -cmath.exp(-1j * math.tau * mm / self.half_wavelength_mm - 3e-5 * mm)
            if self._device:
                level = self._source_ratio(short)
            else:
                level = abs(self._mismatch - self._arm() + 0.3 * short) ** 2
            levels.append(level * (1 + 1e-4 * self._rng.standard_normal()))
        return fitted_stroke(positions, levels, self.half_wavelength_mm)

    def _arm(self):
        turn = cmath.exp(-1j * math.tau * self._at[0] / self.half_wavelength_mm)
        wave = 10 ** (-self._at[1] / 10) * turn
        return wave / (1 - self._other * wave)

    def _ratio(self, two, load):
        network = Network()
        network.add("coupler", self._coupler)
        network.add("tuner", two)
        network.chain("coupler", "tuner")
        network.terminate(("tuner", 1), load)
        network.terminate(("coupler", 0), self._other)
        waves = network.solve(("coupler", 0))
        return abs(waves.leaving(("coupler", 3)) / waves.leaving(("coupler", 2))) ** 2

    def _source_ratio(self, short):
        """The tuner lies between the forward coupler and the reverse one, as Ty does."""
        network = Network()
        step = self._mismatch
        through = math.sqrt(1 - abs(step) ** 2)
        network.add("forward", self._coupler)
        network.add("step", two_port(through, -step.conjugate(), step))
        network.add("tuner", self._matrix)
        network.add("reverse", _IDEAL)
        network.chain("forward", "step", "tuner", "reverse")
        network.terminate(("reverse", 1), short)
        waves = network.solve(("forward", 0))
        return abs(waves.leaving(("reverse", 3)) / waves.leaving(("forward", 2))) ** 2


# Ty is tuned once Tx has nulled the reverse coupler's leak.
_IDEAL = np.array([[0, 1, 0.1j, 0], [1, 0, 0, 0.1j], [0.1j, 0, 0, 1], [0, 0.1j, 1, 0]]) / 1.005
