"""Random parts, and the waves in a circuit of them."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]
Sheet = dict[str, Any]
Trial = tuple[Sheet, dict[str, float]]
"""A worksheet, and the true value of each result that is to be judged."""


class Dice:
    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return float(self._random.uniform(low, high))

    def about_1(self, limit: float) -> float:
        return self.between(1 - limit, 1 + limit)

    def sized(self, magnitude: float) -> complex:
        return cmath.rect(magnitude, self.between(0, math.tau))

    def up_to(self, magnitude: float) -> complex:
        return self.sized(magnitude * math.sqrt(self.between(0, 1)))


def solve(
    parts: Sequence[Matrix], links: Sequence[tuple[int, int]], ends: Mapping[int, complex]
) -> Matrix:
    """The wave out of every port, numbered through all the parts, for a source on port 0."""
    size = sum(map(len, parts))
    scattering, fed = np.zeros((2, size, size), dtype=np.complex128)
    first = 0
    for part in parts:
        scattering[first : first + len(part), first : first + len(part)] = part
        first += len(part)
    for one, other in links:
        fed[one, other] = fed[other, one] = 1
    for port, reflection in ends.items():
        fed[port, port] = reflection
    waves = np.linalg.solve(np.eye(size) - scattering @ fed, scattering[:, 0])
    return waves.astype(np.complex128)


def reciprocal(size: int, paths: Mapping[tuple[int, int], complex]) -> Matrix:
    matrix = np.zeros((size, size), dtype=np.complex128)
    for (row, column), path in paths.items():
        matrix[row, column] = matrix[column, row] = path
    return matrix


def through(step: complex, load: Any) -> Any:
    """A load, or an array of them, behind a lossless discontinuity."""
    return (step + load) / (1 + step.conjugate() * load)


def taken(wave: complex, reflection: complex) -> float:
    return abs(wave) ** 2 * (1 - abs(reflection) ** 2)


def down(decibels: float) -> float:
    return float(10 ** (-decibels / 20))


def watts(power: float) -> str:
    return f"{power:.10e} W"


def polar(value: complex) -> str:
    return f"{abs(value):.10f} @ {math.degrees(cmath.phase(value)):.8f}"


def percent(fraction: float) -> str:
    return f"{100 * fraction:g} %"
