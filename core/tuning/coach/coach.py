"""Says where to set a tuner's two controls next, from the settings and readings so far."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError
from core.procedure.goals import Flatness, Null, Tuner
from core.tuning.coach.families import is_arm, known_families, smooth_family
from core.tuning.coach.fit import Evidence, Fits, fit
from core.tuning.search import Setting
from core.tuning.stroke import Floats, Stroke

_MODEL_ERROR = 0.01
_PATIENCE = 8
"""Settings without a real gain, after which the coach admits that it is lost."""
_REMEMBERED = 30
_NOISE = 0.15
"""The part of the target's amplitude that is put down to noise and to the hand."""


@dataclass(frozen=True)
class Advice:
    setting: Setting
    digits: tuple[int, int]
    """The decimal places to which each control has to be set."""
    lost: bool
    """The advice has stopped helping. `setting` is still the best guess."""
    model: str
    """What the tuner seems to be; empty while there are too few readings to tell."""


def ripple_to_null(tuner: Tuner, stroke: Stroke) -> complex:
    """The part of a fitted stroke that is in proportion to the wave that the tuner cancels."""
    if stroke.ripple is None:
        raise InputError("The coach needs a stroke that is stepped through the marked positions.")
    # An arm adds a wave of its own, and a large one would look flat beside the mean that it raises.
    return stroke.ripple * stroke.mean if is_arm(tuner) else stroke.ripple / 4


def require_within_travel(tuner: Tuner, setting: Setting) -> None:
    for control, position in zip(tuner.controls, setting, strict=True):
        if not control.low <= position <= control.high:
            raise InputError(
                f"{control.label} goes from {control.low:g} to {control.high:g} {control.unit}, "
                f"and cannot be at {position:g}. Read its scale again, or correct its travel."
            )


class Coach:
    """It knows the controls' units and travel, the frequency, the goal, and nothing else."""

    def __init__(self, tuner: Tuner, frequency_hz: float, goal: Null | Flatness) -> None:
        self._tuner, self._frequency_hz, self._goal = tuner, frequency_hz, goal
        self._low = np.array([control.low for control in tuner.controls])
        self._travel = np.array([control.high for control in tuner.controls]) - self._low
        self._settings: list[Floats] = []
        self._values: list[complex] = []
        self._noises: list[float] = []
        self._fits: dict[str, Fits] = {}
        self._rng = np.random.default_rng(0)

    def tell_null(self, setting: Setting, level: float) -> None:
        assert isinstance(self._goal, Null)
        amplitude = math.sqrt(level / self._goal.full_scale)
        self._tell(setting, amplitude, 10 ** (-self._goal.target_db / 20))

    def tell_stroke(self, setting: Setting, stroke: Stroke) -> None:
        assert isinstance(self._goal, Flatness)
        at_target = ripple_to_null(self._tuner, replace(stroke, ripple=self._goal.target))
        self._tell(setting, ripple_to_null(self._tuner, stroke), abs(at_target))

    def _tell(self, setting: Setting, value: complex, at_target: float) -> None:
        require_within_travel(self._tuner, setting)
        self._settings.append((np.array(setting) - self._low) / self._travel)
        self._values.append(value)
        self._noises.append(_NOISE * at_target)

    def advise(self) -> Advice:
        """Takes some tens of milliseconds. Needs at least one reading."""
        sizes = np.abs(self._values)
        best = self._settings[int(sizes.argmin())]
        evidence = self._evidence(best)
        families = known_families(self._tuner, self._frequency_hz, sizes[0] + self._noises[0])
        if len(sizes) > 5:
            families.append(smooth_family(best, float(np.median(sizes))))
        with np.errstate(all="ignore"):
            for family in families:
                self._fits[family.name] = fit(
                    family, evidence, self._fits.get(family.name), self._rng
                )
            fits = max(self._fits.values(), key=lambda each: float(each.scores[0]))
            ahead = self._choose(fits, best, float(sizes.min()))
            digits = self._digits(fits, ahead)
        first, second = (
            min(max(round(float(position), places), control.low), control.high)
            for position, places, control in zip(
                self._low + ahead * self._travel, digits, self._tuner.controls, strict=True
            )
        )
        lost = self._stalled_for() >= _PATIENCE
        return Advice((first, second), digits, lost, fits.family.name if len(sizes) > 3 else "")

    def _stalled_for(self) -> int:
        record, since = math.inf, 0
        for value in self._values:
            record, since = (abs(value), 0) if abs(value) < 0.7 * record else (record, since + 1)
        return since

    def _evidence(self, best: Floats) -> Evidence:
        """No model is exact, so a reading counts for less the further it is from the null."""
        settings, values = np.array(self._settings), np.array(self._values, dtype=complex)
        distance = np.linalg.norm(settings - best, axis=1)
        doubt = _MODEL_ERROR * 1.3 ** min(10, max(0, self._stalled_for() - 2))
        tolerances = np.hypot(self._noises, np.abs(values) * doubt * (1 + 5 * distance))
        keep = np.argsort(np.abs(values))[:_REMEMBERED]
        has_phase = isinstance(self._goal, Flatness)
        return Evidence(settings[keep], values[keep], tolerances[keep], has_phase)

    def _choose(self, fits: Fits, best: Floats, least: float) -> Floats:
        ahead = _null_of(fits, 0, best)
        # Reading the same setting twice teaches nothing: step aside by about the present miss.
        tried = np.array(self._settings)
        slopes = _slopes(fits, 0, ahead)
        if np.abs((tried - ahead) @ slopes).min() < 0.25 * least:
            aside = least * np.exp(1j * self._rng.uniform(0, math.tau)) * 0.7
            step = np.linalg.lstsq(np.array([slopes.real, slopes.imag]), [aside.real, aside.imag])
            ahead = ahead + step[0] / max(1.0, np.abs(step[0]).max() / 0.2)
        return np.clip(ahead, 0, 1)

    def _digits(self, fits: Fits, ahead: Floats) -> tuple[int, int]:
        """Two places, or three where the second would spoil the reading; one for degrees."""
        per_unit = np.abs(_slopes(fits, 0, ahead)) / self._travel
        wanted = max(self._noises[-1], 0.02 * min(map(abs, self._values)))
        first, second = (
            next((n for n in (1, 2) if slope * 10.0**-n < 2 * wanted and n >= least), 3)
            for slope, least in zip(
                per_unit, (2 if c.unit == "mm" else 1 for c in self._tuner.controls), strict=True
            )
        )
        return first, second


def _slopes(fits: Fits, which: int, at: Floats) -> np.ndarray[tuple[int], np.dtype[np.complex128]]:
    nudges = np.where(at > 0.5, -1e-6, 1e-6)
    u, v = np.vstack([at, at + np.diag(nudges)]).T
    waves = fits.waves(which, u, v)
    return np.asarray((waves[1:] - waves[0]) / nudges, dtype=np.complex128)


def _null_of(fits: Fits, which: int, near: Floats) -> Floats:
    """The fitted null within the travel that is nearest to a setting, by Newton's method."""
    u, v = (np.append(grid, at) for grid, at in zip(_STARTS, near, strict=True))
    for _ in range(14):
        du, dv = np.where(u > 0.5, -1e-6, 1e-6), np.where(v > 0.5, -1e-6, 1e-6)
        wave, along, across = fits.waves(which, np.array([u, u + du, u]), np.array([v, v, v + dv]))
        along, across = (along - wave) / du, (across - wave) / dv
        area = (along.conj() * across).imag + 1e-300
        du, dv = -(wave.conj() * across).imag / area, -(along.conj() * wave).imag / area
        u = np.clip(u + np.clip(np.nan_to_num(du), -0.08, 0.08), 0, 1)
        v = np.clip(v + np.clip(np.nan_to_num(dv), -0.08, 0.08), 0, 1)
    left = np.abs(fits.waves(which, u, v))
    typical = np.median(np.abs(fits.waves(which, *_STARTS)))
    cramped = np.maximum(0, np.abs(u - 0.5) - 0.42)
    merit = 100 * left / typical + np.hypot(u - near[0], v - near[1]) + 5 * cramped
    pick = int(np.nan_to_num(merit, nan=np.inf).argmin())
    return np.array([u[pick], v[pick]])


_STARTS = [grid.ravel() for grid in np.meshgrid(*[np.linspace(0.06, 0.94, 8)] * 2)]
