"""Says where to set a tuner's controls next, from the settings and readings so far."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.procedure.goals import Flatness, Null, Tuner
from core.tuning.coach.aim import Surfaces, best_bet, descend, long_shot, shortest_step
from core.tuning.coach.circuits import Circuit, Waves
from core.tuning.coach.families import Family, candidates, family, is_arm
from core.tuning.coach.fit import Evidence
from core.tuning.coach.lesson import Lesson, lesson_of, taught
from core.tuning.coach.rivals import FOLLOWING, HASTY, THOROUGH, Rivals
from core.tuning.stroke import Floats, Stroke

Setting = tuple[float, ...]
_PATIENCE = 8
"""Settings without a real gain, after which the coach admits that it is lost."""
_REMEMBERED = 24
_NOISE, _RELATIVE_NOISE = 0.15, 0.007
"""The parts of the target's amplitude, and of the reading's own, that are put down to noise."""
_HAND_MM = 0.002
_TAUGHT = 30.0
"""By how much a lesson raises the odds on its circuit."""


@dataclass(frozen=True)
class Advice:
    setting: Setting
    digits: tuple[int, ...]
    """The decimal places to which each control has to be set."""
    lost: bool = False
    """The advice has stopped helping. `setting` is still the best guess."""
    model: str = ""
    """What the tuner seems to be; empty while there are too few readings to tell."""
    too_fine: bool = False
    """The null is here, but is narrower than a hand can set by the scales."""

    @classmethod
    def to_stay(cls, setting: Setting) -> "Advice":
        """With as many places as the setting has."""
        places = (next((n for n in (1, 2, 3) if round(x, n) == x), 4) for x in setting)
        return cls(setting, tuple(places))


class _Reading(NamedTuple):
    at: Floats
    views: list[complex]
    has_phase: bool
    along: float
    across: float


def require_within_travel(tuner: Tuner, setting: Setting) -> None:
    for control, position in zip(tuner.controls, setting, strict=True):
        if not control.low <= position <= control.high:
            raise InputError(
                f"{control.label} goes from {control.low:g} to {control.high:g} {control.unit}, "
                f"and cannot be at {position:g}. Read its scale again, or correct its travel."
            )


class Coach:
    """It knows the tuner's description, the frequency, the goal and any lessons, and nothing else.

    `law` is a lesson from any tuning of this tuner, and `place` one from this same step. A `hasty`
    coach is for hands that are quicker than its arithmetic: it takes a setting or so more.
    """

    def __init__(
        self,
        tuner: Tuner,
        frequency_hz: float,
        goal: Null | Flatness,
        law: Lesson | None = None,
        place: Lesson | None = None,
        *,
        hasty: bool = False,
    ) -> None:
        self._tuner, self._frequency_hz, self._goal = tuner, frequency_hz, goal
        self._law, self._place, self._hasty = law, place, hasty
        self._low = np.array([control.low for control in tuner.controls])
        self._travel = np.array([control.high for control in tuner.controls]) - self._low
        sizes_mm = np.array([control.mm_per_unit or 1.0 for control in tuner.controls])
        self._hand = (1e-6 if hasty else _HAND_MM) / sizes_mm / self._travel
        learnt = {lesson.circuit for lesson in (law, place) if lesson}
        self._odds = {
            circuit: odds + _TAUGHT * (circuit.name in learnt)
            for circuit, odds in candidates(tuner, frequency_hz).items()
        }
        self._rng = np.random.default_rng(0)
        self._rivals = Rivals(self._odds, self._family, self._rng)
        self._probes = (0.3, 0.5, 0.7) if isinstance(goal, Null) else (0.4, 0.6)
        """Where a hasty coach first puts the first control: so few readings are not worth a fit."""
        self._readings: list[_Reading] = []
        self._ranked: list[Surfaces] = []
        self._noise = self._shake = 0.0
        self._slopes: Waves | None = None
        self._view = 0
        self._record, self._stalled_for = math.inf, 0

    def opening(self) -> Advice | None:
        """Where the `place` lesson expects the null, before any reading."""
        place = self._place
        if place is None:
            return None
        at = (np.array(place.setting) - self._low) / self._travel
        circuit = next((each for each in self._odds if each.name == place.circuit), None)
        if circuit is not None and place.frequency_hz != self._frequency_hz:
            learnt = self._family(circuit)
            prior = learnt.priors[:1]

            def wave(settings: Floats) -> Waves:
                controls = learnt.controls(prior.directions[:, None], settings)
                return circuit.wave(prior.centres.T[..., None], controls, prior.facing[:, None])

            with np.errstate(all="ignore"):
                at = np.nan_to_num(descend(learnt, wave, at[None, None], 0)[0][0, 0])
        return self._advice(at, tuple(4 if c.unit == "in" else 3 for c in self._tuner.controls))

    def tell_null(self, setting: Setting, level: float) -> None:
        assert isinstance(self._goal, Null)
        amplitude = math.sqrt(level / self._goal.full_scale)
        self._tell(setting, [amplitude], 10 ** (-self._goal.target_db / 20), None)

    def tell_stroke(self, setting: Setting, stroke: Stroke) -> None:
        """On one bench or another, each view of a stroke goes as the wave to be cancelled."""
        assert isinstance(self._goal, Flatness)
        ripple = stroke.ripple
        ripples = [ripple.of_level, -ripple.of_inverse] if ripple else [stroke.flatness + 0j] * 2
        if is_arm(self._tuner):
            # A large wave from an arm would look flat beside the mean that it raises.
            views, at_target = [ripples[0] * stroke.mean], self._goal.target * stroke.mean
        else:
            views = [each / (2 + math.sqrt(max(0.0, 4 - abs(each) ** 2))) for each in ripples]
            at_target = self._goal.target / 4
        # The slide's scale may run either way.
        views += [view.conjugate() for view in views]
        self._tell(setting, views, at_target, ripple.doubt if ripple else None)

    def advise(self) -> Advice:
        """Takes some tens of milliseconds. Needs at least one reading."""
        if self._hasty and len(self._readings) <= len(self._probes):
            at = np.full(len(self._low), 0.35)
            at[0] = self._probes[len(self._readings) - 1]
            return self._advice(at, (6,) * len(at))
        with np.errstate(all="ignore"):
            if (secant := self._secant()) is not None:
                return self._advice(secant, (6,) * len(secant))
            evidence = self._fit()
            ahead, slopes = self._choose(evidence)
        self._slopes = slopes
        self._shake = float(np.linalg.norm(slopes * self._hand))
        wanted = 2 * max(self._noise, 0.02 * np.abs(evidence.views[0]).min())
        finest = np.ceil(np.log10(np.abs(slopes) / self._travel / wanted + 1e-9))
        digits = tuple(min(max(int(places), 1), 6 if self._hasty else 4) for places in finest)
        # A control is left alone if setting it would cost more than it could gain.
        last = evidence.settings[-1]
        gains = np.abs(slopes * (ahead - last))
        stays = gains < np.maximum(np.abs(slopes * self._hand), 2 * self._noise)
        stays[gains.argmax()] = False
        stay = Advice.to_stay(tuple((self._low + last * self._travel).round(9).tolist()))
        digits = tuple(np.where(stays, np.maximum(stay.digits, digits), digits).tolist())
        return self._advice(np.where(stays, last, ahead), digits)

    def lesson(self) -> Lesson | None:
        """What to keep, once the last reading has met the target."""
        if len(self._readings) < 3 and self._place is None:
            return None
        with np.errstate(all="ignore"):
            evidence = self._fit()
        at = evidence.settings[-1]
        described = self._tuner, self._frequency_hz, self._low + at * self._travel, at
        return lesson_of(self._ranked[0], *described, phased=bool(evidence.has_phase.any()))

    def _tell(
        self, setting: Setting, views: list[complex], at_target: float, doubt: float | None
    ) -> None:
        require_within_travel(self._tuner, setting)
        self._noise, size = _NOISE * at_target, abs(views[0])
        along = math.hypot(self._noise, self._shake, _RELATIVE_NOISE * size)
        across = math.hypot(along, size * (1.0 if doubt is None else doubt))
        if len(self._readings) == _REMEMBERED:
            self._readings.sort(key=lambda reading: abs(reading.views[0]))
            del self._readings[_REMEMBERED // 2 :]
            self._rivals = Rivals(self._odds, self._family, self._rng)
        at = (np.array(setting) - self._low) / self._travel
        views = [view or 1e-3 * self._noise for view in views]
        self._readings.append(_Reading(at, views, doubt is not None, along, across))
        self._ranked = []
        gained = size < 0.7 * self._record
        self._record, self._stalled_for = (
            (size, 0) if gained else (self._record, self._stalled_for + 1)
        )

    def _family(self, circuit: Circuit) -> Family:
        size = max((abs(each.views[0]) for each in self._readings[:1]), default=0.2) + self._noise
        looks_back = isinstance(self._goal, Flatness)
        fresh = family(circuit, self._tuner, self._frequency_hz, size, looks_back=looks_back)
        return taught(fresh, self._frequency_hz, self._law, self._place)

    @property
    def _in_haste(self) -> bool:
        return self._hasty and self._stalled_for < 8

    def _secant(self) -> Floats | None:
        """In haste, the last fit's slopes serve for as long as each stroke is much the flattest."""
        *earlier, last = self._readings
        if not (self._hasty and last.has_phase) or self._slopes is None:
            return None
        wave = last.views[self._view]
        if abs(wave) > 0.4 * min(abs(each.views[self._view]) for each in earlier):
            return None
        return np.clip(last.at + shortest_step(self._slopes, np.array(-wave)), 0, 1)

    def _fit(self) -> Evidence:
        settings, views, *rest = map(np.array, zip(*self._readings, strict=True))
        evidence = Evidence(settings, np.ascontiguousarray(views.T, complex), *rest)
        if not self._ranked:
            on_course = len(settings) > len(self._probes) + 2 and self._stalled_for < 3
            effort = THOROUGH if not self._in_haste else FOLLOWING if on_course else HASTY
            self._ranked = self._rivals.update(evidence, effort, self._stalled_for >= 4)
        return evidence

    def _choose(self, evidence: Evidence) -> tuple[Floats, Waves]:
        tried, sizes = evidence.settings, np.abs(evidence.views[0])
        best, least, reaches = tried[sizes.argmin()], sizes.min(), self._ranked[0].family.reaches
        first, left = self._ranked[0], math.inf
        self._view = first.fits.guesses.views[0]
        if self._in_haste:
            nulls = descend(first.family, first.waves, best[None, None], 0.2 * least)
            ahead, left, slopes = (each[0, 0] for each in nulls)
        if not left < 0.2 * least:
            known = self._ranked, best, least, self._hand, self._rng
            ahead, slopes, is_null = best_bet(*known, closing=least < 0.15 * np.median(sizes))
            hoped = np.abs(first.waves(ahead[None, None])[0, 0])
            if not is_null and len(tried) > 3 and hoped > 0.7 * least and least > 30 * self._noise:
                return long_shot(self._ranked, tried, least, self._rng), slopes
        # Reading the same setting twice teaches nothing: step aside by about the present miss.
        away = tried - ahead
        changes = np.maximum(
            np.abs(away @ slopes), 0.3 * least * np.abs(away / reaches).max(axis=1)
        )
        if changes.min() < 0.25 * least:
            aside = 0.7 * least * np.exp(1j * self._rng.uniform(0, math.tau))
            step = shortest_step(slopes * reaches, aside)
            ahead = ahead + reaches * step / max(1.0, np.abs(step).max())
        if not np.isfinite(ahead + slopes).all():
            return self._rng.uniform(0.1, 0.9, len(best)), np.ones(len(best), complex)
        return ahead, slopes

    def _advice(self, at: Floats, digits: tuple[int, ...]) -> Advice:
        positions = (self._low + at * self._travel).tolist()
        setting = tuple(
            min(max(round(position, places), control.low), control.high)
            for position, places, control in zip(
                positions, digits, self._tuner.controls, strict=True
            )
        )
        model = (
            self._ranked[0].family.circuit.seems if len(self._readings) > 4 and self._ranked else ""
        )
        is_sharp = self._shake > self._noise / _NOISE and self._record < 5 * self._shake
        too_fine = is_sharp and self._stalled_for >= 2
        return Advice(setting, digits, self._stalled_for >= _PATIENCE, model, too_fine)
