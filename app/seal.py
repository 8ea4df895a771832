"""Digests that tie a certificate's pages and attachments together.

They show that a file was changed after it was made. Anyone can compute them afresh, so only a
signature shows who made it.
"""

import hashlib
import logging
from collections.abc import Iterable, Mapping
from io import BytesIO
from typing import Literal

from pypdf import PageObject, PdfReader
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    FloatObject,
    IndirectObject,
    NumberObject,
    StreamObject,
)

from core.model import Model

# pypdf logs each flaw that it reads past, which would land among a command's messages.
logging.getLogger("pypdf").addHandler(logging.NullHandler())

RECORD_NAME = "record.json"
DCC_NAME = "dcc.xml"
SEAL_NAME = "seal.json"

_DRAWN = ("/Contents", "/Resources", "/MediaBox", "/CropBox", "/Rotate")
# How a stream is packed may change when a file is saved again; what it draws does not.
_PACKING = {"/Length", "/Filter", "/DecodeParms"}


class Seal(Model):
    """SHA-256 digests, in hexadecimal."""

    version: Literal[1] = 1
    files: dict[str, str]
    pages: tuple[str, ...]


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fingerprint(record_json: bytes) -> str:
    """The start of a record's digest, as each page prints it."""
    digest = sha256(record_json)
    return "-".join(digest[start : start + 4] for start in range(0, 16, 4))


def seal_of(pages: Iterable[PageObject], files: Mapping[str, bytes]) -> Seal:
    """Each page's digest covers all that it draws with: its operators, fonts and images."""
    known: dict[int, bytes] = {}
    return Seal(
        files={name: sha256(content) for name, content in files.items()},
        pages=tuple(
            _digest(ArrayObject(page.get(key) for key in _DRAWN), known).hex() for page in pages
        ),
    )


def matches_its_seal(pdf: bytes, record_json: bytes) -> bool:
    """Whether the pages and attachments are as they were made, with this record among them."""
    try:
        reader = PdfReader(BytesIO(pdf), strict=True)
        files = {name: reader.attachments[name][0] for name in (RECORD_NAME, DCC_NAME)}
        sealed = Seal.model_validate_json(reader.attachments[SEAL_NAME][0])
        return files[RECORD_NAME] == record_json and seal_of(reader.pages, files) == sealed
    # A damaged file can fail anywhere in the parser, with any kind of error.
    except Exception:  # noqa: BLE001
        return False


def _digest(value: object, known: dict[int, bytes]) -> bytes:
    if isinstance(value, IndirectObject):
        if value.idnum not in known:
            known[value.idnum] = b"cycle"
            known[value.idnum] = _digest(value.get_object(), known)
        return known[value.idnum]
    digest = hashlib.sha256()
    if isinstance(value, DictionaryObject):
        for key, entry in sorted(dict.items(value)):
            if key not in _PACKING:
                digest.update(key.encode() + _digest(entry, known))
        if isinstance(value, StreamObject):
            digest.update(value.get_data())
    elif isinstance(value, ArrayObject):
        for entry in value:
            digest.update(_digest(entry, known))
    elif isinstance(value, FloatObject | NumberObject):
        digest.update(f"{float(value):.4f}".encode())
    else:
        digest.update(value if isinstance(value, bytes) else str(value).encode())
    return digest.digest()
