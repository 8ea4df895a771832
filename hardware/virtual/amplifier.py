"""A two-stage power amplifier of about a watt, solved from its waveform.

The drive is a sine. The output stage's transconductance is a little low near zero, as in class AB,
and its swing runs softly into the supply rails. What leaves the filter is the fundamental of that
distorted wave. A standing wave between the stages ripples the gain, and the output network ripples
the power that the rails allow.
"""

import math

import numpy as np

from hardware.virtual.parts import Phasor

_SINE = np.sin((np.arange(48) + 0.5) * math.pi / 96)
"""A quarter of a cycle."""
_ATTENUATOR_STEP_DB, _ATTENUATOR_STEPS = 5.0, 32
_MOST_OVERDRIVE = 30.0
"""Times the power of a swing that just meets the rails: more burns out its input."""


class Amplifier:
    """A drive is given as the power that the amplifier's greatest gain would make of it."""

    def __init__(self, rng: np.random.Generator, step_limit_db: float) -> None:
        """`step_limit_db` bounds the error between any two settings of its generator."""
        self._knee = rng.uniform(3.0, 8.0)
        self._crossover = rng.uniform(0.0, 0.012)
        self._rails_w = rng.uniform(1.45, 1.7)
        self._between = Phasor(rng.uniform(0.06, 0.1), rng.uniform(0, math.tau), 1.7e-9)
        self._output = Phasor(rng.uniform(0.04, 0.07), rng.uniform(0, math.tau), 0.6e-9)
        self._pads_db = rng.uniform(-0.3, 0.3, _ATTENUATOR_STEPS) * step_limit_db
        self._vernier_db = rng.uniform(-0.4, 0.4) * step_limit_db

    def stepped(self, drive_w: float) -> float:
        """What the generator really gives: each pad of its attenuator has an error of its own."""
        if drive_w <= 0:
            return 0.0
        pad, rest = divmod(10 * math.log10(drive_w) / _ATTENUATOR_STEP_DB, 1)
        error_db = self._pads_db[int(pad) % _ATTENUATOR_STEPS] + self._vernier_db * (rest - 0.5)
        return float(drive_w * 10 ** (error_db / 10))

    def output_w(self, frequency_hz: float, drive_w: float) -> float:
        rails_w = self._rails(frequency_hz)
        swing = math.sqrt(drive_w * self._gain(frequency_hz) / rails_w) * _SINE
        swing = swing * (1 - self._crossover / (1 + (swing / 0.35) ** 2))
        wave = swing / (1 + swing**self._knee) ** (1 / self._knee)
        return float(rails_w * (2 * np.mean(wave * _SINE)) ** 2)

    def is_overdriven(self, frequency_hz: float, drive_w: float) -> bool:
        return drive_w * self._gain(frequency_hz) > _MOST_OVERDRIVE * self._rails(frequency_hz)

    def _gain(self, frequency_hz: float) -> float:
        return (1 - self._between.magnitude) ** 2 / abs(1 - self._between.at(frequency_hz)) ** 2

    def _rails(self, frequency_hz: float) -> float:
        return self._rails_w * abs(1 + self._output.at(frequency_hz)) ** 2
