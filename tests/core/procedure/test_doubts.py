from datetime import UTC, datetime

import pytest

from core.procedure.doubts import doubtful
from core.records.run import Point, Run
from core.result import Figure, Result


def sweep(values):
    sizes = {"limit": 0.02, "standard_uncertainty": 0.005, "expanded_uncertainty": 0.01}
    figures = (Figure(label="Power", value=v, unit="W", coverage_factor=2, **sizes) for v in values)
    points = [
        Point(worksheet={}, result=Result(method="m", frequency_hz=1e9 * n, results={"p": figure}))
        for n, figure in enumerate(figures, 1)
    ]
    started = datetime(2026, 1, 1, tzinfo=UTC)
    return Run(id="", method="", bench="", software="", started=started, points=points)


@pytest.mark.parametrize(
    ("values", "marked"),
    [
        ((1.0, 1.01, 0.755, 1.0, 0.99), [2]),
        ((1.2, 1.0, 1.01), [0]),
        ((1.0, 2.0, 3.0, 4.0, 5.0, 6.0), []),
        ((1.0, 1.3, 1.5, 1.3, 1.0, 0.8), []),
        ((1.0, 5.0), []),
    ],
)
def test_a_spike_is_marked_and_a_trend_is_not(values, marked):
    assert list(doubtful(sweep(values))) == marked
