"""A quick part of `benchmarks.budgets`: benches that were not built to fit the budgets."""

import pytest

from benchmarks.rough.judge import BENCHES, judge


@pytest.mark.parametrize(
    "name",
    [
        "hybrid: case 1, bare ends",
        "hybrid: case 2, load on arm D",
        "hybrid: case 2, larger termination",
        "hybrid: case 4, lossy fitting",
        "cascade: one meter for three stages",
        "cascade: coupling, a poor load",
        "mount: exact, shallow Tx",
        "mount: exact, shallow null",
        "mount: exact, lossy joint",
        "net power: replaced sensors",
        "net power: measured four-port coupler",
        "direct comparison: adapter, magnitudes",
        "direct comparison: stored feed-through",
    ],
)
def test_the_budget_covers_the_truth_without_padding(name):
    """The bounds allow for so few draws. The benchmark holds 500 to 90 % and 1.5."""
    for result, verdict in judge(BENCHES[name], draws=30, trials=0).items():
        assert verdict.bounded == 1, result
        assert verdict.covered >= 0.8, result
        assert verdict.padding < 1.9, result
