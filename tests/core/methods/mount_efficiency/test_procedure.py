"""Whole runs on the virtual bench, against its planted truth."""

import math
from pathlib import Path

import pytest

from app.certificate.export import export_run
from app.certificate.report import Outcome
from app.certificate.verify import verify
from app.running.requests import FailedRequest, HandsRequest, Pause, Redo, Waive
from app.running.tuning.request import TuneRequest
from app.store.moving import import_record
from app.store.store import Store
from core.methods.mount_efficiency import METHOD
from core.procedure.changes import instructions
from core.procedure.points import name_in, point_key
from core.procedure.steps import Ask, Connect, Read, Tune
from core.records.attempt import AttemptStatus
from tests.support.procedures import assert_true, refused_field, run

MOUNT = "mount-efficiency"
SAMPLES = Path(__file__).parents[3] / "samples"
SYMMETRIC = {"variant": "symmetric", "r1": "160 ohm", "r3": "250 ohm"}
NO_ARM = {"variant": "collinear", "arm": "absent"}
ROUGH = {"full_reflection": "sliding"}
STABLE = {"reference": "source"}
FORMS = {
    "exact": {},
    "collinear": {"variant": "collinear"},
    "symmetric": SYMMETRIC,
    "impedance": {"variant": "impedance"},
    "no arm": NO_ARM,
    "rough Ty": ROUGH,
    "stable source": STABLE,
    "symmetric, rough Ty": SYMMETRIC | ROUGH,
    "least equipment": NO_ARM | ROUGH | STABLE,
    "R2 of 190 ohm": {"r2": "190 ohm"},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_finds_the_planted_efficiency_within_one_per_cent(form):
    figure = assert_true(run(MOUNT, FORMS[form]))
    assert figure.limit < 0.01 * figure.value


def test_resistances_on_one_side_of_r2_work_too():
    assert_true(run(MOUNT, NO_ARM | {"r1": "230 ohm", "r3": "290 ohm"}))


@pytest.mark.parametrize("form", FORMS)
def test_the_plan_is_whole_and_sound_once_the_forms_are_done(form):
    answers = FORMS[form] | {"frequencies": "9 GHz; 11 GHz"}
    done = run(MOUNT, answers, _stop_at_the_first_connection).run.accepted
    plan = METHOD.procedure.plan(done)
    keys = [step.key for step in plan]
    assert len(set(keys)) == len(keys)
    assert keys[-1] in ("r3", "r3-2", "r1-2", "difference-2", "extremes-2")
    nodes = set()
    for position, step in enumerate(plan):
        if isinstance(step, Connect):
            diagram = step.wiring.diagram
            nodes = {node.key for node in diagram.nodes}
            assert len({(node.column, node.row) for node in diagram.nodes}) == len(nodes)
            assert {key for link in diagram.links for key in link} == nodes
        if isinstance(step, Read):
            assert all(step.expected(point).keys() == set(step.roles) for point in step.points)
        assert set(step.highlight) <= nodes
        assert set(step.after) <= set(keys[:position])
        assert step.help
        assert len(step.title) <= 30


def _stop_at_the_first_connection(event, bench):
    return Pause() if isinstance(event, HandsRequest) else None


def test_an_instruction_follows_from_what_is_connected_now():
    done = run(MOUNT, intervene=_stop_at_the_first_connection).run.accepted
    wirings = {s.key: s.wiring for s in METHOD.procedure.plan(done) if isinstance(s, Connect)}
    assert instructions(wirings["remount-1"], wirings["slide-1"]) == [
        "Take the mount off the test port.",
        "Fit the sliding short to the test port.",
    ]
    opening = " ".join(instructions(wirings["fit-short-1"], wirings["open-1"]))
    assert "Take tuner Ty, coupler P and tuner Tx out of the main line." in opening
    assert "Take the reference short off the test port." in opening
    assert "Fit the sliding short to coupler Q." in opening


def test_a_run_that_the_first_release_paused_goes_on_and_verifies(tmp_path):
    with Store(tmp_path) as store:
        run_id, _ = import_record(store, SAMPLES / "mount-paused-1.wavebench")
        before = store.runs.load(run_id).accepted
        outcome = run(MOUNT, store=store, resume=run_id, trials=4000).require_complete()
    assert outcome.run.accepted["difference-1"] == before["difference-1"]
    assert "difference-2" not in before
    for point in outcome.run.points:
        figure = point.result.headline
        assert abs(figure.value - outcome.bench.virtual.truth()["efficiency"]) < figure.limit
    assert [point.result.frequency_hz for point in outcome.run.points] == [9e9, 11e9]
    export_run(outcome.run, pdf=tmp_path / "a.pdf")
    found = {check.name: check.outcome for check in verify(tmp_path / "a.pdf").checks}
    assert Outcome.FAILED not in found.values()
    assert found["Raw readings"] is Outcome.ESTABLISHED


def test_each_frequency_is_tuned_anew():
    outcome = run(MOUNT, {"frequencies": "8.2 GHz; 12.4 GHz"})
    assert_true(outcome)
    assert [point.result.frequency_hz for point in outcome.run.points] == [8.2e9, 12.4e9]
    tuned = [attempt.tuner for attempt in outcome.run.attempts if attempt.tuner]
    assert tuned == ["tv", "tu", "tz", "tx", "ty", "arm"] * 2


def test_the_analyser_sweeps_a_band_on_one_connection():
    outcome = run(MOUNT, {"variant": "impedance", "frequencies": "8.5 to 12 GHz step 500 MHz"})
    assert_true(outcome)
    assert len(outcome.run.points) == 8
    plan = METHOD.procedure.plan(outcome.run.accepted)
    assert sum(isinstance(step, Connect) for step in plan) == 1


def test_r1_is_read_indirectly_and_the_repeats_are_kept():
    outcome = run(MOUNT, {"repeats": "4"})
    detector = outcome.run.points[0].worksheet["detector"]
    assert detector["r1_indirect"] is True
    assert {len(detector[name]) for name in ("r1", "r3", "difference")} == {4}
    assert outcome.run.accepted[point_key("r1-scale-1", 9.3e9)].values("bridge") == [140]


def test_a_rougher_tuning_widens_the_limit_by_what_its_display_said():
    def note_ty(event, bench):
        if isinstance(event, TuneRequest) and event.step.key == "ty-1":
            ty.append(event.step)

    ty = []
    tuned = run(MOUNT, NO_ARM | STABLE | {"ty_target": "0.2 %"}, note_ty)
    fine, best = assert_true(tuned), tuned.run.accepted["ty-1"].tuning.flatness
    outcome = run(MOUNT, NO_ARM | STABLE | {"ty_target": "10 %"})
    rough = assert_true(outcome)
    flatness = outcome.run.accepted["ty-1"].tuning.flatness
    assert flatness > 0.002
    # Eq. 23, for a mount of |Γ2| up to 0.08.
    assert ty[0].added_error(flatness) == pytest.approx(1.16 * flatness / 4)
    assert (rough.limit - fine.limit) / fine.value == pytest.approx(
        0.29 * (flatness - best), rel=0.1
    )


def test_a_null_that_is_waived_is_recorded_and_widens_the_limit():
    def nudge_tx(event, bench):
        if isinstance(event, HandsRequest) and event.step.key == "remount-1":
            bench.hands.move("tx.position", bench.hands.positions()["tx.position"] + 0.05)
        return Waive("The flange will not seat") if isinstance(event, FailedRequest) else None

    outcome = run(MOUNT, intervene=nudge_tx)
    figure = assert_true(outcome)
    assert outcome.run.accepted[point_key("r2-1", 9.3e9)].waiver == "The flange will not seat"
    depth_db = float(outcome.run.points[0].worksheet["tuning"]["tx"].split()[0])
    assert depth_db < 65
    assert figure.limit > 0.007 + 5 * math.pow(10, -depth_db / 20)


def test_redoing_tx_redoes_what_relies_on_it_and_no_more():
    def redo_once(event, bench):
        if isinstance(event, TuneRequest) and event.step.key == "arm-1" and not asked:
            asked.append(event)
            return Redo("tx-1")
        return None

    asked = []
    outcome = run(MOUNT, intervene=redo_once)
    assert_true(outcome)
    superseded = [a for a in outcome.run.attempts if a.status is AttemptStatus.SUPERSEDED]
    measured = {name_in(attempt.step) for attempt in superseded if attempt.readings}
    assert measured == {"tx-1", "ty-1", "short-1", "r2-1", "r3-1", "r1-scale-1"}


def test_every_tuning_but_tz_shows_what_it_adds():
    done = run(MOUNT, intervene=_stop_at_the_first_connection).run.accepted
    for step in METHOD.procedure.plan(done):
        if isinstance(step, Tune) and step.key != "tz-1":
            target = getattr(step.goal, "target_db", None) or step.goal.target
            assert 0 < step.added_error(target) < 0.002
            assert 0.005 < step.other_error < 0.012
        assert not isinstance(step, Ask) or step.key in done


@pytest.mark.parametrize(
    ("answers", "field", "cause"),
    [
        ({"element": "thermistor"}, "element", "barretter only"),
        ({"r3": "200 ohm"}, "r1", "resistances"),
        ({"variant": "symmetric"}, "r1", "160, 200 and 250"),
        ({"r1": "260 ohm", "r3": "140 ohm"}, "r1", "Exchange"),
        ({"frequencies": "6 GHz"}, "frequencies", "cut-off"),
        ({"frequencies": "14 GHz"}, "frequencies", "second mode"),
        ({"frequencies": "9 to 10 GHz step 1 MHz"}, "frequencies", "too many"),
        ({"frequencies": "8 GHz"}, "detector_3", "outside the range"),
        ({"repeats": "2.5"}, "repeats", "Choose one"),
        ({"lead_resistance": "0.1 dB"}, "lead_resistance", "ohm"),
        ({"mount_reflection": "1"}, "mount_reflection", "no power"),
        ({"power": "10"}, "power", "no unit"),
        ({"power": "20 mW"}, "power", "burn-out"),
        ({"power": "10 MW"}, "power", "megawatts"),
        ({"loss": "12 dB"}, "power", "check the loss"),
        ({"low_power": "12 mW"}, "low_power", "above the full power"),
        ({"coupling_p": "-10 dB"}, "coupling_p", "from 0 dB"),
        ({"ty_target": "0"}, "ty_target", "from 0.001 %"),
    ],
)
def test_a_bad_answer_is_refused_at_its_field(answers, field, cause):
    refused, message = refused_field(MOUNT, answers)
    assert (refused, cause in message) == (field, True), message


def test_equipment_that_is_not_picked_is_named_and_its_limit_omitted():
    outcome = run(MOUNT, NO_ARM | {"detector_3": "", "bridge": ""}).require_complete()
    assert "Detector 3, Bridge" in outcome.run.accepted["equipment"].findings[0]
    assert set(outcome.run.points[0].result.omitted) == {"limits.reading", "limits.resistance"}
