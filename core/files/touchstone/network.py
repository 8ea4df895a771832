"""The S-parameters of a passive part against frequency."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.quantities.display import format_frequency

NOTE_MARK = "Wavebench note:"
"""Opens a comment that carries a warning along with the data it is about."""
ASSUMED = "assumed to be"
"""Marks a note on a path that was not measured."""

_SAME_FREQUENCY = 1e-9
_SPARSE_DEGREES = 45.0
_SPARSE_MAGNITUDE = 0.2
_NOISE_FLOOR = 0.003
# A calibrated analyser shows a short or a through a little above 1.
_GAIN_NOTED = 1.002
_GAIN_REFUSED = 1.05


@dataclass(frozen=True, eq=False)
class Touchstone:
    name: str
    frequencies_hz: NDArray[np.float64]
    """Strictly rising."""
    s: NDArray[np.complex128]
    """Indexed by frequency, port out and port in, from zero: S21 is `s[:, 1, 0]`."""
    reference_ohm: float = 50.0
    notes: tuple[str, ...] = ()
    """What was noticed in reading, without the file's name."""
    uncertainty: NDArray[np.float64] | None = None
    """For a one-port whose format has it, the standard uncertainty of each part of S11."""

    def __post_init__(self) -> None:
        self.frequencies_hz.setflags(write=False)
        self.s.setflags(write=False)

    @property
    def ports(self) -> int:
        return int(self.s.shape[1])

    @property
    def span(self) -> str:
        """The frequency range, in words."""
        low, high = (format_frequency(self.frequencies_hz[end]) for end in (0, -1))
        return low if low == high else f"{low} to {high}"

    @property
    def warnings(self) -> tuple[str, ...]:
        """About the file as a whole. See also `warnings_at`."""
        notes = list(self.notes)
        gains = _gain(self.s)
        if gains.max() > _GAIN_NOTED:
            notes.append(self._gain_found(gains.max(), self.frequencies_hz[gains.argmax()]))
        return tuple(f"{self.name}: {note}" for note in notes)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(note for note in self.notes if ASSUMED in note)

    def at(self, frequency_hz: float) -> NDArray[np.complex128]:
        """The S-matrix, interpolated in magnitude and phase so that a delay keeps its magnitude.

        Refuses a frequency outside the file, and more gain than measurement error explains.
        """
        below, above, weight = self._neighbours(frequency_hz)
        matrix = _between(self.s[below], self.s[above], np.array(weight))
        if (gain := float(_gain(matrix))) > _GAIN_REFUSED:
            raise InputError(f"{self.name}: {self._gain_found(gain, frequency_hz)}")
        return matrix

    def uncertainty_at(self, frequency_hz: float) -> float | None:
        """The larger of those at the points either side."""
        below, above, _ = self._neighbours(frequency_hz)
        return None if self.uncertainty is None else float(self.uncertainty[[below, above]].max())

    def resampled(self, frequencies_hz: NDArray[np.float64]) -> NDArray[np.complex128]:
        """The S-matrices at many frequencies, all of which lie within the file."""
        position = np.interp(frequencies_hz, self.frequencies_hz, np.arange(len(self.s)))
        below, above = np.floor(position).astype(int), np.ceil(position).astype(int)
        return _between(self.s[below], self.s[above], (position - below)[:, None, None])

    def warnings_at(self, frequency_hz: float) -> tuple[str, ...]:
        """Everything to be said of a result that uses the file at this frequency."""
        return self.warnings + self.sparseness_at(frequency_hz)

    def sparseness_at(self, frequency_hz: float) -> tuple[str, ...]:
        """A warning if the points either side are too far apart, or else none."""
        below, above, _ = self._neighbours(frequency_hz)
        sparse = _sparse(self.s[below], self.s[above])
        if not sparse.any():
            return ()
        row, column = np.argwhere(sparse)[0]
        first, second = self.s[below, row, column], self.s[above, row, column]
        turn = abs(np.degrees(_turn(first, second)))
        at, low, high = map(format_frequency, (frequency_hz, *self.frequencies_hz[[below, above]]))
        return (
            f"{self.name}: The points are too sparse to interpolate at {at}. "
            f"From {low} to {high}, S{row + 1}{column + 1} turns by {turn:.0f}° "
            f"and its magnitude changes by {abs(abs(second) - abs(first)):.2g}. "
            "Measure with more points, or at this frequency.",
        )

    def sparse_intervals(self) -> int:
        """How many gaps between points are too wide to interpolate in."""
        return int(_sparse(self.s[:-1], self.s[1:]).any(axis=(1, 2)).sum())

    def text(self) -> str:
        """Touchstone 2 that reads back without loss under any name, with the notes."""
        lines = [f"! {NOTE_MARK} {' '.join(note.split())}" for note in self.notes]
        pairs = np.ascontiguousarray(self.s).view(np.float64).reshape(len(self.s), -1)
        options = f"S RI R {self.reference_ohm!r}"
        return "\n".join([*lines, version_2_text(options, self.ports, self.frequencies_hz, pairs)])

    def _neighbours(self, frequency_hz: float) -> tuple[int, int, float]:
        known = self.frequencies_hz
        nearest = int(np.abs(known - frequency_hz).argmin())
        if abs(known[nearest] - frequency_hz) <= _SAME_FREQUENCY * known[nearest]:
            return nearest, nearest, 0.0
        if not known[0] < frequency_hz < known[-1]:
            raise InputError(
                f"{self.name}: {format_frequency(frequency_hz)} is outside the file, which covers "
                f"{self.span}. Use a file that covers it, or check the unit in the option line."
            )
        above = int(np.searchsorted(known, frequency_hz))
        weight = (frequency_hz - known[above - 1]) / (known[above] - known[above - 1])
        return above - 1, above, float(weight)

    @staticmethod
    def _gain_found(gain: float, frequency_hz: float) -> str:
        return (
            f"It shows a gain of {20 * np.log10(gain):.2f} dB at {format_frequency(frequency_hz)}, "
            "which a passive part cannot have. Check that it is the right file, the format in its "
            "option line, and the analyser's calibration."
        )


def version_2_text(
    options: str, ports: int, frequencies_hz: NDArray[np.float64], pairs: NDArray[np.float64]
) -> str:
    """A full matrix in row order on one line for each frequency."""
    return "\n".join(
        [
            "[Version] 2.0",
            f"# Hz {options}",
            f"[Number of Ports] {ports}",
            *(["[Two-Port Data Order] 12_21"] if ports == 2 else []),
            f"[Number of Frequencies] {len(frequencies_hz)}",
            "[Network Data]",
            *(" ".join(map(repr, r.tolist())) for r in np.column_stack([frequencies_hz, pairs])),
            "[End]\n",
        ]
    )


def _gain(s: NDArray[np.complex128]) -> NDArray[np.float64]:
    """The greatest wave that leaves all ports together for a unit wave into one."""
    return np.asarray(np.linalg.norm(s, axis=-2).max(axis=-1))


def _between(
    first: NDArray[np.complex128], second: NDArray[np.complex128], weight: NDArray[np.float64]
) -> NDArray[np.complex128]:
    start = np.angle(np.where(first == 0, second, first))
    magnitude = (1 - weight) * np.abs(first) + weight * np.abs(second)
    between = magnitude * np.exp(1j * (start + weight * _turn(first, second)))
    return np.asarray(np.where(weight == 0, first, between), dtype=np.complex128)


def _turn(first: NDArray[np.complex128], second: NDArray[np.complex128]) -> NDArray[np.float64]:
    product = second * first.conj()
    return np.where(product == 0, 0.0, np.angle(product))


def _sparse(first: NDArray[np.complex128], second: NDArray[np.complex128]) -> NDArray[np.bool_]:
    # The phase of a wave in the noise says nothing about the spacing of the points.
    audible = np.maximum(np.abs(first), np.abs(second)) > _NOISE_FLOOR
    turning = np.abs(_turn(first, second)) > np.radians(_SPARSE_DEGREES)
    return np.asarray(
        (audible & turning) | (np.abs(np.abs(second) - np.abs(first)) > _SPARSE_MAGNITUDE)
    )
