"""Solves the waves in a network of S-matrices."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]
Port = tuple[str, int]
"""A part's name and its port, counted from 0."""


@dataclass(frozen=True)
class Waves:
    """The solution for a source that would send one watt into a matched load."""

    _first_port: dict[str, int]
    _leaving: Matrix
    _entering: Matrix

    def leaving(self, port: Port) -> complex:
        return complex(self._leaving[self._first_port[port[0]] + port[1]])

    def entering(self, port: Port) -> complex:
        return complex(self._entering[self._first_port[port[0]] + port[1]])

    def delivered(self, port: Port) -> float:
        """The net power that flows out of a port."""
        return abs(self.leaving(port)) ** 2 - abs(self.entering(port)) ** 2


class Network:
    """Parts, joined port to port. A port that is neither joined nor terminated is matched."""

    def __init__(self) -> None:
        self._parts: list[Matrix] = []
        self._first_port: dict[str, int] = {}
        self._size = 0
        self._returns: list[tuple[int, int, complex]] = []

    def add(self, name: str, scattering: Matrix) -> None:
        self._first_port[name] = self._size
        self._parts.append(scattering)
        self._size += len(scattering)

    def join(self, one: Port, other: Port) -> None:
        i, j = self._index(one), self._index(other)
        self._returns += [(i, j, 1), (j, i, 1)]

    def chain(self, *names: str) -> None:
        """Join port 1 of each part to port 0 of the next."""
        for before, name in pairwise(names):
            self.join((before, 1), (name, 0))

    def terminate(self, port: Port, reflection: complex) -> None:
        self._returns.append((self._index(port), self._index(port), reflection))

    def solve(self, source: Port) -> Waves:
        """Drive a port; terminate it as well to give the source a mismatch."""
        scattering = np.zeros((self._size, self._size), dtype=np.complex128)
        for first, part in zip(self._first_port.values(), self._parts, strict=True):
            scattering[first : first + len(part), first : first + len(part)] = part
        returns = np.zeros_like(scattering)
        for entering, leaving, factor in self._returns:
            returns[entering, leaving] = factor
        driven = np.zeros(self._size, dtype=np.complex128)
        driven[self._index(source)] = 1
        # b = S·a and a = R·b + e
        system = np.eye(self._size) - scattering @ returns
        waves = np.linalg.solve(system, scattering @ driven).astype(np.complex128)
        return Waves(self._first_port, waves, returns @ waves + driven)

    def _index(self, port: Port) -> int:
        return self._first_port[port[0]] + port[1]
