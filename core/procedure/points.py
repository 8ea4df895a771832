"""The point, which is one reading step at one frequency and level, and what it should show."""

import math
from dataclasses import dataclass, replace

from core.procedure.drive import Aim
from core.quantities.display import format_frequency
from core.records.equipment import Equipment


def point_key(name: str, frequency_hz: float) -> str:
    """What a point's attempts are stored under."""
    return f"{name}@{frequency_hz:.15g}"


def name_in(key: str) -> str:
    """The step or level that an attempt's key belongs to."""
    return key.partition("@")[0]


@dataclass(frozen=True)
class Level:
    """One of several levels at which a step sweeps the frequencies."""

    name: str
    """Unique among the procedure's steps and levels; its readings are looked up by it."""
    label: str
    level_w: float
    aim: Aim | None = None


@dataclass(frozen=True)
class Point:
    """The unit of work: what is stored, checked, corrected, redone and resumed."""

    name: str
    frequency_hz: float
    level_w: float
    aim: Aim | None = None
    level_label: str = ""

    @property
    def key(self) -> str:
        return point_key(self.name, self.frequency_hz)

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (format_frequency(self.frequency_hz), self.level_label)))

    def retargeted(self, target_w: float | None) -> "Point":
        if self.aim is None or target_w is None:
            return self
        level_w = self.level_w * target_w / self.aim.target_w
        return replace(self, level_w=level_w, aim=replace(self.aim, target_w=target_w))

    def scaled(self, share: float) -> "Point":
        if self.aim is None:
            return replace(self, level_w=self.level_w * share)
        return self.retargeted(self.aim.target_w * share)


@dataclass(frozen=True, kw_only=True)
class Expected:
    """What a role should read at a point, and what it means if it reads otherwise."""

    value: float
    """In the role's unit; the magnitude of a reflection."""
    least: float = 0.4
    most: float = 2.5
    """What the reading may be, as a multiple of `value`: of the power, for a setting in dB. By
    default, two couplings may each be 2 dB from their nominal figures."""
    against: str = ""
    """Another role. Only the ratio of the two is judged, so the level may be anything."""
    too_low: str = ""
    too_high: str = ""
    """The likely causes at the bench, as sentences. Slips in typing are found without them."""
    redo: str = ""
    """The key of an earlier step that is the likely cure."""
    impossible: float = 10.0
    """So many times beyond the bounds, a reading cannot be waived: 1 for at once, inf for never."""
    meter: Equipment | None = None
    """The reading must be inside this entry's range; under a ceiling it may be below it."""
    steady: float | None = None
    """How far apart the role's readings at one point may be; as ratios, if it is `against` one."""
    negligible: float | None = None
    """Below this, what the role reads hardly matters to the result."""

    @property
    def is_ceiling(self) -> bool:
        """Anything down to nothing is a fair reading, as it is of a null."""
        return self.least == 0

    @property
    def is_floor(self) -> bool:
        return self.most == math.inf


@dataclass(frozen=True)
class Tread:
    """A further setting of the generator within a point, and what the meter should then read."""

    generator_w: float
    expected: Expected


@dataclass(frozen=True)
class Cell:
    """The place of one reading within a point."""

    role: str
    tag: str = ""
    line: int = 0
    """Which of the repeats, or of the generator's settings."""

    @property
    def key(self) -> str:
        return " ".join(filter(None, (self.role, self.tag, str(self.line + 1) * bool(self.line))))
