"""The method, and everything that departed from it."""

from typing import Any

from app.certificate.provenance import relied_on
from app.certificate.wording import condensed, counted, listed, sentence, where
from core.methods.registry import find_method
from core.records.attempt import AttemptStatus
from core.records.certificate import CertificateRecord, omitted_limits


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
    places = len({where(point) for point in run.points})
    notes = ((note, where(point)) for point in run.points for note in point.result.notes)
    conditions = ((text, where(point)) for point in run.points for text in point.result.conditions)
    warnings = [
        (warning, where(point))
        for point in run.points
        for warning in point.result.warnings
        # An omitted limit has its own line among the deviations.
        if not any(warning.startswith(f"{name} is left out") for name in point.result.omitted)
    ]
    warnings += [
        (f"{attempt.title}: {finding}", "")
        for attempt in relied_on(run)
        for finding in attempt.findings
        if not attempt.waiver
    ]
    return {
        "facts": facts,
        # Among the notes, so that a laboratory's own template prints them too.
        "notes": condensed(notes, places) + condensed(conditions, places),
        "deviations": deviations(record),
        "remarks": condensed(warnings, places),
    }


def deviations(record: CertificateRecord) -> list[str]:
    """Every waived check and omitted limit. Each distinct reason is given in full."""
    waived: dict[str, list[tuple[str, str]]] = {}
    for attempt in relied_on(record.run):
        if attempt.waiver:
            found = " ".join(attempt.findings)
            text = f"The check at “{attempt.title}” was waived. {found}".strip()
            waived.setdefault(attempt.waiver, []).append((text, ""))
    lines = [
        f"{text} Reason given: {sentence(reason)}"
        for reason, texts in waived.items()
        for text in condensed(texts, 1)
    ]
    omitted: dict[str, list[str]] = {}
    for name in omitted_limits(record.run):
        omitted.setdefault(record.waivers.get(name, ""), []).append(name)
    for reason, names in omitted.items():
        ending = (
            f"Reason given: {sentence(reason)}"
            if reason
            else "The uncertainty is understated until each is supplied."
        )
        lines.append(f"Not supplied, and counted as zero: {'; '.join(names)}. {ending}")
    return lines


def record_note(record: CertificateRecord) -> str:
    run = record.run
    readings = sum(len(attempt.readings) for attempt in run.attempts)
    held = f"all {counted(readings, 'raw reading')}" if run.attempts else "the worksheets"
    if redone := sum(attempt.status is AttemptStatus.SUPERSEDED for attempt in run.attempts):
        held += f", including those of {counted(redone, 'superseded step')}"
    software = f"Evaluated and prepared with {_named(record.software)}."
    if _named(run.software) != _named(record.software):
        software = (
            f"Evaluated with {_named(run.software)}; prepared with {_named(record.software)}."
        )
    return (
        f"{software} The PDF file of this certificate carries the record of run {run.id} "
        f"(record.json), with {held}, and a Digital Calibration Certificate (dcc.xml). The foot "
        "of each page gives the start of the record's SHA-256 digest. The command “wavebench "
        "verify” recomputes the results from that record and compares them with these pages."
    )


def _named(software: str) -> str:
    return f"Wavebench {software}" if software[:1].isdigit() else software
