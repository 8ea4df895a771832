"""A misread value is objected to at its own step, with only the steps before it to go by."""

import cmath
from functools import cache

import pytest

from core.methods.mount_efficiency import METHOD
from core.procedure.plausibility import Row
from core.procedure.points import name_in
from core.procedure.progress import step_of
from core.procedure.steps import Read, Severity, refusals, waivable
from tests.support.procedures import run

ROLES = {role.name: role for role in METHOD.roles}
FORMS = {
    "exact": {},
    "rough": {"variant": "collinear", "arm": "absent", "full_reflection": "sliding"},
    "impedance": {"variant": "impedance"},
}


@cache
def honest(form):
    answers = FORMS[form] | {"repeats": "1", "frequencies": "9 GHz; 9.5 GHz"}
    return run("mount-efficiency", answers).require_complete().run.accepted


def judged(form, name, role="", factor=1, **extremes):
    """The findings where a role's readings, or a stroke's extremes, are out by a factor."""
    done = honest(form)
    key = next(key for key in done if name_in(key) == name)
    before = dict(list(done.items())[: list(done).index(key)])
    step, attempt = step_of(METHOD.procedure.plan(before), key), done[key]
    readings = []
    for reading in attempt.readings:
        value = complex(reading.value, reading.imaginary) * (factor if reading.role == role else 1)
        readings.append(reading.model_copy(update={"value": value.real, "imaginary": value.imag}))
    ends = {end: getattr(attempt.tuning, end) * by for end, by in extremes.items()}
    tuning = attempt.tuning and attempt.tuning.model_copy(update=ends)
    attempt = attempt.model_copy(update={"readings": tuple(readings), "tuning": tuning})
    if not isinstance(step, Read):
        return step.judge(attempt)
    point = step.points[0]
    return Row(point, ROLES, step.expected(point), {}, [role]).of(attempt).findings(step, attempt)


@pytest.mark.parametrize("form", ["exact", "rough"])
def test_a_wrong_unit_is_objected_to_in_every_reading_but_a_null_that_reads_low(form):
    plan = METHOD.procedure.plan(honest(form))
    for step in (step for step in plan if isinstance(step, Read)):
        assert not judged(form, step.key)
        for role, expected in step.expected(step.points[0]).items():
            for factor in (1e6,) if expected.is_ceiling else (1e3, 1e-3):
                assert refusals(judged(form, step.key, role, factor)), (step.key, role, factor)


@pytest.mark.parametrize(
    ("form", "name", "role", "factor", "cause", "stops"),
    [
        ("exact", "difference-1", "detector_3", 1.1, "no triangle", True),
        ("exact", "difference-1", "detector_3", 0.78, "above 1", True),
        ("exact", "difference-1", "detector_3", 0.95, "is expected", False),
        ("exact", "r3-1", "detector_3", 1000, "Check the unit", True),
        ("exact", "r3-1", "detector_3", 0.1, "decimal point", False),
        ("exact", "r3-2", "detector_3", 0.8, "is expected", False),
        ("exact", "r3-1", "detector_4", 0.95, "drifting", False),
        ("exact", "r1-1", "detector_3", 0.92, "an earlier reading", False),
        ("exact", "short-1", "detector_3", 0.9, "loose or dirty", False),
        ("exact", "r1-scale-1", "bridge", 1.002, "RF alone heats", True),
        ("exact", "scale-2", "null_detector", 0.1, "decimal point", False),
        ("exact", "tx-1", "detector_4", 1000, "the unit", False),
        ("exact", "arm-1", "detector_4", 10, "the digits", False),
        ("impedance", "r2", "analyser", 20, "short is probably still on", True),
        ("impedance", "r1", "analyser", 0.1, "lossless", False),
        ("impedance", "r3", "analyser", cmath.rect(1, -0.3), "the digits", False),
    ],
)
def test_a_reading_that_cannot_be_right_is_refused(form, name, role, factor, cause, stops):
    assert not judged(form, name)
    findings = judged(form, name, role, factor)
    assert cause in " ".join(finding.message for finding in findings)
    assert refusals(findings)
    assert waivable(findings) != stops


def test_a_difference_a_little_short_of_the_sum_is_warned_of():
    (finding,) = judged("exact", "difference-1", "detector_3", 0.97)
    assert (finding.severity, "collinear value" in finding.message) == (Severity.WARNING, True)


def test_a_reference_in_the_wrong_unit_does_not_deepen_the_arms_null():
    assert not judged("exact", "tv-1")
    assert "the arm can bring it" in judged("exact", "tv-1", "detector_3", 1e3)[0].message


@pytest.mark.parametrize("factor", [0, -1])
def test_a_null_may_read_nothing_or_less(factor):
    assert not judged("exact", "r2-1", "null_detector", factor)


@pytest.mark.parametrize(
    ("form", "name", "ends"),
    [
        ("exact", "ty-1", {"minimum": 1e3, "maximum": 1e3}),
        ("exact", "ty-1", {"minimum": 1e-3, "maximum": 1e-3}),
        ("rough", "extremes-1", {"maximum": 1e3}),
        ("rough", "extremes-1", {"minimum": 1e-3}),
        ("rough", "extremes-1", {"minimum": 0.1}),
        ("rough", "extremes-1", {"minimum": 0.75}),
        ("rough", "extremes-2", {"maximum": 1.6}),
    ],
)
def test_a_misread_stroke_is_refused(form, name, ends):
    assert not judged(form, name)
    assert refusals(judged(form, name, **ends))
