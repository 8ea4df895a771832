"""The set-up forms and their checks."""

from collections.abc import Iterator
from functools import partial

from core.errors import InputError
from core.methods.mount_efficiency.procedure.fields import METHOD_FIELDS
from core.methods.mount_efficiency.procedure.setup import EQUIPMENT, LEVELS, METHOD, Setup
from core.methods.mount_efficiency.worksheet import check_element, check_resistances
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
_MOST_POWER_W = 10.0
_LIMIT_UNITS = {
    "detector_3": ("W", "0.1 % + 0.1 uW"),
    "detector_4": ("W", "0.1 % + 0.1 uW"),
    "bridge": ("ohm", "0.02 %"),
    "analyser": ("", "0.002"),
    "lead_resistance": ("ohm", "0.05 ohm"),
    "stability": ("", "0.05 %"),
    "joint": ("", "0.005 dB"),
    "mount_reflection_limit": ("", "0.005"),
}
_DECIBEL_RANGES = {"loss": (0, 40), "coupling_p": (0, 60), "coupling_q": (0, 60)}
_DECIBEL_RANGES["tx_target"] = (40, 120)


def forms(setup: Setup) -> list[Ask]:
    method = Ask(
        key=METHOD,
        title="Method",
        group=_GROUP,
        instruction="Say what is in the mount, and how it is to be measured.",
        help="The efficiency follows from how the mount's reflection changes as its bridge holds "
        "the element at three resistances. Exact makes no approximation. Collinear and symmetric "
        "need fewer readings, and lose little with a mount of high efficiency. Changing this form "
        "later starts the measurement again.",
        fields=METHOD_FIELDS,
        check=_check_method,
    )
    equipment = Ask(
        key=EQUIPMENT,
        title="Equipment",
        group=_GROUP,
        instruction="Pick the equipment on the bench. Its limits come from the register.",
        help="You can come back and correct this form without losing a reading.",
        fields=setup.equipment_fields,
        governs=False,
        check=partial(_check_equipment, setup),
    )
    levels = Ask(
        key=LEVELS,
        title="Levels and targets",
        group=_GROUP,
        instruction="Check the powers, the couplings and the tuning targets.",
        help="The loss and the couplings are nominal: they set the source's level and help to "
        "catch slips, and do not enter the result. The limit comes from the tuning that you "
        "reach, not from its target.",
        fields=setup.level_fields,
        # Ratios to detector 4 hold at any level. Without it, every reading needs the same one.
        governs=not setup.monitor,
        check=partial(_check_levels, setup),
    )
    return [method, equipment] if setup.variant == "impedance" else [method, equipment, levels]


def _check_method(attempt: Attempt) -> Iterator[Finding]:
    answers = answers_of(METHOD_FIELDS, attempt)
    try:
        check_element(answers["element"])
    except InputError as error:
        yield Finding(str(error), field="element")
    resistances = tuple(parse.parse_resistance(answers[key]) for key in ("r1", "r2", "r3"))
    try:
        check_resistances(resistances, answers["variant"])
    except InputError as error:
        yield Finding(str(error), field="r1")
    if resistances[0] > resistances[2]:
        yield Finding("R1 is above R3. Exchange them: R1 is the one set at low power.", field="r1")
    if answers["variant"] == "impedance":
        yield from check_frequencies(answers, 2001, "the bridge must hold through each sweep")
    else:
        yield from check_frequencies(answers, 50, "the tuners are set anew at each")
        yield from check_repeats(answers)


def _check_equipment(setup: Setup, attempt: Attempt) -> Iterator[Finding]:
    yield from check_picks(setup.equipment_fields, attempt, setup.frequencies_hz)
    yield from check_limits(attempt, _LIMIT_UNITS)
    yield from check_short(attempt, "short")
    yield from check_short(attempt, "sliding_short")
    answers = answers_of(setup.equipment_fields, attempt)
    if (text := answers.get("mount_reflection")) and parse_reflection(text).magnitude >= 1:
        yield Finding(
            "A mount that reflects everything takes no power. Give its own value.",
            field="mount_reflection",
        )


def _check_levels(setup: Setup, attempt: Attempt) -> Iterator[Finding]:
    answers = answers_of(setup.level_fields, attempt)
    powers_w = {}
    for key in [key for key in ("power", "low_power", "burn_out") if key in answers]:
        try:
            powers_w[key] = parse.parse_power(answers[key], maximum_w=_MOST_POWER_W)
        except InputError as error:
            yield Finding(str(error), field=key)
            return
    for key in ("power", "low_power"):
        if powers_w.get(key, 0) > powers_w["burn_out"] / 2:
            yield Finding(
                "That is more than half the element's burn-out power. Lower it.", field=key
            )
    if powers_w["low_power"] > powers_w.get("power", powers_w["low_power"]):
        yield Finding("The power for R1 is above the full power. Lower it.", field="low_power")
    for name, (low, high) in _DECIBEL_RANGES.items():
        if name in answers and not low <= parse.parse_decibels(answers[name]) <= high:
            yield Finding(f"Give a value from {low} to {high} dB, without a sign.", field=name)
    if "ty_target" in answers and not 0 < parse.parse_fraction(answers["ty_target"]) <= 0.1:
        yield Finding('Give a flatness above 0 and up to 10 %, such as "0.3 %".', field="ty_target")
