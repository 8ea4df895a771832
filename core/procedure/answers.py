"""Reading back a form's answers, and what the equipment picked in it declares."""

from collections.abc import Iterator, Mapping, Sequence

from core.errors import InputError
from core.procedure.fields import Field, Pick, shown
from core.procedure.guide import half_wavelength_mm, overmoded
from core.procedure.steps import Finding, Severity
from core.quantities.limit import parse_limit
from core.quantities.parse import parse_frequencies, parse_number
from core.quantities.reflection import parse_reflection
from core.records.attempt import Attempt
from core.records.calibration import calibration_at

_MOST_REPEATS = 30
_LEAST_SHORT = 0.9


def answers_of(fields: Sequence[Field], attempt: Attempt | None) -> dict[str, str]:
    """The answer to each field that is shown. Defaults stand in until the form is done."""
    given = {field.key: field.default for field in fields} | (attempt.answers if attempt else {})
    return {field.key: given[field.key].strip() for field in shown(fields, given)}


def check_frequencies(answers: Mapping[str, str], most: int, why: str) -> Iterator[Finding]:
    """Judge the field "frequencies", and against the field "guide" where there is one."""
    frequencies_hz = parse_frequencies(answers["frequencies"])
    if len(frequencies_hz) > most:
        yield Finding(
            f"{len(frequencies_hz)} frequencies are too many for one run, since {why}. "
            f"Give {most} at most.",
            field="frequencies",
        )
    if "guide" not in answers:
        return
    try:
        half_wavelength_mm(answers["guide"], min(frequencies_hz))
    except InputError as error:
        yield Finding(str(error), field="frequencies")
    if warning := overmoded(answers["guide"], max(frequencies_hz)):
        yield Finding(warning, Severity.WAIVABLE, field="frequencies")


def check_repeats(answers: Mapping[str, str]) -> Iterator[Finding]:
    if parse_number(answers["repeats"]) not in range(1, _MOST_REPEATS + 1):
        yield Finding(
            f"The number of repeats must be a whole number from 1 to {_MOST_REPEATS}.",
            field="repeats",
        )


def check_picks(
    fields: Sequence[Field], attempt: Attempt, frequencies_hz: Sequence[float]
) -> Iterator[Finding]:
    """Refuse equipment that does not cover the frequencies, and name what was not picked."""
    picks = [field for field in shown(fields, attempt.answers) if isinstance(field, Pick)]
    for pick in picks:
        if (entry := attempt.equipment.get(pick.key)) is None:
            continue
        try:
            for frequency_hz in (min(frequencies_hz), max(frequencies_hz)):
                calibration_at(entry, frequency_hz)
        except InputError as error:
            yield Finding(str(error), field=pick.key)
    if missing := [pick.label for pick in picks if pick.key not in attempt.equipment]:
        yield Finding(
            f"Nothing is picked for: {', '.join(missing)}. Their limits will be missing from the "
            "result, and the RF guard cannot know what they stand. You can add them under "
            "Equipment and come back to this form without losing a reading.",
            Severity.WARNING,
        )


def check_limits(attempt: Attempt, units: Mapping[str, tuple[str, str]]) -> Iterator[Finding]:
    """Refuse a limit, typed or of a picked entry, in the wrong unit. Each has an example."""
    for key, (unit, example) in units.items():
        entry = attempt.equipment.get(key)
        try:
            if text := entry.reading_limit if entry else attempt.answers.get(key, ""):
                parse_limit(text).half_width(1.0, unit)
        except InputError as error:
            yield Finding(f'{error} It should read like "{example}".', field=key)


def check_short(attempt: Attempt, key: str) -> Iterator[Finding]:
    points = attempt.equipment[key].points if key in attempt.equipment else ()
    sizes = [parse_reflection(point.reflection).magnitude for point in points if point.reflection]
    if min(sizes, default=1.0) < _LEAST_SHORT:
        yield Finding(
            f"The register gives this short a reflection of {min(sizes):g}, which is too little. "
            "Pick another, or correct its entry.",
            field=key,
        )
