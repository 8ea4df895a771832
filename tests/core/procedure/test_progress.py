from datetime import UTC, datetime, timedelta

from core.procedure import progress
from core.procedure.drive import Drive
from core.procedure.goals import Control, Null, Tuner
from core.procedure.steps import Ask, Connect, Read, Tune, Zero
from core.procedure.wiring import Diagram, Wiring
from core.records.attempt import Attempt

NOON = datetime(2026, 1, 1, 12, tzinfo=UTC)
CONTROL = Control(key="x", label="X", unit="mm", low=0, high=1)
TUNER = Tuner("tx", "Tx", (CONTROL, CONTROL))
DRIVE = Drive((1e9,), 1e-3)


def make(kind, key, **more):
    return kind(key=key, title=key, instruction="", **more)


def frequency(n):
    tune = {"goal": Null(60), "tuner": TUNER, "signal": "a", "stale_after_s": 600}
    return [
        make(Connect, f"connect{n}", wiring=Wiring(Diagram((), ()))),
        make(Tune, f"tune{n}", drive=DRIVE, **tune),
        make(Read, f"read{n}", drive=DRIVE, roles=("a",), after=(f"tune{n}",)),
        make(Read, f"check{n}", drive=DRIVE, roles=("a",), after=(f"read{n}",)),
    ]


PLAN = [
    make(Ask, "item", governs=False),
    make(Ask, "setup"),
    make(Zero, "zero", roles=("a",)),
    *frequency(1),
    *frequency(2),
]
STEPS = {step.key: step for step in PLAN}


def dependents(key):
    return {step.key for step in progress.with_dependents(PLAN, key)}


def done_before(key):
    keys = list(STEPS)[: list(STEPS).index(key)]
    return {k: Attempt(step=k, title=k, started=NOON, ended=NOON) for k in keys}


def test_redoing_a_step_reaches_what_relies_on_it_and_nothing_else():
    assert dependents("tune1") == {"tune1", "read1", "check1"}
    assert dependents("zero") == {"zero"}


def test_only_a_governing_form_invalidates_later_steps():
    done = done_before("read1")
    assert progress.governed(PLAN, done, STEPS["setup"]) == {"zero", "connect1", "tune1"}
    assert progress.governed(PLAN, done, STEPS["item"]) == set()


def test_a_step_has_the_wiring_of_the_connection_before_it():
    assert progress.connection_for(PLAN, STEPS["check1"]).key == "connect1"
    assert progress.connection_for(PLAN, STEPS["setup"]) is None


def test_a_reading_cannot_be_redone_on_a_tuner_moved_for_another_frequency():
    assert progress.disturbed(PLAN, STEPS["check1"], {"tx": "tune2"}).key == "tune1"
    assert progress.disturbed(PLAN, STEPS["check1"], {"tx": "tune1"}) is None
    assert progress.disturbed(PLAN, STEPS["tune2"], {"tx": "tune1"}) is None


def test_time_makes_stale_only_what_the_rest_relies_on():
    def stale(minutes, key="check2", zeros_lost=False):
        later = NOON + timedelta(minutes=minutes)
        steps = progress.stale(PLAN, done_before(key), later, zeros_lost=zeros_lost)
        return [step.key for step in steps]

    assert stale(5) == []
    assert stale(5, zeros_lost=True) == ["zero"]
    assert stale(15) == ["tune2"]
    assert stale(45) == ["zero", "tune2"]
    assert stale(15, "connect2") == []


def test_redoing_a_connection_sets_aside_the_readings_taken_with_it():
    assert dependents("connect1") == {"connect1", "read1", "check1"}
