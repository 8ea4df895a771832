"""The direct-comparison procedure from end to end, against the virtual bench's planted truth."""

from dataclasses import replace

import pytest

from app.certificate.drafting import draft
from app.certificate.previous import compare, disagreements
from app.certificate.statement import state
from app.running.requests import FormRequest
from app.store.store import Store
from core.methods.to_register import can_take, entry_from_run, offers
from core.records.calibration import calibration_at
from core.records.equipment import EquipmentKind
from core.records.equipment_check import check_equipment
from core.records.laboratory import Laboratory
from tests.support.procedures import Slip, assert_true, finish, refusal, run

NAME = "direct-comparison"
BAND = {"frequencies": "2 GHz; 11.1 GHz"}
BOUNDS = {"generator": "typed", "sensor_reflection": "typed"}
ANALYSER = {"sensor_reflection": "analyser"}
FEED_THROUGH = {"job": "feed-through", "description": "Splitter with monitor"}


@pytest.fixture
def store(home):
    with Store(home) as opened:
        yield opened


def registered(store, outcome, result, onto=None):
    record = draft(outcome.run, Laboratory())
    entry = entry_from_run(
        outcome.run, result, details=record.details, laboratory=record.laboratory, onto=onto
    )
    check_equipment(entry)
    store.equipment.save(entry)
    return entry


@pytest.mark.parametrize(
    ("answers", "result", "most_limit"),
    [
        (ANALYSER | {"standard_reflection": "analyser"}, "calibration_factor", 0.02),
        (BOUNDS, "calibration_factor", 0.05),
        ({"adapter": "yes", "sensor_reflection": "file"}, "calibration_factor", 0.025),
        ({"factor": "relative", "standard_reflection": "file"}, "relative_factor", 0.035),
        ({"job": "stored", "sensor_reflection": "register"}, "calibration_factor", 0.02),
        ({"job": "stored", "factor": "relative", "adapter": "yes"}, "relative_factor", 0.045),
        (FEED_THROUGH, "feed_through_factor", 0.015),
    ],
)
def test_each_job_finds_the_planted_factor(answers, result, most_limit):
    outcome = finish(NAME, BAND | answers, seed=3)
    assert_true(outcome, result, most_limit)
    assert [point.result.frequency_hz for point in outcome.run.points] == [2e9, 11.1e9]


def test_repeated_connections_give_a_type_a_term_in_place_of_the_limit():
    figure = assert_true(finish(NAME, {"connections": "3"}))
    sources = {line.source: line for line in figure.budget}
    assert sources["Repeatability, connections"].distribution == "type A"
    assert 0 < sources["Repeatability, connections"].standard_uncertainty < 0.0015
    assert "Repeatability of the connections" not in sources


def test_a_feed_through_goes_to_the_register_and_serves_another_sensor(store):
    made = finish(NAME, BAND | FEED_THROUGH, store=store, seed=4)
    entry = registered(store, made, "feed_through_factor")
    assert entry.kind is EquipmentKind.FEED_THROUGH

    def another_sensor(event, bench):
        if isinstance(event, FormRequest):
            bench.hands.fit("sample", "b")

    answers = BAND | ANALYSER | {"job": "stored", "feed_through": entry.id}
    outcome = finish(NAME, answers, another_sensor, store=store, seed=4)
    assert_true(outcome, "calibration_factor", 0.025)
    assert not any(key.startswith("standard") for key in outcome.run.accepted)

    sensor = registered(store, outcome, "calibration_factor")
    truth = outcome.bench.virtual.setup.heads["b"]
    assert calibration_at(sensor, 2e9).factor == pytest.approx(truth.factor(2e9), abs=0.012)
    assert "@" in calibration_at(sensor, 2e9).reflection
    assert made.run.id in [link.run_id for link in sensor.chain]
    assert not can_take(entry, offers(outcome.run)["calibration_factor"])
    assert not can_take(sensor, offers(made.run)["feed_through_factor"])


def test_a_check_standard_that_has_changed_is_outside_its_limits_and_its_last_result(store):
    def check(change):
        def damage(event, bench):
            if isinstance(event, FormRequest) and event.step.key == "item":
                was = (heads := bench.virtual.setup.heads)["a"]
                heads["a"] = replace(was, efficiency=lambda hz: change * was.efficiency(hz))

        done = finish(NAME, BAND | {"job": "stored", "serial": "C-1"}, damage, store=store).run
        moved = disagreements(compare(store, done.id, state(draft(done, Laboratory()))))
        return done.id, moved

    store.check_standards.declare(check(1.0)[0])
    assert check(1.002)[1] == store.check_standards.warnings() == []
    assert len(check(0.97)[1]) == 2
    assert "C-1" in store.check_standards.warnings()[0]


def test_a_typed_maximum_does_not_replace_a_measured_reflection(store):
    measured = registered(store, finish(NAME, store=store), "calibration_factor")
    again = registered(store, finish(NAME, BOUNDS, store=store), "calibration_factor", measured)
    assert again.points[0].reflection == measured.points[0].reflection
    assert again.points[0].factor != measured.points[0].factor


@pytest.mark.parametrize(
    ("answers", "step", "words"),
    [
        ({"factor": "relative", "frequencies": "50 MHz"}, "setup", "is the reference"),
        ({"job": "feed-through"}, "setup", "still called"),
        ({"job": "stored", "frequencies": "20 GHz"}, "setup", "outside the range"),
        ({"level": "20 mW"}, "equipment", "out of its range"),
        ({"sensor_rating": "1 mW"}, "equipment", "too near the most"),
        ({"generator": "data"}, "generator", "gives no reflection"),
        (BAND | BOUNDS | {"sensor_value": "0.1 @ 20"}, "reflections", "one frequency only"),
        (
            {"sensor_reflection": "register", "sensor_entry": "virtual-direct-monitor"},
            "reflections",
            "gives no reflection",
        ),
    ],
)
def test_a_form_refuses_what_cannot_work(answers, step, words):
    key, message = refusal(NAME, answers)
    assert key == step
    assert words in message


@pytest.mark.parametrize(
    ("answers", "at", "parts", "words"),
    [
        ({}, "connect_sensor_1", {"test_port": "standard"}, "may be loose"),
        ({}, "connect_standard_1", {"test_port": "sensor"}, "may not be the one"),
        (ANALYSER, "connect_sensor_to_analyser", {"analyser_port": "nothing"}, "analyser's port"),
        ({"connections": "2"}, "connect_sensor_2", {"test_port": "adapter"}, "first connection"),
    ],
)
def test_a_slip_is_caught_and_mended(answers, at, parts, words):
    slip = Slip(at, parts)
    assert_true(run(NAME, answers, slip))
    assert words in slip.message
