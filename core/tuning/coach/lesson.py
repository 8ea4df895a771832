"""What the coach keeps of a tuning, and how that is carried to another frequency or step."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from core.model import Model
from core.procedure.goals import Tuner
from core.tuning.coach.aim import Surfaces
from core.tuning.coach.circuits import (
    ANY,
    DELAY,
    GAIN,
    GAIN_ANGLE,
    LAW,
    LEAK,
    LOAD,
    LOAD_ANGLE,
    RATE,
)
from core.tuning.coach.families import Family, Priors
from core.tuning.stroke import Floats

_FRESH = math.log(0.03)
"""The odds that a lesson misleads, so that the tuner has to be learnt afresh."""
_WEAR = 0.01
"""The part of each constant's first spread that comes back between two tunings."""
_RECONNECTED = 0.01
"""How far, as a reflection, a mismatch moves when its flanges are made again."""


class Lesson(Model):
    """A fitted circuit: the tuner's law, and the bench around it at that step."""

    version: Literal[1] = 1
    scales: str
    """The tuner's description. A lesson is void once that is changed."""
    frequency_hz: float
    setting: tuple[float, ...]
    circuit: str
    constants: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]
    directions: tuple[float, ...]
    facing: float
    view: int
    """Which way of reading a stroke held, or −1 after a null."""


def scales_of(tuner: Tuner) -> str:
    scales = (f"{c.low:g} to {c.high:g} {c.unit} {c.falls} {c.pitch_mm}" for c in tuner.controls)
    return "; ".join((tuner.kind, tuner.line, *scales))


def nearest(lessons: Sequence[Lesson], tuner: Tuner, frequency_hz: float) -> Lesson | None:
    """Of those that still hold; the last, among equals."""
    valid = [lesson for lesson in reversed(lessons) if lesson.scales == scales_of(tuner)]
    return min(valid, key=lambda lesson: abs(lesson.frequency_hz - frequency_hz), default=None)


def lesson_of(
    best: Surfaces, tuner: Tuner, frequency_hz: float, setting: Floats, at: Floats, *, phased: bool
) -> Lesson:
    """`at` is the setting in fractions of the travel."""
    fits, guesses = best.fits, best.fits.guesses
    prior, constants = best.family.priors[guesses.rows], guesses.constants[0].copy()
    # The departure from the circuit is not kept, but for what it is at the null.
    gain = np.exp(constants[GAIN] + 1j * constants[GAIN_ANGLE])
    leak = best.departures(at[None, None])[0, 0] / gain
    constants[LEAK : LEAK + 2] += leak.real, leak.imag
    root, design = prior.roots[0], fits.design[0]
    left = np.eye(len(root)) - design @ np.linalg.solve(fits.covariance[0], design.T)
    return Lesson(
        scales=scales_of(tuner),
        frequency_hz=frequency_hz,
        setting=setting.tolist(),
        circuit=best.family.circuit.name,
        constants=constants.tolist(),
        covariance=(root @ left @ root.T).tolist(),
        directions=prior.directions[0].tolist(),
        facing=float(prior.facing[0]),
        view=int(guesses.views[0]) if phased else -1,
    )


def taught(family: Family, frequency_hz: float, law: Lesson | None, place: Lesson | None) -> Family:
    """With priors from lessons in its circuit, the `place` lesson's first.

    That is from this same step, and holds for the bench too. `law` may be from any step.
    """
    fresh = family.priors
    size = fresh.centres.shape[1]
    law, place = (
        each
        if each and each.circuit == family.circuit.name and len(each.constants) == size
        else None
        for each in (law, place)
    )
    if (law := law or place) is None:
        return family
    # One row for each prior on the gain, and each way round.
    kinds = np.column_stack([fresh.roots[:, GAIN, GAIN], fresh.facing])
    order = np.argsort(-fresh.log_odds)
    priors = fresh[order[np.unique(kinds[order], axis=0, return_index=True)[1]]]
    centre, covariance = _carried(family, law, frequency_hz)
    priors.centres[:, RATE:], priors.directions[:] = centre[RATE:], law.directions
    priors.roots[:, RATE:, RATE:] = _root(covariance[RATE:, RATE:])
    priors.is_free[:, RATE:] = False
    priors += replace(fresh, log_odds=fresh.log_odds + _FRESH)
    if place is not None:
        centre, covariance = _carried(family, place, frequency_hz)
        is_free = (np.diag(covariance) > 4) & fresh.is_free[0]
        is_free[GAIN_ANGLE] |= place.view < 0
        covariance = covariance * np.outer(~is_free, ~is_free) + np.diag(is_free * ANY**2)
        row = centre, _root(covariance), is_free, place.directions, place.facing, place.view, 1.0
        priors = Priors(*(np.array([each]) for each in row)) + priors
    return replace(family, priors=priors)


def _carried(family: Family, lesson: Lesson, frequency_hz: float) -> tuple[Floats, Floats]:
    """The constants and their covariance, which fall back towards the first prior with distance."""
    first, spread, drift = np.array(
        [(each.centre, each.spread, each.drift) for each in family.circuit.constants]
    ).T
    is_angle, spread[RATE] = spread == ANY, 0.003
    radians_per_ns = math.tau * (frequency_hz - lesson.frequency_hz) * 1e-9
    moved = np.hypot(
        drift * math.log(frequency_hz / lesson.frequency_hz), _WEAR * spread * ~is_angle
    )
    moved[GAIN_ANGLE] = 3 * radians_per_ns
    moved[LEAK : LEAK + 2] = spread[LEAK] * radians_per_ns / 2
    kept = np.where(is_angle, 1.0, np.exp(-0.5 * (moved / spread) ** 2))
    # A gain or a rate may be far from its first centre, and stays there.
    kept[[GAIN, RATE]] = 1.0
    added = np.where(kept == 1, moved**2, (1 - kept**2) * spread**2)
    added[LOAD_ANGLE] += (_RECONNECTED / max(abs(lesson.constants[LOAD]), 0.01)) ** 2
    added[LAW if spread[LOAD] < 1e-3 else LOAD] += _RECONNECTED**2
    carry = np.diag(kept)
    carry[LOAD_ANGLE, DELAY] = -radians_per_ns
    centre = carry @ lesson.constants + (1 - kept) * first
    return centre, carry @ np.array(lesson.covariance) @ carry.T + np.diag(added)


def _root(covariance: Floats) -> Floats:
    values, vectors = np.linalg.eigh(covariance)
    root: Floats = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return root
