"""The result of evaluating one worksheet. Figures are unrounded and in the result's unit."""

from enum import StrEnum
from typing import Literal

from core.model import Model

Coverage = Literal["95 %", "k = 2"]
"""k = 2 stands for 95.45 %: the factor is larger where there are few degrees of freedom."""


class Law(StrEnum):
    """How one figure follows from another, x."""

    PROPORTIONAL = "proportional"
    RELATIVE_ERROR = "relative error"
    """indication/x − 1"""
    RETURN_LOSS = "return loss"
    VSWR = "vswr"
    VSWR_DB = "vswr in dB"


class Given(Model):
    """What the results are stated for, such as an indication or a test power. It has no U."""

    label: str
    value: float
    unit: str = ""


class BudgetLine(Model):
    """What one source of error contributes to a figure."""

    source: str
    limit: float
    standard_uncertainty: float
    distribution: str = ""


class MonteCarlo(Model):
    """The check of a figure after JCGM 101."""

    mean: float
    standard_uncertainty: float
    interval: tuple[float, float]
    trials: int
    seed: int
    validates_gum: bool
    wide_interval: tuple[float, float] | None = None
    """For 95.45 %, where `interval` is for 95 %."""


class Figure(Model):
    """One measured quantity with its three views of uncertainty."""

    label: str
    value: float
    unit: str
    """"W", "dB", or "" for a ratio."""
    limit: float
    standard_uncertainty: float
    expanded_uncertainty: float
    coverage_factor: float
    degrees_of_freedom: float | None = None
    """None stands for infinitely many."""
    monte_carlo: MonteCarlo | None = None
    budget: tuple[BudgetLine, ...] = ()
    least: float | None = None
    most: float | None = None
    """What is physically possible."""
    follows: str = ""
    """The key of a figure of which this is a restatement, by `law`."""
    law: Law | None = None
    principal: bool = False
    """It matters as much as the headline, and has a plot and a budget as that has."""
    tolerance: tuple[float, float] | None = None
    """The least and the most that the worksheet accepts."""

    @property
    def uses_monte_carlo(self) -> bool:
        """Whether Monte Carlo disagrees with the GUM result, and so takes its place."""
        return self.monte_carlo is not None and not self.monte_carlo.validates_gum

    @property
    def stated_uncertainty(self) -> float:
        """The half-width, covering about 95 %, that a screen or a certificate states."""
        if self.monte_carlo is None or self.monte_carlo.validates_gum:
            return self.expanded_uncertainty
        low, high = self.monte_carlo.interval
        return max(self.value - low, high - self.value)


class Result(Model):
    """Everything that follows from one worksheet."""

    method: str
    variant: str = ""
    frequency_hz: float
    results: dict[str, Figure]
    """The first is the headline."""
    warnings: tuple[str, ...] = ()
    omitted: tuple[str, ...] = ()
    """Limits and reflections that were left out and counted as zero; they block issuing."""
    notes: tuple[str, ...] = ()
    """Sentences for the certificate: additions to the paper's method, the mismatch model."""
    conditions: tuple[str, ...] = ()
    """What the method assumed and neither budgeted nor checked, for the certificate."""
    givens: tuple[Given, ...] = ()
    revision: int = 1
    """Of the calculation that gave it; `core.methods.revisions` lists what each changed."""

    @property
    def headline(self) -> Figure:
        return next(iter(self.results.values()))
