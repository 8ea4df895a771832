"""An instrument profile: the data that fits a driver to a family of models."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from string import Formatter
from typing import Literal, Self

from pydantic import Field, model_validator

from core.model import Model
from core.procedure.roles import RoleKind
from hardware.visa.options import DRIVER_OPTIONS, FACTOR_OPTION, Option, Value, line_options
from hardware.visa.settings import FactorRule, Setting, each_of
from hardware.visa.wire import Line

FORMAT = 2


@dataclass(frozen=True)
class _Driver:
    serves: tuple[RoleKind, ...]
    needs: str
    allows: str = ""


_METER = (RoleKind.POWER_METER, RoleKind.NULL_DETECTOR)
_READS = "frequency settled fast after_read"
_ANALYSES = "identify read read_frequencies read_corrected"
_SWEEPS = "frequency sweep restart_average"
_DRIVERS = {
    "source": _Driver(
        (RoleKind.SOURCE,),
        "identify frequency read_frequency level read_level on off read_output",
    ),
    "power meter": _Driver(_METER, "identify read zero", _READS),
    "HP power meter": _Driver(_METER, "identify read zero", f"{_READS} read_status"),
    "NRP-Z sensor": _Driver(_METER, "identify start read_status read zero", _READS),
    "detector": _Driver((RoleKind.NULL_DETECTOR,), "identify read", _READS),
    "bolometer": _Driver(_METER, "identify read", _READS),
    "switch driver": _Driver((RoleKind.ATTENUATOR,), "close open", "identify read_closed"),
    "attenuator": _Driver((RoleKind.ATTENUATOR,), "identify set read"),
    "bridge": _Driver((RoleKind.BRIDGE,), "identify set read"),
    "network analyser": _Driver((RoleKind.ANALYSER,), _ANALYSES, _SWEEPS),
    "HP network analyser": _Driver((RoleKind.ANALYSER,), f"{_ANALYSES} read_points", _SWEEPS),
    "thermometer": _Driver((RoleKind.THERMOMETER,), "identify read"),
}
_ALWAYS_ALLOWED = ("connect", "connect_serial", "setup", "optional_setup", "release")
_ARGUMENTS: dict[str, dict[str, Value]] = {
    "frequency": {"frequency_hz": 1.0, "frequency_ghz": 1.0},
    "level": {"level_dbm": 1.0},
    "set": {"value": 1.0},
    "sweep": {"sweeps": 1},
    "close": {"line": 1, "digit": 1},
    "open": {"line": 1, "digit": 1},
    "read_closed": {"line": 1, "digit": 1},
}


class Connection(Line):
    ending: Literal["\n", "\r\n", "\r"] = "\n"
    device_clear: bool = True
    """Whether a device clear may be sent after a fault."""
    timeout_s: float = Field(3.0, gt=0, le=600)
    reading_timeout_s: float = Field(10.0, gt=0, le=600)
    timeout_per_average_s: float = Field(0.0, ge=0, le=10)
    zero_timeout_s: float = Field(60.0, gt=0, le=600)

    @property
    def line(self) -> tuple[object, ...]:
        """Connections that differ in this cannot share a session."""
        return tuple(getattr(self, name) for name in Line.model_fields)


class Errors(Model):
    query: str = Field("SYST:ERR?", pattern=r"^[ -~]+$")
    style: Literal["queue", "code", "status message", "event register"] = "queue"
    codes: dict[str, str] = Field(default_factory=dict)
    """The meaning of each code, for an instrument that sends no text."""


class Profile(Model):
    format: Literal[1, 2]
    title: str
    driver: str
    models: tuple[str, ...] = ()
    """Patterns for the model field of the identity reply."""
    generic: bool = False
    """It suits too much to be picked by an identity."""
    unit: Literal["W", "dBm"] = "W"
    """Of a power meter's or a detector's reply."""
    connection: Connection = Connection()
    errors: Errors | None = None
    channels: dict[str, dict[str, str]] = Field(default_factory=dict)
    options: dict[str, Option] = Field(default_factory=dict)
    settings: dict[str, Setting] = Field(default_factory=dict)
    factor: tuple[FactorRule, ...] = ()
    commands: dict[str, tuple[str, ...]]

    @property
    def serves(self) -> tuple[RoleKind, ...]:
        return _DRIVERS[self.driver].serves

    @property
    def all_options(self) -> dict[str, Option]:
        cannot_tell = self.driver.endswith("power meter") and not self.factor
        stated = FACTOR_OPTION if cannot_tell else {}
        return self.options | stated | DRIVER_OPTIONS[self.driver] | line_options(self.connection)

    def fit(self, identity: str) -> int:
        """The length of the longest pattern that suits an identity; 0 if none does."""
        model = model_of(identity)
        return max((len(p) for p in self.models if fnmatchcase(model, p.upper())), default=0)

    @model_validator(mode="after")
    def _suits_its_driver(self) -> Self:
        if self.driver not in _DRIVERS:
            raise ValueError(f"driver must be one of {', '.join(_DRIVERS)}")
        needs = _DRIVERS[self.driver].needs.split()
        allowed = [*needs, *_DRIVERS[self.driver].allows.split(), *_ALWAYS_ALLOWED]
        if missing := [name for name in needs if not self.commands.get(name)]:
            raise ValueError(f"[commands] lacks {', '.join(missing)}")
        if unknown := [name for name in self.commands if name not in allowed]:
            raise ValueError(f"[commands] has {unknown[0]}; it takes {', '.join(allowed)}")
        if self.commands.get("identify") and not self.models:
            raise ValueError("models must list the models that the profile suits")
        if self.driver == "attenuator" and not {"step_db", "maximum_db"} <= set(self.options):
            raise ValueError("an attenuator needs the options step_db and maximum_db")
        for name, option in self.options.items():
            # Free text could carry a second command, such as one that switches RF on.
            if option.kind == "text" or not option.default or name in DRIVER_OPTIONS[self.driver]:
                raise ValueError(
                    f"option {name} must be a number or a choice, with a default and a new name"
                )
            if name in ("step_db", "maximum_db", "averages", "repeats") and option.choices:
                raise ValueError(f"option {name} must be a number")
        defaults = {name: option.parse("") for name, option in self.options.items()}
        for channel in self.channels.values() or [{}]:
            for name, commands in self.commands.items():
                for command in commands:
                    _check_command(command, {**defaults, **channel, **_ARGUMENTS.get(name, {})})
            self._check_settings({**defaults, **channel})
        return self

    def _check_settings(self, fields: dict[str, Value]) -> None:
        known = {"model", *fields}
        for name, each in (*self.settings.items(), *(("factor", rule) for rule in self.factor)):
            if unknown := sorted((each.when | each.unless).keys() - known):
                raise ValueError(f"{name} depends on {unknown[0]}, which is not declared before it")
            patterns = [*each.when.values(), *each.unless.values()]
            if isinstance(each, Setting):
                patterns += [each.set, each.ask, each.expect]
            for text in filter(None, (text for group in patterns for text in each_of(group))):
                _check_command(text, fields)
            known.add(name)


def model_of(identity: str) -> str:
    fields = [field.strip().upper() for field in identity.split(",")]
    # Instruments older than IEEE 488.2 put the model first.
    return fields[1] if len(fields) > 2 else fields[0]


def _check_command(command: str, fields: dict[str, Value]) -> None:
    for _, field, specification, _ in Formatter().parse(command):
        if field is not None and (field not in fields or "{" in (specification or "")):
            known = ", ".join(fields) or "none"
            raise ValueError(f'"{command}" uses {{{field}}}; the fields known there are: {known}')
    if not re.fullmatch(r"[ -~]+", command.format(**fields)):
        raise ValueError(f"{command!r} must be one line of ASCII")
