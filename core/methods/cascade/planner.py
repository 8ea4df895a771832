"""Lays out the level of each transfer. Every power here is at the output of the chain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from core.errors import InputError
from core.procedure.meters import Meter
from core.quantities.decibels import from_db, to_db
from core.quantities.display import watts
from core.records.equipment import Equipment

MARGIN_DB = 1.0
"""Kept from the end of a range where there is room, for the couplers' tolerance."""
_ATTENUATED_OVERLAP_DB = 5.0
_MOST_STAGES = 12


@dataclass(frozen=True)
class Unit:
    """A coupler and its sidearm meter, numbered from the source."""

    number: int
    coupler: Equipment
    meter: Meter

    @property
    def sidearm(self) -> str:
        return f"the sidearm of unit {self.number}"

    @property
    def coupling_db(self) -> float:
        return self.coupler.coupling_db or 0.0

    @property
    def loss_db(self) -> float:
        """Of the main arm. Without a stated loss, what is coupled out."""
        stated_db = self.coupler.insertion_loss_db
        return -to_db(1 - from_db(-self.coupling_db)) if stated_db is None else stated_db


@dataclass(frozen=True)
class Stage:
    """A unit holding the calibration, at one setting of its attenuator if it has one."""

    unit: Unit
    onward_loss_db: float
    """From the unit's input to the output of the chain."""
    attenuation_db: float | None = None

    @property
    def sidearm_loss_db(self) -> float:
        return self.unit.coupling_db + (self.attenuation_db or 0.0)

    @property
    def factor(self) -> float:
        """Nominal watts at the output for each watt on the meter."""
        return from_db(self.sidearm_loss_db - self.onward_loss_db)

    @property
    def low_w(self) -> float:
        return self.unit.meter.low_w * self.factor

    @property
    def high_w(self) -> float:
        return self.unit.meter.high_w * self.factor

    @property
    def label(self) -> str:
        setting = "" if self.attenuation_db is None else f" + {self.attenuation_db:g} dB"
        return f"Unit {self.unit.number} ({self.unit.coupling_db:g} dB{setting})"


@dataclass(frozen=True)
class Chain:
    """One way up from the standard to the last unit."""

    prefix: str
    """Begins the keys of its steps and fields."""
    units: tuple[Unit, ...]
    stages: Sequence[Stage]

    @property
    def couplers(self) -> list[Equipment]:
        return [unit.coupler for unit in self.units]


@dataclass(frozen=True)
class Transfer:
    """The calibration passes to `stage`, from the stage before it or from the standard."""

    stage: Stage
    level_w: float
    overlap_db: float


class PlanError(InputError):
    """No plan follows from the equipment; `unit` is the number of the one to change."""

    def __init__(self, message: str, unit: int) -> None:
        super().__init__(message)
        self.unit = unit


def coupler_stages(units: Sequence[Unit]) -> list[Stage]:
    return [
        Stage(unit, sum(later.loss_db for later in units[index:]))
        for index, unit in enumerate(units)
    ]


def attenuator_stages(
    units: Sequence[Unit], target_w: float, step_db: float, most_db: float
) -> list[Stage]:
    """Two units take turns, each attenuated while the other holds the calibration (section 4)."""
    bare = coupler_stages(units)
    stages = [Stage(bare[0].unit, bare[0].onward_loss_db, 0.0)]
    while len(stages) < 2 or stages[-1].high_w < target_w:
        holder, other = stages[-1], bare[len(stages) % 2]
        allowed_db = min(to_db(holder.high_w / other.low_w) - _ATTENUATED_OVERLAP_DB, most_db)
        needed_db = to_db(max(target_w, holder.high_w) / other.high_w) + 2 * MARGIN_DB
        steps = min(math.floor(allowed_db / step_db), math.ceil(needed_db / step_db))
        stage = Stage(other.unit, other.onward_loss_db, round(max(steps, 0) * step_db, 6))
        if stage.high_w <= holder.high_w or len(stages) == _MOST_STAGES:
            raise PlanError(
                f"The attenuators take the calibration no higher than {watts(holder.high_w)}. Use "
                "attenuators with more range or finer steps, or couplers with weaker coupling.",
                other.unit.number,
            )
        stages.append(stage)
    return stages


def transfers(
    standard: Meter, stages: Sequence[Stage], target_w: float, most_w: Sequence[float]
) -> list[Transfer]:
    """Each as high as the ranges allow, since a meter's offset counts most at its low end.

    `most_w` is what the parts that are connected can stand at each transfer.
    """
    planned: list[Transfer] = []
    name, low_w, high_w = "the standard", standard.low_w, standard.high_w
    for stage, rated_w in zip(stages, most_w, strict=True):
        number = stage.unit.number
        if planned and stage.high_w <= high_w:
            raise PlanError(
                f"{stage.label} reaches no higher than {name}. List the units in order of rising "
                "coupling figure, starting at the source.",
                number,
            )
        bottom_w, top_w = max(low_w, stage.low_w), min(high_w, stage.high_w)
        if top_w < bottom_w:
            raise PlanError(
                f"The ranges do not overlap: {name} covers {watts(low_w)} to {watts(high_w)}, and "
                f"{stage.label.lower().replace('db', 'dB')} covers {watts(stage.low_w)} to "
                f"{watts(stage.high_w)}, a gap of {to_db(bottom_w / top_w):.2g} dB. Put a unit "
                "between them, or use a meter with a wider range.",
                number,
            )
        overlap_db = to_db(top_w / bottom_w)
        margin = from_db(min(MARGIN_DB, overlap_db / 2))
        if rated_w < bottom_w * margin:
            raise PlanError(
                f"The transfer to unit {number} needs {watts(bottom_w * margin)}, but the parts in "
                f"the line allow only {watts(rated_w)}. Choose couplers and a load rated for it.",
                number,
            )
        level_w = min(top_w / margin, rated_w, max(target_w, bottom_w * margin))
        planned.append(Transfer(stage, level_w, overlap_db))
        name, low_w, high_w = f"unit {number}", stage.low_w, stage.high_w
    return planned


def require_in_range(stage: Stage, power_w: float) -> None:
    if not stage.low_w <= power_w <= stage.high_w:
        remedy = "Add a unit" if power_w > stage.high_w else "Leave out the last unit"
        raise PlanError(
            f"{stage.label} ends the chain and covers {watts(stage.low_w)} to "
            f"{watts(stage.high_w)}, which leaves out {watts(power_w)}. {remedy}, or change the "
            "power.",
            stage.unit.number,
        )


def comparison_levels(stages: Sequence[Stage], most_w: float, count: int) -> list[float]:
    """Evenly spaced in decibels over the range that both units share."""
    bottom_w = max(stage.low_w for stage in stages) * from_db(MARGIN_DB)
    top_w = min(min(stage.high_w for stage in stages) / from_db(MARGIN_DB), most_w)
    if top_w < 2 * bottom_w:
        covered = " and ".join(f"{watts(s.low_w)} to {watts(s.high_w)}" for s in stages)
        raise PlanError(
            f"The ranges do not overlap by enough below {watts(most_w)}: the units cover "
            f"{covered}. Choose units of more nearly equal coupling, or a higher power.",
            stages[-1].unit.number,
        )
    return [bottom_w * (top_w / bottom_w) ** (index / (count - 1)) for index in range(count)]
