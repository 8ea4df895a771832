"""The work folder, and the outside programs that the installer's build and trial call."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
PYTHON = "3.11"
MINGW = "x86_64-w64-mingw32-"
_SOURCES = {
    "micromamba": "micromamba",
    "makensis": "Debian's nsis",
    f"{MINGW}gcc": "Debian's gcc-mingw-w64-x86-64-win32",
    "wine": "Debian's wine and wine64",
    "xvfb-run": "Debian's xvfb",
    "xdotool": "Debian's xdotool",
}


def add_work_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--work",
        type=lambda text: Path(text).resolve(),
        default=ROOT / "build",
        metavar="FOLDER",
        help="for the downloads and the installer; needs 3 GB (default: build)",
    )


def require(*programs: str) -> None:
    if sys.platform != "linux":
        sys.exit("The installer is built and tried on Linux. WSL will do.")
    if missing := [_SOURCES[name] for name in programs if not shutil.which(name)]:
        sys.exit(f"Install these, then try again: {'; '.join(missing)}.")


def call(*words: str | Path, cwd: Path | None = None) -> str:
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\n{words[0]} failed; the cause is above.")
    return done.stdout


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def conda(folder: Path, *packages: str, windows: bool = True) -> Path:
    """An environment of conda-forge's packages, kept from one build to the next."""
    stamp = folder / "conda-meta" / "complete"
    if not stamp.exists():
        shutil.rmtree(folder, ignore_errors=True)
        os.environ["CONDA_OVERRIDE_WIN"] = "10"
        create = ["micromamba", "create", "-y", "-q", "--override-channels", "-c", "conda-forge"]
        call(*create, *["--platform", "win-64"] * windows, "-p", folder, *packages)
        stamp.touch()
    return folder


def windows_python(work: Path) -> Path:
    return conda(work / "windows-python", f"python={PYTHON}")


def host_tools(work: Path) -> Path:
    """uv, and a Python whose bytecode is that of the Windows one."""
    return conda(work / "tools", f"python={PYTHON}", "uv", windows=False) / "bin"


def install_wheels(work: Path, target: Path, *requirements: str | Path) -> None:
    tools = host_tools(work)
    call(
        *(tools / "uv", "pip", "install", "--python", tools / "python", "--link-mode", "copy"),
        *("--python-platform", "x86_64-pc-windows-msvc", "--target", target, *requirements),
    )
    # Its scripts would start the Python of this computer.
    shutil.rmtree(target / "bin", ignore_errors=True)


def imports_of(binary: Path) -> dict[str, list[str]]:
    """The DLLs that a Windows binary needs, in lower case, each with the names that it takes."""
    listing = call(f"{MINGW}objdump", "-p", binary)
    return {
        name.lower(): re.findall(r"^\t\w+\t +\d+ +(\w+)", members, re.MULTILINE)
        for name, members in re.findall(r"DLL Name: (\S+)\n(.*?)\n\n", listing, re.DOTALL)
    }
