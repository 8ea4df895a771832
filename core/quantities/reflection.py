"""A reflection coefficient, with as much as is known of it."""

import cmath
import math
import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from core.errors import InputError
from core.quantities.display import exact_text
from core.quantities.numbers import NUMBER, UNSIGNED, quote, split_unit, tidy, to_decimal, to_float

_EXAMPLE = "0.05 @ -110"
_FORMS = '0.05, "0.05 @ -110", "0.04+0.03j", "VSWR 1.10", "RL 26 dB" or "<= 0.05"'
_ROUNDING = 1e-9
_CARTESIAN = re.compile(
    rf"(?:({NUMBER}) ?(?=[+-]))?([+-]?) ?(?:({UNSIGNED}) ?[ij]|[ij] ?({UNSIGNED}))"
)
_BOUND = r"<=?|>=?|max(?:imum|\.)?|min(?:imum|\.)?"
_MAGNITUDE = re.compile(
    rf"(?P<before>{_BOUND})? ?(?P<name>v?swr|rl|return loss)? ?[:=]? ?(?P<between>{_BOUND})? ?"
    rf"(?P<number>{NUMBER}) ?(?P<unit>db|: ?1)? ?(?P<suffix>v?swr|rl|return loss)? ?"
    r"(?P<after>max(?:imum|\.)?|min(?:imum|\.)?)?"
)


class ReflectionKind(StrEnum):
    KNOWN = "known"
    """Magnitude and phase are known."""
    RING = "ring"
    """The magnitude is known and the phase is not."""
    DISK = "disk"
    """Only a maximum of the magnitude is known."""


@dataclass(frozen=True)
class Reflection:
    kind: ReflectionKind
    value: complex
    """The best estimate, which is zero where the phase is unknown."""
    magnitude: float
    """For a disk, the maximum."""

    @classmethod
    def known(cls, value: complex) -> Self:
        return cls(ReflectionKind.KNOWN, complex(value), abs(value))

    @classmethod
    def ring(cls, magnitude: float) -> Self:
        return cls(ReflectionKind.RING, 0j, magnitude)

    @classmethod
    def disk(cls, maximum: float) -> Self:
        return cls(ReflectionKind.DISK, 0j, maximum)

    @property
    def has_phase(self) -> bool:
        return self.kind is ReflectionKind.KNOWN

    def text(self) -> str:
        """The worksheet form, without loss."""
        if self.has_phase:
            sign = "-" if self.value.imag < 0 else "+"
            return f"{exact_text(self.value.real)}{sign}{exact_text(abs(self.value.imag))}j"
        return ("<= " if self.kind is ReflectionKind.DISK else "") + exact_text(self.magnitude)


def parse_reflection(text: str | float) -> Reflection:
    """Any typed form of a passive reflection. Angles are degrees unless marked "rad"."""
    spelt = tidy(text, _EXAMPLE).lower()
    if spelt.startswith("(") and spelt.endswith(")"):
        spelt = spelt[1:-1].strip()
    if parts := _CARTESIAN.fullmatch(spelt):
        real = to_float(to_decimal(parts[1] or "0"))
        imaginary = to_float(to_decimal(parts[2] + (parts[3] or parts[4])))
        _check_passive(math.hypot(real, imaginary), text)
        return Reflection.known(complex(real, imaginary))
    size, *angle = re.split(r"[@∠]| at ", spelt, maxsplit=1)
    magnitude, is_maximum = _magnitude(size.strip(), text)
    if not angle:
        return Reflection.disk(magnitude) if is_maximum else Reflection.ring(magnitude)
    if is_maximum:
        raise InputError(f"{quote(text)} gives a maximum and a phase. Leave out one of them.")
    value = cmath.rect(magnitude, _radians(angle[0].strip(), text))
    return Reflection(ReflectionKind.KNOWN, value, magnitude)


def _radians(angle: str, text: object) -> float:
    if not angle:
        raise InputError(f'{quote(text)} lacks its angle. Write it like "{_EXAMPLE}".')
    number, unit = split_unit(angle, _EXAMPLE)
    if unit not in ("", "°", "deg", "degree", "degrees", "rad"):
        raise InputError(f"The angle of {quote(text)} has an unknown unit. Give it in degrees.")
    radians = to_float(number) if unit == "rad" else math.radians(to_float(number))
    if abs(radians) > 2 * math.pi + _ROUNDING:
        raise InputError(f"The angle of {quote(text)} is beyond ±360°. Check the decimal mark.")
    return radians


def _magnitude(size: str, text: object) -> tuple[float, bool]:
    parts = _MAGNITUDE.fullmatch(size)
    if parts is None:
        raise InputError(f"{quote(text)} is not a reflection. Write it like {_FORMS}.")
    name, unit = parts["name"] or parts["suffix"] or "", parts["unit"] or ""
    is_ratio = "swr" in name or ":" in unit
    in_decibels = unit == "db" or name.startswith("r")
    if is_ratio and in_decibels:
        raise InputError(f'{quote(text)} mixes VSWR and decibels. Write "VSWR 1.10" or "RL 26 dB".')
    number = to_float(to_decimal(parts["number"]))
    if is_ratio:
        if number < 1:
            raise InputError(f"{quote(text)} is below 1, which no VSWR is. Check the number.")
        magnitude = (number - 1) / (number + 1)
    elif in_decibels:
        # Analysers show return loss with either sign; a passive part leaves no doubt.
        magnitude = 10 ** (-abs(number) / 20)
    elif number < 0:
        raise InputError(
            f'{quote(text)} is a negative magnitude. Write "{-number:g} @ 180" for a phase of '
            f'180°, or "RL {-number:g} dB" for a return loss.'
        )
    else:
        magnitude = number
        _check_passive(magnitude, text)
    bound = parts["before"] or parts["between"] or parts["after"]
    if bound:
        from_below = bound.startswith((">", "min"))
        # A least return loss is a greatest reflection; "<= RL 26 dB" bounds the reflection itself.
        falling = in_decibels and number > 0
        if from_below != falling and not (falling and parts["before"] and parts["name"]):
            raise InputError(
                f'{quote(text)} sets no upper bound on the reflection. Write "<= 0.05", '
                '"VSWR <= 1.10" or "RL >= 26 dB".'
            )
    return magnitude, bool(bound)


def _check_passive(magnitude: float, text: object) -> None:
    if magnitude > 1 + _ROUNDING:
        raise InputError(
            f"{quote(text)} has a magnitude above 1, which no passive part has. If it is a VSWR "
            'or a return loss, write it like "VSWR 1.10" or "RL 26 dB".'
        )
