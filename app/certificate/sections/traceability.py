"""The standards and instruments behind the results."""

from typing import Any

from app.certificate.sections import instruments
from core.methods.gaps import traceability_gaps
from core.methods.registry import METHODS
from core.records.certificate import CertificateRecord
from core.records.equipment import Equipment, Link
from core.records.provenance import calibration_dates, equipment_used
from core.records.wording import day

_TITLES = {method.key: method.title for method in METHODS}


def traceability(record: CertificateRecord) -> dict[str, Any]:
    used = equipment_used(*record.runs)
    return {
        "statement": statement(record),
        "standards": {
            "head": ["Equipment", "Serial number", "Certificate", "Due"],
            "align": ["text", "text", "text", "number"],
            "rows": [
                [_name(entry), entry.serial or "—", entry.certificate or "—", _due(record, entry)]
                for entry in used
            ],
        }
        if used
        else None,
        "chains": list(dict.fromkeys(line for entry in used for line in chain(entry))),
        "instruments": instruments.sources(record),
        "settings": instruments.settings(record.run) + instruments.thermometer(record.run),
    }


def statement(record: CertificateRecord) -> str:
    """Claims no more than the record shows."""
    if record.simulated:
        return "These results rest on simulated readings or data, and are traceable to nothing."
    if traceability_gaps(record):
        # The laboratory's own statement is a claim too.
        return "Traceability is not claimed for these results: see the deviations under Method."
    shown = "The results are traceable through the calibration certificates listed here."
    return f"{record.laboratory.traceability} {shown}".strip()


def chain(entry: Equipment) -> list[str]:
    """A sentence for each calibration behind the entry, the nearest first."""
    made_here = {link.run_id: link for link in entry.chain if link.run_id}
    roots = [link for link in entry.chain if link.used_in not in made_here]
    sentences = []
    for link in made_here.values():
        if used := [_link(each) for each in entry.chain if each.used_in == link.run_id]:
            how = f" by the {_TITLES[link.method]} method" if link.method in _TITLES else ""
            sentences.append(f"{_link(link)} was calibrated{how}, with: {'; '.join(used)}.")
    told = len(roots) == 1 and roots[0].run_id and sentences and roots[0].name == entry.name
    if roots and not told:
        rest = "; ".join(map(_link, roots[1:]))
        start = f"The data of {entry.name} come from the calibration of {_link(roots[0])}"
        sentences.insert(0, f"{start}, and rest on: {rest}." if rest else f"{start}.")
    return sentences


def _link(link: Link) -> str:
    known = [f"serial number {link.serial}"] if link.serial else []
    if link.certificate:
        known.append(f"certificate {link.certificate}")
    else:
        known.append(f"run {link.run_id}, not certified" if link.run_id else "no certificate")
    return f"{link.name} ({', '.join(known)})"


def _name(entry: Equipment) -> str:
    made = " ".join(filter(None, (entry.maker, entry.model)))
    return f"{entry.name} ({made})" if made and made not in entry.name else entry.name


def _due(record: CertificateRecord, entry: Equipment) -> str:
    if entry.due is None:
        return "—"
    dates = calibration_dates(record.run)
    return day(entry.due) + (" (OVERDUE)" if dates and entry.due < dates[1] else "")
