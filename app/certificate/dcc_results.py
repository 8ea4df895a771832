"""The measurement results of a Digital Calibration Certificate, in D-SI 2.2.1."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from app.certificate.conformity import Verdict
from app.certificate.statement import Stated, Statement, specifications
from app.certificate.xml_tree import NAMESPACES, add, add_named, add_text
from core.procedure.doubts import doubtful
from core.records.certificate import CertificateRecord, Specification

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
    Verdict.UNDECIDED: "noPass",
    Verdict.CONDITIONAL_FAIL: "conditionalFail",
    Verdict.FAIL: "fail",
}
_MU = "si:measurementUncertaintyUnivariateXMLList"


def add_results(
    parent: Element, record: CertificateRecord, statement: Statement, prefix: str
) -> None:
    """One result for each quantity, with lists that have one entry for each point."""
    results = add(parent, "results")
    doubted = doubtful(record.run)
    for key, stated in statement.items():
        figure = stated[0].figure
        result = add_named(results, "result", figure.label, id=prefix + key)
        table = add(result, "data/list")
        _add_list(table, "Frequency", _frequencies(stated), "Hz")
        if any(one.point.label for one in stated):
            labels = add_named(table, "quantity", "Point")
            add_text(labels, "noQuantity", *(one.point.label for one in stated))
        quantity, values = _add_list(
            table,
            figure.label,
            [one.estimate for one in stated],
            figure.unit,
            "basic_measuredValue",
        )
        kind, lists = _uncertainty(stated)
        spread = add(values, f"{_MU}/{kind}")
        for name, text in lists.items():
            add(spread, name, text)
        covered = "0.9545" if record.laboratory.coverage == "k = 2" else "0.95"
        add(spread, "si:coverageProbabilityXMLList", covered)
        if len(judged_by := specifications(stated)) == 1:
            _add_conformity(quantity, stated, judged_by[0])
        limits = [Decimal(f"{one.figure.limit:.3g}") for one in stated]
        _add_list(table, "Worst-case limit of error", limits, figure.unit)
        _add_givens(table, stated)
        if doubted:
            flags = ("doubtful" if one.index in doubted else "none" for one in stated)
            add_text(add_named(table, "quantity", "Doubt"), "noQuantity", *flags)


def differing_results(root: Element, statement: Statement) -> list[str]:
    """The names of the results that a parsed DCC does not give as stated."""
    found = {result.get("id"): result for result in root.iterfind(".//dcc:result", NAMESPACES)}
    differing = [str(key) for key in found if key not in statement]
    measured = "*/*/dcc:quantity[@refType='basic_measuredValue']/si:realListXMLList"
    for key, stated in statement.items():
        kind, lists = _uncertainty(stated)
        expected = {
            "*/*/dcc:quantity/si:realListXMLList/si:valueXMLList": _numbers(_frequencies(stated)),
            f"{measured}/si:valueXMLList": _numbers(one.estimate for one in stated),
            f"{measured}/si:unitXMLList": _UNITS[stated[0].figure.unit],
            **{f"{measured}/{_MU}/{kind}/{name}": text for name, text in lists.items()},
        }
        if key not in found or any(
            found[key].findtext(path, namespaces=NAMESPACES) != text
            for path, text in expected.items()
        ):
            differing.append(stated[0].figure.label)
    return differing


def _uncertainty(stated: Sequence[Stated]) -> tuple[str, dict[str, str]]:
    """The kind of D-SI's uncertainty, and its lists. One bound among them needs intervals."""
    if not any(one.side for one in stated):
        return "si:expandedMUXMLList", {
            "si:valueExpandedMUXMLList": _numbers(one.uncertainty for one in stated),
            "si:coverageFactorXMLList": " ".join(f"{one.coverage_factor:.2f}" for one in stated),
        }
    standard = (Decimal(f"{float(one.uncertainty) / one.coverage_factor:.2g}") for one in stated)
    return "si:coverageIntervalMUXMLList", {
        "si:valueStandardMUXMLList": _numbers(standard),
        "si:intervalMinXMLList": _numbers(one.ends[0] for one in stated),
        "si:intervalMaxXMLList": _numbers(one.ends[1] for one in stated),
    }


def _add_givens(table: Element, stated: Sequence[Stated]) -> None:
    givens = [{given.label: given for given in one.point.result.givens} for one in stated]
    for label, unit in {each.label: each.unit for at in givens for each in at.values()}.items():
        values = (Decimal(f"{at[label].value:.8g}" if label in at else "NaN") for at in givens)
        _add_list(table, label, values, unit)


def _frequencies(stated: Sequence[Stated]) -> list[Decimal]:
    return [Decimal(repr(one.point.result.frequency_hz)).normalize() for one in stated]


def _numbers(values: Iterable[Decimal]) -> str:
    return " ".join(f"{value:f}" if value.is_finite() else "NaN" for value in values)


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
