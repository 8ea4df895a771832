"""Takes out of the staged program what Wavebench never loads."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from workshop import imports_of

# Wavebench's own, and those that pyqtgraph or another of these imports.
QT_MODULES = (
    *("Core", "Gui", "Widgets", "Multimedia", "Pdf", "PdfWidgets", "PrintSupport"),
    *("Network", "OpenGL", "OpenGLWidgets", "Svg", "Test"),
)
_QT_PLUGINS = (
    "iconengines/*",
    "imageformats/*",
    "multimedia/windowsmediaplugin.dll",
    "platforms/qoffscreen.dll",
    "platforms/qwindows.dll",
    "styles/*",
)
_UNUSED = (
    *("DLLs/_test*", "DLLs/_tkinter.pyd"),
    *(f"Lib/{name}" for name in ("ensurepip", "idlelib", "lib2to3", "test", "tkinter", "venv")),
    "Lib/turtle*",
    "Lib/site-packages/pyqtgraph/examples",
    *(f"Lib/site-packages/{name}/**/tests" for name in ("numpy", "pandas", "scipy")),
    "Lib/site-packages/**/*.lib",
    "Lib/site-packages/*.dist-info/direct_url.json",
)


def prune(program: Path) -> None:
    for pattern in _UNUSED:
        _remove(program.glob(pattern))
    qt = program / "Lib" / "site-packages" / "PySide6"
    wanted = [qt / f"Qt{name}.pyd" for name in QT_MODULES]
    wanted += [path for pattern in _QT_PLUGINS for path in (qt / "plugins").glob(pattern)]
    libraries = {path.name.lower(): path for path in qt.glob("*.dll")}
    for binary in wanted:
        wanted += [libraries.pop(name) for name in imports_of(binary) if name in libraries]
    kept = {*wanted, *qt.glob("*.py"), *(qt / "support").rglob("*")}
    kept |= {folder for path in kept for folder in path.parents}
    _remove(path for path in qt.rglob("*") if path not in kept)


def _remove(paths: Iterable[Path]) -> None:
    for path in sorted(paths):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
