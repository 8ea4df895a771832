"""Set-up forms, with the checks of equipment and frequencies that every method needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from core.errors import InputError
from core.procedure.fields import Field, Pick, shown
from core.procedure.guide import half_wavelength_mm, overmoded
from core.procedure.item import ITEM
from core.procedure.job import BaseJob
from core.procedure.steps import Ask, Done, Finding, Severity, Step, refusals
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection
from core.records.attempt import Attempt
from core.records.calibration import calibration_at, equipment_label
from core.records.equipment import METERS, Equipment, EquipmentKind

_Job = TypeVar("_Job", bound=BaseJob)
_LEAST_SHORT = 0.9
_SHORTS = (EquipmentKind.SHORT, EquipmentKind.SLIDING_SHORT)
_READING_LIMITS = {
    **dict.fromkeys(METERS, ("W", "0.1 % + 0.1 uW")),
    EquipmentKind.ATTENUATOR: ("dB", "0.1 dB"),
    EquipmentKind.BRIDGE: ("ohm", "0.02 %"),
    EquipmentKind.ANALYSER: ("", "0.002"),
}


def form(
    job: _Job,
    fields: Iterable[Field],
    check: Callable[[_Job], Iterable[Finding]] = lambda job: (),
    **step: Any,
) -> Ask:
    """`check` gets the job with the form's answers, once its equipment has been found fit."""
    asked = tuple(fields)

    def judge(attempt: Attempt) -> list[Finding]:
        answered = job.with_attempt(attempt)
        findings = [*_guide(answered, attempt), *_picks(answered, shown(asked, attempt.answers))]
        return findings if refusals(findings) else [*findings, *check(answered)]

    return Ask(group="Set-up", fields=asked, check=judge, **step)


def answered(forms: Iterable[Step], done: Done) -> bool:
    """Nothing rests on the item's form."""
    return all(each.key in done for each in forms if each.key != ITEM)


def few_enough(job: BaseJob, most: int, why: str) -> Iterator[Finding]:
    if (count := len(job.frequencies_hz)) > most:
        yield Finding(
            f"{count} frequencies are too many for one run, since {why}. Give {most} at most.",
            field="frequencies",
        )


def _guide(job: BaseJob, attempt: Attempt) -> Iterator[Finding]:
    for key in (key for key in attempt.answers if key.endswith("guide")):
        guide, field = job.answer(key), "frequencies" if "frequencies" in attempt.answers else key
        try:
            half_wavelength_mm(guide, min(job.frequencies_hz))
        except InputError as error:
            yield Finding(str(error), field=field)
        if warning := overmoded(guide, max(job.frequencies_hz)):
            yield Finding(warning, Severity.WAIVABLE, field=field)


def _picks(job: BaseJob, fields: Sequence[Field]) -> Iterator[Finding]:
    picks, seen = [field for field in fields if isinstance(field, Pick)], set()
    for pick in (pick for pick in picks if pick.key in job.picked):
        entry = job.picked[pick.key]
        if pick.required and entry.id in seen:
            twice = f"{equipment_label(entry)} is chosen twice. Choose another for one of them."
            yield Finding(twice, field=pick.key)
        seen.add(entry.id)
        try:
            require_fit(pick, entry)
            warnings = [w for f in job.frequencies_hz for w in calibration_at(entry, f).warnings]
        except InputError as error:
            yield Finding(str(error), field=pick.key)
        else:
            yield from (Finding(warning, Severity.WARNING, pick.key) for warning in warnings[:1])
    if missing := [pick.label for pick in picks if pick.key not in job.picked and pick.missed]:
        yield Finding(
            f"Nothing is picked for: {', '.join(missing)}. Their limits will be missing from the "
            "result, and the RF guard cannot know what they stand. You can add them under "
            "Equipment and come back to this form without losing a reading.",
            Severity.WARNING,
        )


def require_fit(pick: Pick, entry: Equipment) -> None:
    """The plan rests on an entry that must be picked, so that one needs its range or coupling."""
    name = equipment_label(entry)
    ends = {"Lowest power": entry.min_power_w, "Highest power": entry.max_power_w}
    if pick.required and pick.kind in METERS and not all(ends.values()):
        blank = " and ".join(f'"{field}"' for field, power_w in ends.items() if not power_w)
        raise InputError(f"{name} has no power range. Fill in {blank} in that entry.")
    if pick.required and pick.kind is EquipmentKind.COUPLER and entry.coupling_db is None:
        raise InputError(f"{name} has no coupling. Add it to that entry.")
    sizes = [parse_reflection(p.reflection).magnitude for p in entry.points if p.reflection]
    if pick.kind in _SHORTS and min(sizes, default=1.0) < _LEAST_SHORT:
        raise InputError(
            f"The register gives {name} a reflection of {min(sizes):g}, which is too little for a "
            "short. Pick another, or correct that entry."
        )
    if entry.reading_limit and pick.kind in _READING_LIMITS:
        unit, example = _READING_LIMITS[pick.kind]
        try:
            parse_limit(entry.reading_limit).half_width(1.0, unit)
        except InputError as error:
            raise InputError(f'{name}: {error} It should read like "{example}".') from None
