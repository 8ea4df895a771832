"""Runs Typst on the certificate's template. Data goes in as JSON, never as markup."""

import json
import re
import shutil
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import resources
from app.home import data_folder
from core.errors import InputError, WavebenchError

if TYPE_CHECKING:
    import typst

_BUILT_IN = Path(resources.__file__).parent / "certificate"
_MAIN = """#import "certificate.typ": certificate
#let data = json("data.json")
#set document(title: data.title + " " + data.number, author: data.laboratory.name)
#certificate(data)
"""
_NO_GLYPH = re.compile(r'the text `"(.*)"` could not be displayed', re.DOTALL)
_ESCAPED = re.compile(r"\\u\{([0-9a-f]+)\}")
_PACKAGE = re.compile(rb'(?:import|include)\s*"@')


def template_folder() -> Path:
    """Where a laboratory puts the files that replace or add to the built-in template."""
    return data_folder() / "template"


def overridden() -> bool:
    """Whether the laboratory has a template of its own."""
    return any(template_folder().glob("*.typ"))


def typeset(data: Mapping[str, Any], files: Mapping[str, bytes], dated: datetime) -> bytes:
    """The certificate's pages as PDF/A-3b. Typst releases the GIL, so a thread may call this."""
    try:
        return _typeset(data, files, dated)
    except OSError as error:
        raise WavebenchError(
            f"The certificate could not be typeset, because the temporary folder is full or cannot "
            f"be written ({error.strerror or error}). Free some space there, and try again."
        ) from error


def _typeset(data: Mapping[str, Any], files: Mapping[str, bytes], dated: datetime) -> bytes:
    import typst

    # The scratch folder is Typst's root: a template can read nothing else on the PC.
    with TemporaryDirectory(prefix="wavebench-") as scratch:
        root = Path(scratch)
        for source in _BUILT_IN.glob("*.typ"):
            shutil.copyfile(source, root / source.name)
        # Under a second name too, so that an overriding template can build on it.
        shutil.copyfile(_BUILT_IN / "certificate.typ", root / "built-in.typ")
        _copy_own_template(root)
        for name, content in files.items():
            (root / name).write_bytes(content)
        (root / "data.json").write_text(json.dumps(data), encoding="utf-8")
        (root / "main.typ").write_text(_MAIN, encoding="utf-8")

        def compile_with(fonts: "typst.Fonts") -> bytes:
            return typst.compile(
                root / "main.typ",
                root=root,
                font_paths=fonts,
                pdf_standards=["a-3b"],
                timestamp=int(dated.timestamp()),
                pdf_tags=False,
            )

        try:
            if not overridden():
                try:
                    return compile_with(_embedded_fonts())
                except typst.TypstError as error:
                    if not _NO_GLYPH.search(error.message):
                        raise
            # Searched afresh, so that a font installed after the message below is found.
            return compile_with(typst.Fonts(font_paths=[root]))
        except typst.TypstError as error:
            raise _explained(error, data) from error


def typeset_stamp(
    word: str, banner: str, colour: str, sizes: Sequence[tuple[float, float]]
) -> bytes:
    """A PDF with one transparent page of each size, bearing the mark."""
    import typst

    stamp = {"word": word, "banner": banner, "colour": colour, "sizes": sizes}
    return typst.compile(
        (_BUILT_IN / "stamp.typ").read_bytes(),
        font_paths=_embedded_fonts(),
        sys_inputs={"stamp": json.dumps(stamp)},
        pdf_standards=["a-3b"],
        timestamp=0,
        pdf_tags=False,
    )


@cache
def _embedded_fonts() -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=False)


def _copy_own_template(root: Path) -> None:
    folder = template_folder()
    if not folder.is_dir():
        return
    try:
        shutil.copytree(folder, root, dirs_exist_ok=True, copy_function=shutil.copyfile)
    except OSError as error:
        raise InputError(
            f"The template in {folder} could not be read ({error}). Check its permissions, "
            "and that the temporary folder is not full."
        ) from error
    for source in root.rglob("*.typ"):
        if _PACKAGE.search(source.read_bytes()):
            raise InputError(
                f"The template {folder / source.relative_to(root)} imports a Typst package, which "
                "would be fetched from the network. Copy the package's files into that folder "
                "and import them by name."
            )


def _explained(error: "typst.TypstError", data: Mapping[str, Any]) -> InputError:
    if missing := _NO_GLYPH.search(error.message):
        text = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), missing[1])
        names = ", ".join(f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in text)
        found = _containing(data, text)
        where = f' in "{found[:80]}"' if found else ""
        return InputError(
            f'No installed font has the character "{text}" ({names}){where}. Install a font '
            f"that has it, or put one in {template_folder()}, or change the text."
        )
    if "logo." in error.diagnostic or "laboratory.logo" in error.diagnostic:
        return InputError(
            f"The laboratory's logo could not be placed ({error.message}). "
            "Choose another on the Laboratory page."
        )
    if overridden():
        return InputError(
            f"The laboratory's template in {template_folder()} has an error. Correct it, or "
            f"move it away to use the built-in one.\n{error.diagnostic.strip()}"
        )
    return InputError(
        f"The certificate could not be typeset ({error.message}). "
        "Check the item's and the laboratory's details for unusual characters."
    )


def _containing(data: object, text: str) -> str:
    """The first string in nested data that has this text in it."""
    if isinstance(data, str):
        return data if text in data else ""
    if isinstance(data, Mapping):
        data = list(data.values())
    if isinstance(data, list | tuple):
        return next(filter(None, (_containing(entry, text) for entry in data)), "")
    return ""
