"""The time from launch to a painted window, beside a bare pyqtgraph one, and clean exits.

Each start is a new process. For the exits, the window is closed with its plots alive: in turn
during live tuning with RF on, and on a result.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time

from tests.support.screen import on_a_screen

_RATIO, _EXITS = 1.2, 20

# Runs `act(window)` from inside the event loop, once the window has been painted.
_HOOK = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QPushButton

def painted():
    windows = [w for w in QApplication.topLevelWidgets() if w.isVisible()]
    if not windows or not windows[0].windowHandle().isExposed():
        return QTimer.singleShot(1, painted)
    windows[0].repaint()
    print("painted", flush=True)
    act(windows[0])

def hooked(_, run=QApplication.exec):
    QTimer.singleShot(0, painted)
    return run()

QApplication.exec = hooked
act = lambda window: window.close()
"""
_BARE = """
import os, numpy, pyqtgraph
application = QApplication([])
window = pyqtgraph.GraphicsLayoutWidget(size=(1340, 690))
for _ in range(2):
    window.addPlot().plot(numpy.arange(600.0))
window.show()
application.exec()
os._exit(0)
"""
_OURS = """
import sys
from app.cli.main import main
sys.exit(main([]))
"""
_WITH_PLOTS = """
def act(window):
    from app.running.tuning.request import TuneRequest
    from tests.support.screen import spin

    def click(name):
        [b.click() for b in window.findChildren(QPushButton, name) if b.isVisible()]
        spin(0.2)

    click("start-mount_efficiency")
    while not ({there}):
        click({button!r})
    spin(0.3)
    print("plots", flush=True)
    window.close()
"""
_SCENES = (
    {"there": "isinstance(window.wizard.view.request, TuneRequest)", "button": "auto"},
    {"there": "window.wizard.result", "button": "auto-all"},
)


def _start(script: str, home: str) -> tuple[float, bool, str]:
    """The seconds until it is painted, whether it then exits with 0, and what else it printed."""
    began = time.perf_counter()
    command, environment = [sys.executable, "-c", _HOOK + script], {"WAVEBENCH_HOME": home}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as child:
        if child.stdout.readline() != "painted\n":
            sys.exit("A window did not open.")
        seconds = time.perf_counter() - began
        try:
            return seconds, child.wait(60) == 0, child.stdout.read()
        except subprocess.TimeoutExpired:
            child.kill()
            return seconds, False, ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    starts, exits = (3, 2) if parser.parse_args().quick else (11, _EXITS)
    on_a_screen("benchmarks.launch")
    # An installed program has its bytecode cached, as the bare window's libraries do.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as home:
        pairs = [[_start(script, home)[0] for script in (_OURS, _BARE)] for _ in range(starts)]
        endings = [
            _start(_WITH_PLOTS.format(**_SCENES[count % 2]) + _OURS, home)[1:]
            for count in range(exits)
        ]
    ours, bare = map(statistics.median, zip(*pairs, strict=True))
    clean = endings.count((True, "plots\n"))
    print(
        f"Launch: {ours:.2f} s, {ours / bare:.2f} times the bare window's {bare:.2f} s "
        f"(target {_RATIO})\nExits with status 0: {clean} of {exits}"
    )
    return 0 if ours <= _RATIO * bare and clean == exits else 1


if __name__ == "__main__":
    sys.exit(main())
