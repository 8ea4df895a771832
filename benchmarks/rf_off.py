"""How long RF OFF takes to reach the generator while a meter hangs.

A real run is taken to a step with RF on, over pyvisa-py and loopback sockets. The meter then
stops answering, the runner's worker waits on it, and RF OFF is pressed.
"""

import argparse
import logging
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

from app.running.benches import open_bench
from app.running.events import Event
from app.running.operator import operate
from app.running.requests import FailedRequest, LiveRequest, Pause, Request
from app.running.results import new_run
from app.running.runner import Runner
from app.store.store import Store
from core.methods.registry import find_method
from hardware.virtual.server.faults import Fault
from hardware.virtual.server.simulator import Simulator

_TARGET_MS = 100.0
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
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
