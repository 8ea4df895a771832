"""What a run rests on: its attempts, including reused ones, and the equipment in them."""

from collections.abc import Iterable, Iterator
from datetime import date

from core.quantities.parse import parse_date
from core.records.attempt import Attempt
from core.records.equipment import Equipment, EquipmentKind, Link
from core.records.run import Run


def relied_on(*runs: Run) -> list[Attempt]:
    """The accepted attempts, each followed by any that it took over from an earlier run."""
    return [each for run in runs for each in _with_earlier(run.accepted.values())]


def equipment_used(*runs: Run) -> list[Equipment]:
    """Each entry once, or twice if it was recalibrated after a reused step."""
    entries = (entry for attempt in relied_on(*runs) for entry in attempt.equipment.values())
    return list({(entry.id, entry.certificate, entry.due): entry for entry in entries}.values())


def links_behind(run: Run) -> tuple[Link, ...]:
    """The run's own equipment, each followed by what it rests on. Nothing rests on a tuner."""
    links = []
    for entry in (each for each in equipment_used(run) if each.kind is not EquipmentKind.TUNER):
        own = Link(name=entry.name, serial=entry.serial, certificate=entry.certificate)
        # An entry that was calibrated here heads its own chain, under the name that it had then.
        heads = any(is_own_link(link, entry) for link in entry.chain)
        links += [*([] if heads else [own]), *entry.chain]
    placed = (link.model_copy(update={"used_in": link.used_in or run.id}) for link in links)
    return tuple(dict.fromkeys(placed))


def is_own_link(link: Link, entry: Equipment) -> bool:
    """Whether the link is the calibration that the entry's own certificate is for."""
    if link.used_in or link.certificate != entry.certificate:
        return False
    return bool(link.certificate) or link.name == entry.name


def calibration_dates(run: Run) -> tuple[date, date] | None:
    """The first and last day of work; None where worksheets do not say."""
    if run.attempts:
        return run.started.date(), (run.finished or run.started).date()
    given = (point.worksheet.get("item", {}).get("date") for point in run.points)
    days = [parse_date(str(text)) for text in given if text]
    return (min(days), max(days)) if days else None


def _with_earlier(attempts: Iterable[Attempt]) -> Iterator[Attempt]:
    for attempt in attempts:
        yield attempt
        for reused in attempt.earlier.values():
            yield from _with_earlier(reused.values())
