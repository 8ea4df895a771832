"""The issued certificates whose figures a later correction of the calculation changes."""

from collections.abc import Callable
from dataclasses import dataclass

from app.certificate.issuing import issued_record
from app.certificate.revised import Revised, most_changed, revised_points
from app.certificate.statement import Stated, state
from app.store.store import Store
from core.methods import revisions
from core.records.certificate import RECORD_VERSION, CertificateRecord


@dataclass(frozen=True)
class Affected:
    """A certificate's headline where it has changed most: as printed, and as it would be now."""

    number: str
    run_id: str
    customer: str
    item: str
    old: Stated
    new: Stated
    points: int
    """How many of its points are affected."""
    lacking: tuple[str, ...]
    """Limits that were not asked for then, and that the new uncertainty still lacks."""
    reasons: tuple[str, ...]


def affected_certificates(
    store: Store, progress: Callable[[float], object] = float
) -> list[Affected]:
    """Of those in force, newest first."""
    candidates = store.certificates.calculated_before(revisions.REVISION)
    found = []
    for done, number in enumerate(candidates):

        def advance(fraction: float, done: int = done) -> None:
            progress((done + fraction) / len(candidates))

        record = issued_record(store, number)
        if revised := list(revised_points(record.run, advance)):
            found.append(_affected(record, revised))
    return found


def _affected(record: CertificateRecord, revised: list[Revised]) -> Affected:
    worst = most_changed(revised)

    def stated(version: int, **changes: object) -> Stated:
        run = record.run.model_copy(update={"points": (worst.point.model_copy(update=changes),)})
        alone = record.model_copy(update={"run": run, "version": version})
        return next(iter(state(alone).values()))[0]

    details = record.details
    return Affected(
        number=record.number,
        run_id=record.run.id,
        customer=details.customer,
        item=", ".join(filter(None, (details.description, details.serial))),
        old=stated(record.version),
        new=stated(RECORD_VERSION, result=worst.today),
        points=len(revised),
        lacking=tuple(dict.fromkeys(key for each in revised for key in each.lacking)),
        reasons=tuple(dict.fromkeys(reason for each in revised for reason in each.reasons)),
    )
