"""Gives a benchmark a 1366x768 screen."""

import os
import shutil
import subprocess
import sys

from PySide6.QtCore import QEventLoop, Qt, QTimer


def spin(seconds: float) -> None:
    """Run the event loop, sleeping as it does in the application."""
    loop = QEventLoop()
    timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(loop.quit)
    timer.start(round(1e3 * seconds))
    loop.exec()


def on_a_screen(module: str) -> None:
    """On Linux with no display, run the module again under Xvfb, and exit with its status."""
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        return
    if shutil.which("xvfb-run") is None:
        sys.exit("This benchmark needs a display. Install Xvfb, or run it from a desktop.")
    xvfb = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"]
    environment = os.environ | {"QT_QPA_PLATFORM": "xcb"}
    sys.exit(subprocess.call([*xvfb, sys.executable, "-m", module, *sys.argv[1:]], env=environment))
