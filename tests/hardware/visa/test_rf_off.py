"""RF OFF against a generator that is busy, silent or fussy. benchmarks/rf_off.py times it."""

import queue
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from core.errors import InstrumentError
from core.records.bench import BenchSetup
from hardware.guard import RFGuard, RFState
from tests.hardware.mocks import scpi
from tests.hardware.mocks.servers import OneClientSocket, Socket, Terminal, Vxi11


def live(rack, link=None, **options):
    mock, states = scpi.Generator(), queue.SimpleQueue()
    server = rack.serve(mock, link)
    source = rack.make("keysight-mxg-psg", server.address, **options)
    source.set_level(0)
    source.set_output(True)
    guard = RFGuard(source, BenchSetup(name="Bench"), {}, states.put)
    guard.state = RFState.ON
    return mock, server, source, guard, states


@pytest.mark.parametrize("link", [Socket, Vxi11])
def test_rf_off_does_not_wait_behind_the_generators_own_opc(rack, link):
    mock, _, source, guard, _ = live(rack, link)
    mock.finished.clear()
    with ThreadPoolExecutor(1) as pool:
        retuning = pool.submit(source.set_frequency, 2e9)
        assert mock.busy.wait(20)
        guard.halt()
        assert (mock.output_w, guard.state, retuning.done()) == (0, RFState.OFF, False)
        mock.finished.set()
        with pytest.raises(InstrumentError, match="interrupted by RF OFF"):
            retuning.result()
    source.set_frequency(3e9)
    assert mock.output_hz == 3e9


def test_switching_on_goes_no_further_once_rf_off_is_pressed(any_rack):
    mock, _, source, guard, states = live(any_rack)
    guard.off()
    states.get()
    outputs, put = [], mock.put
    mock.put = lambda name, value, number=1: (
        outputs.append((name, value)) or put(name, value, number)
    )
    mock.finished.clear()
    with ThreadPoolExecutor(2) as pool:
        switching_on = pool.submit(source.set_output, True)
        assert mock.busy.wait(20)
        halting = pool.submit(guard.halt)
        states.get(timeout=20)  # Off where a second connection can be had; otherwise the alarm.
        mock.finished.set()
        halting.result()
        assert "interrupted" in str(switching_on.exception())
    assert (("output", True) in outputs, guard.state) == (False, RFState.OFF)


def test_the_alarm_does_not_wait_for_a_silent_links_timeouts(any_rack):
    mock, server, _, guard, states = live(any_rack, timeout_s="")
    server.silent = True

    def halt():
        with suppress(InstrumentError):
            guard.halt()

    halting = threading.Thread(target=halt)
    halting.start()
    assert (states.get(timeout=20), halting.is_alive()) == (RFState.ALARM, True)
    server.silent = False
    while states.get(timeout=30) is not RFState.OFF:
        pass
    halting.join()
    assert mock.output_w == 0


def test_it_keeps_trying_after_it_has_given_the_error(rack):
    mock, _, source, guard, states = live(rack)
    mock.stuck.add("output")
    with pytest.raises(InstrumentError, match="could not be confirmed"):
        guard.halt()
    mock.stuck.clear()
    while states.get(timeout=20) is not RFState.OFF:
        pass
    assert mock.output_w == 0
    guard.rearm()
    source.set_output(True)
    time.sleep(0.3)
    assert mock.output_w > 0


@pytest.mark.parametrize("link", [OneClientSocket, Terminal, Vxi11])
def test_an_ordinary_error_keeps_the_connection_for_rf_off(rack, link):
    mock, _, source, guard, _ = live(rack, link)
    session = source._link._session
    mock.queue(-222, "Data out of range")
    with pytest.raises(InstrumentError, match="out of range"):
        source.set_level(-3)
    guard.off()
    assert (mock.output_w, guard.state, source._link._session) == (0, RFState.OFF, session)
