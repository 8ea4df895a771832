"""Fits many guesses at a tuner to the readings at once, and weighs them against each other.

No circuit is exact, so each fit also has a smooth departure from it: a Gaussian process over the
settings. That is what lets the last few settings close in on a null that the circuit would miss.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from core.tuning.coach.circuits import GAIN, GAIN_ANGLE, Waves
from core.tuning.coach.families import Family, Indices, Rows
from core.tuning.stroke import Floats

NUDGE = 1e-6
_LONGEST_STEP = 0.7
_POOR, _MISREAD = -1.5, -7.0
"""The logarithms of the odds on a poor likeness, and on a reading that is a slip of the hand."""


@dataclass(frozen=True)
class Evidence:
    settings: Floats
    """One row for each reading, as fractions of the travel."""
    views: Waves
    """One row for each way in which a stroke might be read, with the wave at each setting."""
    has_phase: NDArray[np.bool_]
    along: Floats
    across: Floats
    """The tolerances of each wave, along it and at right angles to it."""


@dataclass(frozen=True)
class Guesses(Rows):
    rows: Indices
    """Of the family's priors."""
    views: Indices
    is_poor: NDArray[np.bool_]
    """It allows for a poor likeness between the circuit and the tuner."""
    misread: Indices
    """A bit for each reading that it puts down to a slip of the hand."""
    constants: Floats
    deviates: Floats
    """The constants' distance from their prior, in its own measure."""
    phases: Waves
    """What it takes to be the phase of each reading."""
    slack: Floats
    """The tolerance with which its fit begins, as a part of a typical reading."""


@dataclass(frozen=True)
class Fits(Rows):
    """Best first."""

    guesses: Guesses
    scores: Floats
    """Laplace's approximation to the logarithm of each fit's posterior probability."""
    roughness: Floats
    weights: Waves
    """Of each reading, in the departure from the circuit."""
    design: Floats
    """What each deviate does to each reading, along it and across it."""
    covariance: Floats
    """Of those parts of the readings, before they were taken."""


def draw(
    family: Family, evidence: Evidence, tries: int, kept: int, rng: np.random.Generator
) -> Guesses:
    """The most promising of many random guesses."""
    odds = np.cumsum(np.exp(0.7 * family.priors.log_odds))
    rows = np.searchsorted(odds, odds[-1] * rng.random(tries))
    priors = family.priors[rows]
    views = np.where(priors.views < 0, rng.integers(len(evidence.views), size=tries), priors.views)
    deviates = 0.8 * rng.standard_normal(priors.centres.shape) * ~priors.is_free
    constants = priors.centres + (priors.roots @ deviates[..., None])[..., 0]
    constants += priors.is_free * rng.uniform(-math.pi, math.pi, constants.shape)
    controls = family.controls(priors.directions[:, None], evidence.settings)
    waves = family.circuit.wave(constants.T[..., None], controls, priors.facing[:, None])
    # The gain enters linearly, so a guess is not judged by its luck with that.
    seen = evidence.views[views]
    sizes, spread = np.abs(seen), priors.roots[:, GAIN, GAIN]
    angle = np.angle((seen * waves.conj()) @ evidence.has_phase) * priors.is_free[:, GAIN_ANGLE]
    shift = np.log(sizes.sum(axis=1) / np.abs(waves).sum(axis=1)) * spread / (spread**2 + 0.01)
    waves *= np.exp(shift * spread + 1j * angle)[:, None]
    deviates[:, GAIN] += shift
    constants += priors.roots[:, :, GAIN] * shift[:, None]
    constants[:, GAIN_ANGLE] += angle
    misses = np.abs(np.where(evidence.has_phase, waves - seen, np.abs(waves) - sizes))
    misfit = np.log1p((misses / (0.15 * (sizes + sizes.mean()))) ** 2).sum(axis=1)
    best = np.argsort(4 * misfit + deviates[:, GAIN] ** 2 - 0.6 * priors.log_odds)[:kept]
    is_poor = (rng.random(kept) < 0.5) & (len(evidence.settings) > 4)
    fresh = constants[best], deviates[best], waves[best], np.full(kept, 0.2)
    return Guesses(rows[best], views[best], is_poor, np.zeros(kept, np.intp), *fresh)


def refine(family: Family, guesses: Guesses, evidence: Evidence, rounds: int) -> Fits:
    """Gauss and Newton's method on every guess at once, with tolerances that tighten.

    A reading of size alone is a point somewhere on a circle, so its phase is fitted too.
    """
    priors, wave = family.priors[guesses.rows], family.circuit.wave
    constants, deviates = guesses.constants, guesses.deviates
    (count, size), readings = constants.shape, len(evidence.settings)
    controls = family.controls(priors.directions[:, None], evidence.settings)[:, :, None]
    facing, is_bound, turns = priors.facing[:, None, None], ~priors.is_free, ~evidence.has_phase
    nudges = nudged(priors.roots)
    seen = evidence.views[guesses.views]
    sizes, phases = np.abs(seen), np.where(turns, guesses.phases, seen) + 1e-300
    back: Waves = (np.abs(phases) / phases).astype(complex)
    likeness = family.likeness(evidence.settings, evidence.settings)
    bends = np.linalg.cholesky(likeness + 1e-10 * np.eye(readings)).T
    roughness = np.take(family.circuit.roughness, guesses.is_poor) * np.exp(constants[:, GAIN])
    slopes = np.empty((count, size + 2 * readings, readings), complex)
    slopes[:, size:] = roughness[:, None, None] * np.concatenate([bends, 1j * bends])
    is_misread = (guesses.misread[:, None] >> np.arange(readings)) & 1
    noise = np.empty((count, readings, 2))
    noise[..., 0], noise[..., 1] = evidence.along**2, evidence.across**2
    noise = (noise + (is_misread * sizes.mean() ** 2)[..., None]).reshape(count, -1)
    slack = (guesses.slack[:, None] * sizes.mean()) ** 2
    for turn in range(rounds):
        waves = wave(constants.T[..., None, None] + nudges, controls, facing)
        slopes[:, :size] = (waves[:, 1:] - waves[:, :1]) / NUDGE
        effects = (slopes * back[:, None]).view(float)
        design, covariance = effects[:, :size], effects.transpose(0, 2, 1) @ effects
        misses = (sizes - waves[:, 0] * back).view(float) + (deviates[:, None] @ design)[:, 0]
        loose = noise + slack * 0.16**turn if turn < rounds - 2 else noise
        covariance.reshape(count, -1)[:, :: 2 * readings + 1] += loose
        pull = np.linalg.solve(covariance, misses[..., None])
        step = design @ pull - deviates[..., None]
        change = (priors.roots @ step)[..., 0]
        share = _LONGEST_STEP / np.maximum(_LONGEST_STEP, np.abs(change).max(axis=1, keepdims=True))
        constants = constants + share * change
        deviates = (deviates + share * step[..., 0]) * is_bound
        if turn < rounds - 1:
            slip = np.arctan2(pull[:, 1::2, 0] * loose[:, 1::2], sizes)
            back = back * np.exp(1j * share * turns * slip)
    weights = pull[..., 0].view(complex) * back.conj() * roughness[:, None] ** 2
    waves = wave(constants.T[..., None], controls[:, :, 0], facing[:, 0]) + weights @ likeness
    # The last step's own estimate of the cost flatters a fit that has not settled.
    left = np.abs(np.where(turns, np.abs(waves) - sizes, waves - seen)) ** 2
    allowed = 4 * (noise[:, ::2] + noise[:, 1::2] * ~turns) + (0.02 * sizes) ** 2
    cost = np.sum(misses * pull[..., 0], axis=1) + 3 * np.log1p(left / allowed).sum(axis=1)
    cost += np.linalg.slogdet(covariance)[1] - np.log(noise[:, 1::2]) @ turns
    scores = (
        priors.log_odds + _POOR * guesses.is_poor + _MISREAD * is_misread.sum(axis=1) - cost / 2
    )
    scores[np.isnan(scores)] = -np.inf
    fitted = replace(guesses, constants=constants, deviates=deviates, phases=back.conj())
    return Fits(fitted, scores, roughness, weights, design, covariance)[np.argsort(-scores)]


def nudged(roots: Floats) -> Floats:
    """Indexed by constant, guess and trial: no change, and then a nudge to each deviate."""
    count, size, _ = roots.shape
    nudges = np.zeros((size, count, size + 1, 1))
    nudges[:, :, 1:, 0] = NUDGE * roots.transpose(1, 0, 2)
    return nudges
