"""What the technician and the authoriser should read before a certificate goes out."""

import re

from app.certificate import departures
from app.certificate.previous import Compared, Place, disagreements
from app.certificate.readers import for_operator
from app.certificate.revised import is_outdated
from app.store.store import Store
from core.methods.gaps import traceability_gaps
from core.methods.terms import plain_name
from core.records.attempt import AttemptStatus, Origin
from core.records.certificate import CertificateRecord, omitted_limits
from core.records.provenance import relied_on
from core.records.run import Run
from core.records.wording import condensed, counted

Review = dict[str, list[str]]
"""Sentences under their headings, the gravest first. No heading is empty."""

DOUBTFUL, OMITTED, GAPS = "Doubtful points", "Left out, and counted as zero", "Traceability"
CHECKS, MOVED = "Check standard", "Differs from the item's previous result"
_TERM = re.compile(r" \((?:ring|disk)\)")


def concerns(record: CertificateRecord) -> Review:
    found: Review = {}
    for run in record.runs:
        mark = "As found: " * (run is record.as_found)
        for heading, lines in _of_run(run).items():
            found.setdefault(heading, []).extend(mark + line for line in lines)
    found[GAPS] = traceability_gaps(record)
    return {heading: lines for heading, lines in found.items() if lines}


def from_other_runs(store: Store, run: Run, compared: dict[Place, Compared]) -> Review:
    """What only the station's other records can show."""
    found = {
        CHECKS: store.check_standards.warnings_for(run.id),
        MOVED: disagreements(compared),
    }
    return {heading: lines for heading, lines in found.items() if lines}


def background(run: Run) -> Review:
    """What holds of a sound run too."""
    found = {
        "Conditions under which the results hold": departures.of_results(run, "conditions"),
        "Notes": [_TERM.sub("", note) for note in departures.of_results(run, "notes")],
        "Readings": _history(run),
    }
    return {heading: lines for heading, lines in found.items() if lines}


def _of_run(run: Run) -> Review:
    outdated = "An earlier release calculated these results, and has been corrected since."
    names = (plain_name(run.method, key) for key in omitted_limits(run))
    warnings = departures.warnings(run, for_operator)
    shown = {text for point in run.points for text in point.result.warnings}
    steps = [
        (f"{attempt.title}: {for_operator(finding, run.method)}", "")
        for attempt in relied_on(run)
        for finding in attempt.findings
        # A step that completes a result repeats that result's warnings.
        if not attempt.waiver and not any(text.endswith(finding) for text in shown)
    ]
    return {
        "Calculation": [outdated] * is_outdated(run),
        DOUBTFUL: departures.doubts(run, waived_too=True),
        "Waived checks": departures.waived_checks(run, for_operator, brief=False),
        "Corrected readings": departures.corrections(run),
        OMITTED: [f"{name[0].upper()}{name[1:]}." for name in dict.fromkeys(names)],
        GAPS: [],
        "Warnings": warnings + condensed(steps, 1),
    }


def _history(run: Run) -> list[str]:
    if not run.attempts:
        return ["They were supplied in a worksheet."]
    origins = [reading.origin for attempt in relied_on(run) for reading in attempt.readings]
    words = f"The results rest on {counted(len(origins), 'reading')}"
    if typed := origins.count(Origin.TYPED):
        words += f", of which {typed} were typed"
    lines = [f"{words}."]
    for status, fate in ((AttemptStatus.SUPERSEDED, "Redone"), (AttemptStatus.FAILED, "Failed")):
        titles = dict.fromkeys(a.title for a in run.attempts if a.status is status and a.readings)
        if titles:
            lines.append(f"{fate} on the way: {'; '.join(titles)}.")
    return lines
