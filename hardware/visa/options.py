"""The settings that a bench gives an instrument, beside its address."""

import math
from collections.abc import Mapping
from typing import Literal, Self

from pydantic import model_validator

from core.errors import InputError
from core.model import Model

Value = str | int | float


class Option(Model):
    label: str
    kind: Literal["number", "whole number", "choice", "text"] = "number"
    default: str = ""
    """Where this is empty, the option may be left empty."""
    minimum: float = 0.0
    maximum: float = 1e12
    choices: tuple[str, ...] = ()
    help: str = ""

    @model_validator(mode="after")
    def _default_is_allowed(self) -> Self:
        self.parse("")
        return self

    def parse(self, typed: str) -> Value:
        text = typed.strip() or self.default
        if self.kind == "choice" and text not in self.choices:
            raise InputError(
                f'{self.label} cannot be "{text}". Choose from {", ".join(self.choices)}.'
            )
        if self.kind in ("choice", "text") or not text:
            return text
        try:
            value = int(text) if self.kind == "whole number" else float(text)
        except ValueError:
            value = math.nan
        if not self.minimum <= value <= self.maximum:
            raise InputError(
                f'{self.label} cannot be "{text}". Enter a {self.kind} from {self.minimum:g} '
                f"to {self.maximum:g}, with no unit."
            )
        return value


def parse_options(offered: Mapping[str, Option], typed: Mapping[str, str]) -> dict[str, Value]:
    for name in typed:
        if name not in offered:
            raise InputError(f'There is no option "{name}". Use {", ".join(offered)}.')
    return {name: option.parse(typed.get(name, "")) for name, option in offered.items()}


_TIMEOUT = {
    "timeout_s": Option(
        label="Timeout (s)",
        minimum=0.01,
        maximum=600,
        help="For every reply. Leave empty for the profile's own times.",
    )
}
_READING = {
    "settling_s": Option(
        label="Settling (s)",
        default="0.2",
        maximum=120,
        help="The wait before each recorded reading.",
    ),
    "switch": Option(
        label="Switch driver",
        kind="choice",
        default="none",
        choices=("none", "hp-11713a", "keysight-11713b"),
        help="For a sensor that reaches this role's port through a coaxial switch.",
    ),
    "switch_address": Option(label="Switch driver's address", kind="text"),
    "switch_position": Option(
        label="Switch position",
        kind="choice",
        default="S9 A",
        choices=("S9 A", "S9 B", "S0 A", "S0 B"),
    ),
}
_BOLOMETER = {
    "bridge": Option(label="Bridge", kind="choice", default="Type IV", choices=("Type IV", "432A")),
    "resistance_ohm": Option(label="Mount resistance (Ω)", default="200", minimum=10, maximum=1000),
    "vcomp_address": Option(
        label="432A: Vcomp voltmeter",
        kind="text",
        help="The address of a second voltmeter of this kind, from VCOMP to the chassis.",
    ),
    "vcomp_v": Option(
        label="432A: or Vcomp (V)",
        minimum=0.5,
        maximum=15,
        help="Measured by hand, where there is no second voltmeter.",
    ),
}
_SECTIONS = {
    "x_sections": Option(
        label="X sections (dB)",
        kind="text",
        default="1 2 4 4",
        help='The attenuation of sections 1 to 4, or "none".',
    ),
    "y_sections": Option(
        label="Y sections (dB)",
        kind="text",
        default="none",
        help='The attenuation of sections 5 to 8, such as 10 20 40 40, or "none".',
    ),
}
_SWEEP = {
    "off_sweep": Option(
        label="Off the sweep's points",
        kind="choice",
        default="refuse",
        choices=("refuse", "retune"),
        help="Retuning to a frequency between the points interpolates the calibration.",
    )
}

DRIVER_OPTIONS: dict[str, dict[str, Option]] = {
    "source": _TIMEOUT,
    "power meter": _READING | _TIMEOUT,
    "HP power meter": _READING | _TIMEOUT,
    "detector": _READING | _TIMEOUT,
    "bolometer": _BOLOMETER | _READING | _TIMEOUT,
    "switch driver": _SECTIONS | _TIMEOUT,
    "attenuator": _TIMEOUT,
    "bridge": _TIMEOUT,
    "network analyser": _SWEEP | _TIMEOUT,
}
"""What each driver asks for, whatever the profile."""
