"""How long RF OFF takes to reach the generator while a meter hangs.

A real run is taken to a step with RF on, over pyvisa-py and loopback sockets. The meter then
stops answering, the runner's worker waits on it, and RF OFF is pressed. Then the generator itself
is busy, or silent, on each kind of link. Last, the window's own alarm is timed, outside a run.
"""

import argparse
import logging
import os
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QApplication

from app.running.benches import open_bench
from app.running.events import Event
from app.running.operator import operate
from app.running.requests import FailedRequest, LiveRequest, Pause, Request
from app.running.results import new_run
from app.running.runner import Runner
from app.store.store import Store
from app.window.lifetime import dispose
from app.window.main_window import MainWindow
from core.errors import InstrumentError
from core.methods.registry import find_method
from core.records.bench import BenchSetup
from hardware.guard import RFGuard, RFState
from hardware.virtual.server.faults import Fault
from hardware.virtual.server.simulator import Simulator
from tests.hardware.mocks.rack import Rack
from tests.hardware.mocks.scpi import Generator
from tests.hardware.mocks.servers import LINKS

_TARGET_MS = 100.0
_ALARM_TARGET_MS = 1000.0
_PATIENCE_S = 30.0


def _one_press(store: Store, fault: Fault) -> tuple[float, float]:
    """Milliseconds until the generator is off, and until that has been read back."""
    method = find_method("net-power")
    with Simulator({method.key: method.roles}, seed=1) as simulator:
        virtual = simulator.benches[method.key]
        setup = simulator.setup()
        bench = open_bench(setup, method.key, method.roles)
        run = new_run(method, setup, 1)
        store.runs.create(run)
        meter = simulator.instruments["forward"]
        meter_gave_up = threading.Event()

        def hear(event: Event) -> None:
            if isinstance(event, LiveRequest):
                meter.inject(fault, lasting=True)
            elif isinstance(event, FailedRequest):
                meter_gave_up.set()
                runner.send(Pause())
            elif isinstance(event, Request) and bench.hands:
                runner.send(operate(bench.hands, event) or Pause(), event)

        runner = Runner(store, run, method.procedure, bench, hear)
        worker = threading.Thread(target=runner.execute)
        worker.start()
        deadline = time.monotonic() + _PATIENCE_S
        while not meter.trap.sprung and time.monotonic() < deadline:
            time.sleep(0.01)
        time.sleep(0.05)
        was_hanging = bool(meter.trap.sprung) and virtual.output_on

        pressed = time.perf_counter()
        switching = runner.rf_off()
        while virtual.output_on and time.monotonic() < deadline:
            time.sleep(0.0002)
        reached = time.perf_counter()
        switching.join()
        confirmed = time.perf_counter()

        was_hanging = was_hanging and not meter_gave_up.is_set()
        meter.inject(Fault.REFUSED)
        runner.send(Pause())
        worker.join()
    if not was_hanging:
        raise SystemExit("The meter was not hanging with RF on, so nothing was measured.")
    return (reached - pressed) * 1e3, (confirmed - pressed) * 1e3


def _troubled_generator(link: str, *, silent: bool) -> tuple[RFState, float]:
    """What the guard first reports, and after how many milliseconds."""
    mock, heard = Generator(), threading.Event()
    reports: list[tuple[RFState, float]] = []

    def hear(state: RFState) -> None:
        reports.append((state, time.perf_counter()))
        heard.set()

    def quietly(work: Callable[[], None]) -> threading.Thread:
        def run() -> None:
            with suppress(InstrumentError):
                work()

        thread = threading.Thread(target=run)
        thread.start()
        return thread

    with Rack(LINKS[link]) as rack:
        server = rack.serve(mock)
        source = rack.make("keysight-mxg-psg", server.address, timeout_s="")
        source.set_output(True)
        guard = RFGuard(source, BenchSetup(name="Bench"), {}, hear)
        threads = []
        if silent:
            server.silent = True
        else:
            mock.finished.clear()
            threads.append(quietly(lambda: source.set_frequency(2e9)))
            mock.busy.wait(_PATIENCE_S)
        pressed = time.perf_counter()
        threads.append(quietly(guard.halt))
        heard.wait(_PATIENCE_S)
        server.silent = False
        mock.finished.set()
        for thread in threads:
            thread.join()
        guard.rearm()
    return reports[0][0], (reports[0][1] - pressed) * 1e3


def _window_alarm(store: Store, link: str) -> tuple[float, float]:
    """Milliseconds until the alarm shows, and from the link's return until RF is read back off."""

    def milliseconds_until(alarm: bool) -> float:
        start = time.perf_counter()
        while window.bar.alarm.isVisible() != alarm and time.perf_counter() < start + _PATIENCE_S:
            QApplication.processEvents()
            time.sleep(0.002)
        return (time.perf_counter() - start) * 1e3

    with Rack(LINKS[link]) as rack:
        mock = Generator()
        mock.put("output", True)
        server = rack.serve(mock)
        source = rack.assign("keysight-mxg-psg", server.address, timeout_s="")
        window = MainWindow(store)
        window.show()
        window.session.use_bench(
            BenchSetup(name=link, roles={"source": source}, visa_library="@py")
        )
        QApplication.processEvents()
        server.silent = True
        window.session.rf_off()
        shown_ms = milliseconds_until(alarm=True)
        server.silent = False
        cleared_ms = milliseconds_until(alarm=False)
        dispose(window)
    if mock.output_w:
        raise SystemExit(f"By {link}, the generator was left on.")
    return shown_ms, cleared_ms


def main() -> int:
    parser = argparse.ArgumentParser(description="Time RF OFF while a meter hangs.")
    parser.add_argument("--quick", action="store_true")
    presses = 1 if parser.parse_args().quick else 10
    logging.disable(logging.WARNING)  # Each run is meant to end in a fault.
    missed = False
    # Reading a closed socket spins in pyvisa-py, which makes it the harder case.
    cases = {Fault.TIMEOUT: "is silent", Fault.CLOSED: "has closed its connection"}
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        for fault, words in cases.items():
            reached, confirmed = zip(
                *(_one_press(store, fault) for _ in range(presses)), strict=True
            )
            missed = missed or max(reached) > _TARGET_MS
            print(
                f"While a meter {words}: RF off in {statistics.median(reached):.1f} ms, at worst "
                f"{max(reached):.1f} ms of {presses} (target {_TARGET_MS:g} ms); "
                f"read back in {max(confirmed):.1f} ms at worst"
            )
    links = [link for link in LINKS if os.name == "posix" or link != "serial"]
    for link in links:
        for silent, words in ((False, "waits on its own *OPC?"), (True, "is silent")):
            tries = [_troubled_generator(link, silent=silent) for _ in range(min(presses, 3))]
            state, worst = max(tries, key=lambda each: each[1])
            missed = missed or worst > _ALARM_TARGET_MS
            shown = "off" if state is RFState.OFF else "the alarm"
            print(
                f"While the generator {words}, by {link}: {shown} after {worst:.0f} ms at worst "
                f"(target {_ALARM_TARGET_MS:g} ms)"
            )
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = QApplication([])
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        for link in links:
            shown, cleared = zip(
                *(_window_alarm(store, link) for _ in range(min(presses, 3))), strict=True
            )
            missed = missed or max(shown) > _ALARM_TARGET_MS
            print(
                f"In the window, by {link}: the alarm after {max(shown):.0f} ms at worst (target "
                f"{_ALARM_TARGET_MS:g} ms); RF off {max(cleared):.0f} ms after the link came back"
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
