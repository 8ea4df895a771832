"""What a certificate has that the one it replaces had not."""

from collections.abc import Iterator

from app.certificate.statement import state
from core.records.certificate import DETAIL_NAMES, CertificateRecord


def changes_between(old: CertificateRecord, new: CertificateRecord) -> Iterator[str]:
    if old.run.id != new.run.id:
        recalculated = (old.run.started, old.run.attempts) == (new.run.started, new.run.attempts)
        yield (
            "The results were calculated again from the same readings."
            if recalculated
            else "The measurement was repeated, and all the results are new."
        )
    elif _printed(old) != _printed(new):
        yield "The uncertainty follows the laboratory's present coverage and best capability."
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
    for name, was, now in pairs:
        if was != now:
            yield f"{name} was {_quoted(was)} and is {_quoted(now)}."
    if (old.laboratory.traceability, old.traceability_reason, old.void_certificates) != (
        new.laboratory.traceability,
        new.traceability_reason,
        new.void_certificates,
    ):
        yield "The statement of traceability was changed."
    for words, before, after in (
        ("The statement of conformity was", old.specification, new.specification),
        ("The as-found results were", old.as_found, new.as_found),
    ):
        if before != after:
            yield f"{words} {'removed' if after is None else 'changed' if before else 'added'}."
    if old.waivers != new.waivers:
        yield "The reasons for waiving omitted limits were changed."


def _quoted(text: str) -> str:
    return f"“{', '.join(text.splitlines())}”" if text else "blank"


def _printed(record: CertificateRecord) -> list[str]:
    return [str(stated) for results in state(record).values() for stated in results]
