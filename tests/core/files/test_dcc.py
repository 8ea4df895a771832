"""Certificates written as other laboratories write them. Wavebench's own are in tests/app."""

from datetime import date

import pytest

from core.errors import InputError
from core.files.tables.points import calibration_table, guess_choices
from core.files.tables.read import parse_tables
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection
from tests.support.foreign_dcc import FACTORS, certificate, listed, named, quantity


def read(text):
    return calibration_table(guess_choices(parse_tables(text, "c.xml")))


def single(value, unit, more=""):
    return f"<si:real><si:value>{value}</si:value><si:unit>{unit}</si:unit>{more}</si:real>"


def expanded(size):
    return (
        f"<si:expandedUnc><si:uncertainty>{size}</si:uncertainty>"
        "<si:coverageFactor>2</si:coverageFactor></si:expandedUnc>"
    )


BY_POINT = "".join(
    "<dcc:list>"
    + quantity("Frequency", single(megahertz, r"\mega\hertz"))
    + quantity("Power", single(1, r"\milli\watt"))
    + quantity("Measured value", single(factor, r"\percent", expanded(size)))
    + "</dcc:list>"
    for megahertz, factor, size in ((1000, 98.5, 0.9), (2000, 97.9, 1.0))
)
AS_CONDITION = FACTORS.replace(
    "<dcc:list>", "<dcc:list><dcc:influenceConditions><dcc:influenceCondition><dcc:data>"
).replace(
    "</dcc:quantity>",
    "</dcc:quantity></dcc:data></dcc:influenceCondition></dcc:influenceConditions>",
    1,
)


@pytest.mark.parametrize(
    "data", [FACTORS, BY_POINT, AS_CONDITION], ids=["lists", "points", "aside"]
)
def test_a_factor_with_its_uncertainty_and_origin(data):
    table = read(certificate(data))
    assert [(p.frequency_hz, p.factor) for p in table.points] == [(1e9, 0.985), (2e9, 0.979)]
    standard = [parse_limit(p.factor_limit).standard_uncertainty(p.factor) for p in table.points]
    assert standard == pytest.approx([0.0045, 0.005])
    origin = table.origin
    assert (origin.number, origin.serial, origin.due) == ("C-7", "1234", date(2028, 3, 1))
    assert [(link.name, link.certificate) for link in origin.standards] == [("Calorimeter", "P-1")]
    assert origin.remarks == ()


def test_a_complex_reflection_with_its_covariance():
    entries = "".join(
        f"<si:covarianceXMLList><si:valueXMLList>{v}</si:valueXMLList></si:covarianceXMLList>"
        for v in ("4e-6", "0", "0", "9e-6")
    )
    values = (
        "<si:complexListXMLList><si:valueRealXMLList>0.04 -0.02</si:valueRealXMLList>"
        "<si:valueImagXMLList>0.03 0.01</si:valueImagXMLList>"
        rf"<si:unitXMLList>\one</si:unitXMLList>{entries}</si:complexListXMLList>"
    )
    data = quantity("f", listed("3e9 4e9", r"\hertz")) + quantity("Reflection coefficient", values)
    points = read(certificate(data)).points
    assert [parse_reflection(p.reflection).value for p in points] == [0.04 + 0.03j, -0.02 + 0.01j]
    assert [p.reflection_limit for p in points] == ["0.003 (k = 1)"] * 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.985 0.979", "0.985", "1 values has 2|but 1 values"),
        ("0.009 0.010", "0.009 0.010 0.011", "2 values has 3"),
        (r"\one", r"\watt", "unit|Which column"),
        (r"\giga\hertz", r"\metre", "unit"),
        (named("Calibration factor"), named("Correction factor"), "multiply"),
        ("</dcc:results>", "", "damaged or cut off"),
        ("<dcc:digital", '<!DOCTYPE a [<!ENTITY b "c">]><dcc:digital', "entities"),
    ],
)
def test_what_the_schema_lets_through_is_not_taken(old, new, message):
    with pytest.raises(InputError, match=message):
        read(certificate().replace(old, new))
