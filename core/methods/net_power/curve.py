"""An amplifier's output against its drive, from readings at several settings of the generator."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from core.quantities.decibels import to_db

COMPRESSION_DB = 1.0
LINEAR_DB = 0.1
"""The gain is that of small signals if the next setting changes it by no more than this."""


@dataclass(frozen=True)
class Rung:
    generator_w: float
    readings_w: tuple[float, ...]

    @property
    def forward_w(self) -> float:
        return fmean(self.readings_w)


class Curve:
    """The gain at the lowest setting is the reference. Lines at one setting are its repeats."""

    def __init__(self, lines: Iterable[Sequence[float]]) -> None:
        found: dict[float, list[Sequence[float]]] = {}
        for line in lines:
            found.setdefault(round(to_db(line[0]), 4), []).append(line)
        self.rungs = [
            Rung(same[0][0], tuple(line[1] for line in same)) for _, same in sorted(found.items())
        ]

    def drive_db(self, rung: Rung) -> float:
        return to_db(rung.generator_w / self.rungs[0].generator_w)

    def compression_db(self, rung: Rung) -> float:
        return self.drive_db(rung) - to_db(rung.forward_w / self.rungs[0].forward_w)

    @property
    def bracket(self) -> tuple[Rung, Rung] | None:
        """The settings on each side of the first crossing of 1 dB."""
        pairs = zip(self.rungs, self.rungs[1:], strict=False)
        return next(
            (pair for pair in pairs if self.compression_db(pair[1]) >= COMPRESSION_DB), None
        )

    @property
    def reference_change_db(self) -> float:
        return self.compression_db(self.rungs[1])

    def reading_at_compression(self) -> float:
        """Linear in decibels within the bracket; with none, the reading at the highest setting."""
        if self.bracket is None:
            return self.rungs[-1].forward_w
        low, high = self.bracket
        return float(low.forward_w * (high.forward_w / low.forward_w) ** self._part(low, high))

    def bend_db(self, low: Rung, high: Rung) -> float:
        """How far a parabola through the nearest third setting would move that reading."""
        ends = self.drive_db(low), self.drive_db(high)
        third = min(
            (rung for rung in self.rungs if rung not in (low, high)),
            key=lambda rung: abs(self.drive_db(rung) - fmean(ends)),
        )
        slope, part = self._slope(low, high), self._part(low, high)
        curvature = (self._slope(high, third) - slope) / (self.drive_db(third) - ends[0])
        return abs(curvature) * part * (1 - part) * (ends[1] - ends[0]) ** 2 / slope

    def _part(self, low: Rung, high: Rung) -> float:
        below, above = self.compression_db(low), self.compression_db(high)
        return (COMPRESSION_DB - below) / (above - below)

    def _slope(self, one: Rung, other: Rung) -> float:
        rise = self.compression_db(other) - self.compression_db(one)
        return rise / (self.drive_db(other) - self.drive_db(one))
