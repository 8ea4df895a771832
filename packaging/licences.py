"""Gathers the licence of everything that the installer holds."""

import json
import re
import shutil
from importlib.metadata import Distribution, distributions
from pathlib import Path

from workshop import ROOT

_NOT_SHIPPED = ("ca-certificates", "packaging", "pip", "setuptools", "tk", "tzdata", "wheel")
_NOTICE = re.compile(r"licen[cs]e|copying|notice|authors|sboms/", re.IGNORECASE)
# The wheels of Qt and libusb come without the text of their licences.
_FROM_DEBIAN = {
    "GPL-3.txt": "/usr/share/common-licenses/GPL-3",
    "LGPL-2.1.txt": "/usr/share/common-licenses/LGPL-2.1",
    "LGPL-3.txt": "/usr/share/common-licenses/LGPL-3",
    "mingw-w64.txt": "/usr/share/doc/mingw-w64-common/copyright",
    "NSIS.txt": "/usr/share/doc/nsis-common/copyright",
}
_PREFACE = """\
Wavebench is under the MIT licence, in Wavebench.txt. It is installed with the software below. The
folder of each part's name holds the licence and notices that came with it.

Qt and PySide6 are used under the LGPL, version 3, and libusb under the LGPL, version 2.1. They are
unchanged, and are separate DLLs under Lib\\site-packages, which you may replace. Their source is at
https://download.qt.io and https://libusb.info. The installer is made with NSIS, and the two
launchers with mingw-w64.
"""


def gather_licences(python: Path, program: Path) -> None:
    folder = program / "licences"
    folder.mkdir()
    shutil.copy(ROOT / "LICENSE", folder / "Wavebench.txt")
    for name, source in _FROM_DEBIAN.items():
        if not Path(source).is_file():
            raise SystemExit(f"{source} is missing, and has to be shipped. Build on Debian.")
        shutil.copy(source, folder / name)
    lines = []
    for path in (python / "conda-meta").glob("*.json"):
        package = json.loads(path.read_text("utf-8"))
        if package["name"] not in _NOT_SHIPPED:
            lines.append(f"{package['name']} {package['version']}: {package['license']}")
            texts = Path(package["extracted_package_dir"]) / "info" / "licenses"
            if texts.is_dir():
                shutil.copytree(texts, folder / package["name"])
    for wheel in distributions(path=[str(program / "Lib" / "site-packages")]):
        if wheel.name != "wavebench":
            lines.append(f"{wheel.name} {wheel.version}: {_licence_name(wheel)}")
            _copy_notices(wheel, folder / wheel.name)
    listing = "\n".join([_PREFACE, *sorted(lines, key=str.casefold), ""])
    (folder / "README.txt").write_text(listing, "utf-8", newline="\r\n")


def _licence_name(wheel: Distribution) -> str:
    def field(name: str) -> list[str]:
        return wheel.metadata.get_all(name) or []

    classified = [c.split(" :: ")[-1] for c in field("Classifier") if c.startswith("License")]
    names = field("License-Expression") or classified or field("License") or ["see its folder"]
    return ", ".join(name.splitlines()[0] for name in names)


def _copy_notices(wheel: Distribution, folder: Path) -> None:
    files = wheel.files or []
    notices = [f for f in files if _NOTICE.search(str(f)) and not f.suffix.startswith(".py")]
    for file in notices or [f for f in files if f.name == "METADATA"]:
        # Flat, since Windows limits the length of a path.
        parts = [part for part in file.parts[1:] if part != "licenses"] or [file.name]
        folder.mkdir(exist_ok=True)
        shutil.copy(str(file.locate()), folder / "-".join(parts[-3:]))
