"""A coupler or hybrid from two-port measurements made with its other ports terminated."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.files.touchstone.network import Touchstone

_REFLECTIONS_AGREE = 0.02

Measurement = tuple[Touchstone, tuple[int, int]]
"""A two-port file, and the part's ports (from 1) that were on the analyser's ports 1 and 2."""


def assemble(
    measurements: Sequence[Measurement], name: str, *, ports: int = 4, allow_missing: bool = False
) -> Touchstone:
    """One network, on the first file's frequencies where all the files overlap.

    The terminations are taken as matched. With `allow_missing`, a pair of ports that was not
    measured counts as isolated and draws a warning.
    """
    notes = _check(measurements, ports, allow_missing)
    files = [file for file, _ in measurements]
    low = max(file.frequencies_hz[0] for file in files)
    high = min(file.frequencies_hz[-1] for file in files)
    grid = files[0].frequencies_hz
    grid = grid[(grid >= low) & (grid <= high)]
    if not len(grid):
        spans = "; ".join(f"{file.name} covers {file.span}" for file in files)
        raise InputError(f"The files share no frequency: {spans}. Use files from the same sweep.")
    s = np.zeros((len(grid), ports, ports), dtype=np.complex128)
    reflections: list[list[NDArray[np.complex128]]] = [[] for _ in range(ports)]
    for file, (first, second) in measurements:
        part = file.s
        if not np.array_equal(file.frequencies_hz, grid):
            part = file.resampled(grid)
            if not np.isin(grid, file.frequencies_hz).all():
                sparse = ", although its points are too sparse" if file.sparse_intervals() else ""
                notes.append(f"{file.name} was interpolated to the first file's points{sparse}.")
        s[:, second - 1, first - 1] = part[:, 1, 0]
        s[:, first - 1, second - 1] = part[:, 0, 1]
        reflections[first - 1].append(part[:, 0, 0])
        reflections[second - 1].append(part[:, 1, 1])
        notes += [f"{file.name}: {note}" for note in file.notes]
    for port, seen in enumerate(reflections):
        s[:, port, port] = np.mean(seen, axis=0)
        spread = max((np.abs(a - b).max() for a, b in combinations(seen, 2)), default=0.0)
        if spread > _REFLECTIONS_AGREE:
            notes.append(
                f"The files differ by up to {spread:.3f} in the reflection of port {port + 1}, "
                "and their mean is used. Check the port numbers and the terminations."
            )
    return Touchstone(name, grid, s, files[0].reference_ohm, tuple(notes))


def _check(measurements: Sequence[Measurement], ports: int, allow_missing: bool) -> list[str]:
    measured: dict[frozenset[int], str] = {}
    for file, pair in measurements:
        if file.ports != 2:
            raise InputError(f"{file.name} is a {file.ports}-port file. Combine two-port files.")
        if pair[0] == pair[1] or not all(1 <= port <= ports for port in pair):
            raise InputError(f"{file.name} needs two different ports from 1 to {ports}. Set them.")
        if frozenset(pair) in measured:
            raise InputError(
                f"{measured[frozenset(pair)]} and {file.name} are both set to ports {pair[0]} "
                f"and {pair[1]}. Correct the ports or remove one file."
            )
        if file.reference_ohm != measurements[0][0].reference_ohm:
            raise InputError(f"{file.name} has another reference impedance. Export all with one.")
        measured[frozenset(pair)] = file.name
    pairs = combinations(range(1, ports + 1), 2)
    missing = ", ".join(f"{a}–{b}" for a, b in pairs if frozenset((a, b)) not in measured)
    if missing and not (allow_missing and len(set().union(*measured)) == ports):
        raise InputError(f"No file covers ports {missing}. Add a two-port file for each pair.")
    return [f"Ports {missing} were not measured and count as isolated."] if missing else []
