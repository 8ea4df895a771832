"""`wavebench` with no command: opens the window."""

import argparse
import os
import sys

from app.home import data_folder
from core.errors import WavebenchError

_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def run(arguments: argparse.Namespace) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAYS)):
        raise WavebenchError(
            "There is no display, so the window cannot open. Every other command works without "
            "one: try `wavebench demo mount-efficiency --pdf certificate.pdf`."
        )
    try:
        from app.window.lifetime import run_window
    except ImportError as error:
        raise WavebenchError(
            f"The window cannot open: {error}. On Linux, start with `python3 run.py`, which "
            "installs or names the system libraries that Qt needs."
        ) from error
    return run_window(data_folder())
