"""The cascade's jobs and variants from end to end, against the virtual bench's planted truth."""

from pathlib import Path

import pytest

from app.certificate.export import export_run
from app.certificate.verify import verify
from app.running.events import Live
from app.running.requests import (
    Accept,
    HandsRequest,
    LiveRequest,
    Redo,
    SetTarget,
    Submit,
    TypeRequest,
    Waive,
)
from app.store.moving import import_record
from app.store.store import Store
from core.methods.cascade import METHOD
from core.methods.to_register import entry_from_run
from core.procedure.changes import instructions
from core.procedure.points import name_in
from core.procedure.steps import Connect, Read, Tune
from core.records.attempt import AttemptStatus
from core.records.bench import TYPED_BENCH
from core.records.certificate import Details
from core.records.laboratory import Laboratory
from tests.support.procedures import Slip, assert_true, finish, refusal, run
from tests.support.register import register
from tests.support.worksheets import line

NAME = "cascade-power"
BAND = "8.4 GHz; 11.23 GHz"
PAUSED = Path(__file__).parents[3] / "samples" / "paused-cascade-1.wavebench"


def couplers(*couplings_db):
    picks = {f"coupler_{n}": f"virtual-cascade-{db}" for n, db in enumerate(couplings_db, 1)}
    return {"units": str(len(picks)), "moved_units": str(len(picks)), **picks}


SIX = couplers(20, 30, 40, 50, 60, 80) | {"target": "1000 kW"}
ATTENUATORS = couplers(20, 30) | {"arrangement": "attenuators", "target": "1 kW"}
TWO_CHAINS = couplers(10, 20, 30, 40) | {"cross_check": "yes"}


@pytest.mark.parametrize(
    ("answers", "power_w"),
    [
        ({}, 100),
        (couplers(20) | {"target": "10 mW"}, 0.01),
        (couplers(20) | {"target": "1 W", "exchange": "yes"}, 1),
        (couplers(20, 40, 60, 80) | {"target": "1000 kW", "arrangement": "moved"}, 1e6),
        (SIX, 1e6),
        (SIX | {"arrangement": "moved", "cross_check": "yes", "second_units": "1, 3, 5, 6"}, 1e6),
        ({"timing": "together", "frequencies": BAND}, 100),
        ({"exchange": "yes", "repeats": "3"}, 100),
        ({"generator": "typed"}, 100),
        ({"generator": "file", "frequencies": BAND}, 100),
        ({"generator": "s-parameters"}, 100),
        (ATTENUATORS, 1e3),
        (ATTENUATORS | {"target": "300 W", "attenuator_step": "1 dB", "exchange": "yes"}, 300),
        (TWO_CHAINS, 100),
        (TWO_CHAINS | {"arrangement": "moved"}, 100),
    ],
)
def test_a_unit_is_calibrated_and_delivers_the_power_wanted(answers, power_w):
    outcome = finish(NAME, answers, seed=2)
    assert_true(outcome, "load_power", 0.06 * power_w)
    for point in outcome.run.points:
        assert point.result.headline.value == pytest.approx(power_w, rel=0.006)
        assert not [w for w in point.result.warnings if "SIMULATED" not in w]
        assert ("chain_difference" in point.result.results) == ("cross_check" in answers)


def test_both_files_give_the_same_generator_and_beat_the_bound():
    limits = {
        choice: finish(NAME, {"generator": choice}).run.points[0].result.headline.limit
        for choice in ("data", "file", "s-parameters")
    }
    assert limits["file"] == pytest.approx(limits["s-parameters"], rel=1e-6)
    assert limits["file"] < limits["data"]


def test_tuning_is_repeated_at_each_frequency_and_the_rest_is_swept():
    answers = couplers(20, 40, 60) | {"target": "5 kW", "frequencies": BAND}
    outcome = finish(NAME, answers | {"generator": "tuned"})
    assert_true(outcome, "load_power", finish(NAME, answers).run.points[-1].result.headline.limit)
    plan = METHOD.procedure.plan(outcome.run.accepted)
    assert sum(isinstance(step, Tune) for step in plan) == 4
    swept = [s.key for s in plan if isinstance(s, Read) and len(s.drive.frequencies_hz) == 2]
    assert swept == ["transfer_2", "measure_1"]
    assert (
        max(len({n.column for n in s.wiring.diagram.nodes}) for s in plan if isinstance(s, Connect))
        <= 9
    )


@pytest.mark.parametrize("answers", [couplers(20) | {"target": "1 W"}, ATTENUATORS])
def test_tuning_suits_one_unit_and_the_attenuators(answers):
    outcome = finish(NAME, answers | {"generator": "tuned"}, seed=1)
    assert_true(outcome, "load_power", 0.03 * outcome.bench.virtual.truth()["load_power"])


@pytest.mark.parametrize("indicates", ["incident", "absorbed"])
def test_a_wattmeter_is_calibrated_at_each_level_and_frequency(indicates):
    outcome = finish(
        NAME, {"job": "wattmeter", "indicates": indicates, "frequencies": BAND}, seed=4
    )
    assert_true(outcome, "wattmeter_error", 0.025)
    assert [point.label for point in outcome.run.points[::2]] == ["10 W", "30 W", "100 W"]
    truth = outcome.bench.virtual.truth()["wattmeter_error"]
    for point in outcome.run.points:
        assert abs(point.result.headline.value - truth) <= point.result.headline.limit


@pytest.mark.parametrize(
    "answers",
    [
        {},
        {"device": "attenuator", "timing": "together"},
        couplers(20, 30) | {"arrangement": "attenuators"},
    ],
)
def test_a_coupling_is_measured(answers):
    assert_true(finish("cascade-coupling", answers, seed=5), "coupling", 0.13)


def test_a_coupler_that_heats_is_inside_the_uncertainty():
    figure = assert_true(finish(NAME, {}, Slip("connect_standard", {"heating": "heating"})))
    assert line(figure, "Linearity of the units").limit == pytest.approx(0.5, rel=0.05)


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "station") as opened:
        yield opened


def test_a_linearity_run_gives_the_register_a_couplers_change(store):
    hot = Slip("connect_measure", {"heating": "heating"})
    outcome = finish(NAME, {"job": "linearity"}, hot, store=store)
    assert len(outcome.run.points) == 4
    measured = assert_true(outcome, "nonlinearity", 0.008)
    kit = {entry.id: entry for entry in outcome.bench.virtual.kit().equipment}
    bare = kit["virtual-cascade-40"].model_copy(
        update={"id": "bare", "nonlinearity": "", "nonlinearity_at_w": None}
    )
    store.equipment.save(bare)
    before = finish(NAME, {"coupler_2": "bare"}, store=store).run
    assert before.points[0].result.omitted == ("limits.linearity",)
    assert "changes with power" in before.accepted["equipment"].findings[0]
    sent = {"details": Details(), "laboratory": Laboratory(), "onto": bare}
    store.equipment.save(entry_from_run(outcome.run, "nonlinearity_2", **sent))
    figure = assert_true(finish(NAME, {"coupler_2": "bare"}, store=store))
    # The difference that was seen, its limit, and the 0.5 % that the other unit may have.
    percent = 100 * (abs(measured.value) + measured.limit) + 0.5
    assert line(figure, "Linearity of the units").limit == pytest.approx(percent, rel=0.05)


def test_meters_that_are_moved_do_move_by_default():
    stages = finish(NAME, {"arrangement": "moved"}).run.points[0].worksheet["stage"]
    assert [stage["meter"] for stage in stages] == ["meter 1", "meter 2", "meter 1"]


MOVED = couplers(20, 40, 60) | {"arrangement": "moved", "target": "10 kW"}
LEFT_IN = {"unit_1": "20 dB", "sidearm_1": "unit_1"}


@pytest.mark.parametrize(
    ("answers", "step", "parts", "cause"),
    [
        ({}, "standard", {"output": "load"}, "standard is probably not on the output"),
        ({}, "standard", {"turned": "unit_1"}, "forward and reflected are swapped"),
        ({}, "standard", {"sidearm_1": "unit_2", "sidearm_2": "unit_1"}, "not on the sidearm"),
        ({}, "standard", {"source_stability": "drifting"}, "source is drifting"),
        ({}, "transfer_1", {"output": "standard"}, "standard has probably been left"),
        ({}, "transfer_1", {"turned": "unit_2"}, "turned round"),
        ({}, "transfer_1", {"sidearm_2": "none"}, "Meter 2 is probably not on the sidearm"),
        ({}, "transfer_1", {"unit_2": "30 dB"}, "swapped"),
        ({"timing": "together"}, "transfer_1", {"source_stability": "drifting"}, "drifting"),
        ({}, "measure", LEFT_IN, "coupler has probably not been removed"),
        (SIX, "measure", LEFT_IN, "coupler has probably not been removed"),
        (SIX, "measure", {"output": "standard"}, "standard has probably been left"),
        (MOVED, "transfer_2", LEFT_IN, "coupler has probably not been removed"),
        (ATTENUATORS, "transfer_2", {"attenuators": "out"}, "not at its setting"),
        ({"job": "coupling"}, "transfer_1", {"output": "standard"}, "left on the output"),
        ({"job": "coupling"}, "measure", {"device_sidearm": "termination"}, "low-power port"),
        ({"job": "wattmeter"}, "measure", {"output": "load"}, "not connected"),
    ],
)
def test_a_slip_is_caught_at_its_step_and_the_run_recovers(answers, step, parts, cause):
    slip = Slip(f"connect_{step}", parts)
    outcome = finish(NAME, answers, seed=1, intervene=slip)
    assert slip.caught_at in (step, step.replace("measure", "measure_1"))
    assert cause in slip.message
    name, figure = next(iter(outcome.run.points[-1].result.results.items()))
    assert abs(figure.value - outcome.bench.virtual.truth()[name]) <= figure.limit


@pytest.mark.parametrize(
    ("step", "output", "caught_at", "cause"),
    [
        ("connect_short_at_1", "tuning_load", "short_at_1", "short is probably not fitted"),
        ("connect_standard_at_1", "sliding_short", "standard_at_1", "the short may be there"),
    ],
)
def test_the_sliding_short_never_fitted_or_left_on_is_caught(step, output, caught_at, cause):
    slip = Slip(step, {"output": output})
    assert_true(finish(NAME, {"generator": "tuned"}, intervene=slip), "load_power", 2)
    assert slip.caught_at == caught_at
    assert cause in slip.message


def test_the_second_chain_shows_a_fault_in_one_of_them():
    def loosen(event, bench):
        if isinstance(event, HandsRequest) and event.step.key == "connect_second_transfer_1":
            read = bench.virtual.read_power
            bench.virtual.read_power = lambda role, settled: (
                read(role, settled=settled) * (0.95 if role == "sidearm_2" else 1)
            )

    step, message = refusal(NAME, TWO_CHAINS, intervene=loosen)
    assert step == "second_transfer_1"
    assert "two chains differ by -5" in message or "two chains differ by -4" in message


def test_a_meter_out_of_range_fails_the_reading():
    def too_low(event, bench):
        if isinstance(event, LiveRequest) and event.target_w == 100:
            return SetTarget(0.1)
        return None

    step, message = refusal(NAME, {}, intervene=too_low)
    assert step == "measure_1"
    assert "below its range" in message


@pytest.mark.parametrize(
    ("answers", "step", "cause"),
    [
        (couplers(20, 50), "equipment", "do not overlap"),
        (couplers(40, 60), "equipment", "do not overlap: the standard"),
        (couplers(20, 10), "equipment", "order of rising"),
        (couplers(20, 20), "equipment", "chosen twice"),
        ({"target": "5 kW"}, "equipment", "Add a unit"),
        ({"target": "10 mW"}, "equipment", "Leave out the last unit"),
        (ATTENUATORS | {"attenuator_most": "5 dB"}, "equipment", "no higher than"),
        (ATTENUATORS | {"target": "50 kW"}, "equipment", "rated for it"),
        (TWO_CHAINS | {"second_units": "1, 4"}, "equipment", "Second chain: The ranges do not"),
        (TWO_CHAINS | {"second_units": "2, 3"}, "equipment", "ending with the last"),
        (TWO_CHAINS | {"second_units": "1 2 3 4"}, "equipment", "first chain again"),
        ({"job": "wattmeter", "levels": "10; 20"}, "setup", "no unit"),
        ({"job": "wattmeter", "item_rating": "50 W"}, "equipment", "rated for it"),
        ({"job": "wattmeter", "resolution": "10 W"}, "subject", "lowest power"),
        ({"job": "wattmeter", "item_reflection": "1"}, "subject", "from 0 to 0.99"),
        ({"job": "wattmeter", "item_reflection": "0.03"}, "subject", "needs its limit"),
        ({"job": "wattmeter", "typed_limit": "0.1 dB"}, "subject", "plain number"),
        ({"job": "coupling", "nominal": "-50 dB"}, "subject", "from 0.001 dB"),
        ({"job": "coupling", "target": "1 W"}, "equipment", "Choose a power from"),
        ({"job": "linearity", "compared_2": "virtual-cascade-80"}, "equipment", "do not overlap"),
        ({"generator": "tuned", "guide": "WR-42"}, "generator", "below the cut-off"),
        (
            {"generator": "s-parameters", "port_input": "2", "port_output": "1"},
            "generator",
            "which",
        ),
        (
            {"generator": "typed", "generator_value": "0.02 @ 40", "frequencies": BAND},
            "generator",
            "one frequency only",
        ),
    ],
)
def test_a_bad_set_up_is_refused_on_its_form(answers, step, cause):
    stopped_at, message = refusal(NAME, answers)
    assert stopped_at == step
    assert cause in message


def test_the_monitor_shows_the_load_power_with_its_uncertainty():
    seen = []

    def watch(event, bench):
        if isinstance(event, LiveRequest) and event.step.key == "measure_1":
            return SetTarget(20.0) if event.target_w == 100 else Waive("not a reply to this")
        if isinstance(event, Live) and event.worked_out:
            seen.extend(event.worked_out)
            return Accept()
        return None

    truth_w = finish(NAME, {"exchange": "yes"}, intervene=watch).bench.virtual.truth()["load_power"]
    assert truth_w == pytest.approx(20, rel=0.015)
    assert abs(seen[0].value - truth_w) < 2 * seen[0].uncertainty < 0.5


@pytest.mark.parametrize(("answers", "repeated"), [(MOVED, 1), (ATTENUATORS, 2)])
def test_redoing_a_transfer_sets_later_ones_aside_only_with_attenuators(answers, repeated):
    redone = []

    def redo(event, bench):
        if isinstance(event, LiveRequest) and event.step.key == "measure_1" and not redone:
            redone.append(event)
            return Redo("transfer_1")
        return None

    outcome = finish(NAME, answers, intervene=redo)
    taken = [name_in(a.step) for a in outcome.run.attempts if a.status is not AttemptStatus.OPEN]
    assert (taken.count("transfer_1"), taken.count("transfer_2")) == (2, repeated)
    assert_true(outcome, "load_power", 400)


def test_a_run_that_version_1_paused_goes_on_and_verifies(store, tmp_path):
    """A wattmeter that reads 3 % high, left after the first of three levels at two frequencies."""
    asked = []

    def by_hand(event, bench):
        if isinstance(event, TypeRequest):
            asked.append(event.point.label)
            shares = {"sidearm_2": 1.01e-4, "wattmeter": 1.03}
            return Submit({c.key: f"{event.point.level_w * shares[c.role]} W" for c in event.cells})
        return Accept() if isinstance(event, HandsRequest) else None

    run_id, _ = import_record(store, PAUSED)
    resumed = run(NAME, {}, by_hand, store=store, resume=run_id, setup=TYPED_BENCH).run
    assert set(asked) == {f"{f}, {w}" for f in BAND.split("; ") for w in ("30 W", "100 W")}
    errors = [point.result.headline.value for point in resumed.points]
    assert errors == pytest.approx([0.03] * 6, abs=1e-4)
    export_run(resumed, pdf=tmp_path / "wattmeter.pdf")
    assert verify(tmp_path / "wattmeter.pdf").passed


def test_a_rating_bounds_the_levels_but_renames_none_that_version_1_took(store):
    load = register(store, "Load", "load", max_power_w=40, damage_w=100)
    assert "allow 37.5 W" in refusal(NAME, {"load": load}, store=store)[1]
    answers = {"job": "linearity", "level_count": "2", "load": load}
    compared = finish(NAME, answers, store=store).run
    assert [point.label for point in compared.points] == ["37.5 W"]
    form = compared.accepted["equipment"]
    older = {key: text for key, text in form.answers.items() if key != "harmonics"}
    done = compared.accepted | {"equipment": form.model_copy(update={"answers": older})}
    assert [label for label, _ in METHOD.procedure.worksheets(done)] == ["75 W"]


def test_an_isolation_that_was_not_given_is_named_as_missing():
    (point,) = finish(NAME, ATTENUATORS | {"isolation": ""}).run.points
    assert point.result.omitted == ("limits.isolation",)


def test_each_meter_and_unit_is_vowed_gone_before_a_level_would_harm_it():
    """The meters stand 0.1 W on sidearms of 20, 40 and 60 dB, and the first coupler 2 kW."""
    vows, wirings = {}, {}

    def note(event, bench):
        if isinstance(event, HandsRequest):
            vows[event.step.key] = [vow.partition(" (it")[0] for vow in event.vows]
            wirings[event.step.key] = event.step.wiring

    finish(NAME, MOVED, intervene=note)
    assert vows == {
        "connect_standard": [],
        "connect_transfer_1": ["Power standard is no longer on the output"],
        "connect_transfer_2": ["Meter 1 is no longer on the sidearm of unit 1"],
        "connect_measure": [
            "Unit 1 (Virtual 20 dB coupler) is no longer in the line",
            "Meter 2 is no longer on the sidearm of unit 2",
        ],
    }
    assert set(instructions(wirings["connect_transfer_2"], wirings["connect_standard"])) == {
        "Take the high-power load off the output.",
        "Put unit 1 (20 dB) in the line.",
        "Move the source from unit 2's input to unit 1's input.",
        "Move Meter 1 from the sidearm of unit 3 to the sidearm of unit 1.",
        "Fit a termination to the sidearm of unit 3.",
        "Fit the power standard to the output.",
    }
