"""Issues and amends certificates. An issued certificate never changes."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from app.certificate.drafting import draft
from app.certificate.statement import state
from app.certificate.wording import sentence, where
from app.store.certificates import IssuedCertificate
from app.store.store import Store
from core.errors import InputError
from core.records.certificate import (
    DETAIL_NAMES,
    Amendment,
    CertificateRecord,
    Details,
    Specification,
    omitted_limits,
)


@dataclass(frozen=True)
class Request:
    """What the person who issues a certificate decides."""

    authoriser: str
    details: Details | None = None
    """Corrects those of the run, or of the certificate that is amended."""
    specification: Specification | None = None
    waivers: Mapping[str, str] = field(default_factory=dict)
    """The reason for counting each omitted limit as zero."""
    key_file: Path | None = None
    """A PKCS#12 file to sign with."""
    password: str = field(default="", repr=False)


def issue(store: Store, run_id: str, request: Request) -> IssuedCertificate:
    """Number, typeset, sign and store. If any of it fails, no number is used up."""
    record = _decided(draft(store.runs.load(run_id), store.laboratory.load()), request)
    return _store(store, record, request)


def amend(
    store: Store, number: str, request: Request, *, reason: str, change: str = ""
) -> IssuedCertificate:
    """Replace a certificate. What differs is listed by itself; `change` adds to that list."""
    old = issued_record(store, number)
    fresh = draft(store.runs.load(old.run.id), store.laboratory.load())
    record = _decided(fresh.model_copy(update={"details": old.details}), request)
    changes = [*_differences(old, record), *([sentence(change)] if change.strip() else [])]
    if not changes:
        raise InputError(f"Nothing differs from {number}. Correct a detail, or say what changed.")
    if not reason.strip():
        raise InputError("An amendment must say why it was made. Give the reason.")
    amendment = Amendment(
        number=number,
        issued=old.dated,
        sha256=hashlib.sha256(store.certificates.pdf(number)).hexdigest(),
        changes=tuple(changes),
        reason=reason.strip(),
    )
    return _store(store, record.model_copy(update={"amendment": amendment}), request)


def issued_record(store: Store, number: str) -> CertificateRecord:
    return CertificateRecord.model_validate_json(store.certificates.record(number))


def obstacles(record: CertificateRecord) -> list[str]:
    """Why a certificate cannot be issued as it stands, each with its remedy."""
    found = []
    laboratory = record.laboratory
    if not laboratory.name.strip():
        found.append("The laboratory has no name. Enter it on the Laboratory page.")
    allowed = [person.name for person in laboratory.people if person.authorises]
    if not record.authoriser:
        found.append("Nobody has authorised the certificate. Name the person who does.")
    elif laboratory.people and record.authoriser not in allowed:
        found.append(
            f"{record.authoriser} is not listed as authorising certificates. Choose someone who "
            "is, or change the people on the Laboratory page."
        )
    if not record.details.description:
        found.append("The item has no description. Say what was calibrated.")
    if unwaived := [name for name in omitted_limits(record.run) if name not in record.waivers]:
        found.append(
            f"These were left out and counted as zero: {'; '.join(unwaived)}. Supply each by "
            "redoing its step, or give a reason for waiving it."
        )
    statement = state(record)
    if record.specification is not None and record.specification.result not in statement:
        found.append(
            f'The run has no result "{record.specification.result}" to judge. '
            f"Choose one of {', '.join(statement)}."
        )
    if exact := [stated for stated in next(iter(statement.values())) if not stated.uncertainty]:
        found.append(
            f"The uncertainty at {where(exact[0].point)} is zero, which no measurement achieves. "
            "Supply the limits, or declare a best capability on the Laboratory page."
        )
    return found


def _decided(record: CertificateRecord, request: Request) -> CertificateRecord:
    typed = (request.details or record.details).model_dump()
    reasons = {name: request.waivers.get(name, "").strip() for name in omitted_limits(record.run)}
    return record.model_copy(
        update={
            "authoriser": request.authoriser.strip(),
            "details": Details(**{key: text.strip() for key, text in typed.items()}),
            "specification": request.specification,
            "waivers": {name: reason for name, reason in reasons.items() if reason},
        }
    )


def _store(store: Store, record: CertificateRecord, request: Request) -> IssuedCertificate:
    from app.certificate.render import render

    if reasons := obstacles(record):
        raise InputError("\n".join(["The certificate cannot be issued yet.", *reasons]))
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

    return store.certificates.issue(
        record.run.id,
        build,
        record.amendment.number if record.amendment else "",
        issued=record.dated,
        item=record.details.model_dump(),
    )


def _differences(old: CertificateRecord, new: CertificateRecord) -> list[str]:
    def quoted(text: str) -> str:
        return f"“{text}”" if text else "blank"

    pairs = [
        (name, getattr(old.details, key), getattr(new.details, key))
        for key, name in DETAIL_NAMES.items()
    ]
    pairs += [
        ("Authorised by", old.authoriser, new.authoriser),
        ("The laboratory's name", old.laboratory.name, new.laboratory.name),
        ("The laboratory's address", old.laboratory.address, new.laboratory.address),
        ("Place of work", old.laboratory.place_of_work, new.laboratory.place_of_work),
    ]
    changes = [
        f"{name} was {quoted(was)} and is {quoted(now)}." for name, was, now in pairs if was != now
    ]
    if old.laboratory.traceability != new.laboratory.traceability:
        changes.append("The statement of traceability was changed.")
    if old.specification != new.specification:
        how = "changed" if old.specification else "added"
        changes.append(
            f"The statement of conformity was {how if new.specification else 'removed'}."
        )
    if old.waivers != new.waivers:
        changes.append("The reasons for waiving omitted limits were changed.")
    before, after = (
        [stated.rounded for results in state(record).values() for stated in results]
        for record in (old, new)
    )
    if before != after:
        changes.append("The stated uncertainty follows the laboratory's present best capability.")
    return changes
