"""The set-up forms and their checks."""

from collections.abc import Iterator
from functools import partial

from core.errors import InputError
from core.methods.hybrid.procedure.fields import METHOD_FIELDS
from core.methods.hybrid.procedure.setup import EQUIPMENT, METHOD, Setup
from core.procedure.answers import (
    answers_of,
    check_frequencies,
    check_limits,
    check_picks,
    check_repeats,
    check_short,
)
from core.procedure.steps import Ask, Finding
from core.quantities import parse
from core.quantities.reflection import parse_reflection
from core.records.attempt import Attempt

_GROUP = "Set-up"
_MOST_POWER_W = 100.0
_MOST_STROKES = 101
_LIMIT_UNITS = {
    "attenuator": ("dB", "0.1 dB"),
    "detector": ("W", "1 % + 0.1 nW"),
    "stability": ("", "0.02 dB"),
    "fitting_limit": ("dB", "0.02 dB"),
}


def forms(setup: Setup) -> list[Ask]:
    return [
        Ask(
            key=METHOD,
            title="Method",
            group=_GROUP,
            instruction="Say what is to be measured, and how.",
            help="The hybrid sends what arm B reflects to the detector. The item's reflection is "
            "its reading over a shorting plate's. A real hybrid also leaks, which balancing arm D "
            "cancels. A real termination also reflects, which sliding it separates out. Changing "
            "this form later starts the measurement again.",
            fields=METHOD_FIELDS,
            check=_check_method,
        ),
        Ask(
            key=EQUIPMENT,
            title="Equipment",
            group=_GROUP,
            instruction="Pick the equipment on the bench. Its limits come from the register.",
            help="You can come back and correct this form without losing a reading.",
            fields=setup.equipment_fields,
            governs=False,
            check=partial(_check_equipment, setup),
        ),
    ]


def _check_method(attempt: Attempt) -> Iterator[Finding]:
    answers = answers_of(METHOD_FIELDS, attempt)
    if answers["case"] == "1":
        yield from check_frequencies(
            answers, 2001, "the source must hold still through both sweeps"
        )
    else:
        yield from check_frequencies(answers, _MOST_STROKES, "each needs sliding or tuning by hand")
    yield from check_repeats(answers)
    try:
        parse.parse_power(answers["power"], maximum_w=_MOST_POWER_W)
    except InputError as error:
        yield Finding(str(error), field="power")


def _check_equipment(setup: Setup, attempt: Attempt) -> Iterator[Finding]:
    answers = answers_of(setup.equipment_fields, attempt)
    yield from check_picks(setup.equipment_fields, attempt, setup.frequencies_hz)
    yield from check_limits(attempt, _LIMIT_UNITS)
    yield from check_short(attempt, "plate")
    yield from check_short(attempt, "sliding_short")
    if answers["match"] == "measured" and len(setup.frequencies_hz) > _MOST_STROKES:
        yield Finding(
            f"That takes a stroke at each of over {_MOST_STROKES} frequencies. Use the parts' "
            "data, or fewer frequencies.",
            field="match",
        )
    if (text := answers.get("source_reflection")) and parse_reflection(text).magnitude >= 1:
        yield Finding("That would reflect all the power. Check it.", field="source_reflection")
    first, second = (answers.get(f"{which}_termination") for which in ("sliding", "second"))
    if second and first == second:
        yield Finding(
            "The second termination must be another one, with a clearly different reflection.",
            field="second_termination",
        )
    for key, low, high in (("parked", 0, 120), ("depth", 40, 120), ("fitting_loss", 0, 20)):
        if answers.get(key) and not low <= parse.parse_decibels(answers[key]) <= high:
            yield Finding(f"Give a value from {low} to {high} dB, without a sign.", field=key)
    if "expected" in answers and not 0 < parse_reflection(answers["expected"]).magnitude < 1:
        yield Finding('Give a rough reflection above 0, such as "0.03".', field="expected")
    if "flatness" in answers and not 0 < parse.parse_fraction(answers["flatness"]) <= 0.3:
        yield Finding('Give a flatness above 0 and up to 30 %, such as "2 %".', field="flatness")
