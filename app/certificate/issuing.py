"""Issues, replaces and withdraws certificates. An issued certificate never changes."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from app.certificate.changes import changes_between
from app.certificate.drafting import draft
from app.certificate.requirements import authoriser_faults, obstacles
from app.store.certificates import IssuedCertificate, Withdrawal
from app.store.errors import DamagedCertificateError, StoreError
from app.store.store import Store
from core.errors import InputError
from core.records.certificate import Amendment, CertificateRecord, Details, Specification
from core.records.laboratory import Customer
from core.records.provenance import equipment_used
from core.records.run import Run
from core.records.wording import sentence


@dataclass(frozen=True)
class Request:
    """What the person who issues a certificate decides."""

    authoriser: str
    details: Details | None = None
    """Corrects those of the run, or of the certificate that is amended."""
    specification: Specification | None = None
    waivers: Mapping[str, str] = field(default_factory=dict)
    """The reason for counting each omitted limit as zero."""
    traceability_reason: str = ""
    as_found: str = ""
    """The id of a run made before the item was adjusted or repaired."""
    passphrase: str = field(default="", repr=False)
    """The authoriser's own, where the laboratory requires it."""
    key_file: Path | None = None
    """A PKCS#12 file to sign with."""
    password: str = field(default="", repr=False)


def station_draft(store: Store, run: Run, as_found: Run | None = None) -> CertificateRecord:
    """A draft with what only the station knows: its laboratory, customers and certificates."""
    record = draft(run, store.laboratory.load()).model_copy(update={"as_found": as_found})
    details = record.details
    if not details.customer_address and (customer := store.customers.get(details.customer)):
        details = details.model_copy(update={"customer_address": customer.address})
    cited = {
        number
        for entry in equipment_used(*record.runs)
        for link in entry.chain
        if link.run_id and (number := link.certificate)
    }
    void = (n for n in sorted(cited) if (own := store.certificates.get(n)) and not own.in_force)
    return record.model_copy(update={"details": details, "void_certificates": tuple(void)})


def issue(store: Store, run_id: str, request: Request) -> IssuedCertificate:
    """Number, typeset, sign and store. If any of it fails, no number is used up."""
    return _store(store, _decided(store, run_id, request, None), request)


def amend(
    store: Store, number: str, request: Request, *, reason: str, change: str = "", run_id: str = ""
) -> IssuedCertificate:
    """Replace a certificate, from its own run or from the repeated one that `run_id` names.

    What differs is listed by itself; `change` adds to that list.
    """
    old = issued_record(store, number)
    same_run = run_id in ("", old.run.id)
    record = _decided(store, run_id or old.run.id, request, old if same_run else None)
    changes = [*changes_between(old, record), *([sentence(change)] if change.strip() else [])]
    if not changes:
        raise InputError(f"Nothing differs from {number}. Correct a detail, or say what changed.")
    if not reason.strip():
        raise InputError(f"A certificate that replaces {number} must say why. Give the reason.")
    amendment = Amendment(
        number=number,
        issued=old.dated,
        sha256=hashlib.sha256(store.certificates.pdf(number)).hexdigest(),
        changes=tuple(changes),
        reason=reason.strip(),
    )
    record = record.model_copy(update={"amendment": amendment})
    return _store(store, record, request, same_run=same_run)


def withdraw(store: Store, number: str, request: Request, *, reason: str) -> None:
    laboratory, name = store.laboratory.load(), request.authoriser.strip()
    faults = list(authoriser_faults(laboratory, name))
    if not reason.strip():
        faults.append("A withdrawal must say why it was made. Give the reason.")
    if faults:
        raise InputError("\n".join(faults))
    if laboratory.requires_passphrase:
        store.passphrases.check(name, request.passphrase)
    now = datetime.now().astimezone().replace(microsecond=0)
    store.certificates.withdraw(number, Withdrawal(now, name, reason.strip()))


def issued_record(store: Store, number: str) -> CertificateRecord:
    stored = store.certificates.record(number)
    try:
        return CertificateRecord.model_validate_json(stored)
    except ValueError as error:
        raise DamagedCertificateError(number) from error


def stated_record(store: Store, run: Run, *, strict: bool = False) -> CertificateRecord:
    """That of the run's last certificate, whatever the settings are now; or else its draft.

    Unless `strict`, the draft also stands in for a certificate that is damaged.
    """
    for last in store.certificates.for_run(run.id)[-1:]:
        with suppress(*(() if strict else (DamagedCertificateError,))):
            return issued_record(store, last.number)
    return station_draft(store, run)


def _decided(
    store: Store, run_id: str, request: Request, old: CertificateRecord | None
) -> CertificateRecord:
    as_found = old.as_found if old else None
    # The copy in the old record serves, since this station need not hold that run.
    if as_found is None or as_found.id != request.as_found:
        as_found = store.runs.load(request.as_found) if request.as_found else None
    if as_found is not None and not as_found.points:
        raise InputError("The as-found run has no results. Finish it, or choose another.")
    record = station_draft(store, store.runs.load(run_id), as_found)
    typed = (request.details or (old or record).details).model_dump()
    reasons = {key: request.waivers.get(key, "").strip() for key in record.omitted}
    return record.model_copy(
        update={
            "authoriser": request.authoriser.strip(),
            "details": Details(**{key: text.strip() for key, text in typed.items()}),
            "specification": request.specification,
            "waivers": {key: reason for key, reason in reasons.items() if reason},
            "traceability_reason": request.traceability_reason.strip(),
        }
    )


def _store(
    store: Store, record: CertificateRecord, request: Request, *, same_run: bool = False
) -> IssuedCertificate:
    from app.certificate.render import render

    if reasons := obstacles(record, same_run=same_run):
        raise InputError("\n".join(["The certificate cannot be issued yet.", *reasons]))
    if record.laboratory.requires_passphrase:
        store.passphrases.check(record.authoriser, request.passphrase)
    key = None
    if request.key_file is not None:
        from app.certificate.signature import SigningKey

        key = SigningKey(request.key_file, request.password)

    def build(number: str) -> tuple[str, bytes]:
        made = render(
            record.model_copy(update={"number": number, "signed_by": key.name if key else ""})
        )
        pdf = key.sign(made.pdf) if key else made.pdf
        return made.record_json.decode(), pdf

    details = record.details
    certificate = store.certificates.issue(
        record.run.id,
        build,
        record.amendment.number if record.amendment else "",
        issued=record.dated,
        item=details.model_dump(),
    )
    if details.customer_address and not record.simulated:
        # The certificate is stored, and must not be reported as failed for want of this.
        with suppress(StoreError):
            store.customers.save(Customer(name=details.customer, address=details.customer_address))
    return certificate
