import pytest

from app.running.automatic import run_automatically
from app.store.store import Store
from core.methods.gaps import gaps_in
from core.methods.registry import find_method
from core.procedure.steps import Severity, Tune
from core.records.equipment import CalibrationPoint, Equipment
from core.records.mechanism import Mechanism, Scale
from core.tuning.tuners import check_moving_parts, picked_slide, standard_tuner

TURNS = Scale(unit="turns", low=0, high=12, falls=True, pitch_mm=0.5)
INCHES = Scale(unit="in", low=1, high=2, falls=True)


def entry(name, kind, *scales, line="WR-90"):
    mechanism = Mechanism(kind=kind, line=line, scales=scales) if scales else None
    serves = "tuner" if kind else "sliding short"
    return Equipment(id=name, kind=serves, name=name, mechanism=mechanism)


SCREWS, SHORT = entry("Screws", "screws", *[TURNS] * 3), entry("Short", None, INCHES)


def test_a_slide_is_read_in_its_own_unit_direction_and_line():
    slide = picked_slide("s", "S", entry("S", None, INCHES, line="coaxial"), "WR-90", 1e10)
    assert slide.half_wavelength_mm == pytest.approx(14.99, abs=0.01)
    assert (slide.reading(0), slide.reading(12.7), slide.span) == ("2 in", "1.5 in", "0.60 in")


@pytest.mark.parametrize(
    ("picked", "hz", "words", "severity"),
    [
        ({"a": SCREWS, "b": SCREWS}, 1e10, "chosen twice", Severity.STOP),
        ({"a": entry("Arm", "arm", INCHES, TURNS)}, 1e10, "wrong kind", Severity.STOP),
        ({"a": SCREWS}, 6e9, "below the cut-off", Severity.STOP),
        ({"short": SHORT}, 8.2e9, "travels 1 in, and a whole stroke", Severity.STOP),
        ({"a": entry("Bare", "screws")}, 1e10, "no scales", Severity.WARNING),
        ({"short": entry("S", None, INCHES, line="coaxial")}, 1e10, "Coaxial", Severity.WARNING),
    ],
)
def test_a_form_objects_to_parts_that_cannot_serve(picked, hz, words, severity):
    tuners = dict.fromkeys("ab", standard_tuner("t", "T"))
    (finding,) = check_moving_parts(picked, "WR-90", hz, tuners, ["short"])
    assert (words in finding.message, finding.severity) == (True, severity)


@pytest.mark.parametrize(
    ("method", "answers", "key"),
    [
        ("mount-efficiency", {"tuner_ty": "Screws"}, "ty-1"),
        ("cascade-power", {"generator": "tuned", "tuner_b": "Screws"}, "flatness_at_1"),
    ],
)
def test_picked_parts_reach_the_step_and_a_simulated_bench_keeps_its_own(
    tmp_path, method, answers, key
):
    with Store(tmp_path) as store:
        store.equipment.save(SCREWS)
        store.equipment.save(
            SHORT.model_copy(update={"points": (CalibrationPoint(reflection="0.998"),)})
        )
        answers = {**answers, "sliding_short": "Short"}
        run = run_automatically(method, answers=answers, store=store, trials=0)
    run = run.require_complete().run
    plan = find_method(method).procedure.plan(run.accepted)
    step = next(step for step in plan if isinstance(step, Tune) and step.key == key)
    assert (step.tuner.entry, step.tuner.kind, step.tuner.line) == ("Screws", "screws", "WR-90")
    assert [(c.unit, c.high, c.falls) for c in step.tuner.controls] == [("turns", 12, True)] * 3
    assert step.goal.slide.reading(25.4) == "1 in"
    assert not [gap for gap in gaps_in(run) if "Screws" in gap]


@pytest.mark.parametrize(
    ("method", "answers"),
    [
        ("mount-efficiency", {"tuner_tx": "Frail"}),
        ("hybrid-mismatch", {"tuner_arm_d": "Frail"}),
        ("cascade-power", {"generator": "tuned", "tuner_a": "Frail"}),
    ],
)
def test_a_tuner_gets_no_more_power_than_its_entry_allows(tmp_path, method, answers):
    frail = entry("Frail", "arm" if "hybrid" in method else "screws", TURNS, TURNS)
    with Store(tmp_path) as store:
        store.equipment.save(frail.model_copy(update={"damage_w": 1e-3}))
        outcome = run_automatically(method, answers=answers, store=store, trials=0)
    assert "Frail" in outcome.stopped_at.findings[0].message
