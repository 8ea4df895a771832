"""The rival accounts of one tuner, kept up to date as its readings come in."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.tuning.coach.aim import Surfaces
from core.tuning.coach.circuits import Circuit
from core.tuning.coach.families import Family
from core.tuning.coach.fit import Evidence, Fits, Guesses, draw, refine

_AFFORDED = 22
"""Readings times controls, up to which the whole effort is spent."""
_HOPELESS = 10.0
"""How far below the best a fit's score may be, and the fit still have a say."""


@dataclass(frozen=True)
class Effort:
    """The arithmetic to spend on one reading, shared among the circuits."""

    tries: int
    fresh: int
    """New guesses: how many are glanced at, and how many of those are fitted."""
    kept: int
    variations: int
    """The best of the last fits, and variations on them."""
    rounds: int
    rivals: int = 1
    """How many fits of a circuit have a say. With one, only the likeliest circuit is fitted."""


THOROUGH = Effort(tries=3000, fresh=40, kept=10, variations=12, rounds=12, rivals=8)
HASTY = Effort(tries=100, fresh=4, kept=1, variations=1, rounds=4)
FOLLOWING = Effort(tries=0, fresh=0, kept=2, variations=1, rounds=2)


class Rivals:
    def __init__(
        self,
        odds: Mapping[Circuit, float],
        family_of: Callable[[Circuit], Family],
        rng: np.random.Generator,
    ) -> None:
        self._circuits = sorted(odds, key=lambda circuit: -odds[circuit])
        self._log_odds = np.log([odds[circuit] for circuit in self._circuits])
        self._standing = self._log_odds - self._log_odds[0]
        """Each circuit's score less the best one's, when it was last fitted."""
        self._family_of, self._rng = family_of, rng
        self._families: dict[int, Family] = {}
        self._fits: dict[int, Fits] = {}

    def update(self, evidence: Evidence, effort: Effort, doubt: float) -> list[Surfaces]:
        """Gives those that still have a say, best first. With `doubt`, from 0 to 1, even circuits
        that were given up get another hearing."""
        shares = np.exp(self._standing / 2) + 0.15 * doubt
        if effort.rivals == 1:
            shares = 1.0 * (np.arange(len(shares)) == shares.argmax())
        # Each fit costs more as readings gather, and the advice must not come any later.
        afforded = min(1.0, _AFFORDED / evidence.settings.size)
        fitted = [
            self._fit(index, evidence, effort, afforded * share)
            for index, share in enumerate(shares / shares.sum())
            if share > 0.04
        ]
        fitted.sort(key=lambda index: -self._fits[index].scores[0])
        top = self._fits[fitted[0]].scores[0]
        for index in fitted:
            self._standing[index] = max(self._fits[index].scores[0] - top, -99.0)
        rivals = []
        for index in fitted[:3]:
            fits = self._fits[index]
            if count := int(np.sum(fits.scores[: effort.rivals] >= top - _HOPELESS)):
                rivals.append(Surfaces(self._families[index], fits[:count], evidence.settings))
        return rivals

    def _fit(self, index: int, evidence: Evidence, effort: Effort, share: float) -> int:
        if index not in self._families:
            self._families[index] = self._family_of(self._circuits[index])
            effort = HASTY if effort is FOLLOWING else effort
        family = self._families[index]
        tries, fresh, kept, variations = (
            math.ceil(share * count)
            for count in (effort.tries, effort.fresh, effort.kept, effort.variations)
        )
        guesses = [draw(family, evidence, tries, fresh, self._rng)] if fresh else []
        if index in self._fits:
            guesses.append(self._heirs(family, self._fits[index], evidence, kept, variations))
        fits = refine(family, sum(guesses[1:], guesses[0]), evidence, effort.rounds)
        self._fits[index] = replace(fits, scores=fits.scores + self._log_odds[index])
        return index

    def _heirs(
        self, family: Family, fits: Fits, evidence: Evidence, kept: int, variations: int
    ) -> Guesses:
        """The best distinct fits, and variations that put the newest readings elsewhere on their
        circles, allow for a poor likeness, or put one reading down to a slip."""
        distinct = np.flatnonzero(np.diff(fits.scores, prepend=math.inf) < -0.03)[:kept]
        distinct = distinct if len(distinct) else np.zeros(1, np.intp)
        fits = fits[np.append(distinct, distinct[np.arange(variations) // 4 % len(distinct)])]
        heirs, rng, first = fits.guesses, self._rng, len(distinct)
        known, readings = heirs.phases.shape[1], len(evidence.settings)
        newer = Surfaces(family, fits, evidence.settings[:known]).waves(
            evidence.settings[None, known:]
        )
        phases = np.hstack([heirs.phases, newer])
        phases[first:, -1] *= np.exp(1j * rng.uniform(0, math.tau, variations))
        phases[first:, -2] *= np.exp(1j * rng.standard_normal(variations))
        heirs.is_poor[first::4] ^= True
        if variations > 3:
            heirs.misread[[first + 3, -2]] ^= 1 << np.array(
                [readings - 1, rng.integers(readings - 1)]
            )
        sizes = np.abs(evidence.views[0])
        return replace(
            heirs, phases=phases, slack=np.full(len(phases), 0.1 * sizes[-1] / sizes.mean())
        )
