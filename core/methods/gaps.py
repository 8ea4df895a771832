"""Where a record fails to show that its results are traceable."""

from collections.abc import Iterator

from core.methods.registry import find_method
from core.procedure.fields import Pick, shown
from core.procedure.steps import Ask
from core.records.calibration import equipment_label
from core.records.certificate import CertificateRecord, omitted_limits
from core.records.equipment import EquipmentKind
from core.records.provenance import relied_on
from core.records.run import Run
from core.records.wording import day, listed


def traceability_gaps(record: CertificateRecord) -> list[str]:
    """Sentences for the customer. A simulated run claims no traceability, so it has none."""
    if record.simulated:
        return []
    found = (gap for run in record.runs for gap in gaps_in(run, record.void_certificates))
    return list(dict.fromkeys(found))


def gaps_in(run: Run, void: tuple[str, ...] = ()) -> Iterator[str]:
    # No result rests on a tuner's data: what a tuning achieved is read by the detectors.
    used = [
        (entry, attempt)
        for attempt in relied_on(run)
        for entry in attempt.equipment.values()
        if entry.kind is not EquipmentKind.TUNER
    ]
    if not used:
        yield "No standard or instrument is identified."
        return
    if omitted_limits(run) and (unnamed := _unnamed(run)):
        yield f"This equipment is not identified: {listed(unnamed)}."
    own = {id(attempt) for attempt in run.accepted.values()}
    for entry, attempt in used:
        name = equipment_label(entry)
        # A reused step needed its equipment in date then, not now.
        last_used = (
            (run.finished or run.started) if id(attempt) in own else attempt.started
        ).date()
        if not entry.certificate.strip():
            yield f"{name} has no calibration certificate."
        elif entry.due is None:
            yield f"{name} has no date up to which its calibration holds."
        if entry.due is not None and entry.due < last_used:
            yield f"{name} was used after its calibration fell due on {day(entry.due)}."
        cited = (entry.certificate, *(link.certificate for link in entry.chain))
        for number in dict.fromkeys(number for number in cited if number in void):
            yield f"{name} rests on certificate {number}, which is no longer in force."
        if links := list(dict.fromkeys(k.name for k in entry.chain if not k.certificate.strip())):
            yield f"The data of {name} rest on what has no certificate: {listed(links)}."
        for link in entry.chain:
            if link.certificate and not link.traceable:
                yield f"{name} rests on certificate {link.certificate}, which is not traceable."


def _unnamed(run: Run) -> list[str]:
    done = run.accepted
    return [
        field.label
        for step in find_method(run.method).procedure.plan(done)
        if isinstance(step, Ask) and step.key in done
        for field in shown(step.fields, done[step.key].answers)
        if isinstance(field, Pick)
        and field.kind is not EquipmentKind.TUNER
        and field.key not in done[step.key].equipment
    ]
