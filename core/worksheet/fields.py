"""The kinds of value that a worksheet holds. docs/worksheets.md gives their written forms."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, TypeVar

from pydantic import PlainValidator

from core.errors import InputError
from core.quantities import parse
from core.quantities.limit import Limit, parse_limit
from core.quantities.reflection import Reflection, parse_reflection
from core.worksheet.table import FieldError, Table

# Above this, the reading of a sensor is a mistyped "mW".
_MOST_SENSOR_POWER_W = 5e3
_LEAST_FACTOR = 0.01
_MOST_LOSS_DB = 20.0

_T = TypeVar("_T")


@dataclass(frozen=True)
class Gamma:
    """A reflection, with how far it may be out."""

    reflection: Reflection
    limit: Limit | None = None

    def without_phase(self) -> "Gamma":
        if not self.reflection.has_phase:
            return self
        return Gamma(Reflection.ring(self.reflection.magnitude), self.limit)


def scalar(read: Callable[[Any], _T]) -> Callable[[object], _T]:
    """Guard a parser against the TOML values that are neither text nor a number."""

    def guarded(value: object) -> _T:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise InputError("This must be one value: a number, or text in quotes.")
        return read(value)

    return guarded


def repeated(read: Callable[[Any], _T]) -> Callable[[object], tuple[_T, ...]]:
    """One reading, or a list of repeats."""

    def each(value: object) -> tuple[_T, ...]:
        values = value if isinstance(value, list | tuple) else [value]
        if not values:
            raise InputError("The list is empty. Give at least one reading.")
        return tuple(map(scalar(read), values))

    return each


def _limit(example: str, *units: str) -> PlainValidator:
    def read(text: str | float) -> Limit:
        limit = parse_limit(text)
        if limit.absolute and limit.unit not in units:
            stated = f"is in {limit.unit}" if limit.unit else "has no unit"
            raise InputError(f'The limit {stated}, which does not fit. Write it like "{example}".')
        if limit.half_width(1.0, "" if limit.unit == "dB" else None) >= 1 and not (
            limit.unit in ("W", "ohm") and limit.relative < 1
        ):
            raise InputError(f'The limit is as large as the value. Write it like "{example}".')
        return limit

    return PlainValidator(scalar(read))


def read_factor(text: str | float, least: float = _LEAST_FACTOR, most: float = 1.0) -> float:
    value = parse.parse_fraction(text, maximum=most)
    if value < least:
        raise InputError(f'{value:g} is too small. Write it like 0.97 or "97 %".')
    return value


def _depth(text: str | float) -> float:
    value = parse.parse_decibels(text)
    if value <= 0:
        raise InputError('This is counted downward, so it is above zero. Write it like "60 dB".')
    return value


def _loss(text: str | float) -> float:
    value = parse.parse_decibels(text)
    if not 0 <= value <= _MOST_LOSS_DB:
        raise InputError(f'Give a loss from 0 to {_MOST_LOSS_DB:g} dB, like "0.3 dB".')
    return value


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    return scalar(str)(value)


def _date(value: object) -> datetime.date:
    return parse.parse_date(_text(value))


sensor_power = partial(parse.parse_power, maximum_w=_MOST_SENSOR_POWER_W)

Text = Annotated[str, PlainValidator(_text)]
Date = Annotated[datetime.date, PlainValidator(_date)]
Frequency = Annotated[float, PlainValidator(scalar(parse.parse_frequency))]
Resistance = Annotated[float, PlainValidator(scalar(parse.parse_resistance))]
Temperature = Annotated[float, PlainValidator(scalar(parse.parse_temperature))]
Power = Annotated[float, PlainValidator(scalar(parse.parse_power))]
Factor = Annotated[float, PlainValidator(scalar(read_factor))]
"""An efficiency or the |Γ| of a short: above 0, and at most 1."""
Depth = Annotated[float, PlainValidator(scalar(_depth))]
"""Decibels below a level."""
Loss = Annotated[float, PlainValidator(scalar(_loss))]
Flatness = Annotated[float, PlainValidator(scalar(partial(parse.parse_fraction, maximum=2.0)))]
"""(max − min)/mean of a power ratio."""

Readings = Annotated[tuple[float, ...], PlainValidator(repeated(sensor_power))]
"""A sensor's power, or a list of repeats."""
HighReadings = Annotated[tuple[float, ...], PlainValidator(repeated(parse.parse_power))]
Settings = Annotated[tuple[float, ...], PlainValidator(repeated(parse.parse_decibels))]

PowerLimit = Annotated[Limit, _limit("0.09 % + 0.1 uW", "W", "dB")]
RatioLimit = Annotated[Limit, _limit("0.2 %", "", "dB")]
DecibelLimit = Annotated[Limit, _limit("0.1 dB", "dB")]
ResistanceLimit = Annotated[Limit, _limit("0.02 %", "ohm")]
ReflectionLimit = Annotated[Limit, _limit("0.005", "")]


class _WithLimit(Table):
    value: Annotated[Reflection, PlainValidator(scalar(parse_reflection))]
    limit: ReflectionLimit | None = None


def read_gamma(value: object) -> Gamma:
    """A reflection alone, or `{ value = ..., limit = ... }`."""
    if isinstance(value, Mapping):
        table = _WithLimit.parse(value)
        return Gamma(table.value, table.limit)
    return Gamma(scalar(parse_reflection)(value))


def read_absorbing_gamma(value: object) -> Gamma:
    gamma = read_gamma(value)
    if gamma.reflection.magnitude >= 1:
        raise FieldError("", "A magnitude of 1 reflects everything. Give this part's own value.")
    return gamma


Parameter = Annotated[Gamma, PlainValidator(read_gamma)]
"""An S-parameter, in the forms of a reflection."""
Match = Annotated[Gamma, PlainValidator(read_absorbing_gamma)]
"""The reflection of something that takes power."""


def phase_known(field: str, gamma: Gamma) -> complex:
    """The value, where an equation cannot do without its phase."""
    if gamma.reflection.magnitude and not gamma.reflection.has_phase:
        raise FieldError(field, 'Its phase is needed here. Write it like "0.05 @ -110".')
    return gamma.reflection.value
