"""A coupler or hybrid from two-port measurements made with its other ports terminated."""

from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.files.touchstone.network import ASSUMED, Touchstone

_REFLECTIONS_AGREE = 0.02
_LEAST_MAIN_LINE = 0.4

Pair = tuple[int, int]
Measurement = tuple[Touchstone, Pair]
"""A two-port file, and the part's ports (from 1) that were on the analyser's ports 1 and 2."""


class UnmeasuredError(InputError):
    """Paths that no file covers. `assumptions` names those that would fill them in."""

    def __init__(self, pairs: str, assumptions: Sequence[str]) -> None:
        super().__init__(f"No file covers ports {pairs}. Add a two-port file for each pair.")
        self.assumptions = tuple(assumptions)


def assemble(
    measurements: Sequence[Measurement],
    name: str,
    *,
    ports: int = 4,
    symmetric: bool = False,
    isolated: bool = False,
) -> Touchstone:
    """One network, on the first file's frequencies where all the files overlap.

    The terminations are taken as matched. A path that was not measured is, if `symmetric`, its
    image in a coupler turned end for end; failing that, if `isolated`, zero. Each draws a warning.
    """
    _check(measurements, ports)
    images, notes = _assumed(measurements, ports, symmetric, isolated)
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
    for (a, b), (c, d) in images.items():
        s[:, a - 1, b - 1], s[:, b - 1, a - 1] = s[:, c - 1, d - 1], s[:, d - 1, c - 1]
        for port, image in ((a, c), (b, d)):
            reflections[port - 1] = reflections[port - 1] or reflections[image - 1]
    for port, seen in enumerate(reflections):
        s[:, port, port] = np.mean(seen, axis=0)
        spread = max((np.abs(a - b).max() for a, b in combinations(seen, 2)), default=0.0)
        if spread > _REFLECTIONS_AGREE:
            notes.append(
                f"The files differ by up to {spread:.3f} in the reflection of port {port + 1}, "
                "and their mean is used. Check the port numbers and the terminations."
            )
    return Touchstone(name, grid, s, files[0].reference_ohm, tuple(notes))


def _check(measurements: Sequence[Measurement], ports: int) -> None:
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


def _assumed(
    measurements: Sequence[Measurement], ports: int, symmetric: bool, isolated: bool
) -> tuple[dict[Pair, Pair], list[str]]:
    """The measured image of each path that takes one, and the assumptions in words."""
    measured = {frozenset(pair) for _, pair in measurements}
    missing = [p for p in combinations(range(1, ports + 1), 2) if frozenset(p) not in measured]
    if not missing:
        return {}, []
    strength, main = max((float(np.abs(f.s[:, 1, 0]).mean()), pair) for f, pair in measurements)
    sidearms = [port for port in range(1, ports + 1) if port not in main]
    images: dict[Pair, Pair] = {}
    if ports == 4 and strength > _LEAST_MAIN_LINE:
        mirror = dict(zip([*main, *sidearms], [*main[::-1], *sidearms[::-1]], strict=True))
        images = {(a, b): (mirror[a], mirror[b]) for a, b in missing}
        images = {pair: image for pair, image in images.items() if frozenset(image) in measured}

    def is_whole(known: set[frozenset[int]]) -> bool:
        """Isolation never stands in for the main line, or for the coupling to a sidearm."""
        if ports != 4:
            return len(set().union(*known)) == ports
        return strength > _LEAST_MAIN_LINE and any(
            {frozenset(path) for path in zip(main, order, strict=True)} <= known
            for order in permutations(sidearms)
        )

    with_images = measured | set(map(frozenset, images))
    left = [pair for pair in missing if not (symmetric and pair in images)]
    if left and not (isolated and is_whole(with_images if symmetric else measured)):
        offers = ["symmetric"] * bool(images) + ["isolated"] * (len(images) < len(missing))
        raise UnmeasuredError(_listed(left), offers if is_whole(with_images) else ())
    images = images if symmetric else {}
    notes = []
    if images:
        notes.append(
            f"The coupler is {ASSUMED} symmetric: ports {_listed(list(images))} were not "
            f"measured, and are taken to equal {_listed(list(images.values()))}. The limits of "
            "its transmission and leakage must cover the difference."
        )
    if left:
        notes.append(f"Ports {_listed(left)} were not measured and are {ASSUMED} isolated.")
    return images, notes


def _listed(pairs: Sequence[Pair]) -> str:
    return ", ".join(f"{min(pair)}–{max(pair)}" for pair in pairs)
