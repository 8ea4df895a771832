"""Builds the elements of a Digital Calibration Certificate. Text is always escaped."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from core.errors import InputError

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    """Append a chain of new elements, such as "items/item". Names are in `dcc:` unless prefixed."""
    for name in path.split("/"):
        parent = SubElement(parent, name if ":" in name else f"dcc:{name}")
    parent.attrib.update(attributes)
    if text is not None:
        if found := _NOT_XML.search(text):
            raise InputError(
                f"The text {text[:80]!r} has the control character U+{ord(found[0]):04X} in it, "
                "which a certificate cannot hold. Type the text again without it."
            )
        parent.text = text.strip()
    return parent


def add_text(parent: Element, path: str, *paragraphs: str) -> Element:
    """An element of the schema's text or rich-content type."""
    element = add(parent, path)
    for paragraph in paragraphs:
        add(element, "content", paragraph)
    return element


def add_named(parent: Element, path: str, name: str, **attributes: str) -> Element:
    element = add(parent, path, **attributes)
    add_text(element, "name", name)
    return element


def add_identifications(parent: Element, entries: Sequence[tuple[str, str, str]]) -> None:
    """Each entry is an issuer, a value and its name. Blank values are left out."""
    given = [entry for entry in entries if entry[1].strip()]
    if given:
        identifications = add(parent, "identifications")
        for issuer, value, name in given:
            identification = add(identifications, "identification")
            add(identification, "issuer", issuer)
            add(identification, "value", value)
            add_text(identification, "name", name)
