#!/usr/bin/env python3
"""Sets Wavebench up in .venv, once, and runs it.

python3 run.py              open the window
python3 run.py test         lint, types, layer rules and tests
python3 run.py bench        the benchmarks; add names to run only those
python3 run.py installer    build the Windows installer, on Linux
python3 run.py wine         build it, install it under Wine, and try it there
python3 run.py COMMAND ...  any `wavebench` command, such as demo or compute
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
# What Qt's wheels leave to the system: each library, and the Debian package that has it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
}
PACKAGING = {"installer": "packaging/installer.py", "wine": "packaging/trial.py"}
CHECKS = (
    ["-m", "ruff", "check"],
    ["-m", "ruff", "format", "--check"],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command as check; check()"],
)


def require(command: "list[str]", remedy: str) -> None:
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(remedy)


def install(extras: str) -> None:
    """Does nothing while the stamp shows that this place and these requirements are installed."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    digest = hashlib.sha256(wanted).hexdigest()
    stamp = ENVIRONMENT / "installed"
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text().startswith(digest + extras):
        return
    print("Installing Wavebench into .venv; this takes a few minutes, once.", file=sys.stderr)
    require(
        [sys.executable, "-m", "venv", str(ENVIRONMENT)],
        "The environment could not be made. On Debian or Ubuntu, install python3-venv.",
    )
    require(
        [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", "." + extras],
        "The installation failed; the cause is above. Check the network, then try again.",
    )
    stamp.write_text(digest + extras)


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_qt_libraries() -> None:
    if sys.platform != "linux":
        return
    missing = {name: package for name, package in QT_LIBRARIES.items() if not loads(name)}
    if not missing:
        return
    packages = " ".join(missing.values())
    remedy = (
        f"Qt needs these system libraries: {', '.join(missing)}. Install them, then try again. "
        f"On Debian or Ubuntu: sudo apt-get install {packages}"
    )
    if not shutil.which("apt-get"):
        sys.exit(remedy)
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    if sudo:
        can_ask = sys.stdin.isatty() and shutil.which("sudo")
        question = f"Qt needs {packages}. Install them with sudo apt-get? [y/N] "
        if not can_ask or not input(question).lower().startswith("y"):
            sys.exit(remedy)
    require([*sudo, "apt-get", "update", "-qq"], remedy)
    require([*sudo, "apt-get", "install", "-qq", "-y", *missing.values()], remedy)


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Wavebench needs Python 3.11 or newer. Install one, and run this file with it.")
    command = arguments[0] if arguments else ""
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if not command and sys.platform == "linux" and not any(map(os.environ.get, displays)):
        sys.exit(
            "There is no display, so the window cannot open. This works without one:\n"
            "    python3 run.py demo mount-efficiency --pdf certificate.pdf"
        )
    if command in ("", "test", "bench", *PACKAGING):
        install_qt_libraries()
    install("[test]" if command in ("test", "bench") else "")
    if command == "test":
        checks = [*CHECKS, ["-m", "pytest", "-n", "auto", *arguments[1:]]]
        return max(abs(subprocess.call([PYTHON, *check], cwd=ROOT)) for check in checks)
    if command == "bench":
        return subprocess.call([PYTHON, "-m", "benchmarks", *arguments[1:]], cwd=ROOT)
    if command in PACKAGING:
        return subprocess.call([PYTHON, str(ROOT / PACKAGING[command]), *arguments[1:]])
    if not command and os.name == "nt":
        # With no console, there is none to be closed in the middle of a run.
        os.execv(ENVIRONMENT / "Scripts" / "wavebench-window.exe", ["wavebench-window"])
    # -P keeps a folder called app or core, where the user happens to be, off the path.
    wavebench = [PYTHON, "-P", "-m", "app", *arguments]
    if os.name != "nt":
        # Replacing this process lets a termination signal reach the code that switches RF off.
        os.execv(PYTHON, wavebench)
    return subprocess.call(wavebench)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
