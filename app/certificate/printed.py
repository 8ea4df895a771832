"""Reads a certificate's pages back, and finds what they fail to show."""

import re
from collections import Counter
from io import BytesIO

from pypdf import PageObject, PdfReader
from pypdf.generic import DecodedStreamObject, NameObject

from app.certificate.statement import Statement
from core.records.wording import where

_RESULT = re.compile(
    r"(?<![\d.])(-?\d[\d.e+-]*)\s*±\s*(\d+(?:\.\d+)?)|(≤|≥|at\s*most|at\s*least)\s*(-?\d+(?:\.\d+)?)"
)
# A group of operators with no text, form or other group in it.
_DRAWING = re.compile(rb"^q [^()<qQBD]*\nQ$", re.MULTILINE)
_SIDES = {"≤": "at most", "atmost": "at most", "≥": "at least", "atleast": "at least"}


def page_texts(pdf: bytes) -> list[str]:
    return [_text(page).replace("−", "-") for page in PdfReader(BytesIO(pdf)).pages]


def _text(page: PageObject) -> str:
    """Parsing is slow, and most of a page is rules and shading, so those are dropped first."""
    if (contents := page.get_contents()) is not None:
        stream = DecodedStreamObject()
        stream.set_data(_DRAWING.sub(b"", contents.get_data()))
        page[NameObject("/Contents")] = stream
    return page.extract_text()


def pages_without(words: str, pages: list[str]) -> list[int]:
    """Numbered from 1. Spacing is ignored, since reading a PDF's text has to guess at it."""
    wanted = "".join(words.split())
    return [number for number, text in enumerate(pages, 1) if wanted not in "".join(text.split())]


def unprinted(statement: Statement, pages: list[str]) -> list[str]:
    """The results that the pages do not give as stated, in the order of the points."""
    printed = [
        (value, uncertainty) if value else (_SIDES["".join(side.split())], bound)
        for value, uncertainty, side, bound in _RESULT.findall("\n".join(pages))
    ]
    # Two results may read alike, and one printing must not serve for both.
    unused = Counter(printed)
    missing = []
    for results in statement.values():
        position = 0
        for stated in results:
            pair = (stated.rounded.value, stated.rounded.uncertainty)
            if stated.side:
                pair = (stated.side, stated.number)
            if unused[pair] and pair in printed[position:]:
                position = printed.index(pair, position) + 1
                unused[pair] -= 1
            else:
                missing.append(f"{stated.figure.label} at {where(stated.point)}, {stated}")
    return missing
