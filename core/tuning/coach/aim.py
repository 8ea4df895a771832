"""Where the fitted tuners have their nulls, and which of those settings is the best bet."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from core.tuning.coach.circuits import Waves
from core.tuning.coach.families import Family
from core.tuning.coach.fit import NUDGE, Fits, nudged
from core.tuning.stroke import Floats

_NO_NULL = -4.0
"""The logarithm of the odds that a tuner which was put on the bench to give a null cannot."""
_MOVING = 0.25
"""The cost of moving one more control, as the logarithm of a reading."""
_LED = 80
"""How many starts a last search for a null has."""
_STARTS = [0, 1, 2, 8, 30, 0]
"""By rank. Where a probe is out the wave is low but flat, so not only the lowest are tried."""


class Surfaces:
    """The wave at any setting, by each of some fits of one family.

    Settings are fractions of the travel, indexed by fit, setting and control.
    """

    def __init__(self, family: Family, fits: Fits, tried: Floats) -> None:
        self.family, self.fits, self._tried = family, fits, tried
        self._priors = family.priors[fits.guesses.rows]
        self._constants = fits.guesses.constants.T[..., None]

    def waves(self, settings: Floats) -> Waves:
        controls = self.family.controls(self._priors.directions[:, None], settings)
        circuit = self.family.circuit.wave(self._constants, controls, self._priors.facing[:, None])
        return circuit + self.departures(settings)

    def departures(self, settings: Floats) -> Waves:
        return (self.family.likeness(settings, self._tried) @ self.fits.weights[..., None])[..., 0]

    def variances(self, settings: Floats) -> Floats:
        """What the readings so far leave unknown of each wave."""
        fits, priors = self.fits, self._priors
        controls = self.family.controls(priors.directions[:, None], settings)[:, :, None]
        constants = self._constants[..., None] + nudged(priors.roots)
        waves = self.family.circuit.wave(constants, controls, priors.facing[:, None, None])
        slopes = (waves[:, 1:] - waves[:, :1]) / NUDGE
        rough = fits.roughness[:, None] ** 2
        shared = (
            self.family.likeness(settings, self._tried) * (rough * fits.guesses.phases)[:, None]
        )
        cross = slopes.transpose(0, 2, 1) @ fits.design
        cross += (shared[..., None] * np.array([1, 1j])).reshape(cross.shape)
        known = np.sum((cross @ np.linalg.inv(fits.covariance)) * cross.conj(), axis=2).real
        left: Floats = np.abs(np.sum(np.abs(slopes) ** 2, axis=1) + 2 * rough - known)
        return left


def descend(
    family: Family,
    wave: Callable[[Floats], Waves],
    settings: Floats,
    near_enough: float,
    free: Floats | float = 1.0,
) -> tuple[Floats, Floats, Waves]:
    """Newton's method from each setting. Gives where each ends, what is left, and the slopes.

    `free` is 0 for a control that is to stay where it starts.
    """
    (fits, _, count), reaches, periods = settings.shape, family.reaches, family.periods
    nudges = NUDGE * np.eye(count + 1, count, -1)
    for _ in range(9):
        waves = wave((settings[:, :, None] + nudges).reshape(fits, -1, count))
        waves = waves.reshape(fits, -1, count + 1)
        left, slopes = np.abs(waves[..., 0]), (waves[..., 1:] - waves[..., :1]) / NUDGE
        freedom = free * np.where(np.abs(settings - 0.5) < 0.5, reaches, 0.3 * reaches)
        step = shortest_step(slopes * freedom, -waves[..., 0])
        step /= np.maximum(1, 1.2 * np.abs(step).max(axis=2, keepdims=True))
        settings = settings + freedom * step
        # What lies beyond one end of a carriage's travel comes round again inside it.
        settings += periods * (settings < 0) - periods * (settings > 1)
        settings = np.minimum(np.maximum(settings, 0), 1)
        if left.max() < near_enough:
            break
    return settings, left, slopes


def shortest_step(slopes: Waves, change: Waves) -> Floats:
    """The least move of the controls that changes the wave by so much."""
    total = (np.abs(slopes) ** 2).sum(axis=-1) * (1 + 1e-4) + 1e-100
    skew = (slopes**2).sum(axis=-1)
    pull = 2 * (total * change - skew * change.conj()) / (total**2 - np.abs(skew) ** 2)
    step: Floats = (slopes.conj() * pull[..., None]).real
    return step


def best_bet(
    rivals: Sequence[Surfaces],
    best: Floats,
    least: float,
    hand: Floats,
    rng: np.random.Generator,
    *,
    closing: bool,
) -> tuple[Floats, Waves, bool]:
    """Of the rivals' nulls, the one that they together expect to read lowest; its slopes; and
    whether it is a null at all, rather than only the bottom of a dip.

    `best` is the setting that gave the `least` reading so far, and `hand` is how well each control
    can be set. `closing` is for a `best` that is near a null.
    """
    grid = rng.uniform(0.03, 0.97, (1, 150, len(best)))
    free = np.ones((len(_STARTS), len(best)))
    if len(best) == 3 and closing:
        # Two controls are enough for a null, and leave less to learn and less to move.
        free = np.vstack([free, 1 - np.eye(3)])
    found = []
    for rival in rivals:
        reaches, turns_phase = rival.family.reaches, rival.family.circuit.turns_phase
        sizes, away = np.abs(rival.waves(grid)), np.linalg.norm((grid - best) / reaches, axis=2)
        order = np.argsort(sizes / np.median(sizes) + 0.1 * away, axis=1)
        starts = np.tile(best, (len(order), len(free), 1))
        starts[:, : len(_STARTS) - 1] = grid[0][order[:, _STARTS[:-1]]]
        # Of the settings that are whole turns of phase apart, the nearest saves a long traverse.
        periods = rival.family.periods
        nearer = starts - periods * np.round((starts - best) / np.where(periods, periods, 1))
        starts = np.where(np.abs(nearer - 0.5) < 0.42, nearer, starts)
        nulls, left, slopes = descend(rival.family, rival.waves, starts, 0.01 * least, free)
        missed = ~(left < 0.05 * least)
        cramped = np.maximum(0, np.abs(nulls - 0.5) - 0.42) @ np.array(turns_phase)
        dislike = 0.03 * np.linalg.norm((nulls - best) / reaches, axis=2) + missed + 5 * cramped
        dislike += _MOVING * free.sum(axis=1)
        scores = rival.fits.scores + _NO_NULL * missed.all(axis=1)
        flat = np.vstack(list(nulls)), np.vstack(list(slopes)), dislike.ravel(), missed.ravel()
        found.append((*flat, scores))
    bets, slopes, dislike, missed, scores = map(np.concatenate, zip(*found, strict=True))
    odds = np.exp(0.7 * (scores - scores.max()))
    expected = np.vstack(
        [np.abs(each.waves(bets[None])) ** 2 + 0.3 * each.variances(bets[None]) for each in rivals]
    )
    # A null that is too sharp to set by hand is no use.
    expected += 25 * np.sum(np.abs(slopes * hand) ** 2, axis=1)
    merit = odds @ np.log(expected) / (2 * odds.sum()) + dislike
    pick = int(np.nan_to_num(merit, nan=math.inf).argmin())
    return bets[pick], slopes[pick], not missed[pick]


def long_shot(
    rivals: Sequence[Surfaces], tried: Floats, least: float, rng: np.random.Generator
) -> Floats:
    """Where a null that the rivals have overlooked is likeliest to be: low, and far from all that
    was tried."""
    grid = rng.uniform(0.03, 0.97, (1, 200, tried.shape[1]))
    # A sharp null falls between the points of any grid, so some are led down to one.
    first = Surfaces(rivals[0].family, rivals[0].fits[:1], tried)
    ends, left, _ = descend(first.family, first.waves, grid[:, :_LED], 0.0)
    grid[:, :_LED] = np.where(left[..., None] < 0.3 * least, ends, grid[:, :_LED])
    away = np.linalg.norm((grid[0, :, None] - tried) / rivals[0].family.reaches, axis=2).min(axis=1)
    doubt = (least * np.minimum(away, 2)) ** 2
    hopes = np.vstack(
        [np.abs(each.waves(grid)) ** 2 / (each.variances(grid) + doubt) for each in rivals]
    )
    merit = np.log(hopes + 0.3).mean(axis=0)
    merit[:_LED] -= 3 * ((left[0] < 0.05 * least) & (away[:_LED] > 0.03))
    shot: Floats = grid[0, np.nan_to_num(merit, nan=math.inf).argmin()]
    return shot
