"""The longest that the real window's event loop is held up, through a whole run.

A 2 ms timer notes its gaps while the automatic operator measures a mount, while a detector takes
half a second over each reading, during the Monte Carlo check, and while the PDF is exported.
A net-power run at 201 frequencies follows.
"""

import argparse
import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest import mock

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

from app.running.events import State
from app.running.requests import FormRequest, Submit
from app.running.tuning.request import TuneRequest
from app.store.store import Store
from app.window.lifetime import dispose
from app.window.main_window import MainWindow
from app.window.warm_up import warm_up
from hardware.virtual.bench import VirtualBench
from tests.support.screen import on_a_screen, spin
from widgets.theme import apply_theme

_TARGET_MS = 100.0
_PATIENCE_S = 120.0


class _Heartbeat:
    def __init__(self) -> None:
        self.longest_ms: dict[str, float] = {}
        self.phase = ""
        self._last = time.perf_counter()
        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._beat)
        self._timer.start()

    def _beat(self) -> None:
        before, self._last = self._last, time.perf_counter()
        if self.phase:
            gap_ms = 1e3 * (self._last - before)
            self.longest_ms[self.phase] = max(gap_ms, self.longest_ms.get(self.phase, 0.0))


def _until(condition) -> None:
    deadline = time.monotonic() + _PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            sys.exit("The run did not get to its end.")
        spin(0.01)


def _click(window: MainWindow, name: str) -> None:
    next(b for b in window.findChildren(QPushButton, name) if b.isVisible()).click()


def _sweep(window: MainWindow, heart: _Heartbeat) -> None:
    heart.phase = "Net power at 201 frequencies"
    window.go("home")
    _click(window, "start-net_power")
    wizard = window.wizard
    _until(lambda: wizard.view.request)
    spin(1.5 * wizard.view.gate.pause_s)
    _click(window, "next")
    _until(lambda: wizard.view.request and wizard.view.request.step.key == "setup")
    wizard.view.form.editors["frequencies"].field.setText("1 GHz to 3 GHz step 10 MHz")
    _click(window, "auto-all")
    _until(lambda: not window.session.active and len(wizard.run.points) == 201)
    heart.phase = "Its result and preview"
    spin(1)
    _click(window, "to-certificate")
    spin(3)


def _run(window: MainWindow, heart: _Heartbeat, pdf: Path, slow_s: float) -> None:
    click = partial(_click, window)
    heart.phase = "Starting a run, and its first steps"
    click("start-mount_efficiency")
    wizard = window.wizard
    _until(lambda: wizard.view.request)
    while not isinstance(request := wizard.view.request, TuneRequest):
        if isinstance(request, FormRequest):
            window.session.send(Submit(request.answers, request.files), request)
        else:
            click("auto")
        _until(lambda: wizard.view.request not in (None, request))
    spin(0.5)

    heart.phase = "Tuning with a slow detector"
    read_power = VirtualBench.read_power

    def slowly(*arguments, **keywords):
        time.sleep(0.5)
        return read_power(*arguments, **keywords)

    with mock.patch.object(VirtualBench, "read_power", slowly):
        spin(slow_s)

    heart.phase = "The automatic operator"
    runner = window.session._runner
    click("auto-all")
    _until(lambda: runner.state in (State.COMPUTING, State.COMPLETE))
    heart.phase = "Monte Carlo"
    _until(lambda: runner.state is State.COMPLETE)
    heart.phase = "Opening the result"
    _until(lambda: wizard.result is not None and wizard.result.isVisible())
    spin(0.5)

    heart.phase = "Preview and export"
    click("to-certificate")
    spin(2)
    with mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(pdf), "")):
        click("save-pdf")
        _until(pdf.exists)
    spin(0.5)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    slow_s = 2 if parser.parse_args().quick else 10
    on_a_screen("benchmarks.stalls")
    application = QApplication([])
    apply_theme(application)
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        os.environ["WAVEBENCH_HOME"] = folder
        window = MainWindow(store)
        window.resize(1366, 768)
        window.show()
        spin(0.15)
        heart = _Heartbeat()
        heart.phase = "Loading behind the open window"
        warm_up(window)
        spin(3)
        try:
            _run(window, heart, Path(folder) / "certificate.pdf", slow_s)
            _sweep(window, heart)
        finally:
            dispose(window)
    for phase, longest_ms in heart.longest_ms.items():
        verdict = "met" if longest_ms <= _TARGET_MS else "MISSED"
        print(f"{phase}: {longest_ms:.0f} ms (target {_TARGET_MS:g}): {verdict}")
    return 0 if max(heart.longest_ms.values()) <= _TARGET_MS else 1


if __name__ == "__main__":
    sys.exit(main())
