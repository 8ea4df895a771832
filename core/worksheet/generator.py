"""The source match ΓGE behind a monitor, given as a reflection or by S-parameters."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import PlainValidator

from core.errors import InputError
from core.quantities.reflection import Reflection
from core.worksheet.fields import (
    Gamma,
    Parameter,
    ReflectionLimit,
    phase_known,
    read_absorbing_gamma,
)
from core.worksheet.table import Table


class UnitParameters(Table):
    """Of a coupler or splitter, with their phases: 1 input, 2 output, 3 sidearm."""

    s21: Parameter
    s22: Parameter
    s31: Parameter
    s32: Parameter
    limit: ReflectionLimit | None = None
    """Of the ΓGE that follows."""


def holds_parameters(value: object) -> bool:
    return isinstance(value, Mapping) and "value" not in value and bool(set(value) - {"limit"})


def read_generator(value: object) -> Gamma:
    """Bramall's eq. 3, where S-parameters are given."""
    if not holds_parameters(value):
        return read_absorbing_gamma(value)
    unit = UnitParameters.parse(value)
    s21, s22, s31, s32 = (phase_known(k, getattr(unit, k)) for k in ("s21", "s22", "s31", "s32"))
    if abs(s22 * s31 - s21 * s32) >= abs(s31):
        raise InputError("These S-parameters give a source match of 1 or more. Check the ports.")
    return Gamma(Reflection.known(s22 - s21 * s32 / s31), unit.limit)


Generator = Annotated[Gamma, PlainValidator(read_generator)]
