"""The real window's memory over ten minutes of live tuning, and its use of a core when idle.

The tuning is a flatness step on the virtual bench, with a stroke and an adjustment every 2 s.
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication, QDoubleSpinBox, QPushButton

from app.running.tuning.request import TuneRequest
from app.store.store import Store
from app.window.lifetime import dispose
from app.window.main_window import MainWindow
from app.window.warm_up import warm_up
from tests.support.screen import on_a_screen, spin
from widgets.theme import apply_theme

_MOST_MB, _GROWTH, _IDLE = 300.0, 0.05, 0.02


def _resident_mb() -> float:
    statm = Path("/proc/self/statm")
    if not statm.exists():
        sys.exit("This benchmark reads its memory from /proc, which only Linux has.")
    return int(statm.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def _tune(page, seconds: float) -> float:
    """Gives the greatest memory seen."""
    end, greatest = time.monotonic() + seconds, 0.0
    depth = page.findChild(QDoubleSpinBox, "ty.depth")
    while time.monotonic() < end:
        depth.setValue((depth.value() + 0.37) % 3)
        page.findChild(QPushButton, "stroke").click()
        spin(2)
        greatest = max(greatest, _resident_mb())
    return greatest


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    minute_s = 4 if parser.parse_args().quick else 60
    on_a_screen("benchmarks.memory")
    application = QApplication([])
    apply_theme(application)
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        os.environ["WAVEBENCH_HOME"] = folder
        store.settings.put("bench/Virtual bench/live tuning", {"goal": "flatness"})
        window = MainWindow(store)
        window.resize(1366, 768)
        window.show()
        warm_up(window)
        window.go("tuning")
        page = window.pages["tuning"]
        page.findChild(QPushButton, "start-tuning").click()
        spin(2)
        for _ in range(30):
            if isinstance(page.view.request, TuneRequest):
                break
            if page.view.request is not None:
                page.findChild(QPushButton, "auto").click()
            spin(1)
        feed = page.view.request.feed
        early = _tune(page, minute_s)
        first = _resident_mb()
        greatest = max(early, _tune(page, 9 * minute_s))
        growth = _resident_mb() / first - 1
        if not isinstance(page.view.request, TuneRequest) or not feed.status.strokes:
            sys.exit("The tuning did not run to the end.")
        page.findChild(QPushButton, "stop-tuning").click()
        spin(2)
        began = time.process_time()
        spin(idle_s := max(5, minute_s / 3))
        idle = (time.process_time() - began) / idle_s
        dispose(window)
    lines = [
        (f"Greatest memory: {greatest:.0f} MB (target {_MOST_MB:g})", greatest < _MOST_MB),
        (
            f"Growth from {minute_s} s to {10 * minute_s} s, with {feed.history.count} readings: "
            f"{growth:.1%} (target {_GROWTH:.0%})",
            growth < _GROWTH,
        ),
        (f"Idle afterwards: {idle:.2%} of a core (target {_IDLE:.0%})", idle < _IDLE),
    ]
    for text, met in lines:
        print(f"{text}: {'met' if met else 'MISSED'}")
    return 0 if all(met for _, met in lines) else 1


if __name__ == "__main__":
    sys.exit(main())
