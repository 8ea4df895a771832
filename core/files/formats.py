"""Tell a file's format, and name one that is not read."""

import re
from pathlib import Path

from core.errors import InputError

_AS_TABLE = "Save the table as xlsx or CSV, or copy its cells and paste them."
_AS_TOUCHSTONE = "Export it as Touchstone."
_BY_CONTENT = (
    (rb"%PDF-", "a PDF", "Copy its table and paste it, or ask the laboratory for a DCC or CSV."),
    (rb"\xd0\xcf\x11\xe0", "an old or protected Office file, such as .xls", _AS_TABLE),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _AS_TABLE),
    (rb"\{\\rtf", "a word processor's document", _AS_TABLE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00|MM\x00\*", "a picture", "Type its values."),
    (rb"MATLAB [0-9]|\x89HDF", "a MATLAB or HDF5 file", "Export it as CSV or Touchstone."),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!", "a compressed archive", "Unpack it first."),
    (rb"(?i:.{0,300}<(?:!doctype html|html|table)\b)", "a web page", _AS_TABLE),
    (rb".{0,400}urn:schemas-microsoft-com:office", "an Office XML file", _AS_TABLE),
    (rb"(?i:.*\n\s*BEGIN\s+\w+\s*\n(?:[#!][^\n]*\n)*%)", "an MDIF file", _AS_TOUCHSTONE),
)
_BY_EXTENSION = (
    ("docx", "a word processor's document", _AS_TABLE),
    ("xlsb|numbers", "a binary workbook", _AS_TABLE),
    ("ya?ml", "YAML", _AS_TABLE),
    ("toml", "a worksheet, or other TOML", "Give a worksheet to the compute command."),
    ("zip", "a compressed archive", "Unpack it first."),
    ("sdatb|sdatx|vdatb|vdatx|vdatcv", "a METAS VNA Tools file", "Export it as .sdatcv."),
    ("csa|sta|cst|znx|zvx|chx", "an analyser's saved state", _AS_TOUCHSTONE),
    ("mdf|mdif", "an MDIF file", _AS_TOUCHSTONE),
)


def refuse_unread(data: bytes, name: str) -> None:
    """Raises InputError, with the format's name, for one that is known and is not read."""
    extension = Path(name).suffix.lower().removeprefix(".")
    known = [entry for entry in _BY_EXTENSION if re.fullmatch(entry[0], extension)]
    for _, what, remedy in [
        *known,
        *(e for e in _BY_CONTENT if re.match(b"(?s)" + e[0], data[:4000])),
    ]:
        raise InputError(f"This is {what}, a format that is not read. {remedy}")


def holds_network(text: str, name: str) -> bool:
    """Whether this is Touchstone, CITIfile or sdatcv, as opposed to a table."""
    option = r"(?:[kmg]?hz|[syz]|ma|db|ri|r[ \t]*[0-9.]*)"
    opening = rf"sdatcv|citifile\b|\[version\]|#(?:[ \t]*{option}\b){{3,}}[ \t]*(?:!|$)"
    return bool(
        re.search(r"\.([syz][0-9]{1,2}p|ts)$", name, re.IGNORECASE)
        or re.search(rf"(?im)^[ \t]*(?:{opening})", text[:20_000])
    )
