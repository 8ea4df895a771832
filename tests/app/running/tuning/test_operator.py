"""The automatic operator's tunings, against what the virtual bench's noiseless waves give."""

import numpy as np
import pytest

from app.running.automatic import run_automatically
from app.running.events import Passed
from app.running.requests import FailedRequest
from app.running.tuning.request import TuneRequest
from core.procedure.goals import Null
from core.procedure.steps import Tune


def true_level(step, bench):
    powers_w = bench.virtual.solve().powers_w
    return powers_w[step.signal] / (powers_w[step.reference] if step.reference else 1)


def test_every_recorded_tuning_is_true():
    truths = {}

    def look(event, bench):
        if not isinstance(event, Passed) or not isinstance(step := event.step, Tune):
            return
        if isinstance(step.goal, Null):
            truths[step.key] = 10 * np.log10(step.goal.full_scale / true_level(step, bench))
            return
        slide, levels = step.goal.slide, []
        before = bench.hands.positions()[slide.key]
        for mm in np.linspace(0, slide.half_wavelength_mm, 60):
            bench.hands.move(slide.key, mm)
            levels.append(true_level(step, bench))
        bench.hands.move(slide.key, before)
        truths[step.key] = min(levels), max(levels)

    run = run_automatically("mount-efficiency", seed=3, trials=0, intervene=look).run
    tunings = {key: attempt.tuning for key, attempt in run.accepted.items() if attempt.tuning}
    assert (
        list(truths) == list(tunings) == [f"{n}-1" for n in ("tv", "tu", "tz", "tx", "ty", "arm")]
    )
    for key, truth in truths.items():
        tuning = tunings[key]
        if tuning.goal == "null":
            assert tuning.target <= tuning.depth_db <= truth + 0.5
            assert len(tuning.trace) <= 20
        else:
            assert (tuning.minimum, tuning.maximum) == pytest.approx(truth, rel=0.03)
        if tuning.goal == "flatness":
            assert 2 * (truth[1] - truth[0]) / sum(truth) < tuning.target


def test_the_operator_stops_at_a_dead_source():
    def kill(event, bench):
        if isinstance(event, TuneRequest):
            bench.hands.fit("source_stability", "dead")

    outcome = run_automatically("mount-efficiency", trials=0, intervene=kill)
    assert isinstance(outcome.stopped_at, FailedRequest)
    assert "source" in outcome.stopped_at.findings[0].message
    assert not any(attempt.tuning for attempt in outcome.run.attempts)
