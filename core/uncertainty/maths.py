"""Functions that take a plain number, an array of trials or a GTC uncertain number alike."""

import math
from typing import Any, TypeAlias

import numpy as np

Number: TypeAlias = Any
"""A float or complex, an array of them, or a GTC uncertain number."""


def _apply(name: str, array_function: np.ufunc, number: Number) -> Number:
    if isinstance(number, np.ndarray):
        return array_function(number)
    if isinstance(number, float | int):
        return getattr(math, name)(number)
    import GTC

    return getattr(GTC, name)(number)


def squared(number: Number) -> Number:
    """The square of the magnitude."""
    if isinstance(number, np.ndarray | complex | float | int):
        return number.real**2 + number.imag**2 if np.iscomplexobj(number) else number * number
    import GTC

    return GTC.mag_squared(number)


def magnitude(number: Number) -> Number:
    if isinstance(number, np.ndarray | complex | float | int):
        return abs(number)
    import GTC

    # At zero the magnitude has no slope. A step of one float away, it has the right one.
    return GTC.magnitude(number if GTC.value(number) else number + 1e-150)


def sqrt(number: Number) -> Number:
    """The amplitude of a power. A trial that takes a faint power below zero has none."""
    if isinstance(number, np.ndarray):
        number = np.maximum(number, 0.0)
    return _apply("sqrt", np.sqrt, number)


def log10(number: Number) -> Number:
    return _apply("log10", np.log10, number)


def tanh(number: Number) -> Number:
    return _apply("tanh", np.tanh, number)


def artanh(number: Number) -> Number:
    return _apply("atanh", np.arctanh, number)
