"""Whole runs on the virtual bench, against its planted truth, with and without slips."""

import pytest

from app.certificate.recompute import recompute
from app.certificate.report import Outcome
from app.running.requests import FailedRequest, FormRequest, Redo, Submit
from app.store.moving import import_record
from app.store.store import Store
from core.methods.hybrid import METHOD
from core.procedure.changes import instructions
from core.procedure.steps import Connect, Tune
from tests.support.certificates import record
from tests.support.procedures import Slip, assert_true, finish, refused_field, run
from tests.support.worksheets import SAMPLES, line

HYBRID = "hybrid-mismatch"
DETECTOR = {"readout": "detector"}
BAND = {"frequencies": "8.2 GHz; 10 GHz; 12.4 GHz"}


def case(number, **answers):
    return {"case": str(number), **answers}


@pytest.mark.parametrize("item", ["joint", "fitting"])
@pytest.mark.parametrize("readout", ["attenuator", "detector"])
@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_every_case_finds_the_planted_reflection(number, readout, item):
    outcome = run(HYBRID, case(number, readout=readout, item_kind=item))
    figure = assert_true(outcome)
    assert figure.limit < {1: 0.17, 2: 0.16, 3: 0.1, 4: 0.07}[number] * figure.value
    assert readout in outcome.run.points[0].worksheet
    nodes = set()
    for step in METHOD.procedure.plan(outcome.run.accepted):
        if isinstance(step, Connect):
            diagram = step.wiring.diagram
            nodes = {node.key for node in diagram.nodes}
            assert len({(node.column, node.row) for node in diagram.nodes}) == len(nodes)
            assert {key for link in diagram.links for key in link} == nodes
        assert set(step.highlight) <= nodes
        assert step.help


@pytest.mark.parametrize(("number", "connections"), [(1, 2), (2, 3), (3, 10), (4, 10)])
def test_a_band_is_swept_inside_each_connection_unless_it_needs_balancing(number, connections):
    outcome = run(HYBRID, case(number, item_kind="fitting", **BAND))
    assert_true(outcome)
    assert len({round(point.result.headline.value, 3) for point in outcome.run.points}) > 1
    plan = METHOD.procedure.plan(outcome.run.accepted)
    assert sum(isinstance(step, Connect) for step in plan) == connections


@pytest.mark.parametrize("answers", [case(1, **BAND), case(4, readout="detector")])
def test_measuring_the_match_of_arm_b_beats_the_bound_of_a_bare_source(answers):
    bounded, measured = (
        assert_true(run(HYBRID, answers | {"pads": "none", "match": match}))
        for match in ("data", "measured")
    )
    assert line(bounded, "Mismatch of the source").limit > 0.1 * bounded.value
    assert measured.limit < bounded.limit


@pytest.mark.parametrize(
    ("answers", "omitted"),
    [
        (case(1, pads="none", source_reflection=""), ("gamma.source",)),
        (case(1, source_reflection=""), ()),
        (case(1, source_pad="", detector_pad=""), ("gamma.source", "gamma.detector")),
        (case(1, balanced_hybrid="", arm_d=""), ("gamma.arm_b", "isolation", "gamma.arm_d")),
        (case(1, item_kind="fitting", fitting_loss=""), ("fitting_loss",)),
    ],
)
def test_what_nobody_gave_is_named(answers, omitted):
    assert run(HYBRID, answers).run.points[0].result.omitted == omitted


def test_the_stroke_is_half_a_wavelength_in_the_guide():
    plan = METHOD.procedure.plan(run(HYBRID, case(2, frequencies="10 GHz")).run.accepted)
    strokes = [step.goal.slide.half_wavelength_mm for step in plan if isinstance(step, Tune)]
    assert strokes == pytest.approx([19.854] * 2, abs=1e-3)


@pytest.mark.parametrize(
    ("answers", "note"),
    [
        ({}, "measured alone at the balance"),
        ({"larger": "coupling"}, "stated to reflect more"),
        ({"larger": "unknown"}, "common to two different terminations"),
    ],
)
def test_the_result_says_how_the_joint_was_told_from_the_termination(answers, note):
    outcome = run(HYBRID, case(4, **answers))
    assert_true(outcome)
    assert note in " ".join(outcome.run.points[0].result.notes)
    assert ("second-1" in outcome.run.accepted) == (answers.get("larger") == "unknown")


def test_a_run_that_version_1_paused_goes_on_and_verifies(tmp_path):
    with Store(tmp_path) as store:
        run_id, _ = import_record(store, SAMPLES.parent / "paused-hybrid-1.wavebench")
        before = store.runs.load(run_id).accepted
        done = finish(HYBRID, store=store, resume=run_id, trials=10_000).run
    assert all(done.accepted[key] == before[key] for key in ("scale", "incident-1", "second-1"))
    assert [point.result.frequency_hz for point in done.points] == [9e9, 11e9]
    outcomes = {check.outcome for check in recompute(record(done), lambda _: None)}
    assert outcomes == {Outcome.ESTABLISHED}


def test_each_instruction_follows_from_what_is_connected():
    plan = METHOD.procedure.plan(run(HYBRID, case(3)).run.accepted)
    wirings = {step.key: step.wiring for step in plan if isinstance(step, Connect)}
    assert instructions(wirings["fit-1"], wirings["guide-1"]) == [
        "Take the second guide off the first guide.",
        "Move the termination from the second guide to the first guide.",
    ]
    assert instructions(wirings["plate-1"], wirings["guide-1"]) == [
        "Take the shorting plate off the first guide.",
        "Put the termination in the first guide.",
    ]


def test_a_wrong_statement_is_caught_and_corrected_without_losing_the_balance():
    def correct(event, bench):
        if isinstance(event, FailedRequest):
            failures.append(event.findings[0])
            return Redo(event.findings[0].redo) if len(failures) == 1 else None
        if isinstance(event, FormRequest) and failures:
            return Submit({**event.answers, "larger": "unknown"})
        return None

    failures = []
    outcome = run(HYBRID, case(4, larger="termination"), correct)
    assert_true(outcome)
    assert "the joint reflects more" in failures[0].message
    assert [attempt.step for attempt in outcome.run.attempts].count("balance-1") == 1


DRIFTING, DEAD = {"source_stability": "drifting"}, {"source_stability": "dead"}
PLATE, OPEN, GUIDE = ({"arm_b": part} for part in ("short", "open", "guide"))
SLIPS = [
    (case(1), "plate", OPEN, "incident", "plate is probably not fitted"),
    (case(1) | DETECTOR, "plate", OPEN, "incident", "plate is probably not fitted"),
    (case(1) | DETECTOR, "plate", DEAD, "incident", "source is working"),
    (case(1), "plate", DEAD, "incident", "source is working"),
    (case(1), "plate", DRIFTING, "incident", "drifting"),
    (case(1), "fit", PLATE, "reflected", "plate is probably still on"),
    (case(1), "fit", OPEN, "reflected", "open flange"),
    (case(2), "fit", PLATE, "extremes-1", "plate is probably still on"),
    (case(2), "exchange", {"termination": "sliding"}, "second-1", "first termination is probably"),
    (case(1, match="measured"), "slide", OPEN, "match-1", "short is probably not fitted"),
    (case(3), "connect", OPEN, "scale", "plate is probably not fitted"),
    (case(3), "guide-1", PLATE, "balance-1", "plate is probably still on"),
    (case(4), "guide-1", PLATE, "balance-1", "plate is probably still on"),
    (case(3), "plate-1", GUIDE, "incident-1", "plate is probably not fitted"),
    (case(3), "fit-1", GUIDE, "reflected-1", "still in the first guide"),
    (case(4), "fit-1", GUIDE, "extremes-1", "still in the first guide"),
]


@pytest.mark.parametrize(("answers", "at", "parts", "caught_at", "cause"), SLIPS)
def test_a_slip_is_caught_and_can_be_mended(answers, at, parts, caught_at, cause):
    slip = Slip(at, parts)
    outcome = run(HYBRID, answers, slip, seed=3)
    assert (slip.caught_at, cause in slip.message) == (caught_at, True), slip.message
    assert_true(outcome)


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        (case(1, power="3 uW"), "out of the attenuator's range"),
        (case(1, power="20 nW") | DETECTOR, "below its range"),
    ],
)
def test_a_reading_out_of_range_is_caught(answers, cause):
    request = run(HYBRID, answers).stopped_at
    assert request.step.key == "reflected"
    assert cause in request.findings[0].message


def test_too_much_power_for_the_detector_is_refused_before_it_does_harm():
    outcome = run(HYBRID, case(1, power="1 W") | DETECTOR)
    assert "damage level" in outcome.stopped_at.findings[0].message
    assert not outcome.bench.virtual.damaged


@pytest.mark.parametrize(
    ("answers", "field", "cause"),
    [
        ({"frequencies": "4 GHz"}, "frequencies", "below the cut-off of WR-90, 6.5571 GHz"),
        ({"frequencies": "4 GHz", "guide": "WR-229"}, "attenuator", "outside the range"),
        ({"frequencies": "9 to 10 GHz step 1 MHz"}, "frequencies", "too many"),
        ({"power": "10 MW"}, "power", "megawatts"),
        (case(2, second_termination="virtual-hybrid-sliding"), "second_termination", "another one"),
        ({"item_kind": "fitting", "fitting_loss": ""}, "fitting_loss", "unknown loss"),
        ({"plate": "virtual-hybrid-sliding"}, "plate", "too little"),
        ({"stability": "1 mW"}, "stability", "0.02 dB"),
        ({"expected": "0"}, "expected", "from 0.00001"),
        ({"flatness": "50 %"}, "flatness", "to 30 %"),
        (case(3, depth="-70 dB"), "depth", "from 40 dB"),
    ],
)
def test_a_bad_answer_is_refused_at_its_field(answers, field, cause):
    refused, message = refused_field(HYBRID, answers)
    assert (refused, cause in message) == (field, True), message
