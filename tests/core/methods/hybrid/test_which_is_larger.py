"""Telling the joint from the termination, and the typed extremes that would mislead it.

With the plate at 60 dB, a balance of 29.56 and 29.52 dB is a termination of 0.030, and a stroke of
32.04 and 26.02 dB is the sum and the difference of 0.030 and 0.010.
"""

import pytest

from core import InputError
from core.methods.hybrid import ATTENUATOR, METHOD
from core.procedure.steps import Severity, refusals
from core.records.attempt import TYPED_BY_HAND, Tuning
from core.records.equipment import CalibrationPoint, Equipment
from tests.support.records import attempt, reading
from tests.support.worksheets import quick

BALANCE, STROKE = (29.56, 29.52), (32.04, 26.02)
BAND_HZ = (9e9, 9.5e9)


def typed(key, settings_db, hz):
    fields = {"role": ATTENUATOR.name, "unit": "dB", "instrument": TYPED_BY_HAND}
    readings = [reading(db).model_copy(update=fields | {"frequency_hz": hz}) for db in settings_db]
    if len(settings_db) == 1:
        return attempt(f"{key}@{hz:.15g}", readings=readings)
    high, low = (10 ** (db / 10) for db in settings_db)
    ends = dict(zip(("maximum", "minimum"), settings_db, strict=True))
    tuning = Tuning(goal="extremes", flatness=2 * (high - low) / (high + low), **ends)
    return attempt(key, readings=readings, tuning=tuning)


def bench(case, larger, *strokes, balance=BALANCE, register=""):
    """The attempts of a typed run, with a stroke for each frequency so far."""
    method = {"item_kind": "joint", "case": str(case), "readout": "attenuator", "guide": "WR-90"}
    method |= {"frequencies": "9 GHz; 9.5 GHz", "power": "10 mW", "repeats": "1"}
    answers = {"larger": larger, "parked": "60 dB", "flatness": "2 %", "expected": "0.03"}
    point = CalibrationPoint(reflection=register)
    entry = Equipment(id="t", kind="load", name="Wedge", points=(point,))
    made = [
        attempt("method", answers=method),
        attempt("equipment", answers=answers, equipment={"sliding_termination": entry}),
    ]
    for number, (hz, stroke) in enumerate(zip(BAND_HZ, strokes, strict=False), 1):
        made += [typed(f"incident-{number}" if case == 4 else "incident", [60], hz)]
        made += [typed(f"balance-{number}", balance, hz)] * (case == 4)
        made += [typed(f"extremes-{number}", stroke, hz)]
    return {each.step: each for each in made}


def objections(done, key=None):
    """To the step of this key, or the last stroke."""
    key = key or list(done)[-1]
    step = next(step for step in METHOD.procedure.plan(done) if step.key == key)
    return refusals(step.judge(done[key]))


def first_result(done):
    return quick(METHOD.procedure.worksheets(done)[0][1])


def test_the_answer_that_the_balance_contradicts_is_stopped():
    (finding,) = objections(bench(4, "coupling", STROKE))
    assert (finding.severity, finding.redo) == (Severity.STOP, "equipment")
    assert "the termination reflects more" in finding.message


def test_it_is_stopped_too_where_the_form_is_changed_afterwards():
    (finding,) = objections(bench(4, "coupling", STROKE), "equipment")
    assert (finding.severity, finding.field) == (Severity.STOP, "larger")


@pytest.mark.parametrize("larger", ["termination", "balance"])
def test_the_other_answer_passes_and_is_the_one_that_the_balance_finds(larger):
    done = bench(4, larger, STROKE, STROKE)
    assert objections(done) == objections(done, "equipment") == ()
    results = first_result(done).results
    assert results["reflection"].value == pytest.approx(0.010, abs=5e-5)
    assert results["termination_reflection"].value == pytest.approx(0.030, abs=5e-5)


@pytest.mark.parametrize(
    ("register", "wrong", "right"),
    [("<= 0.015", "termination", "coupling"), ("0.03", "coupling", "termination")],
)
def test_without_a_balance_the_register_judges_the_answer(register, wrong, right):
    (finding,) = objections(bench(2, wrong, STROKE, register=register))
    assert "probably the larger" in finding.message
    assert "Wedge" in finding.message
    assert objections(bench(2, right, STROKE, register=register)) == ()


def test_two_that_are_too_close_are_not_guessed_at():
    """A termination of 0.0300 and a joint of 0.0294, or the other way round."""
    done = bench(4, "balance", *[(35.48, -4.44)] * 2)
    (finding,) = objections(done)
    assert finding.severity is Severity.WAIVABLE
    assert "too nearly alike" in finding.message
    result = first_result(done)
    assert any("too nearly alike" in warning for warning in result.warnings)
    figure = result.headline
    assert figure.value == pytest.approx(0.0297, abs=1e-4)
    assert all(abs(figure.value - each) < figure.expanded_uncertainty for each in (0.0294, 0.03))


@pytest.mark.parametrize("stroke", [(32.04, 2.02), (32.04, 6.02), (32.04, 22.6)])
@pytest.mark.parametrize("larger", ["termination", "balance"])
def test_the_balance_shows_a_wrong_digit(larger, stroke):
    assert "should be one of the two" in objections(bench(4, larger, stroke))[0].message


@pytest.mark.parametrize("least_db", [2.02, 6.02])
def test_so_do_the_register_and_the_frequency_before(least_db):
    slipped = (32.04, least_db)
    for larger in ("coupling", "unknown"):
        by_register = objections(bench(2, larger, slipped, register="<= 0.012"))
        assert "register gives at most 0.012" in by_register[0].message
    assert "at 9 GHz it was 0.02" in objections(bench(2, "coupling", STROKE, slipped))[0].message
    assert objections(bench(2, "coupling", STROKE, (33.5, 28.9))) == ()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"larger": "joint"}, "larger: The balance shows the opposite"),
        ({"termination_alone": {"minimum": "26 dB", "maximum": "26 dB"}}, "neither of the two"),
        ({"second_termination": {"minimum": "1 dB", "maximum": "2 dB"}}, "given too"),
        ({"case": 2, "tuning": {}}, "termination_alone: .* for case 4"),
    ],
)
def test_a_worksheet_that_the_balance_does_not_bear_out_is_refused(changes, cause):
    sheet = METHOD.procedure.worksheets(bench(4, "balance", STROKE, STROKE))[0][1]
    with pytest.raises(InputError, match=cause):
        quick(sheet | changes)
