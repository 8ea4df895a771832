"""A smooth model of a coaxial slide-screw tuner, from its characterisation on a network analyser.

The file is not part of the project. It is a Maury MT982AU06's `.tun` file, from `data/tunercal` of
github.com/ggomez-CU/summer2025_loadpull_repo (MIT).
"""

import re
from functools import cache
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from core.procedure.goals import Control, Tuner
from core.procedure.guide import COAXIAL
from core.records.mechanism import TunerKind
from hardware.virtual.parts import two_port
from tests.support.tuner_models import Specimen, beta

_CARRIAGE_MM, _STEP_MM = 85.0, 9.155e-3
_PROBE_STEPS, _PROBE_MM = 5000, 8.0
"""The file does not give the probe's travel, which matters only to how well a hand can set it."""
_HARMONICS = np.arange(-2, 3)
_BAND_HZ = (2e9, 11.5e9)
"""Where the smooth model is within 0.008 rms of the measured S11."""


def tuner_file():
    beside = Path(__file__).parents[3] / "shared" / "outside" / "tuner"
    return next(beside.glob("*.tun"), None)


def _harmonics(frequency_hz, carriage_mm):
    return np.exp(2j * beta(COAXIAL, frequency_hz) * np.multiply.outer(carriage_mm, _HARMONICS))


@cache
def _fits():
    """By frequency: the harmonics of the carriage's phase in S11, S21 and S22, against depth."""
    fits = {}
    for block in tuner_file().read_text().split("\nFreq")[1:]:
        hz = 1e9 * float(block.split()[0])
        if not _BAND_HZ[0] < hz < _BAND_HZ[1]:
            continue
        rows = np.array([row.split() for row in re.findall(r"Position(.*\n.*)", block)], float)
        # One of its two probes serves each frequency, while the other stays out.
        probe = rows[:, 1:3].min(axis=1)
        s = (rows[:, 3::2] + 1j * rows[:, 4::2])[:, [0, 1, 3]]
        depths, terms = np.unique(probe), []
        for depth in depths:
            here = probe == depth
            if here.sum() < len(_HARMONICS):
                terms.append(np.outer(_HARMONICS == 0, s[here][0]))
            else:
                terms.append(np.linalg.lstsq(_harmonics(hz, _STEP_MM * rows[here, 0]), s[here])[0])
        fits[hz] = CubicSpline(depths * _PROBE_MM / _PROBE_STEPS, terms)
    return fits


def _at(frequency_hz, carriage_mm, probe_mm):
    """The file has a frequency every gigahertz. Between them, only the carriage's phase moves."""
    nearest = min(_fits(), key=lambda hz: abs(hz - frequency_hz))
    s11, s21, s22 = _harmonics(frequency_hz, carriage_mm) @ _fits()[nearest](probe_mm)
    return two_port(s21, s11, s22)


def measured(rng):
    """At one of the measured frequencies, but the last, so that there is always a next one."""
    controls = (
        Control(key="t.0", label="T 0", unit="mm", low=0, high=_CARRIAGE_MM, falls=True),
        Control(key="t.1", label="T 1", unit="mm", low=0, high=_PROBE_MM, falls=True),
    )
    tuner = Tuner("t", "T", controls, TunerKind.SLIDE_SCREW, COAXIAL, "entry")
    return Specimen(tuner, float(rng.choice(list(_fits())[:-1])), _at, (40.0, _PROBE_MM), (1, 1))
