"""Checks a Digital Calibration Certificate against PTB's schema, and where the schema is lax."""

from datetime import date
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

_SCHEMA = Path(__file__).parents[3] / "shared/outside/dcc-schema/dcc/v3.3.0.xsd"
_NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
_D_SI_UNITS = {r"\one", r"\watt", r"\hertz", r"\decibel", r"\percent", r"\kelvin", r"\ohm"}


def texts(xml, path):
    return [element.text for element in etree.fromstring(xml).iterfind(f".//{path}", _NAMESPACES)]


@cache
def _schema():
    return etree.XMLSchema(etree.parse(_SCHEMA))


def check_schema(xml):
    if not _SCHEMA.exists():
        pytest.skip("PTB's schema is not beside the repository")
    _schema().assertValid(etree.fromstring(xml))


def check_sense(xml):
    """Units, the lengths of lists and the order of dates, none of which the schema checks."""
    units = set(texts(xml, "si:unit") + texts(xml, "si:unitXMLList"))
    assert units
    assert units <= _D_SI_UNITS
    for table in etree.fromstring(xml).iterfind(".//dcc:result/dcc:data/dcc:list", _NAMESPACES):
        lists = table.xpath(
            "dcc:quantity/si:realListXMLList/si:valueXMLList | .//si:valueExpandedMUXMLList"
            " | .//si:coverageFactorXMLList | .//dcc:conformityXMLList",
            namespaces=_NAMESPACES,
        )
        assert len(lists) >= 5
        assert len({len(element.text.split()) for element in lists}) == 1
    names = ("beginPerformanceDate", "endPerformanceDate", "issueDate")
    dates = [date.fromisoformat(text) for name in names for text in texts(xml, f"dcc:{name}")]
    is_draft = texts(xml, "dcc:uniqueIdentifier")[0].startswith("DRAFT")
    assert len(dates) == (2 if is_draft else 3)
    assert dates == sorted(dates)
