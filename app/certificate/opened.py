"""Reads a certificate's PDF, which may be anything from anywhere."""

import json
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from pypdf import PageObject, PdfReader

from app.certificate.printed import page_texts
from app.seal import RECORD_NAME, seal_of
from core.errors import InputError
from core.records.certificate import RECORD_VERSION


@dataclass(frozen=True)
class Opened:
    pdf: bytes
    attachments: dict[str, list[bytes]]
    """A name can occur more than once."""
    texts: list[str]
    page_digests: tuple[str, ...]
    annotated: list[int]
    """The pages with a note, stamp or field laid over them."""
    signed: bool


def open_certificate(path: Path) -> Opened:
    """Raises InputError unless the file is a PDF with a record that this release can read."""
    try:
        pdf = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} could not be read ({error.strerror}). Check the file's name and folder."
        ) from error
    try:
        reader = PdfReader(BytesIO(pdf))
        fields = reader.get_fields() or {}
        opened = Opened(
            pdf=pdf,
            attachments=dict(reader.attachments.items()),
            texts=page_texts(pdf),
            page_digests=seal_of(reader.pages, {}).pages,
            annotated=[number for number, page in enumerate(reader.pages, 1) if _annotated(page)],
            signed=any(field.get("/FT") == "/Sig" and "/V" in field for field in fields.values()),
        )
    # A damaged file can fail anywhere in the parser, with any kind of error.
    except Exception as error:
        raise InputError(
            f"{path} is not a PDF, or is damaged or encrypted ({error}). "
            "Ask the laboratory for the original file."
        ) from error
    if RECORD_NAME not in opened.attachments:
        raise InputError(
            f"{path} has no {RECORD_NAME} attached: it is not a Wavebench certificate, or it has "
            "been printed or scanned to PDF. Ask the laboratory for the original file."
        )
    if (version := _version(opened.attachments[RECORD_NAME][0])) > RECORD_VERSION:
        raise InputError(
            f"{path} holds a record of version {version}, and this release reads up to version "
            f"{RECORD_VERSION}. Verify it with a newer Wavebench."
        )
    return opened


def _version(record_json: bytes) -> int:
    try:
        return int(json.loads(record_json)["version"])
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
        return 0


def _annotated(page: PageObject) -> bool:
    """Links and invisible signatures draw nothing."""
    for reference in page.annotations or ():
        annotation = reference.get_object()
        left, bottom, right, top = annotation["/Rect"]
        plain_link = annotation.get("/Subtype") == "/Link" and "/AP" not in annotation
        if left != right and bottom != top and not plain_link:
            return True
    return False
