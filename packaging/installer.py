"""Builds the Windows installer, on Linux: `python3 run.py installer`."""

import argparse
import shutil
from pathlib import Path

from licences import gather_licences
from pruning import prune
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader
from workshop import (
    HERE,
    MINGW,
    PYTHON,
    ROOT,
    add_work_folder,
    call,
    emptied,
    host_tools,
    install_wheels,
    require,
    windows_python,
)

from core.version import VERSION

TOOLS = ("micromamba", "makensis", f"{MINGW}gcc")
LIBRARY = f"python{PYTHON.replace('.', '')}"
# Windows 10 has its own universal C runtime, so that is left behind.
_RUNTIME = ("python*.exe", "python3*.dll", "vcruntime140*.dll", "msvcp140*.dll", "zlib.dll")
_FOR_MODULES = ("ffi-*.dll", "lib*.dll", "sqlite3.dll")


def installer_path(work: Path) -> Path:
    return work / f"Wavebench-{VERSION}-setup.exe"


def build(work: Path) -> Path:
    stage = emptied(work / "stage")
    program, python, tools = stage / "program", windows_python(work), host_tools(work)
    print("Gathering Python and the packages", flush=True)
    _copy_python(python, program)
    call(tools / "uv", "build", "--wheel", "--python", tools / "python", "-o", stage, ROOT)
    install_wheels(work, program / "Lib" / "site-packages", *stage.glob("*.whl"))
    gather_licences(python, program)
    prune(program)
    print("Compiling", flush=True)
    # Unchecked, because an installed file's date is not the one that it has here.
    compile_all = ("-m", "compileall", "-q", "-j0", "--invalidation-mode", "unchecked-hash")
    call(tools / "python", *compile_all, "-s", program, program / "Lib")
    _draw_icon(stage / "wavebench.ico")
    _compile_launchers(stage)
    size_kb = sum(path.stat().st_size for path in program.rglob("*")) // 1024
    print(f"Packing {size_kb * 1024 / 1e6:.0f} MB", flush=True)
    values = {
        "VERSION": VERSION,
        "STAGE": stage,
        "LIBRARY": f"{LIBRARY}.dll",
        "SIZE_KB": size_kb,
        "OUTPUT": installer_path(work),
    }
    call("makensis", "-WX", *(f"-D{k}={v}" for k, v in values.items()), HERE / "wavebench.nsi")
    print(f"{installer_path(work)}: {installer_path(work).stat().st_size / 1e6:.0f} MB", flush=True)
    return installer_path(work)


def _copy_python(python: Path, program: Path) -> None:
    unwanted = shutil.ignore_patterns("__pycache__", "site-packages")
    for name in ("Lib", "DLLs"):
        shutil.copytree(python / name, program / name, ignore=unwanted)
    for source, patterns, target in (
        (python, _RUNTIME, program),
        (python / "Library" / "bin", _FOR_MODULES, program / "DLLs"),
    ):
        for pattern in patterns:
            for path in source.glob(pattern):
                shutil.copy(path, target)
    # With this file, no other Python on the PC, no PYTHONPATH and no current folder has a say.
    (program / f"{LIBRARY}._pth").write_text("DLLs\nLib\nLib/site-packages\n")


def _draw_icon(path: Path) -> None:
    reader = QImageReader(str(ROOT / "resources" / "icon.svg"))
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(str(path)):
        raise SystemExit(f"Qt could not draw the icon: {reader.errorString()}.")


def _compile_launchers(stage: Path) -> None:
    numbers = VERSION.replace(".", ",")
    (stage / "version.h").write_text(f'#define VERSION "{VERSION}"\n#define NUMBERS {numbers},0\n')
    call(f"{MINGW}windres", "-I", HERE, "-I", ".", HERE / "launcher.rc", "launcher.o", cwd=stage)
    for name, module, kind in (
        ("wavebench", "app.cli.main", "-mconsole"),
        ("wavebench-window", "app.cli.window", "-mwindows"),
    ):
        call(
            *(f"{MINGW}gcc", "-Os", "-s", "-Wall", "-Werror", "-municode", kind),
            *(f'-DMODULE=L"{module}"', HERE / "launcher.c", "launcher.o"),
            *(f"program/{LIBRARY}.dll", "-o", f"program/{name}.exe"),
            cwd=stage,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="run.py installer", description=__doc__)
    add_work_folder(parser)
    work = parser.parse_args().work
    require(*TOOLS)
    build(work)
