"""The first page: who calibrated what, for whom, when and with what verdict."""

from collections import Counter
from typing import Any

from app.certificate.conformity import RULE_FOR_BOUNDS, RULES, Verdict
from app.certificate.statement import Stated, Statement, specifications, state
from core.errors import InputError
from core.methods.gaps import traceability_gaps
from core.methods.registry import find_method
from core.procedure.doubts import doubtful
from core.quantities.display import format_quantity
from core.quantities.parse import parse_date, parse_fraction
from core.records.certificate import DETAIL_NAMES, CertificateRecord, Details, Specification
from core.records.provenance import calibration_dates, relied_on
from core.records.wording import NOT_RECORDED, counted, day, listed, sentence, signed

Facts = list[tuple[str, str]]


def title(record: CertificateRecord) -> str:
    practice = record.simulated and not record.draft
    return "Practice Certificate" if practice else "Calibration Certificate"


def facts(record: CertificateRecord) -> list[Facts]:
    """Groups of names and values."""
    details, laboratory = record.details, record.laboratory
    item = [
        (DETAIL_NAMES[key], getattr(details, key) or NOT_RECORDED)
        for key in ("description", "maker", "model", "serial", "condition")
    ]
    if details.adjustment:
        item.append(("Adjustment", details.adjustment))
    customer = [
        ("Customer", f"{details.customer}\n{details.customer_address}".strip() or NOT_RECORDED)
    ]
    if details.job_number:
        customer.append((DETAIL_NAMES["job_number"], details.job_number))
    place = laboratory.place_of_work or (
        "The laboratory, at the address above" if laboratory.address else NOT_RECORDED
    )
    work = [
        ("Calibrated on", _dates(record)),
        ("Place of work", "The virtual bench" if record.run.seed is not None else place),
        ("Temperature", temperature(details) or NOT_RECORDED),
        ("Relative humidity", humidity(details) or NOT_RECORDED),
    ]
    if details.due:
        work.append((DETAIL_NAMES["due"], f"{_due(details.due)}, at the customer's request"))
    return [item, customer, work]


def subject(record: CertificateRecord) -> str:
    return f"{find_method(record.run.method).title} method"


def caution(record: CertificateRecord) -> str:
    """What a reader of the first page alone must not miss."""
    causes = []
    if omitted := record.omitted:
        causes.append(f"{counted(len(omitted), 'omitted limit')} counted as zero")
    if waived := sum(bool(attempt.waiver) for attempt in relied_on(*record.runs)):
        causes.append(counted(waived, "waived check"))
    if doubted := sum(len(doubtful(run)) for run in record.runs):
        causes.append(f"doubt at {counted(doubted, 'point')}")
    if traceability_gaps(record):
        causes.append("a gap in their traceability")
    if not causes:
        return ""
    return f"These results are subject to {listed(causes)}: see the deviations under Method."


def signatures(record: CertificateRecord) -> Facts:
    titles = {person.name: person.title for person in record.laboratory.people}

    def with_title(name: str) -> str:
        return f"{name}, {titles[name]}" if titles.get(name) else name

    return [
        ("Measured by", with_title(record.details.technician) or NOT_RECORDED),
        ("Authorised by", with_title(record.authoriser) or "Not authorised"),
        ("Date of issue", "Not issued" if record.draft else day(record.dated)),
    ]


def small_print(record: CertificateRecord) -> str:
    words = (
        "The results relate only to the item described, at the time and under the conditions "
        "stated. This certificate may be reproduced only in full, unless the laboratory agrees "
        "otherwise in writing."
    )
    if record.signed_by:
        words += f" The PDF file is signed electronically by {sentence(record.signed_by)}"
    return words


def amendment(record: CertificateRecord) -> dict[str, Any] | None:
    old = record.amendment
    if old is None:
        return None
    return {
        "statement": f"Amendment: this certificate replaces {old.number} of {day(old.issued)}.",
        "facts": [("What changed", "\n".join(old.changes)), ("Why", old.reason)],
    }


def conformity(record: CertificateRecord, statement: Statement) -> dict[str, str] | None:
    parts = [
        _conformity(record, statement, specification)
        for specification in specifications(s for results in statement.values() for s in results)
    ]
    return {key: " ".join(part[key] for part in parts) for key in parts[0]} if parts else None


def _conformity(
    record: CertificateRecord, statement: Statement, specification: Specification
) -> dict[str, str]:
    def judged_in(results: Statement) -> list[Stated]:
        return [
            s for s in results.get(specification.result, ()) if s.specification == specification
        ]

    judged = judged_in(statement)
    outcome = _outcome(judged) if judged else "not judged"
    if record.before and (found := judged_in(state(record.before))):
        outcome = f"as found, {_outcome(found)}; as left, {outcome}"
        judged = judged + found
    figure = judged[0].figure
    bounds = [
        f"{words} {signed(format_quantity(bound, figure.unit, 12))}"
        for words, bound in (("at least", specification.lower), ("at most", specification.upper))
        if bound is not None
    ]
    source = f" ({specification.reference})" if specification.reference else ""
    name = "Conformity" if specification == record.specification else figure.label
    return {
        "verdict": f"{name}: {outcome}.",
        "statement": f"Specification{source}: {figure.label}, {listed(bounds)}. "
        f"Decision rule: {RULES[specification.rule]}"
        + f" {RULE_FOR_BOUNDS}"
        * any(stated.side for stated in judged),
    }


def _outcome(judged: list[Stated]) -> str:
    counts = Counter(stated.verdict for stated in judged)
    found = [verdict for verdict in Verdict if counts[verdict]]
    if len(judged) == 1:
        return str(found[0])
    if len(found) == 1:
        return f"{found[0]} at all {len(judged)} points"
    parts = [f"{verdict} at {counts[verdict]}" for verdict in reversed(found)]
    return f"{listed(parts)} of the {len(judged)} points"


def temperature(details: Details) -> str:
    """A bare number is in degrees Celsius."""
    text = details.temperature
    return f"{text} °C" if text[-1:].isdigit() else text


def humidity(details: Details) -> str:
    """A bare number is a fraction up to 1, and a percentage above that."""
    text = details.humidity
    if not text[-1:].isdigit():
        return text
    try:
        return format_quantity(100 * parse_fraction(text), "%")
    except InputError:
        return f"{text} %"


def _dates(record: CertificateRecord) -> str:
    spans = [
        " to ".join(dict.fromkeys(map(day, calibration_dates(run) or ()))) or NOT_RECORDED
        for run in record.runs
    ]
    return spans[0] if len(set(spans)) == 1 else f"{spans[1]} as found; {spans[0]} as left"


def _due(text: str) -> str:
    try:
        return day(parse_date(text))
    except InputError:
        return text
