"""Fits many guesses at a tuner to the readings at once, and weighs them against each other."""

import math
from dataclasses import dataclass

import numpy as np

from core.tuning.coach.families import Family, Guesses, Waves
from core.tuning.stroke import Floats

_DRAWS, _FRESH, _KEPT, _ROUNDS = 600, 20, 8, 22
_NUDGE = 1e-6
_TAILS = 4.0
"""Student's degrees of freedom: a misread micrometer must not drag the whole fit with it."""


@dataclass(frozen=True)
class Evidence:
    settings: Floats
    """One row for each reading, as fractions of the travel."""
    values: Waves
    tolerances: Floats
    has_phase: bool


@dataclass(frozen=True)
class Fits:
    """Best first."""

    family: Family
    rows: np.ndarray[tuple[int, ...], np.dtype[np.intp]]
    """Which of the family's guesses each fit started from."""
    mirrors: Floats
    """−1 where the slide's scale runs against the model's, which conjugates the ripple."""
    parameters: Floats
    scores: Floats
    """Laplace's approximation to the logarithm of each fit's posterior probability."""

    def waves(self, which: int, u: Floats, v: Floats) -> Waves:
        traits = self.family.guesses.traits[self.rows[which]]
        return self.family.wave(self.parameters[which], traits, u, v)


def fit(family: Family, evidence: Evidence, before: Fits | None, rng: np.random.Generator) -> Fits:
    """Refine the most promising of many random guesses, beside the best of the last fit."""
    rows = rng.integers(len(family.guesses.traits), size=_DRAWS)
    mirrors = rng.choice([1.0, -1.0], _DRAWS)
    guesses = family.guesses[rows]
    parameters = np.where(
        guesses.spreads > 10,
        rng.uniform(-math.pi, math.pi, guesses.centres.shape),
        guesses.centres + 0.8 * guesses.spreads * rng.standard_normal(guesses.centres.shape),
    )
    waves = _waves(family, parameters[:, None], guesses, evidence)[:, 0]
    # The overall gain enters linearly, so a guess is not judged by its luck with that.
    if evidence.has_phase:
        seen = evidence.values.real + 1j * mirrors[:, None] * evidence.values.imag
    else:
        seen, waves = evidence.values[None], np.abs(waves) + 0j
    gain = np.sum(seen * waves.conj(), axis=1) / (np.sum(np.abs(waves) ** 2, axis=1) + 1e-300)
    sizes = np.log(np.abs(gain) + 1e-300)
    parameters[:, 0] += sizes
    parameters[:, 1] += np.angle(gain)
    rough = 0.1 * np.abs(evidence.values) + 0.1 * np.median(np.abs(evidence.values))
    misfit = np.sum(np.abs((gain[:, None] * waves - seen) / rough) ** 2, axis=1)
    misfit += ((parameters[:, 0] - guesses.centres[:, 0]) / (guesses.spreads[:, 0] + 0.2)) ** 2
    best = np.argsort(misfit - 2 * guesses.log_prior)[:_FRESH]
    rows, mirrors, parameters = rows[best], mirrors[best], parameters[best]
    if before is not None:
        kept = np.unique(-before.scores.round(1), return_index=True)[1][:_KEPT]
        rows = np.concatenate([rows, before.rows[kept]])
        mirrors = np.concatenate([mirrors, before.mirrors[kept]])
        parameters = np.concatenate([parameters, before.parameters[kept]])
    parameters, scores = _descend(family, family.guesses[rows], mirrors, parameters, evidence)
    order = np.argsort(-scores)
    return Fits(family, rows[order], mirrors[order], parameters[order], scores[order])


def _waves(family: Family, parameters: Floats, guesses: Guesses, evidence: Evidence) -> Waves:
    """Indexed by guess, variation of its parameters, and reading."""
    bounded = np.clip(parameters, -60, 60).transpose(2, 0, 1)[..., None]
    return family.wave(bounded, guesses.traits.T[..., None, None], *evidence.settings.T)


def _descend(
    family: Family, guesses: Guesses, mirrors: Floats, parameters: Floats, evidence: Evidence
) -> tuple[Floats, Floats]:
    """Levenberg and Marquardt's method on every guess at once, with tolerances that tighten."""
    count, size = parameters.shape
    seen = (evidence.values.real + 1j * mirrors[:, None] * evidence.values.imag)[:, None]
    spreads = guesses.spreads
    nudges = np.vstack([np.zeros(size), _NUDGE * np.eye(size)]) * spreads[:, None]

    def residuals(trial: Floats, tolerances: Floats) -> Floats:
        waves = _waves(family, trial, guesses, evidence)
        if not evidence.has_phase:
            sizes: Floats = (np.abs(waves) - seen.real) / tolerances
            return sizes
        misses = (waves - seen) / tolerances
        return np.concatenate([misses.real, misses.imag], axis=2)

    def cost(trial: Floats, misses: Floats) -> Floats:
        prior = np.sum(((trial - guesses.centres[:, None]) / spreads[:, None]) ** 2, axis=2)
        total: Floats = (prior + (_TAILS + 1) * np.log1p(misses**2 / _TAILS).sum(axis=2)) / 2
        return total

    damping, every = np.ones(count), np.arange(count)
    shares = np.array([1.0, 0.4, 0.1])[:, None]
    slack = 0.1 * float(np.median(np.abs(evidence.values)))
    for turn in range(_ROUNDS):
        tolerances = np.hypot(evidence.tolerances, slack * 0.45**turn * (turn < _ROUNDS - 8))
        misses = residuals(parameters[:, None] + nudges, tolerances)
        here = misses[:, :1]
        jacobian = (misses[:, 1:] - here) / _NUDGE
        weighted = jacobian * ((_TAILS + 1) / (_TAILS + here**2))
        curvature = weighted @ jacobian.transpose(0, 2, 1) + np.eye(size)
        slope = np.sum(weighted * here, axis=2) + (parameters - guesses.centres) / spreads
        extra = damping + 1e-12 * curvature.max(axis=(1, 2))
        step = np.linalg.solve(curvature + extra[:, None, None] * np.eye(size), slope[..., None])
        step = step[..., 0] * spreads
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
        trials = parameters[:, None] - shares * step[:, None]
        costs = cost(trials, residuals(trials, tolerances))
        before, pick = cost(parameters[:, None], here)[:, 0], costs.argmin(axis=1)
        better = costs[every, pick] < before
        parameters = np.where(better[:, None], trials[every, pick], parameters)
        damping *= np.where(better, np.where(pick == 0, 0.25, 2.0), 20.0)
        least = np.minimum(before, costs[every, pick])
    volume = np.linalg.slogdet(curvature)[1] / 2
    # An angle's wide Gaussian stands in for a prior that is flat over one turn.
    volume -= np.sum(np.where(spreads > 10, np.log(spreads / math.sqrt(math.tau)), 0), axis=1)
    return parameters, guesses.log_prior - least - volume
