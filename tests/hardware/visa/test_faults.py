"""Each fault, through real sockets."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import pyvisa

from core.errors import InstrumentError
from hardware.virtual.server.faults import Fault
from tests.support.simulator import drivers, simulator_of

FORWARD_W, REFLECTED_W = 1.25e-3, 4e-6


@pytest.fixture
def simulator(monkeypatch):
    """Its two-channel meter reads planted powers, whatever is connected."""
    with simulator_of("net-power") as simulator:
        planted = {"forward": FORWARD_W, "reflected": REFLECTED_W}
        bench = simulator.benches["net_power"]
        monkeypatch.setattr(bench, "read_power", lambda role, settled: planted[role])
        yield simulator


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (Fault.TIMEOUT, "did not answer .* within 0.4 s"),
        (Fault.LATE, "did not answer"),
        (Fault.CLOSED, "closed the connection"),
        (Fault.RESET, "closed the connection. Check its cable"),
        (Fault.REFUSED, "refused the connection"),
        (Fault.GARBAGE, r'sent "0\\xff\\x00#" where its setting .* was due'),
        (Fault.NOT_A_NUMBER, r"9.91E\+37, its marker"),
        (Fault.OVERLOAD, "Input Overload.*Lower the power"),
        (Fault.WRONG_INSTRUMENT, "wrong instrument.*E3631A"),
    ],
)
def test_a_fault_is_explained_and_a_retry_reads_true(simulator, fault, cause):
    served = simulator.instruments["forward"]
    with drivers(simulator, 0.4) as bench:
        meter = bench["forward"]
        assert meter.read_power(settled=True) == FORWARD_W
        served.inject(fault)
        if fault in (Fault.REFUSED, Fault.WRONG_INSTRUMENT):
            with pytest.raises(InstrumentError, match="closed the connection"):
                meter.read_power(settled=True)
        with pytest.raises(InstrumentError, match=cause) as caught:
            meter.read_power(settled=True)
        assert served.address in str(caught.value)
        assert "retry" in str(caught.value)
        served.heal()
        assert bench["reflected"].read_power(settled=True) == REFLECTED_W
        assert meter.read_power(settled=True) == FORWARD_W


def test_the_late_reply_would_fool_a_client_that_did_not_reopen(simulator):
    served = simulator.instruments["forward"]
    with pyvisa.ResourceManager("@py").open_resource(served.address, read_termination="\n") as raw:
        with drivers(simulator) as bench:
            bench["forward"].read_power(settled=True)
        served.inject(Fault.LATE)
        raw.write("FETC1?")
        assert float(raw.query("FETC1?")) == FORWARD_W / 2


def test_a_failed_zero_is_explained_and_can_be_retried(simulator):
    simulator.instruments["forward"].inject(Fault.FAILED_ZERO)
    with drivers(simulator) as bench:
        with pytest.raises(InstrumentError, match=r"ZERO ERROR.*no RF reaches the sensor"):
            bench["forward"].zero()
        bench["forward"].zero()


def test_two_threads_on_one_meter_never_take_each_others_replies(simulator):
    with drivers(simulator) as bench, ThreadPoolExecutor(2) as pool:

        def read(role):
            return {bench[role].read_power(settled=bool(n % 3)) for n in range(150)}

        assert list(pool.map(read, ["forward", "reflected"])) == [{FORWARD_W}, {REFLECTED_W}]


def test_rf_goes_off_and_the_bench_closes_while_a_meter_hangs(simulator, monkeypatch):
    virtual = simulator.benches["net_power"]
    hanging, release = threading.Event(), threading.Event()

    def hang(role, settled):
        hanging.set()
        release.wait(30)
        return FORWARD_W

    monkeypatch.setattr(virtual, "read_power", hang)
    with drivers(simulator, 30) as bench, ThreadPoolExecutor(1) as pool:
        bench["source"].set_output(True)
        reading = pool.submit(bench["forward"].read_power, settled=True)
        assert hanging.wait(30)
        bench["source"].set_output(False)
        bench["reflected"].close()
        assert not virtual.output_on
        assert not reading.done()
        release.set()
        assert reading.result() == FORWARD_W


def test_rf_off_gets_through_a_connection_that_has_died_unnoticed(simulator):
    served = simulator.instruments["source"]
    with drivers(simulator) as bench:
        bench["source"].set_output(True)
        served.inject(Fault.REFUSED)
        served.heal()
        assert simulator.benches["net_power"].output_on
        bench["source"].set_output(False)
        assert not simulator.benches["net_power"].output_on


def test_a_generator_that_restarted_is_given_its_level_before_rf_comes_on(simulator):
    virtual = simulator.benches["net_power"]
    with drivers(simulator) as bench:
        bench["source"].set_level(-70)
        virtual.level_dbm = 20
        bench["source"].set_output(True)
    assert (virtual.level_dbm, virtual.damaged) == (-70, set())
