"""The net-power procedure from end to end, against the virtual bench's planted truth."""

from datetime import timedelta

import pytest

from app.running.automatic import run_automatically
from app.running.events import Live
from app.running.requests import Accept, FormRequest, LiveRequest, Redo, SetTarget, Waive
from app.store.store import Store
from core.methods.net_power import METHOD
from core.procedure.steps import Connect, Severity
from core.records.attempt import AttemptStatus
from core.records.bench import VIRTUAL_BENCH
from tests.support.procedures import Slip, assert_true, assert_unharmed, finish, refusal

NAME = "net-power"
BAND = "1.2 GHz; 2.43 GHz; 3.9 GHz"


@pytest.mark.parametrize("sensors", ["two", "one"])
@pytest.mark.parametrize(("calibration", "most_limit_w"), [("new", 0.14), ("file", 0.09)])
def test_every_variant_levels_to_the_target_and_finds_the_truth(sensors, calibration, most_limit_w):
    answers = {"sensors": sensors, "calibration": calibration, "closing": "yes"}
    outcome = finish(NAME, answers | {"frequencies": BAND}, seed=3)
    assert_true(outcome, "net_power", most_limit_w)
    assert [p.result.frequency_hz for p in outcome.run.points] == [1.2e9, 2.43e9, 3.9e9]
    for point in outcome.run.points:
        assert point.result.headline.value == pytest.approx(1.0, rel=0.03)
        check = point.result.results["check_difference"]
        assert abs(check.value) <= check.limit


def test_each_thing_is_connected_once_however_many_frequencies():
    plans = [
        METHOD.procedure.plan(finish(NAME, {"frequencies": text}).run.accepted)
        for text in ("2 GHz", BAND)
    ]
    assert [sum(isinstance(step, Connect) for step in plan) for plan in plans] == [4, 4]


@pytest.mark.parametrize(
    ("sensors", "step", "parts", "cause"),
    [
        ("two", "direction", {"port_1": "reflected", "port_2": "forward"}, "swapped"),
        ("two", "direction", {"port_4": "short"}, "termination is probably not on port 4"),
        ("two", "short", {"port_4": "termination"}, "short is probably not fitted"),
        ("two", "short", {"source_stability": "drifting"}, "source is drifting"),
        ("two", "short", {"source_stability": "dead"}, "amplifier is on"),
        ("two", "through", {"port_4": "short"}, "short may have been left on"),
        ("two", "through", {"port_4": "short", "port_2": "reflected"}, "short may have been"),
        ("two", "measure", {"port_4": "short"}, "short may have been left on"),
        ("two", "measure", {"port_1": "reflected", "port_2": "forward"}, "swapped"),
        ("two", "measure", {"port_4": "reflected"}, "left on port 4"),
        ("two", "measure", {"port_4": "closing"}, "left on port 4"),
        ("two", "measure", {"port_4": "bad_load"}, "load may be loose"),
        ("two", "closing", {"port_4": "load"}, "load is probably still on port 4"),
        ("one", "short_reflected", {"port_4": "termination"}, "short is probably not fitted"),
        ("one", "through_output", {"port_4": "short"}, "short may have been left on"),
        ("one", "through_forward", {"port_4": "forward"}, "left on port 4"),
        ("one", "load_reflected", {"port_4": "short"}, "short may have been left on"),
        ("one", "load_reflected", {"port_4": "forward"}, "wrong port"),
        ("one", "load_forward", {"port_1": "termination", "port_2": "forward"}, "on port 1"),
        ("one", "short_forward", {"source_stability": "drifting"}, "source is drifting"),
    ],
)
def test_a_slip_is_caught_at_its_step_and_the_run_recovers(sensors, step, parts, cause):
    slip = Slip(f"connect_{step}", parts)
    outcome = finish(NAME, {"sensors": sensors, "closing": "yes"}, seed=1, intervene=slip)
    assert slip.caught_at == step
    assert cause in slip.message
    assert_true(outcome, "net_power", 0.14)


@pytest.mark.parametrize(
    ("answers", "step", "cause"),
    [
        ({"target": "8 W"}, "setup", "more than the load can take"),
        ({"target": "40 W", "load_rating": "100 W"}, "equipment", "out of its range"),
        ({"frequencies": "5 GHz"}, "equipment", "outside the range"),
        ({"reflected_sensor": "virtual-net-forward"}, "equipment", "chosen twice"),
        ({"calibration": "file", "port_forward": "4", "port_reflected": "3"}, "system", "swapped"),
        ({"calibration": "file", "port_forward": "4"}, "system", "chosen twice"),
        ({"calibration": "file", "leakage_limit": "1 mW"}, "system", "does not fit"),
        ({"calibration": "saved"}, "system", "Choose one"),
    ],
)
def test_a_bad_set_up_is_refused_on_its_form(answers, step, cause):
    stopped_at, message = refusal(NAME, answers)
    assert stopped_at == step
    assert cause in message


def test_levelling_stops_at_the_level_limit():
    limited = VIRTUAL_BENCH.model_copy(update={"level_limit_dbm": -3.0})
    step, message = refusal(NAME, {}, setup=limited)
    assert step == "measure"
    assert "level limit" in message


def test_the_live_view_shows_four_figures_and_follows_a_new_target():
    seen, requests = [], []

    def watch(event, bench):
        if isinstance(event, LiveRequest) and event.step.key == "measure":
            requests.append(event)
            return SetTarget(2.0) if len(requests) == 1 else Waive("not a reply to this request")
        if isinstance(event, Live) and event.worked_out:
            seen.append(event.worked_out)
            return Accept()
        return None

    outcome = finish(NAME, intervene=watch)
    truth = outcome.bench.virtual.truth()
    net, incident, reflected, vswr = seen[0]
    gamma = (truth["reflected_power"] / truth["incident_power"]) ** 0.5
    assert truth["net_power"] == pytest.approx(2.0, rel=0.04)
    assert abs(net.value - truth["net_power"]) < 2 * net.uncertainty < 0.1
    assert abs(incident.value - truth["incident_power"]) < 2 * incident.uncertainty
    assert abs(reflected.value - truth["reflected_power"]) < 2 * reflected.uncertainty
    assert abs(vswr.value - (1 + gamma) / (1 - gamma)) < 2 * vswr.uncertainty


def test_redoing_the_short_keeps_the_other_readings():
    redone = []

    def redo(event, bench):
        if isinstance(event, LiveRequest) and event.step.key == "measure" and not redone:
            redone.append(event)
            return Redo("short")
        return None

    outcome = finish(NAME, intervene=redo)
    statuses = {
        key: [a.status for a in outcome.run.attempts if a.step.startswith(f"{key}@")]
        for key in ("short", "through")
    }
    assert statuses["short"] == [AttemptStatus.SUPERSEDED, AttemptStatus.ACCEPTED]
    assert statuses["through"] == [AttemptStatus.ACCEPTED]
    assert_true(outcome, "net_power", 0.14)


def test_the_closing_check_shows_a_calibration_that_no_longer_holds(store):
    finish(NAME, store=store, seed=1)
    failures = []

    def damage(event, bench):
        # A strained connector has added half a decibel before the check sensor.
        if isinstance(event, LiveRequest) and event.step.key == "closing":
            read = bench.virtual.read_power
            bench.virtual.read_power = lambda role, settled: (
                read(role, settled=settled) * (0.89 if role == "closing" else 1)
            )
        failures.extend(getattr(event, "findings", ()))

    answers = {"calibration": "saved", "closing": "yes"}
    outcome = run_automatically(NAME, answers=answers, store=store, seed=1, intervene=damage)
    assert outcome.stopped_at.step.key == "closing"
    assert "calibration no longer holds" in failures[-1].message
    assert_unharmed(outcome.bench.virtual)


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "station") as opened:
        yield opened


@pytest.mark.parametrize("sensors", ["two", "one"])
def test_a_saved_calibration_is_reused(store, sensors):
    finish(NAME, {"frequencies": BAND, "sensors": sensors}, store=store, seed=5)
    answers = {"calibration": "saved", "sensors": sensors, "frequencies": "2.43 GHz"}
    outcome = finish(NAME, answers, store=store, seed=5)
    assert not any(key.startswith(("short", "through")) for key in outcome.run.accepted)
    assert not outcome.run.accepted["system"].findings
    assert_true(outcome, "net_power", 0.14)


def test_a_saved_calibration_serves_a_replacement_sensor(store):
    """The new forward sensor indicates 6 % less, and its entry says so."""

    def replace_sensor(event, bench):
        if isinstance(event, FormRequest) and event.step.key == "setup":
            read = bench.virtual.read_power
            bench.virtual.read_power = lambda role, settled: (
                read(role, settled=settled) * (0.94 if role == "forward" else 1)
            )

    old = finish(NAME, store=store, seed=5).run.accepted["equipment"].equipment["forward_sensor"]
    point = old.points[0].model_copy(update={"factor": 0.94 * old.points[0].factor})
    store.equipment.save(old.model_copy(update={"id": "new", "points": (point,)}))
    answers = {"calibration": "saved", "forward_sensor": "new"}
    outcome = finish(NAME, answers, replace_sensor, store=store, seed=5)
    figure, truth_w = assert_true(outcome), outcome.bench.virtual.truth()["net_power"]
    assert abs(figure.value - truth_w) < figure.expanded_uncertainty < 0.03
    assert truth_w == pytest.approx(1.0, abs=0.03)
    assert any("Earlier forward sensor" in line.source for line in figure.budget)
    unaged = finish(NAME, {"calibration": "saved", "ageing": ""}, store=store, seed=5)
    assert unaged.run.points[0].result.omitted == ("limits.ageing",)


def test_a_saved_calibration_is_questioned_when_old_different_or_incomplete(store):
    finish(NAME, store=store, seed=5)
    saved = {"calibration": "saved"}
    assert "another coupler" in refusal(NAME, saved, store=store, seed=6)[1]
    assert (
        "no calibration at 2 GHz"
        in refusal(NAME, saved | {"frequencies": "2 GHz"}, store=store, seed=5)[1]
    )
    done = finish(NAME, saved, store=store, seed=5).run.accepted
    form = next(step for step in METHOD.procedure.plan(done) if step.key == "system")
    later = done["system"].model_copy(update={"started": done["system"].started + timedelta(45)})
    (finding,) = form.check(later)
    assert finding.severity is Severity.WARNING
    assert "45 days old" in finding.message
