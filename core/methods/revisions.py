"""The corrections that changed what a worksheet gives, so that an older result can be explained."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from core.quantities.reflection import ReflectionKind, parse_reflection

if TYPE_CHECKING:
    from core.procedure.steps import Done

_Sheet = Mapping[str, Any]


@dataclass(frozen=True)
class Correction:
    revision: int
    """The first revision of the calculation that has it."""
    applies: Callable[[_Sheet], bool]
    """Whether it can change the figures of this worksheet, as an earlier revision stored it."""
    reason: str
    """A sentence for the holder of a certificate."""
    moves_value: bool = False
    """Whether an unchanged worksheet now gives another value, and not only another uncertainty."""
    rebuilds: "Callable[[Done], Iterable[str]]" = lambda done: ()
    """The dotted keys of a stored worksheet that this run's readings now fill differently."""
    lines: tuple[str, ...] = ()
    """Words from each budget line that it adds, renames or changes, for an unchanged worksheet."""


def _is_hybrid(sheet: _Sheet) -> bool:
    return bool(sheet["method"] == "hybrid-mismatch")


def _has_bare_magnitude(sheet: _Sheet) -> bool:
    """Whether a measured reflection has neither a phase nor a limit."""
    if _is_hybrid(sheet) or "reflection" in sheet.get("limits", {}):
        return False
    texts = (text for text in sheet.get("gamma", {}).values() if not isinstance(text, Mapping))
    return any(map(_is_magnitude, texts))


def _is_magnitude(text: str | float) -> bool:
    reflection = parse_reflection(text)
    return reflection.kind is ReflectionKind.RING and reflection.magnitude > 0


def _typed_magnitudes(done: "Done") -> Iterable[str]:
    answers = {key: text for attempt in done.values() for key, text in attempt.answers.items()}
    for field, keys in (
        ("item_reflection", ("gamma.load", "gamma.input")),
        ("sidearm_reflection", ("gamma.sidearm",)),
        ("last_generator", ("gamma.last_generator",)),
    ):
        if answers.get(field) and _is_magnitude(answers[field]):
            yield from keys


def _replaced_sensors(done: "Done") -> Iterable[str]:
    earlier = done["system"].earlier.get("saved") if "system" in done else None
    then, now = ((earlier or done)["equipment"].equipment, done["equipment"].equipment)
    if any(then.get(key) != now.get(key) for key in ("forward_sensor", "reflected_sensor")):
        yield from ("short.forward", "short.reflected", "through.forward", "through.output")


_FACTOR_LIMITS = ("efficiency", "forward_sensor", "reflected_sensor")


def _measured_efficiencies(done: "Done") -> Iterable[str]:
    entries = (entry for attempt in done.values() for entry in attempt.equipment.values())
    if any(link.run_id for entry in entries for link in entry.chain):
        yield from ("check.limit", *(f"limits.{key}" for key in _FACTOR_LIMITS))


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        2,
        _is_hybrid,
        "The reflections of the source and the detector, and the loss of a fitting, were left "
        "out, and the match of arm B was not followed exactly through the readings.",
        lines=("Mismatch", "Balance", "Isolation", "Termination's reflection", "Telling"),
    ),
    Correction(
        2,
        lambda sheet: _is_hybrid(sheet) and sheet["case"] in (1, 2),
        "The hybrid's leak was taken as half of what its isolation allows, and the load on arm D "
        "was left out.",
        rebuilds=lambda done: ["tuning.balance_depth"],
    ),
    Correction(
        2,
        lambda sheet: "stage" in sheet and "linearity" not in sheet.get("limits", {}),
        "The change of the couplers with power was left out.",
        lines=("Mismatch",),
    ),
    Correction(
        2,
        lambda sheet: len(sheet.get("stage", ())) > 2 or "second_chain" in sheet,
        "A meter that served in several stages was counted as if its errors were independent.",
    ),
    Correction(
        2,
        lambda sheet: sheet["method"] == "cascade-coupling",
        "The load on the output of a coupler under test was taken as perfect.",
    ),
    Correction(
        2,
        lambda sheet: sheet["method"] == "mount-efficiency" and sheet["variant"] != "impedance",
        "What the tuning left was not followed through the readings as one error, and the loss of "
        "the joint to the short was left out.",
        lines=("Tuner", "Auxiliary", "short", "approximation", "Reflection at R2"),
    ),
    Correction(
        2,
        _has_bare_magnitude,
        "The measured magnitude of a reflection was taken as exact.",
        rebuilds=_typed_magnitudes,
    ),
    Correction(
        2,
        lambda sheet: sheet["method"] == "net-power",
        "What one sensor reflects into the other was partly left out, which matters where the "
        "sidearms are not isolated.",
        lines=("port match", "leakage", "reflections", "directivity", "Phase of"),
    ),
    Correction(
        2,
        # A worksheet did not say whether its calibration was an earlier run's.
        lambda sheet: sheet["method"] == "net-power" and sheet["variant"] == "self-calibration",
        "Where an earlier calibration was reused, its ageing was left out, and its readings were "
        "divided by the efficiency of the later sensor.",
        rebuilds=_replaced_sensors,
    ),
    Correction(
        2,
        # An efficiency that a run gave to the register always has its k.
        lambda sheet: any("(k = " in str(sheet.get("limits", {}).get(k)) for k in _FACTOR_LIMITS),
        "Where a standard's efficiency came from its reflections, its substitution error was "
        "left out.",
        rebuilds=_measured_efficiencies,
    ),
)
REVISION = max((correction.revision for correction in CORRECTIONS), default=1)


def corrections_since(revision: int, worksheet: _Sheet) -> list[Correction]:
    """Those that may explain why a result of this revision is not today's."""
    return [c for c in CORRECTIONS if c.revision > revision and c.applies(worksheet)]
