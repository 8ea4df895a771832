"""The real program, ended from outside while the simulator's generator is on."""

import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from app.running.benches import left_live, use_bench
from app.store.store import Store
from tests.support.simulator import simulator_of

PROGRAM = """
import ctypes, faulthandler, os, sys, threading, time
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QPushButton
from app.cli.main import main
from app.running.requests import LiveRequest

def close_console():
    # As Windows does. Wine 8 ends the program at once, and so cannot be left to do it.
    sys.stdin.readline()
    threading.Timer(5, os._exit, [1]).start()
    ctypes.windll.kernelbase.CtrlRoutine(2)
    os._exit(1)

def work():
    (window,) = (w for w in QApplication.topLevelWidgets() if w.inherits("QMainWindow"))
    if window.session.active and isinstance(window.wizard.view.request, LiveRequest):
        print("live", flush=True)
        if "console" in sys.argv:
            threading.Thread(target=close_console).start()
        return time.sleep(30 * ("busy" in sys.argv))
    name = "auto" if window.session.active else "start-net_power"
    [button.click() for button in window.findChildren(QPushButton, name) if button.isVisible()]
    QTimer.singleShot(50, work)

def hooked(_, run=QApplication.exec):
    if "measure" in sys.argv:
        QTimer.singleShot(0, work)
    return run()

QApplication.exec = hooked
faulthandler.dump_traceback_later(100, exit=True)  # A stuck program must not hang the tests.
sys.exit(main([]))
"""


@contextmanager
def program(*arguments, **options):
    command = [sys.executable, "-c", PROGRAM, *arguments]
    root = Path(__file__).parents[3]
    with subprocess.Popen(
        command, cwd=root, stdout=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def generator(home):
    with simulator_of("net-power") as simulator:
        with Store(home) as store:
            store.benches.save(simulator.setup())
            use_bench(store, "Simulator")
        yield simulator.benches["net_power"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signal that can be caught so")
def test_termination_switches_rf_off_and_reads_it_back(generator, home):
    with program("measure") as process:
        assert process.stdout.readline() == "live\n"
        assert generator.output_on
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 0
    assert not generator.output_on
    with Store(home) as store:
        assert not left_live(store)


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has a console to close")
@pytest.mark.parametrize("window", ["idle", "busy"])
def test_closing_the_console_switches_rf_off(generator, home, window):
    with program("measure", "console", window, stdin=subprocess.PIPE) as process:
        assert process.stdout.readline() == "live\n"
        assert generator.output_on
        process.communicate("close\n", 60)
    assert not generator.output_on


def test_the_start_after_a_kill_switches_rf_off(generator, qtbot):
    with program("measure") as process:
        assert process.stdout.readline() == "live\n"
    assert generator.output_on
    with program():
        qtbot.waitUntil(lambda: not generator.output_on, timeout=60_000)
