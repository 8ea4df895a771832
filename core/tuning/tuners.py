"""Tuners and slides: the typical ones, and those that a form picks from the register."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from core.errors import InputError
from core.procedure.fields import Pick, When
from core.procedure.goals import Control, Slide, Tuner
from core.procedure.guide import LINES, half_wavelength_mm
from core.procedure.steps import Finding, Severity
from core.quantities.display import format_frequency
from core.records.calibration import equipment_label
from core.records.equipment import Equipment, EquipmentKind
from core.records.mechanism import Mechanism, Scale, TunerKind, parts_of

CARRIAGE_TRAVEL_MM = 35.0
"""Over half a guide wavelength at the bottom of the WR-90 band."""
SCREW_TRAVEL_MM = 8.0
WHY_PICK = "Optional. Its entry tells the coach its kind and scales, and keeps what is learnt."


def standard_tuner(key: str, label: str) -> Tuner:
    """A slide-screw tuner, whose controls have the keys `KEY.position` and `KEY.depth`."""
    controls = ("position", CARRIAGE_TRAVEL_MM), ("depth", SCREW_TRAVEL_MM)
    return _tuner(key, label, TunerKind.SLIDE_SCREW, *controls)


def e_h_tuner(key: str, label: str) -> Tuner:
    """An E-H tuner. Its keys are the same: `KEY.position` is the E plunger, `KEY.depth` the H."""
    controls = ("E plunger", CARRIAGE_TRAVEL_MM), ("H plunger", CARRIAGE_TRAVEL_MM)
    return _tuner(key, label, TunerKind.E_H, *controls)


def _tuner(
    key: str, label: str, kind: TunerKind, first: tuple[str, float], second: tuple[str, float]
) -> Tuner:
    one, other = (
        Control(key=f"{key}.{part}", label=f"{label} {name}", unit="mm", low=0.0, high=travel)
        for part, (name, travel) in (("position", first), ("depth", second))
    )
    return Tuner(key, label, (one, other), kind)


def tuner_pick(key: str, label: str, why: str = WHY_PICK, when: When = None) -> Pick:
    kind = EquipmentKind.TUNER
    return Pick(key=key, label=label, kind=kind, required=False, missed=False, help=why, when=when)


def mechanism_of(tuner: Tuner, line: str) -> Mechanism:
    """As the register would hold it."""
    scales = (Scale(**each.model_dump(exclude={"key", "label"})) for each in tuner.controls)
    return Mechanism(kind=tuner.kind, line=line, scales=tuple(scales))


def picked_tuner(typical: Tuner, entry: Equipment | None) -> Tuner:
    """The entry's tuner, under the typical one's names; or that, where the register has none."""
    mechanism = entry.mechanism if entry else None
    if entry is None or mechanism is None or mechanism.kind is None:
        return typical
    names = [part.name for part in parts_of(mechanism.kind, len(mechanism.scales))]
    if mechanism.kind is TunerKind.ARM:
        names[0] = "phase shifter" if mechanism.scales[0].unit == "°" else "piston"
    keys = [*(control.key for control in typical.controls), f"{typical.key}.third"]
    controls = tuple(
        Control(key=key, label=f"{typical.label} {name}", **scale.model_dump())
        for key, name, scale in zip(keys, names, mechanism.scales, strict=False)
    )
    described = replace(typical, controls=controls, kind=mechanism.kind, line=mechanism.line)
    return replace(described, entry=entry.id, typical=typical)


def picked_slide(key: str, label: str, entry: Equipment | None, guide: str, hz: float) -> Slide:
    """Its own line sets the stroke, where the register gives that, and otherwise `guide`."""
    line = entry.mechanism.line if entry and entry.mechanism else guide
    return Slide(key, label, half_wavelength_mm(line, hz), slide_scale(key, label, entry))


def slide_scale(key: str, label: str, entry: Equipment | None) -> Control | None:
    if entry is None or entry.mechanism is None:
        return None
    return Control(key=key, label=label, **entry.mechanism.scales[0].model_dump())


def check_moving_parts(
    picked: Mapping[str, Equipment],
    guide: str,
    lowest_hz: float,
    tuners: Mapping[str, Tuner],
    slides: Iterable[str] = (),
) -> Iterator[Finding]:
    """`tuners` holds the typical one for each field that picks a tuner. `guide` may be blank."""
    seen: set[str] = set()
    for key in (key for key in (*tuners, *slides) if key in picked):
        entry, typical = picked[key], tuners.get(key)
        name, mechanism = equipment_label(entry), entry.mechanism
        if typical and entry.id in seen:
            yield Finding(f"{name} is chosen twice. Choose another for one of them.", field=key)
        seen.add(entry.id)
        if mechanism is None:
            if typical:
                bare = f"{name} has no scales in its entry, so the coach must guess at them."
                yield Finding(bare, Severity.WARNING, key)
            continue
        try:
            slide = picked_slide(key, name, entry, mechanism.line, lowest_hz)
            if typical:
                _require_like(typical, mechanism)
            else:
                require_stroke(slide, lowest_hz)
        except InputError as error:
            yield Finding(f"{name}: {error}", field=key)
        if guide and mechanism.line != guide:
            other = f"{name} is entered as {LINES.get(mechanism.line)}, and the guide as "
            yield Finding(f"{other}{LINES[guide]}. Check both.", Severity.WARNING, key)


def _require_like(typical: Tuner, mechanism: Mechanism) -> None:
    if (typical.kind is TunerKind.ARM) != (mechanism.kind is TunerKind.ARM):
        wanted = "an arm, with an attenuator," if typical.kind is TunerKind.ARM else "a tuner"
        raise InputError(f"It is of the wrong kind: {wanted} is needed here. Pick another.")


def require_stroke(slide: Slide, hz: float) -> None:
    scale = slide.scale
    if scale and (scale.high - scale.low) * (scale.mm_per_unit or 1) < slide.half_wavelength_mm:
        raise InputError(
            f"It travels {scale.high - scale.low:g} {scale.unit}, and a whole stroke at "
            f"{format_frequency(hz)} takes {slide.span}. Pick another, or correct its entry."
        )
