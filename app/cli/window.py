"""Opens the window: `wavebench` with no command, and `wavebench-window`, which has no console."""

import argparse
import ctypes
import os
import sys
import traceback

from app.home import data_folder
from core.errors import WavebenchError

_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_ERROR_ICON = 0x10
_REMEDIES = {
    "linux": "Start with `python3 run.py`, which installs or names the system libraries that Qt "
    "needs.",
    "win32": "A file of Wavebench is missing or blocked, or Windows is older than Windows 10, "
    "version 1809. Look in the virus scanner's quarantine, then install Wavebench again. Your "
    "records are kept.",
}


def main() -> int:
    try:
        return run(argparse.Namespace())
    except WavebenchError as error:
        _tell(str(error))
    except Exception:  # noqa: BLE001 - with no console, it would vanish
        _tell(f"Wavebench has stopped on an error. Please report it.\n\n{traceback.format_exc(-3)}")
    return 1


def run(arguments: argparse.Namespace) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAYS)):
        raise WavebenchError(
            "There is no display, so the window cannot open. Every other command works without "
            "one: try `wavebench demo mount-efficiency --pdf certificate.pdf`."
        )
    try:
        from app.window.lifetime import run_window
    except ImportError as error:
        remedy = _REMEDIES.get(sys.platform, "Install Wavebench again. Your records are kept.")
        cause = str(error).rstrip(". ")
        raise WavebenchError(f"The window cannot open: {cause}. {remedy}") from error
    return run_window(data_folder())


def _tell(message: str) -> None:
    """Without Qt, which may be what failed."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, message, "Wavebench", _ERROR_ICON)
    else:
        print(message, file=sys.stderr)
