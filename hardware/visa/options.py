"""The settings that a bench gives an instrument, beside its address."""

import math
from collections.abc import Mapping
from typing import Literal, Self

from pydantic import model_validator

from core.errors import InputError
from core.model import Model
from hardware.visa.wire import Line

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


_ENDINGS = {"LF": "\n", "CR": "\r"}
_LINE = {
    "reply_ending": ("Replies end with", tuple(_ENDINGS)),
    "baud_rate": (
        "Baud rate",
        tuple(f"{300 * n}" for n in (1, 2, 4, 8, 16, 32, 64, 128, 192, 384)),
    ),
    "data_bits": ("Data bits", ("7", "8")),
    "parity": ("Parity", ("none", "even", "odd")),
    "stop_bits": ("Stop bits", ("1", "2")),
    "flow_control": ("Flow control", ("none", "XON/XOFF", "RTS/CTS", "DTR/DSR")),
}
LINE_PREFIX = "line_"
SERIAL_OPTIONS = tuple(LINE_PREFIX + name for name in _LINE if name != "reply_ending")


def line_options(line: Line) -> dict[str, Option]:
    """What a bench may change of a profile's line, with the profile's values as the defaults."""
    names = {ending: name for name, ending in _ENDINGS.items()}
    options = {}
    for name, (label, choices) in _LINE.items():
        default = str(names.get(getattr(line, name), getattr(line, name)))
        options[LINE_PREFIX + name] = Option(
            label=label,
            kind="choice",
            default=default,
            choices=tuple(dict.fromkeys((*choices, default))),
            help="As set on the instrument.",
        )
    return options


def line_of(options: Mapping[str, Value]) -> dict[str, Value]:
    """The fields of a `Line`, from those of its options that are among these."""
    texts = {name: str(options[key]) for name in _LINE if (key := LINE_PREFIX + name) in options}
    return {n: int(t) if t.isdecimal() else _ENDINGS.get(t, t) for n, t in texts.items()}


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
FACTOR_APPLIED, FACTOR_NOT_APPLIED = "The meter applies it", "The meter applies none"
FACTOR_OPTION = {
    "stated_factor": Option(
        label="Sensor's factor",
        kind="choice",
        default="Not stated",
        choices=("Not stated", FACTOR_APPLIED, FACTOR_NOT_APPLIED),
        help="This meter cannot say whether it corrects for its sensor. Look at its front panel.",
    )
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
    "NRP-Z sensor": _READING | _TIMEOUT,
    "detector": _READING | _TIMEOUT,
    "bolometer": _BOLOMETER | _READING | _TIMEOUT,
    "switch driver": _SECTIONS | _TIMEOUT,
    "attenuator": _TIMEOUT,
    "bridge": _TIMEOUT,
    "network analyser": _SWEEP | _TIMEOUT,
    "HP network analyser": _TIMEOUT,
    "thermometer": _TIMEOUT,
}
"""What each driver asks for, whatever the profile."""
