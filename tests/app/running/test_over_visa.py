"""Every method, through pyvisa-py and the real drivers, against the simulator."""

import pytest

from app.running.automatic import run_automatically
from app.store.store import Store
from core.methods.registry import NAMES, find_method
from core.records.attempt import Origin
from hardware.virtual.server.faults import Fault
from tests.support.saboteur import Saboteur, skip_the_waiting
from tests.support.simulator import simulator_of, with_timeout

SEED = 5
# Each method as it comes, and the variants that use other kinds of instrument.
JOBS = [
    *(pytest.param(name, {}, id=name) for name in NAMES),
    pytest.param("mount-efficiency", {"variant": "impedance"}, id="network analyser"),
    pytest.param("hybrid-mismatch", {"readout": "detector"}, id="calibrated detector"),
]


def run(name, simulator, home, **more):
    setup = with_timeout(simulator.setup(), 30)
    with Store(home) as store:
        outcome = run_automatically(name, setup=setup, store=store, trials=2000, **more)
    return outcome.require_complete().run


def assert_true_result_and_no_harm(finished, virtual):
    truth = virtual.truth()
    name, headline = next(iter(finished.points[-1].result.results.items()))
    assert abs(headline.value - truth[name]) <= headline.limit
    assert (virtual.output_on, virtual.damaged, virtual.touched_while_live) == (False, set(), [])


def readings_of(finished):
    return [reading for attempt in finished.attempts for reading in attempt.readings]


@pytest.mark.parametrize(("name", "answers"), JOBS)
def test_a_method_finds_the_planted_truth_over_visa(name, answers, home):
    with simulator_of(name, SEED) as simulator:
        finished = run(name, simulator, home, answers=answers)
    (virtual,) = simulator.benches.values()
    assert_true_result_and_no_harm(finished, virtual)
    assert finished.simulated
    assert {reading.origin for reading in readings_of(finished)} == {Origin.SIMULATED}
    assert all("::SOCKET" in reading.instrument for reading in readings_of(finished))


@pytest.mark.parametrize(("name", "answers"), JOBS)
def test_each_fault_at_every_step_does_no_harm(name, answers, home, monkeypatch):
    with simulator_of(name, SEED) as simulator:
        saboteur = Saboteur(simulator, SEED)
        virtual, true_powers = saboteur.virtual, set()
        read_power = virtual.read_power

        def noted(role, *, settled):
            power_w = read_power(role, settled=settled)
            true_powers.add((role, power_w))
            return power_w

        monkeypatch.setattr(virtual, "read_power", noted)
        skip_the_waiting(monkeypatch, simulator)
        finished = run(name, simulator, home, answers=answers, intervene=saboteur)

    assert saboteur.wrongs == []
    accepted = {step.key for step in find_method(name).procedure.plan(finished.accepted)}
    assert {key: saboteur.waiting[key] for key in accepted} == {key: [] for key in accepted}
    # Not every method zeroes a meter.
    assert {fault for _, fault in saboteur.held} >= set(Fault) - {Fault.FAILED_ZERO}
    assert saboteur.alarms
    stored = readings_of(finished)
    assert stored == saboteur.announced
    powers = {(reading.role, reading.value) for reading in stored if reading.unit == "W"}
    assert powers <= true_powers
    assert_true_result_and_no_harm(finished, virtual)
