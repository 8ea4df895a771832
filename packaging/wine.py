"""A Wine prefix in which the installed program can run. Written for Debian 12's Wine 8."""

import os
import shutil
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from workshop import HERE, MINGW, call, conda, emptied, imports_of, windows_python

_ICU = "78"
PATIENCE_S = 300
_started: "list[subprocess.Popen[bytes]]" = []


def start(*words: str | Path, cwd: Path | None = None) -> "subprocess.Popen[bytes]":
    """Python under Wine stops unless its standard streams are pipes."""
    pipe = subprocess.PIPE
    command = ["wine", *map(str, words)]
    process = subprocess.Popen(command, cwd=cwd, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT)
    _started.append(process)
    return process


def run(*words: str | Path, cwd: Path | None = None) -> tuple[int, str]:
    """The exit status, and what was printed."""
    with start(*words, cwd=cwd) as process:
        try:
            output = process.communicate(timeout=PATIENCE_S)[0]
        finally:
            process.kill()
    return process.returncode, output.decode("cp1252", "replace")


@contextmanager
def fresh_prefix(work: Path) -> Iterator[Path]:
    """Gives drive C of a new Windows 10, and ends all of its programs afterwards."""
    prefix = emptied(work / "wine")
    os.environ.pop("WAVEBENCH_HOME", None)
    os.environ.update(
        WINEPREFIX=str(prefix),
        WINEDEBUG="-all",
        WINEDLLOVERRIDES="mscoree=;mshtml=;winedbg.exe=;winemenubuilder.exe=;ucrtbase=n,b;mscms=n",
        LC_ALL="C.UTF-8",
    )
    # Wine would link the prefix's Documents folder to the user's own.
    apart = os.environ | {"HOME": str(emptied(work / "wine-home"))}
    # Wine's services outlive the command that starts them, and would hold its pipes.
    quiet = subprocess.DEVNULL
    try:
        for words in ("wineserver -p", "wine wineboot -i", "wine winecfg -v win10"):
            subprocess.run(
                words.split(), env=apart, stdin=quiet, stdout=quiet, stderr=quiet, check=True
            )
        threading.Thread(target=_end_with_the_server, daemon=True).start()
        yield prefix / "drive_c"
    finally:
        _started.clear()
        subprocess.run(["wineserver", "-k"], check=False)


def _end_with_the_server() -> None:
    """A program whose server has died hangs for ever."""
    subprocess.run(["wineserver", "-w"], check=False)
    if _started:
        print("FAILED  Wine's server has died. Try again, with --no-build.", flush=True)
        for process in _started:
            process.kill()
        # Wine's own programs still hold the pipes that the trial is reading.
        os._exit(1)


def add_what_wine_lacks(work: Path, system: Path, qt_core: Path) -> None:
    """Stand-ins for parts of Windows 10. They go into the prefix, and are never shipped."""
    icu = conda(work / "icu", "--no-deps", f"icu={_ICU}") / "Library" / "bin"
    for path in (
        windows_python(work) / "ucrtbase.dll",
        *(icu / f"icu{part}{_ICU}.dll" for part in ("uc", "dt")),
    ):
        _replace(system / path.name, path)
    for font in Path("/usr/share/fonts/truetype/dejavu").glob("DejaVuSans*.ttf"):
        if font.stem in ("DejaVuSans", "DejaVuSans-Bold"):
            shutil.copy(font, system.parent / "Fonts")
    exports = {
        "bcryptprimitives": ["ProcessPrng"],
        "icuuc": [f"{n} = icuuc{_ICU}.{n}_{_ICU}" for n in imports_of(qt_core)["icuuc.dll"]],
        "mscms": [
            f"{name} = NoProfile"
            for name in (
                *("CloseColorProfile", "GetColorProfileFromHandle"),
                *("OpenColorProfileW", "WcsCreateIccProfile"),
            )
        ],
    }
    folder = emptied(work / "stand-ins")
    for name, lines in exports.items():
        (folder / f"{name}.def").write_text("\n".join(["EXPORTS", *lines, ""]))
        sources = (HERE / "stand_ins.c", f"{name}.def")
        call(f"{MINGW}gcc", "-shared", *sources, "-o", f"{name}.dll", cwd=folder)
        _replace(system / f"{name}.dll", folder / f"{name}.dll")


def _replace(target: Path, source: Path) -> None:
    """Wine's services have the old file mapped, so it must not be written over."""
    target.unlink(missing_ok=True)
    shutil.copy(source, target)
