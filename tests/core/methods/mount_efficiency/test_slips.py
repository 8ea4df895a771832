"""Each slip is caught at its step with its cause, and mending it gives the right result."""

import pytest

from app.running.requests import (
    Accept,
    FailedRequest,
    FormRequest,
    HandsRequest,
    LiveRequest,
    Redo,
    Submit,
)
from core.procedure.points import name_in
from core.records.attempt import AttemptStatus
from tests.support.procedures import Slip, assert_true, run

MOUNT = "mount-efficiency"
NO_ARM = {"variant": "collinear", "arm": "absent"}
ROUGH = NO_ARM | {"full_reflection": "sliding"}
STABLE = NO_ARM | {"reference": "source"}
SYMMETRIC = {"variant": "symmetric", "r1": "160 ohm", "r3": "250 ohm"}
IMPEDANCE = {"variant": "impedance"}
DRIFTING, DEAD = {"source_stability": "drifting"}, {"source_stability": "dead"}

SLIPS = [
    ({}, "open-1", {"layout": "whole"}, "tv-1", "P has probably not been removed"),
    ({}, "close-1", {"layout": "opened"}, "scale-1", "not been put back"),
    ({}, "close-1", {"detectors": "swapped"}, "scale-1", "swapped"),
    (NO_ARM, "close-1", {"test_port": "open"}, "scale-1", "short is probably not fitted"),
    (NO_ARM, "close-1", DEAD, "scale-1", "source is dead"),
    (STABLE, "close-1", DEAD, "scale-1", "source is dead"),
    (NO_ARM, "mount-1", {"test_port": "sliding_short"}, "tx-1", "short is probably still on"),
    (NO_ARM, "slide-1", {"test_port": "mount"}, "ty-1", "sliding short is probably not fitted"),
    (ROUGH, "slide-1", {"test_port": "mount"}, "extremes-1", "mount is probably still on"),
    (NO_ARM, "fit-short-1", {"test_port": "open"}, "short-1", "short is probably not fitted"),
    (STABLE, "fit-short-1", DRIFTING, "short-1", "drifting"),
    ({}, "remount-1", DRIFTING, "r3-1", "drifting"),
    (NO_ARM, "remount-1", {"test_port": "short"}, "r2-1", "short is probably still on"),
    ({}, "arm-1", {"arm_switch": "off"}, "arm-1", "switch is probably still off"),
    (IMPEDANCE, "mount", {"test_port": "short"}, "r2", "short is probably still on"),
    (IMPEDANCE, "mount", {"test_port": "load"}, "r1", "hardly changed"),
]


@pytest.mark.parametrize(("answers", "at", "parts", "caught_at", "cause"), SLIPS)
def test_a_slip_is_caught_and_can_be_mended(answers, at, parts, caught_at, cause):
    slip = Slip(at, parts)
    outcome = run(MOUNT, answers, slip)
    assert (slip.caught_at, cause in slip.message) == (caught_at, True), slip.message
    assert_true(outcome)


def test_a_load_in_place_of_the_mount_shows_no_change():
    slip = Slip("mount-1", {"test_port": "load"}, mend=False)
    run(MOUNT, ROUGH, slip)
    assert slip.caught_at == "r1-1"
    assert "mount is probably not on the test port" in slip.message


@pytest.mark.parametrize(
    ("answers", "step", "switch", "cause"),
    [
        ({}, "r3-1", "on", "arm is still on"),
        ({}, "r1-1", "off", "switch is probably off"),
        ({}, "difference-1", "off", "switch is probably off"),
        (SYMMETRIC, "difference-1", "off", "switch is probably off"),
    ],
)
def test_the_arm_switch_in_the_wrong_position_is_caught(answers, step, switch, cause):
    def throw(event, bench):
        if getattr(getattr(event, "step", None), "key", "") == step:
            bench.hands.fit("arm_switch", switch)
            if switch == "on":
                bench.hands.move("arm.attenuation", 0)
        # The operator would put the switch right.
        return Accept() if isinstance(event, LiveRequest) and event.step.key == step else None

    request = run(MOUNT, answers, throw).stopped_at
    assert request.step.key == step
    assert cause in request.findings[0].message


@pytest.mark.parametrize(("answers", "step"), [({}, "r1-scale-1"), (NO_ARM, "r1-1")])
def test_rf_that_heats_the_element_past_r1_is_caught_and_costs_no_tuning(answers, step):
    def lower_the_power(event, bench):
        if isinstance(event, FailedRequest):
            failures.append(event)
            return Redo(event.findings[0].redo) if len(failures) == 1 else None
        if isinstance(event, FormRequest) and failures:
            return Submit({**event.answers, "low_power": "2 mW"})
        return None

    failures = []
    outcome = run(MOUNT, answers | {"low_power": "8 mW"}, lower_the_power)
    assert_true(outcome)
    assert [failure.step.key for failure in failures] == [step]
    assert "RF alone heats" in failures[0].findings[0].message
    tuned = [attempt.tuner for attempt in outcome.run.attempts if attempt.tuner]
    assert len(tuned) == len(set(tuned))


def test_too_much_power_for_r2_is_caught():
    request = run(MOUNT, {"power": "15 mW", "loss": "2.5 dB"}).stopped_at
    assert (request.step.key, request.waivable) == ("r2-1", False)
    assert "RF alone heats" in request.findings[0].message


def test_a_failed_step_keeps_its_readings_and_all_before_it():
    outcome = run(MOUNT, NO_ARM, Slip("remount-1", {"test_port": "short"}, mend=False))
    assert not isinstance(outcome.stopped_at, HandsRequest)
    assert {"tx-1", "ty-1", "short-1"} <= set(map(name_in, outcome.run.accepted))
    last = outcome.run.attempts[-1]
    assert (name_in(last.step), last.status) == ("r2-1", AttemptStatus.FAILED)
    assert last.readings
