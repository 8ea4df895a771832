"""The alarm, when a generator does not confirm RF off. benchmarks/rf_off.py times it."""

import gc
import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from app.running import benches, switching_off
from app.running.requests import FailedRequest
from core.records.bench import BenchSetup
from hardware.guard import RFState
from tests.hardware.mocks import scpi
from tests.hardware.mocks.rack import Rack
from tests.hardware.mocks.servers import LINKS
from tests.support.wizard import TIMEOUT_MS


@pytest.fixture
def rack(monkeypatch):
    monkeypatch.setattr(switching_off, "_TRY_AGAIN_S", 0.05)
    with Rack() as rack:
        yield rack


def left_on(technician, rack, link="socket", **options):
    mock = scpi.Generator()
    mock.put("output", True)
    server = rack.serve(mock, LINKS[link])
    source = rack.assign("keysight-mxg-psg", server.address, **options)
    technician.store.benches.save(
        BenchSetup(name="Rack", roles={"source": source}, visa_library="@py")
    )
    technician.use_bench("Rack")
    return mock, server


def alarm(technician):
    shown = technician.window.bar.alarm
    return shown.findChild(QLabel).text() if shown.isVisible() else ""


def until(technician, condition):
    technician.qtbot.waitUntil(lambda: bool(condition()), timeout=TIMEOUT_MS)


# pyvisa-py leaves the socket of a VXI-11 link that it could not open to the collector.
@pytest.mark.filterwarnings("ignore:unclosed <socket:ResourceWarning")
@pytest.mark.parametrize("link", LINKS)
def test_outside_a_run_the_alarm_waits_for_no_timeout(technician, rack, link):
    mock, server = left_on(technician, rack, link, timeout_s="1")
    server.silent = True
    technician.press(Qt.Key.Key_F12)
    until(technician, lambda: alarm(technician))
    assert alarm(technician).endswith(switching_off.TRYING)
    server.silent = False
    until(technician, lambda: not alarm(technician))
    assert (mock.output_w, technician.window.session.rf) == (0, RFState.OFF)
    gc.collect()


def test_the_trying_outlives_the_run_and_no_other_bench_hides_the_alarm(technician, rack):
    mock, _ = left_on(technician, rack)
    mock.stuck.add("output")
    assert isinstance(technician.start("net_power"), FailedRequest)
    technician.click("pause")
    until(technician, lambda: "still on" in alarm(technician))
    technician.use_bench("Virtual bench")
    technician.window.go("home")
    technician.click("start-hybrid")
    until(technician, lambda: technician.window.current == "run" and technician.request)
    assert "not confirmed" in alarm(technician)
    mock.stuck.clear()
    until(technician, lambda: not alarm(technician))
    assert (mock.output_w, benches.left_live(technician.store)) == (0, [])


@pytest.mark.parametrize("ending", ["hand", "run"])
def test_the_trying_ends_when_a_hand_or_a_run_takes_over(technician, rack, ending):
    mock, _ = left_on(technician, rack)
    mock.stuck.add("output")
    technician.press(Qt.Key.Key_F12)
    until(technician, lambda: "still on" in alarm(technician))
    technician.click("off-by-hand") if ending == "hand" else technician.start("net_power")
    (trying,) = technician.window.session._switching
    until(technician, lambda: not trying.is_alive())
    if ending == "hand":
        mock.stuck.clear()
        time.sleep(0.15)
        technician.read_the_screen()
        assert (mock.get("output"), alarm(technician)) == (True, "")
