"""Builds the Windows installer, installs it under Wine, and tries it: `python3 run.py wine`."""

import argparse
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import tomllib
from collections.abc import Callable
from pathlib import Path

import installer
import wine
from pruning import QT_MODULES
from workshop import ROOT, add_work_folder, emptied, install_wheels, require

from app.store.database import FILE_NAME
from core.methods.registry import NAMES
from core.version import VERSION

# Those that touch files, sockets, signals and the window.
TESTS = (
    *("tests/app/cli", "tests/app/store", "tests/app/test_atomic_file.py", "tests/core/files"),
    *("tests/core/worksheet/test_file.py", "tests/app/certificate/test_export.py"),
    *(
        "tests/hardware/visa",
        "tests/hardware/virtual/server",
        # In that file's sweep of faults, each dropped link costs a whole timeout under Wine.
        "tests/app/running/test_over_visa.py::test_a_method_finds_the_planted_truth_over_visa",
    ),
    *("tests/app/window", "tests/app/pages", "tests/app/wizards/test_grid.py", "tests/widgets"),
)
_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Wavebench"
_ON_ITS_OWN_SCREEN = "WAVEBENCH_TRIAL_SCREEN"
_PARTS = f"""
import ctypes, importlib
# pyserial asks for it, and Wine 8 has none.
ctypes.WinDLL.CM_MapCrToWin32Err = ctypes.WINFUNCTYPE(ctypes.c_int)(int)
import libusb_package, pyvisa_py.serial, pyvisa_py.usb, serial.win32
assert libusb_package.get_libusb1_backend() is not None
for name in {QT_MODULES}: importlib.import_module("PySide6.Qt" + name)
from PySide6.QtMultimedia import QAudioSink
"""


class TrialError(Exception):
    """The installed program did not do what it should."""


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise TrialError(otherwise)


def wait_for(condition: Callable[[], object], otherwise: str) -> None:
    deadline = time.monotonic() + wine.PATIENCE_S
    while not condition():
        expect(time.monotonic() < deadline, otherwise)
        time.sleep(0.5)


def windows_titled(pattern: str) -> list[str]:
    search = ["xdotool", "search", "--onlyvisible", "--name", pattern]
    return subprocess.run(search, capture_output=True, text=True).stdout.split()


class Trial:
    def __init__(self, work: Path, drive: Path, tests: list[str]) -> None:
        self.work, self.drive, self.tests = work, drive, tests
        (user,) = (path for path in (drive / "users").iterdir() if path.name != "Public")
        self.records = user / "AppData/Local/Wavebench"
        self.program = user / "AppData/Local/Programs/Wavebench/program"
        self.shortcut = user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Wavebench.lnk"
        self.qt_core = self.program / "Lib/site-packages/PySide6/Qt6Core.dll"
        self.desk = emptied(drive / "Prüfplatz 1")

    def wavebench(self, *words: str, status: int = 0) -> str:
        ended, output = wine.run(self.program / "wavebench.exe", *words, cwd=self.desk)
        expect(ended == status, f"`wavebench {' '.join(words)}` ended with {ended}:\n{output}")
        expect(not re.search(r"\\[ux][0-9a-f]{2}|Traceback", output), f"It printed:\n{output}")
        return output

    def set_up(self) -> int:
        return wine.run(installer.installer_path(self.work), "/S")[0]

    def installs(self) -> None:
        expect(self.set_up() == 0, "The installer failed.")
        wine.add_what_wine_lacks(self.work, self.drive / "windows/system32", self.qt_core)
        expect(self.shortcut.exists(), "There is no Start-menu entry.")
        expect(VERSION in wine.run("reg", "query", _KEY)[1], "Windows does not list it.")
        expect(VERSION in self.wavebench("--version"), "It has another version.")
        expect("numpy" in (self.program / "licences/README.txt").read_text(), "No licences.")

    def has_serial_usb_and_sound(self) -> None:
        status, output = wine.run(self.program / "python.exe", "-c", _PARTS)
        expect(status == 0, output)

    def makes_and_verifies_every_certificate(self) -> None:
        for name in NAMES:
            self.wavebench("demo", name, "--pdf", f"{name}.pdf")
            self.wavebench("verify", f"{name}.pdf")

    def probes_the_simulator(self) -> None:
        with wine.start(self.program / "wavebench.exe", "simulate", "net-power") as simulator:
            try:
                assert simulator.stdout is not None
                lines = (line.decode() for line in simulator.stdout if b"channel" in line)
                address = next(lines, "").split()[1:2]
                expect(address, "The simulator listed no meter.")
                probed = json.loads(self.wavebench("probe", *address, "--json"))
                expect(probed["reading"]["unit"] == "W", f"The probe gave {probed}.")
            finally:
                simulator.kill()

    def names_a_refused_connection(self) -> None:
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            address = f"TCPIP::127.0.0.1::{deaf.getsockname()[1]}::SOCKET"
            output = self.wavebench("probe", address, status=1)
        expect("refused the connection" in output, output)

    def opens_the_window_and_the_manual(self) -> None:
        with wine.start("start", "C:\\" + "\\".join(self.shortcut.relative_to(self.drive).parts)):
            try:
                wait_for(lambda: windows_titled("^Wavebench$"), "The window did not open.")
                expect(self.set_up() == 2, "The installer did not notice the running program.")
                self._press("^Wavebench$", "F1")
                wait_for(lambda: windows_titled("Wavebench manual"), "F1 opened no manual.")
                wait_for(self._has_ended, "The window did not close.")
                log = (self.records / "wavebench.log").read_text("utf-8")
                expect(" ERROR " not in log, log)
            finally:
                wine.run("taskkill", "/f", "/im", "wavebench-window.exe")

    def explains_a_missing_dll(self) -> None:
        self.qt_core.unlink()
        output = self.wavebench(status=1)
        expect("install Wavebench again" in output, output)
        with wine.start(self.program / "wavebench-window.exe") as window:
            try:
                wait_for(lambda: windows_titled("^Wavebench$"), "No message was shown.")
            finally:
                window.kill()

    def keeps_the_records_in_an_upgrade(self) -> None:
        shutil.copy(ROOT / "tests/samples/database-1.sqlite3", emptied(self.records) / FILE_NAME)
        (stale := self.program / "Lib" / "of_an_earlier_version.py").touch()
        expect(self.set_up() == 0, "The installer failed.")
        expect(self.qt_core.exists() and not stale.exists(), "The program was not replaced.")
        expect(json.loads(self.wavebench("records", "--json")), "The records are gone.")

    def passes_the_tests(self) -> None:
        """On the installed program: no source is copied beside the tests."""
        folder = emptied(self.drive / "checkout")
        for name in ("tests", "resources/examples"):
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        tools = project["optional-dependencies"]["test"]
        wanted = [tool for tool in tools if tool.startswith(("pytest", "hypothesis"))]
        install_wheels(self.work, self.drive / "test-tools", *wanted)
        with (self.program / f"{installer.LIBRARY}._pth").open("a") as paths:
            paths.write("C:\\test-tools\nC:\\checkout\n")
        pytest = ("-u", "-m", "pytest", "-q", "--tb=short", "--maxfail=40", *self.tests)
        with wine.start(self.program / "python.exe", *pytest, cwd=folder) as tests:
            assert tests.stdout is not None
            for line in tests.stdout:
                print("   ", line.decode("cp1252", "replace").rstrip(), flush=True)
        expect(tests.returncode == 0, "Tests failed.")

    def uninstalls_and_leaves_the_records(self) -> None:
        before = (self.records / FILE_NAME).read_bytes()
        wine.run(self.program.parent / "uninstall-wavebench.exe", "/S")
        wait_for(lambda: not self.program.parent.exists(), "The program is still there.")
        wait_for(lambda: wine.run("reg", "query", _KEY)[0], "Windows still lists it.")
        expect(not self.shortcut.exists(), "The Start-menu entry is still there.")
        expect((self.records / FILE_NAME).read_bytes() == before, "The records have changed.")

    def _has_ended(self) -> bool:
        """Asks it to close, as its close button does."""
        return wine.run("taskkill", "/im", "wavebench-window.exe")[0] != 0

    def _press(self, title: str, key: str) -> None:
        click = ("mousemove", "--window", windows_titled(title)[0], "4", "80", "click", "1")
        subprocess.run(["xdotool", *click, "sleep", "1", "key", key], check=True)


_STEPS = (
    Trial.installs,
    Trial.has_serial_usb_and_sound,
    Trial.makes_and_verifies_every_certificate,
    Trial.probes_the_simulator,
    Trial.names_a_refused_connection,
    Trial.opens_the_window_and_the_manual,
    Trial.explains_a_missing_dll,
    Trial.keeps_the_records_in_an_upgrade,
    Trial.passes_the_tests,
    Trial.uninstalls_and_leaves_the_records,
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="run.py wine", description=__doc__)
    add_work_folder(parser)
    parser.add_argument("--no-build", action="store_true", help="try the last installer built")
    parser.add_argument("tests", nargs="*", default=TESTS, help="these instead of the usual tests")
    arguments = parser.parse_args()
    require(*installer.TOOLS, "wine", "xvfb-run", "xdotool")
    if not os.environ.get(_ON_ITS_OWN_SCREEN):
        if not (arguments.no_build and installer.installer_path(arguments.work).exists()):
            installer.build(arguments.work)
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", sys.executable, *sys.argv]
        return subprocess.call(screen, env=os.environ | {_ON_ITS_OWN_SCREEN: "1"})
    failures = 0
    with wine.fresh_prefix(arguments.work) as drive:
        trial = Trial(arguments.work, drive, list(arguments.tests))
        for step in _STEPS:
            name = step.__name__.replace("_", " ")
            try:
                step(trial)
                print(f"ok      {name}", flush=True)
            except (TrialError, OSError, subprocess.TimeoutExpired) as error:
                failures += 1
                print(f"FAILED  {name}: {error}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
