"""Finishes typeset pages: lays the mark over them, and attaches the record, DCC and seal.

This happens after Typst has run, so that no template can undo any of it.
"""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from io import BytesIO

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    EncodedStreamObject,
    IndirectObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)

from app.certificate.typeset import typeset_stamp
from app.seal import DCC_NAME, RECORD_NAME, SEAL_NAME, seal_of

# Media type, relationship to the pages (ISO 19005-3, annex E) and description.
_ATTACHMENTS = {
    DCC_NAME: ("/application/xml", "/Alternative", "Digital Calibration Certificate"),
    RECORD_NAME: ("/application/json", "/Source", "The complete record, with every raw reading"),
    SEAL_NAME: ("/application/json", "/Supplement", "Digests of the pages and attachments"),
}


@dataclass(frozen=True)
class Mark:
    """A word across every page, and a banner at its head."""

    word: str
    banner: str
    colour: str


def bind(pages: bytes, files: Mapping[str, bytes], mark: Mark | None, dated: datetime) -> bytes:
    """The finished PDF/A-3b file."""
    reader = PdfReader(BytesIO(pages))
    writer = PdfWriter(clone_from=reader)
    writer.pdf_header = reader.pdf_header
    if mark is not None:
        _stamp(writer, mark)
    seal = seal_of(writer.pages, files).model_dump_json(indent=1).encode()
    _attach(writer, {**files, SEAL_NAME: seal}, dated)
    writer.generate_file_identifiers()
    output = BytesIO()
    writer.write(output)
    return output.getvalue()


def _stamp(writer: PdfWriter, mark: Mark) -> None:
    sizes = sorted({_size(page) for page in writer.pages})
    stamps = PdfReader(BytesIO(typeset_stamp(mark.word, mark.banner, mark.colour, sizes)))
    forms = {}
    for size, stamp in zip(sizes, stamps.pages, strict=True):
        drawing = stamp.get_contents()
        assert drawing is not None
        forms[size] = _stream(
            writer,
            drawing.get_data(),
            Type=NameObject("/XObject"),
            Subtype=NameObject("/Form"),
            BBox=stamp.mediabox,
            Resources=stamp["/Resources"].clone(writer),
        )
    # Streams before and after the page's own leave that one unparsed, which is much quicker.
    before = _stream(writer, b"q\n")
    after = _stream(writer, b"\nQ /WavebenchMark Do\n")
    for page in writer.pages:
        resources = DictionaryObject(page.get("/Resources", DictionaryObject()).get_object())
        objects = DictionaryObject(resources.get("/XObject", DictionaryObject()).get_object())
        objects[NameObject("/WavebenchMark")] = forms[_size(page)]
        resources[NameObject("/XObject")] = objects
        page[NameObject("/Resources")] = resources
        page[NameObject("/Contents")] = ArrayObject([before, page.raw_get("/Contents"), after])


def _attach(writer: PdfWriter, files: Mapping[str, bytes], dated: datetime) -> None:
    modified = TextStringObject(f"D:{dated.astimezone(UTC):%Y%m%d%H%M%S}Z")
    names, associated = ArrayObject(), ArrayObject()
    for name, content in sorted(files.items()):
        media_type, relationship, description = _ATTACHMENTS[name]
        stream = _stream(
            writer,
            content,
            Type=NameObject("/EmbeddedFile"),
            Subtype=NameObject(media_type),
            Params=_dictionary(Size=NumberObject(len(content)), ModDate=modified),
        )
        entry = _dictionary(
            Type=NameObject("/Filespec"),
            F=TextStringObject(name),
            UF=TextStringObject(name),
            Desc=TextStringObject(description),
            AFRelationship=NameObject(relationship),
            EF=_dictionary(F=stream, UF=stream),
        )
        reference = writer._add_object(entry)
        names.extend([TextStringObject(name), reference])
        associated.append(reference)
    catalogue = writer.root_object
    trees = DictionaryObject(catalogue.get("/Names", DictionaryObject()).get_object())
    trees.update(_dictionary(EmbeddedFiles=_dictionary(Names=names)))
    catalogue.update(_dictionary(Names=trees, AF=associated))


def _size(page: PageObject) -> tuple[float, float]:
    return float(page.mediabox.width), float(page.mediabox.height)


def _dictionary(**entries: PdfObject) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


def _stream(writer: PdfWriter, content: bytes, **entries: PdfObject) -> IndirectObject:
    stream = EncodedStreamObject()
    stream.update(_dictionary(Filter=NameObject("/FlateDecode"), **entries))
    # The fastest level: a long sweep's record runs to megabytes.
    stream._data = zlib.compress(content, 1)
    return writer._add_object(stream)
