"""The method, and everything that departed from it."""

from collections.abc import Callable
from typing import Any

from app.certificate import departures
from app.certificate.readers import for_customer, omitted_names
from core.methods.gaps import traceability_gaps
from core.methods.registry import find_method
from core.records.attempt import AttemptStatus
from core.records.certificate import CertificateRecord
from core.records.run import Run
from core.records.wording import counted, listed, sentence


def method(record: CertificateRecord) -> dict[str, Any]:
    run = record.run
    card = find_method(run.method)
    variants = list(dict.fromkeys(filter(None, (point.result.variant for point in run.points))))
    facts = [("Method", card.title), ("Source", card.source)]
    if variants:
        facts.append(("Variant", listed(variants)))
    if run.attempts:
        facts.append(("Bench", run.bench))
    else:
        facts.append(("Readings", "Supplied in a worksheet; Wavebench did not take them."))
    conditions = _of_both(record, lambda each: departures.of_results(each, "conditions"))
    return {
        "facts": facts,
        # With the conditions, so that a template that knows of none prints them too.
        "notes": _of_both(record, lambda each: departures.of_results(each, "notes")) + conditions,
        "conditions": conditions,
        "deviations": deviations(record),
        "remarks": _of_both(record, lambda each: departures.warnings(each, for_customer))
        + _of_both(record, departures.corrections),
    }


def deviations(record: CertificateRecord) -> list[str]:
    """Every waived check, doubt, omitted limit and gap in the traceability."""
    lines = _of_both(record, lambda run: departures.waived_checks(run, for_customer, brief=True))
    lines += _of_both(record, lambda run: departures.doubts(run, waived_too=False))
    omitted: dict[str, list[str]] = {}
    for key in record.omitted:
        omitted.setdefault(record.waivers.get(key, ""), []).append(key)
    for reason, keys in omitted.items():
        ending = _given(reason) or "The uncertainty is therefore understated."
        names = omitted_names(keys, record.run.method)
        lines.append(f"Not supplied, and counted as zero: {names}. {ending}")
    if gaps := traceability_gaps(record):
        words = ("Traceability is not shown.", *gaps, _given(record.traceability_reason))
        lines.append(" ".join(words).strip())
    return lines


def record_note(record: CertificateRecord) -> str:
    run = record.run
    readings = sum(len(attempt.readings) for attempt in run.attempts)
    held = f"all {counted(readings, 'raw reading')}" if run.attempts else "the worksheets"
    if redone := sum(attempt.status is AttemptStatus.SUPERSEDED for attempt in run.attempts):
        held += f", including those of {counted(redone, 'superseded step')}"
    if record.as_found is not None:
        held += ", and likewise of the as-found run"
    software = f"Evaluated and prepared with {_named(record.software)}."
    if _named(run.software) != _named(record.software):
        software = f"Recorded with {_named(run.software)}; prepared with {_named(record.software)}."
    return (
        f"{software} The PDF file of this certificate carries the record of run {run.id} "
        f"(record.json), with {held}, and a Digital Calibration Certificate (dcc.xml). The foot "
        "of each page gives the start of the record's SHA-256 digest. The command “wavebench "
        "verify” recomputes the results from that record and compares them with these pages."
    )


def _of_both(record: CertificateRecord, lines_of: Callable[[Run], list[str]]) -> list[str]:
    lines = lines_of(record.run)
    before = lines_of(record.as_found) if record.as_found else []
    return lines + [f"As found: {line}" for line in before if line not in lines]


def _given(reason: str) -> str:
    return f"Reason given: {sentence(reason)}" if reason else ""


def _named(software: str) -> str:
    return f"Wavebench {software}" if software[:1].isdigit() else software
