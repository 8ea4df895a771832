"""The measurement results of a Digital Calibration Certificate, in D-SI 2.2.1."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from app.certificate.conformity import Verdict
from app.certificate.statement import Stated, Statement
from app.certificate.xml_tree import NAMESPACES, add, add_named, add_text
from core.records.certificate import Specification

_UNITS = {
    "": r"\one",
    "W": r"\watt",
    "dB": r"\decibel",
    "%": r"\percent",
    "Hz": r"\hertz",
    "ohm": r"\ohm",
    "m": r"\metre",
}
_VERDICTS = {
    Verdict.PASS: "pass",
    Verdict.CONDITIONAL_PASS: "conditionalPass",
    Verdict.CONDITIONAL_FAIL: "conditionalFail",
    Verdict.FAIL: "fail",
}
_EXPANDED = "si:measurementUncertaintyUnivariateXMLList/si:expandedMUXMLList"


def add_results(parent: Element, statement: Statement, specification: Specification | None) -> None:
    """One result for each quantity, with lists that have one entry for each point."""
    results = add(parent, "results")
    for key, stated in statement.items():
        figure = stated[0].figure
        result = add_named(results, "result", figure.label, id=key)
        table = add(result, "data/list")
        _add_list(table, "Frequency", _frequencies(stated), "Hz")
        if any(one.point.label for one in stated):
            labels = add_named(table, "quantity", "Point")
            add_text(labels, "noQuantity", *(one.point.label for one in stated))
        quantity, values = _add_list(
            table, figure.label, [one.value for one in stated], figure.unit, "basic_measuredValue"
        )
        expanded = add(values, _EXPANDED)
        add(expanded, "si:valueExpandedMUXMLList", _numbers(one.uncertainty for one in stated))
        factors = " ".join(f"{one.coverage_factor:.2f}" for one in stated)
        add(expanded, "si:coverageFactorXMLList", factors)
        add(expanded, "si:coverageProbabilityXMLList", "0.95")
        if specification is not None and specification.result == key:
            _add_conformity(quantity, stated, specification)
        limits = [Decimal(f"{one.figure.limit:.3g}") for one in stated]
        _add_list(table, "Worst-case limit of error", limits, figure.unit)


def differing_results(root: Element, statement: Statement) -> list[str]:
    """The names of the results that a parsed DCC does not give as stated."""
    found = {result.get("id"): result for result in root.iterfind(".//dcc:result", NAMESPACES)}
    differing = [str(key) for key in found if key not in statement]
    measured = "*/*/dcc:quantity[@refType='basic_measuredValue']/si:realListXMLList"
    for key, stated in statement.items():
        expected = {
            "*/*/dcc:quantity/si:realListXMLList/si:valueXMLList": _numbers(_frequencies(stated)),
            f"{measured}/si:valueXMLList": _numbers(one.value for one in stated),
            f"{measured}/si:unitXMLList": _UNITS[stated[0].figure.unit],
            f"{measured}/{_EXPANDED}/si:valueExpandedMUXMLList": _numbers(
                one.uncertainty for one in stated
            ),
        }
        if key not in found or any(
            found[key].findtext(path, namespaces=NAMESPACES) != text
            for path, text in expected.items()
        ):
            differing.append(stated[0].figure.label)
    return differing


def _frequencies(stated: Sequence[Stated]) -> list[Decimal]:
    return [Decimal(repr(one.point.result.frequency_hz)).normalize() for one in stated]


def _numbers(values: Iterable[Decimal]) -> str:
    return " ".join(f"{value:f}" for value in values)


def _add_list(
    parent: Element, name: str, values: Iterable[Decimal], unit: str, kind: str = ""
) -> tuple[Element, Element]:
    quantity = add_named(parent, "quantity", name, **({"refType": kind} if kind else {}))
    listing = add(quantity, "si:realListXMLList")
    add(listing, "si:valueXMLList", _numbers(values))
    add(listing, "si:unitXMLList", _UNITS[unit])
    return quantity, listing


def _add_conformity(quantity: Element, stated: Sequence[Stated], judged: Specification) -> None:
    entry = add(quantity, "measurementMetaData/metaData", refType="basic_conformity")
    add(entry, "convention", judged.rule.value)
    verdicts = (_VERDICTS[one.verdict] for one in stated if one.verdict is not None)
    add(entry, "conformityXMLList", " ".join(verdicts))
    limits = add(entry, "data")
    for side, bound in (("Lower", judged.lower), ("Upper", judged.upper)):
        if bound is not None:
            name, kind = f"{side} tolerance limit", f"basic_toleranceLimit{side}"
            _add_list(limits, name, [Decimal(repr(bound))], stated[0].figure.unit, kind)
