"""Small seeded benches with one tuner, for trying the coach.

Each solves a network of imperfect parts, gives only readings, and counts the hand's movements.
"""

import cmath
import math

import numpy as np
from scipy.optimize import least_squares

from core.procedure.goals import Control, Flatness, Null, Slide, Tuner
from core.records.mechanism import TunerKind
from hardware.virtual.network import Network
from hardware.virtual.parts import Phasor, draw_coupler, two_port
from tests.support.measured_tuner import measured
from tests.support.strange_tuners import STRANGERS
from tests.support.tuner_models import MODELS, Specimen, beta

NOISE_FLOOR = 1e-8
"""80 dB below the short's level."""
_HAND_MM, _MARK_MM = 0.002, 0.05
"""By how much a hand misses on a micrometer, and on the slide's scale."""
_LOSS_PER_MM = 3e-5
# Ty is tuned once Tx has nulled the reverse coupler's leak.
_IDEAL = np.array([[0, 1, 0.1j, 0], [1, 0, 0, 0.1j], [0.1j, 0, 0, 1], [0, 0.1j, 1, 0]]) / 1.005


def _arm_d(rng):
    """A piston behind an attenuator that shifts the phase as it goes in, and is mismatched."""
    shift, mismatch = rng.uniform(-0.01, 0.01), cmath.rect(0.04, rng.uniform(0, math.tau))

    def at(hz, piston_mm, pad_db):
        turn = cmath.exp(-2j * (beta("WR-90", hz) * piston_mm + shift * pad_db))
        wave = 0.95 * 10 ** (-pad_db / 10) * turn
        return wave / (1 - mismatch * wave)

    controls = (
        Control(key="t.0", label="T 0", unit="mm", low=0, high=35),
        Control(key="t.1", label="T 1", unit="dB", low=0, high=30),
    )
    tuner = Tuner("t", "T", controls, TunerKind.ARM, "WR-90")
    return Specimen(tuner, rng.uniform(8.2e9, 12.2e9), at, (0.0, 30.0), (1, 1))


KINDS = {**MODELS, "arm D": _arm_d, **STRANGERS}
_ALL = {**KINDS, "measured": measured}


class TunerBench:
    """A reflectometer with a mismatch of 0.05 to 0.3, up to 0.4 m from the tuner.

    An `extreme` one's is from 0.005 to 0.5, evenly in its logarithm.

    A later `visit` has the same parts, at a frequency `higher_hz` above the first, and the
    mismatch has `moved` by so much.
    """

    def __init__(self, model, seed, *, visit=0, higher_hz=0.0, moved=0.0, extreme=False):
        rng = np.random.default_rng(seed)
        self._specimen = specimen = _ALL.get(model, model)(rng)
        self.tuner, self.rest = specimen.tuner, specimen.rest
        self.frequency_hz = hz = specimen.frequency_hz + higher_hz
        self.slide = Slide("slide", "Short", math.pi / beta(self.tuner.line, hz))
        self.goals = {"null": Null(60), "flatness": Flatness(0.005, self.slide)}
        self._is_arm = self.tuner.kind is TunerKind.ARM
        self._coupler = draw_coupler(rng, 10, 35, 0.02).at(hz)
        part = rng.uniform()
        self._mismatch, self._source = (
            Phasor(size, rng.uniform(0, math.tau), rng.uniform(0.3e-9, 2.7e-9)).at(hz)
            for size in (0.005 * 100**part if extreme else 0.05 + 0.25 * part, rng.uniform(0, 0.05))
        )
        self._law, self._slide_mm = rng.normal(1, 0.005), rng.uniform(0, 40)
        self._outwards = rng.choice([1, -1])
        self._rng = rng = np.random.default_rng([seed, visit])
        self._mismatch += cmath.rect(moved, rng.uniform(0, math.tau))
        self._highs = np.array([control.high for control in self.tuner.controls])
        self.anywhere = tuple(
            np.round(self._highs * rng.uniform(size=len(self._highs)), 2).tolist()
        )
        self._short = abs(self._reflected(two_port(1), -1)) ** 2
        self.setting, self._at, self._mark_mm = self.rest, np.array(self.rest, float), 0.0
        self.movements = 0
        """Each control that was set, each mark that the slide was set to, and each free stroke."""

    def set(self, setting):
        """Arrives from below, as the coach asks, so that backlash is only an offset."""
        moved = np.array(setting) != self.setting
        miss = (
            _HAND_MM / np.array(self._specimen.mm_per_unit) * self._rng.standard_normal(len(moved))
        )
        self._at = np.where(moved, np.clip(setting + miss, 0, self._highs), self._at)
        self.setting = setting
        self.movements += int(moved.sum())

    def reaches(self, goal):
        """Whether any setting clear of the ends of the travel meets the goal."""

        def miss(fractions):
            wave = self._to_cancel(goal, fractions * self._highs)
            return [wave.real, wave.imag]

        starts = np.random.default_rng(0).uniform(0.03, 0.97, (60, len(self._highs)))
        return any(
            least_squares(miss, start, bounds=(0.02, 0.98), max_nfev=30).cost < 1e-10
            for start in sorted(starts, key=lambda start: math.hypot(*miss(start)))[:6]
        )

    def null_level(self):
        """With the mismatch behind the tuner, relative to a short, on a detector a little off its
        square law."""
        level = abs(self._to_cancel("null", self._at)) ** (2 * self._law)
        noise = math.hypot(1e-3 * level, NOISE_FLOOR / 5) * self._rng.standard_normal()
        return max(level + noise, NOISE_FLOOR)

    def level_at(self, mark_mm):
        """With the mismatch before the tuner, and the slide set to a mark."""
        self.movements += mark_mm != self._mark_mm
        self._mark_mm = mark_mm
        return self._slid([mark_mm + _MARK_MM * self._rng.standard_normal()])[0]

    def free_stroke(self, from_mm, to_mm):
        """Readings at an even pace from a hand that waits, moves unevenly, and waits again."""
        self.movements += 1 + (from_mm != self._mark_mm)
        self._mark_mm, rng = to_mm, self._rng
        time = np.linspace(0, 1, rng.integers(30, 120))
        speed = np.sin(math.pi * time) ** 0.5 * np.exp(0.4 * np.sin(rng.uniform(3, 14) * time + 1))
        way = np.cumsum(np.pad(speed, rng.integers(3, 15, 2))) / speed.sum()
        first, last = rng.normal((from_mm, to_mm), 3 * _MARK_MM)
        return self._slid(first + way * (last - first))

    def true_flatness(self):
        level = self._slid(np.linspace(0, self.slide.half_wavelength_mm, 90), flawed=False)
        return np.ptp(level) / level.mean()

    def _slid(self, scale_mm, *, flawed=True):
        mm = self._slide_mm + self._outwards * np.asarray(scale_mm)
        shorts = -np.exp(
            -mm * (1j * math.tau / self.slide.half_wavelength_mm + _LOSS_PER_MM * flawed)
        )
        device = self._specimen.at(self.frequency_hz, *self._at)
        if self._is_arm:
            waves = self._mismatch - device + 0.3 * shorts
        else:
            through, back = self._looking_back(device)
            waves = through * shorts / (1 - back * shorts)
        return np.abs(waves) ** 2 * (1 + 1e-4 * flawed * self._rng.standard_normal(len(mm)))

    def _to_cancel(self, goal, at):
        device = self._specimen.at(self.frequency_hz, *at)
        if self._is_arm:
            return self._mismatch - device
        if goal == "null":
            return self._reflected(device, self._mismatch) / math.sqrt(self._short)
        return self._looking_back(device)[1]

    def _reflected(self, device, load):
        network = Network()
        network.add("coupler", self._coupler)
        network.add("tuner", device)
        network.chain("coupler", "tuner")
        network.terminate(("tuner", 1), load)
        network.terminate(("coupler", 0), self._source)
        waves = network.solve(("coupler", 0))
        return waves.leaving(("coupler", 3)) / waves.leaving(("coupler", 2))

    def _looking_back(self, device):
        """The wave that goes on to the short, and what becomes of one that returns from it. The
        tuner lies between the forward coupler and the reverse one, as Ty does."""
        network, step = Network(), self._mismatch
        network.add("step", two_port(math.sqrt(1 - abs(step) ** 2), -step.conjugate(), step))
        network.add("tuner", device)
        network.add("reverse", _IDEAL)
        network.chain("step", "tuner", "reverse")
        port = "reverse", 1
        return network.solve(("step", 0)).leaving(port), network.solve(port).leaving(port)
