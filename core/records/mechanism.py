"""The moving parts of a tuner or a slide, as the register describes them."""

from enum import StrEnum
from typing import Literal, NamedTuple

from core.errors import InputError
from core.model import Model

Unit = Literal["mm", "in", "turns", "°", "dB"]
LENGTHS: tuple[Unit, ...] = ("mm", "in", "turns")
MM_PER_UNIT = {"mm": 1.0, "in": 25.4}
_LONGEST_MM, _COARSEST_PITCH_MM = 2000.0, 50.0


class TunerKind(StrEnum):
    SLIDE_SCREW = "slide-screw"
    """A carriage, and the depth of its screw or probe."""
    E_H = "e-h"
    STUBS = "stubs"
    """Two or three, in their order along the line."""
    SLUGS = "slugs"
    """Where each of two stands; or where the pair stands, and the gap between them."""
    SCREWS = "screws"
    """Two or three at fixed places, in their order along the line."""
    ARM = "arm"
    """A phase shifter or piston, and an attenuator."""
    OTHER = "other"


class Scale(Model):
    unit: Unit
    low: float
    high: float
    falls: bool = False
    """It reads less as its part makes the `Part.motion`."""
    pitch_mm: float | None = None
    """Of one turn, where it is known."""


class Mechanism(Model):
    kind: TunerKind | None = None
    """None for a slide, which has one scale."""
    line: str
    """A waveguide size, or "coaxial"."""
    scales: tuple[Scale, ...]


class Part(NamedTuple):
    name: str
    motion: str
    units: tuple[Unit, ...] = LENGTHS


def parts_of(kind: TunerKind | None, count: int) -> tuple[Part, ...]:
    """What each scale belongs to. `count` matters only to the kinds that come with two or three."""
    onwards, inwards, outwards = "moves towards the load", "goes in", "is drawn out"
    match kind:
        case None:
            return (Part("slide", outwards),)
        case TunerKind.SLIDE_SCREW:
            return Part("carriage", onwards), Part("probe", inwards)
        case TunerKind.E_H:
            return Part("E plunger", outwards), Part("H plunger", outwards)
        case TunerKind.SLUGS:
            return Part("slug 1", onwards), Part("slug 2", onwards)
        case TunerKind.ARM:
            phase = Part("piston or phase shifter", "lengthens the path", (*LENGTHS, "°"))
            return phase, Part("attenuator", "takes more", ("dB", *LENGTHS))
    name = "control" if kind is TunerKind.OTHER else kind.removesuffix("s")
    motion = outwards if kind is TunerKind.STUBS else inwards
    return tuple(Part(f"{name} {n}", motion) for n in (1, 2, 3)[: max(count, 2)])


def check_mechanism(mechanism: Mechanism) -> None:
    """Raises InputError for the first fault found."""
    parts = parts_of(mechanism.kind, len(mechanism.scales))
    if len(parts) != len(mechanism.scales):
        raise InputError(f"That has {len(parts)} scales, not {len(mechanism.scales)}.")
    for part, scale in zip(parts, mechanism.scales, strict=True):
        whose, pitch_mm = f"The scale of the {part.name}", scale.pitch_mm
        if part.name[-1].isdigit():
            whose = f"The scale of {part.name}"
        if scale.unit not in part.units:
            raise InputError(f"{whose} must be in one of: {', '.join(part.units)}.")
        if not scale.high > scale.low:
            raise InputError(f"{whose} has no travel. Give its lowest reading, then its highest.")
        if pitch_mm is not None and not 0 < pitch_mm <= _COARSEST_PITCH_MM:
            raise InputError(f"{whose} cannot move {pitch_mm:g} mm in a turn. Check the pitch.")
        if mechanism.kind is None and scale.unit == "turns" and pitch_mm is None:
            raise InputError(f"{whose} needs its pitch, or a stroke could not be laid out on it.")
        travel_mm = (scale.high - scale.low) * MM_PER_UNIT.get(scale.unit, pitch_mm or 0.0)
        if travel_mm > _LONGEST_MM:
            raise InputError(f"{whose} would be {travel_mm / 1e3:.3g} m long. Check its unit.")
