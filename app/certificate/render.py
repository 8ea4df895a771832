"""Turns a record into a certificate's PDF."""

from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from pypdf import PdfReader

from app.certificate.binding import Mark, bind
from app.certificate.dcc import write_dcc
from app.certificate.printed import page_texts, pages_without, unprinted
from app.certificate.sections import front, method, plots, results, uncertainty
from app.certificate.sections.traceability import traceability
from app.certificate.sections.tuning import tuning
from app.certificate.statement import Statement, parts, state_all
from app.certificate.typeset import overridden, template_folder, typeset
from app.seal import DCC_NAME, RECORD_NAME, fingerprint
from core.errors import InputError
from core.records.certificate import CertificateRecord

_RED, _GREY = "#b3261e", "#4a5563"
# What draws about a quarter of a page.
_SPARSE_BYTES = 14_000
# Longer certificates take too long to set again.
_MOST_REFITTED = 8
_NOT_MEASURED = "SIMULATED · not a measurement of any real item"


@dataclass(frozen=True)
class Rendered:
    record_json: bytes
    dcc: bytes
    pdf: bytes
    """With the other two attached."""


def render(record: CertificateRecord) -> Rendered:
    """Raises InputError for text that no font can show, or for a faulty template."""
    record_json = record.model_dump_json().encode()
    everything = state_all(record)
    dcc = write_dcc(record, everything)
    data = template_data(record, everything, fingerprint(record_json))
    logo = record.laboratory.logo
    files = {data["laboratory"]["logo"]: logo.data} if logo else {}
    pages = _well_ended(lambda fit: typeset(data | {"fit": fit}, files, record.dated))
    if overridden():
        _check_template(pages, data, everything)
    pdf = bind(pages, {RECORD_NAME: record_json, DCC_NAME: dcc}, _mark(record), record.dated)
    return Rendered(record_json, dcc, pdf)


def _well_ended(typeset_as: Callable[[str], bytes]) -> bytes:
    """Where the last page has only a few lines, save that page or else give it more."""
    tried = []
    for fit in ("natural", "tight", "spread"):
        pdf = typeset_as(fit)
        pages = PdfReader(BytesIO(pdf)).pages
        drawing = pages[-1].get_contents()
        filled = len(drawing.get_data()) if drawing is not None else 0
        tried.append((len(pages), -filled, pdf))
        saved = len(pages) < tried[0][0]
        if saved or not 2 < len(pages) <= _MOST_REFITTED or -min(tried)[1] >= _SPARSE_BYTES:
            break
    return min(tried)[2]


def template_data(record: CertificateRecord, everything: Statement, digest: str) -> dict[str, Any]:
    laboratory, points = record.laboratory, record.run.points
    statement, found = parts(everything)
    several, before = len(points) > 1, record.before
    left = "as left" if before else ""
    tables = results.tables(before.run, found, "as found") if before else []
    if several:
        tables += results.tables(record.run, statement, left, len(tables) + 1)
    return {
        # Keys have only been added, so a template for version 1 needs no change.
        "version": 1,
        "paper": laboratory.paper,
        "title": front.title(record),
        "subject": front.subject(record),
        "caution": front.caution(record),
        "number": record.number or "DRAFT",
        "fingerprint": digest,
        "laboratory": {
            "name": laboratory.name or "Laboratory not named",
            "address": laboratory.address,
            "logo": f"logo.{laboratory.logo.format}" if laboratory.logo else None,
        },
        "details": record.details.model_dump(),
        "facts": front.facts(record),
        "amendment": front.amendment(record),
        "conformity": front.conformity(record, statement),
        "signatures": front.signatures(record),
        "small_print": front.small_print(record),
        "result": None if several else results.single(statement, left),
        "overview": results.overview(points, statement, left) if several else None,
        "tables": tables,
        "plots": plots.plots(record, statement),
        "method": method.method(record),
        "uncertainty": uncertainty.paragraphs(record, everything),
        "budgets": uncertainty.budgets(record, statement),
        "traceability": traceability(record),
        "tuning": tuning(record.run),
        "record": method.record_note(record),
    }


def _mark(record: CertificateRecord) -> Mark | None:
    if record.simulated:
        kind = "DRAFT" if record.draft else "practice certificate"
        return Mark("SIMULATED", f"{_NOT_MEASURED} · {kind}", _RED)
    return Mark("DRAFT", "DRAFT · not issued, and not authorised", _GREY) if record.draft else None


def _check_template(pdf: bytes, data: dict[str, Any], statement: Statement) -> None:
    """Refuse now what `verify` would fail later."""
    pages = page_texts(pdf)
    faults = [
        f"data.{key} on page {lacking[0]}"
        for key in ("number", "fingerprint")
        if (lacking := pages_without(data[key], pages))
    ]
    faults += [f"the result {result}" for result in unprinted(statement, pages)[:1]]
    if faults:
        raise InputError(
            f"The laboratory's template in {template_folder()} does not print "
            f"{' or '.join(faults)}. It must print every result, and the number and the "
            "fingerprint on each page."
        )
