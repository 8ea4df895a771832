"""Whether a budget holds on a bench: it covers the truth, and is not padded."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.rough import cascade, direct_comparison, hybrid, mount, net_power
from benchmarks.rough.parts import Dice, Trial
from core import evaluate

Bench = Callable[[Dice], Trial]
BENCHES: dict[str, Bench] = {
    f"{module.__name__.rpartition('.')[2].replace('_', ' ')}: {name}": bench
    for module in (hybrid, cascade, mount, net_power, direct_comparison)
    for name, bench in module.BENCHES.items()
}
LEAST_COVERED, MOST_PADDING = 0.9, 1.5


@dataclass(frozen=True)
class Verdict:
    covered: float
    """The share of draws with the truth inside the stated uncertainty."""
    bounded: float
    """The share with it inside the limit."""
    padding: float
    """The median stated uncertainty, over the one that would have covered 95 %."""

    @property
    def holds(self) -> bool:
        return self.covered >= LEAST_COVERED and self.bounded == 1 and self.padding <= MOST_PADDING


def judge(bench: Bench, draws: int, seed: int = 0, trials: int = 4000) -> dict[str, Verdict]:
    """For each result whose truth the bench knows. A refused worksheet raises `InputError`."""
    dice, rows = Dice(seed), dict[str, list[tuple[float, float, float]]]()
    for _ in range(draws):
        sheet, truths = bench(dice)
        results = evaluate(sheet, trials=trials).results
        for name, truth in truths.items():
            figure = results[name]
            found = abs(figure.value - truth), figure.stated_uncertainty, figure.limit
            rows.setdefault(name, []).append(found)
    return {name: _verdict(*np.array(found).T) for name, found in rows.items()}


def _verdict(errors: np.ndarray, stated: np.ndarray, limits: np.ndarray) -> Verdict:
    padding = np.median(stated) / np.quantile(errors, 0.95)
    return Verdict(
        float(np.mean(errors <= stated)), float(np.mean(errors <= limits)), float(padding)
    )
