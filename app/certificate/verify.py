"""Checks a certificate against its own attached record, and says what that establishes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import ParseError, fromstring

from pydantic import ValidationError

from app.certificate.dcc import identifier
from app.certificate.dcc_results import differing_results
from app.certificate.opened import Opened, open_certificate
from app.certificate.printed import pages_without, unprinted
from app.certificate.recompute import recompute
from app.certificate.report import Check, Outcome, Report, judged
from app.certificate.requirements import clock_fault
from app.certificate.standing import standing_here
from app.certificate.statement import Statement, state_all
from app.certificate.xml_tree import NAMESPACES
from app.seal import DCC_NAME, RECORD_NAME, SEAL_NAME, Seal, fingerprint, sha256
from core.errors import InputError
from core.records.certificate import CertificateRecord
from core.records.wording import counted, day, listed


def verify(
    path: Path, trust: Sequence[Path] = (), progress: Callable[[float], object] = lambda _: None
) -> Report:
    """`trust` names the X.509 certificates that a signer must be, or descend from."""
    opened = open_certificate(path)
    record_json = opened.attachments[RECORD_NAME][0]
    try:
        record = CertificateRecord.model_validate_json(record_json)
        if not all(run.points and all(p.result.results for p in run.points) for run in record.runs):
            raise ValueError("it has no results")
    except ValueError as error:
        words = f"The attached record is not a valid one: {_first_problem(error)}."
        return Report(path.name, (Check("Record", Outcome.FAILED, words), _integrity(opened)))
    statement = state_all(record)
    checks = [
        _integrity(opened),
        *_recomputed(record, progress),
        _printed(opened, record, statement),
        _digital(opened, record, statement),
        *_signatures(opened, record, trust),
    ]
    if not record.draft:
        words = "It is dated no earlier than the work that it reports."
        checks.append(judged("Dates", list(filter(None, [clock_fault(record)])), words))
        checks.append(standing_here(record.number, record_json))
    checks.append(_measurement(record))
    return Report(_subject(record), tuple(checks))


def _recomputed(record: CertificateRecord, progress: Callable[[float], object]) -> list[Check]:
    if record.before is None:
        return recompute(record, progress)
    checks = recompute(record, lambda fraction: progress(fraction / 2))
    before = recompute(record.before, lambda fraction: progress((1 + fraction) / 2))
    return checks + [replace(check, name=f"{check.name}, as found") for check in before]


def _first_problem(error: ValueError) -> str:
    if not isinstance(error, ValidationError):
        return str(error)
    problem = error.errors()[0]
    return f"{'.'.join(map(str, problem['loc']))} {problem['msg']}".strip()


def _subject(record: CertificateRecord) -> str:
    what = "DRAFT certificate" if record.draft else f"Certificate {record.number}"
    by = f" by {record.laboratory.name}" if record.laboratory.name else ""
    replaces = f", replacing {record.amendment.number}" if record.amendment else ""
    mark = "SIMULATED. " if record.simulated else ""
    return f"{mark}{what} of {day(record.dated)}{by}{replaces}"


def _integrity(opened: Opened) -> Check:
    digest = fingerprint(opened.attachments[RECORD_NAME][0])
    faults = []
    if pages := pages_without(digest, opened.texts):
        faults.append(f"The record's fingerprint, {digest}, is not the one on {_pages(pages)}.")
    for name in (RECORD_NAME, DCC_NAME, SEAL_NAME):
        if (copies := len(opened.attachments.get(name, ()))) != 1:
            faults.append(f"{name} is attached {counted(copies, 'time')}, not once.")
    try:
        seal = Seal.model_validate_json(opened.attachments.get(SEAL_NAME, [b""])[0])
    except ValidationError:
        faults.append("The digests of the pages are missing or unreadable.")
    else:
        for name in (RECORD_NAME, DCC_NAME):
            if any(
                sha256(copy) != seal.files.get(name) for copy in opened.attachments.get(name, ())
            ):
                faults.append(f"{name} has been altered.")
        found = opened.page_digests
        if len(found) != len(seal.pages):
            faults.append(f"There were {counted(len(seal.pages), 'page')}, and now {len(found)}.")
        elif pages := [n for n, page in enumerate(found, 1) if page != seal.pages[n - 1]]:
            faults.append(f"The content of {_pages(pages)} has been altered.")
    if opened.annotated:
        faults.append(f"A note or stamp has been laid over {_pages(opened.annotated)}.")
    words = "The pages, the record and the DCC match the digests made with them."
    return judged("Integrity", faults, words)


def _printed(opened: Opened, record: CertificateRecord, statement: Statement) -> Check:
    faults = [f"The pages do not give {result}." for result in unprinted(statement, opened.texts)]
    for words in [record.number or "DRAFT"] + ["SIMULATED"] * record.simulated:
        if pages := pages_without(words, opened.texts):
            faults.append(f"{words} is missing from {_pages(pages)}.")
    return judged("Printed results", faults, "The pages give each recorded result, duly rounded.")


def _digital(opened: Opened, record: CertificateRecord, statement: Statement) -> Check:
    name = "Digital certificate"
    try:
        root = fromstring(opened.attachments.get(DCC_NAME, [b""])[0])
    except ParseError:
        return Check(name, Outcome.FAILED, f"{DCC_NAME} is missing, or is not XML.")
    faults = [f"The DCC differs in {label}." for label in differing_results(root, statement)]
    if root.findtext(".//dcc:uniqueIdentifier", namespaces=NAMESPACES) != identifier(record):
        faults.append("The DCC bears another number.")
    return judged(name, faults, "The DCC gives the same number, results and uncertainties.")


def _signatures(opened: Opened, record: CertificateRecord, trust: Sequence[Path]) -> list[Check]:
    name = "Signature"
    if not opened.signed:
        if record.signed_by:
            words = f"The record says that {record.signed_by} signed it, but the signature is gone."
            return [Check(name, Outcome.FAILED, words)]
        if trust:
            return [Check(name, Outcome.FAILED, "A signer was expected, but the file is unsigned.")]
        words = (
            "The file is not signed, so who made it is unknown. The checks above catch edits and "
            "accidents, but not someone who makes a whole new certificate from other readings."
        )
        return [Check(name, Outcome.NOT_ESTABLISHED, words)]
    from app.certificate.signature import read_signatures

    try:
        signatures = read_signatures(opened.pdf, trust)
    except InputError:
        raise
    # A damaged signature can fail anywhere in the parser, with any kind of error.
    except Exception as error:  # noqa: BLE001
        return [Check(name, Outcome.FAILED, f"The signature cannot be read ({error}).")]
    faults = [f"The signature of {s.signer} is broken." for s in signatures if not s.intact]
    if not any(signature.covers_file for signature in signatures):
        faults.append("The file has been changed or added to since it was signed.")
    if faults:
        return [judged(name, faults, "")]
    last = signatures[-1]
    checks = [judged(name, [], f"Not a byte has changed since the key of “{last.signer}” signed.")]
    key = f"The signer's certificate has the SHA-256 digest {last.key_sha256}."
    if last.trusted:
        checks.append(judged("Signer", [], "The key is certified by a certificate that you trust."))
        words = "Whether the key has been revoked, and when it signed: nothing online is consulted."
        checks.append(Check("Revocation", Outcome.NOT_ESTABLISHED, words))
    elif trust:
        words = f"The key is not certified by a certificate that you trust, or has expired. {key}"
        checks.append(Check("Signer", Outcome.FAILED, words))
    else:
        words = f"That the key is the laboratory's: no trusted certificate was given. {key}"
        checks.append(Check("Signer", Outcome.NOT_ESTABLISHED, words))
    return checks


def _measurement(record: CertificateRecord) -> Check:
    if record.simulated:
        words = "The readings are simulated. This is not a measurement of any real item."
    elif record.draft:
        words = "This is a draft. Nobody has authorised it, or vouches for its readings."
    else:
        words = "That the readings were truly taken from this item, with the standards named."
    return Check("Measurement", Outcome.NOT_ESTABLISHED, words)


def _pages(numbers: Sequence[int]) -> str:
    return f"page{'s' if len(numbers) > 1 else ''} {listed([str(number) for number in numbers])}"
