"""The one or two detectors that a tuning watches, read as a level."""

import math
import weakref
from collections.abc import Mapping
from dataclasses import replace

from app.running.context import StepContext
from app.running.preparation import Preparation
from core.errors import InputError
from core.procedure.goals import Null
from core.procedure.steps import Tune
from core.tuning.level import Floors, Level, from_decibels, noise_floor

_DARK_READINGS = 12
_INDICATOR_RANGE = 1.1e-4
"""Just above the least that a measuring attenuator reports, as a part of its indicator's mark."""

_dark_by_hand: "weakref.WeakKeyDictionary[StepContext, dict[str, list[float]]]" = (
    weakref.WeakKeyDictionary()
)
"""A manual source is switched off for this only once in a run."""


class Detectors:
    def __init__(self, step: Tune, context: StepContext) -> None:
        self._step, self._context = step, context
        self.roles = [role for role in (step.signal, step.reference) if role]
        self.typed = [role for role in self.roles if context.gauges.is_typed(role)]
        self._in_decibels = [context.bench.roles[role].unit == "dB" for role in self.roles]
        self._declared_w = step.goal.floor_w if isinstance(step.goal, Null) else 0.0
        self._floors = Floors(noise_floor((), self._declared_w))

    def measure_floors(self) -> None:
        """Read with RF off, which is the only way to know what a dead source looks like."""
        roles = [self._context.bench.roles[name] for name in self.roles]
        meters = [role.indicator or role.name for role in roles if role.name not in self.typed]
        dark = self._read_dark(meters) if meters else {}
        floors = []
        for role, declared_w in zip(roles, (self._declared_w, 0.0), strict=False):
            floor = noise_floor(dark.get(role.indicator or role.name, ()), declared_w)
            if role.indicator and role.name not in self.typed:
                floor = max(floor / role.indicator_w, _INDICATOR_RANGE)
            floors.append(floor)
        self._floors = Floors(*floors)

    def level(self, sample: Mapping[str, float]) -> Level:
        return self._floors.level(
            *(
                from_decibels(sample[role]) if in_decibels else sample[role]
                for role, in_decibels in zip(self.roles, self._in_decibels, strict=True)
            )
        )

    def sample(self) -> dict[str, float]:
        return self._context.sample(self.roles)

    def fast(self) -> Level:
        return self.level(self.sample())

    def settled(self, tag: str = "", typed: Mapping[str, float] | None = None) -> Level:
        """Stored raw, with what was `typed` for the roles that no instrument serves."""
        if set(typed or ()) != set(self.typed):
            raise InputError("A reading is missing. Type one for each meter.")
        others = [role for role in self.roles if role not in self.typed]
        read = self._context.record(others, tag) if others else {}
        if typed:
            self._context.keep(typed, tag)
        return self.level({**read, **(typed or {})})

    def agree(self, one: Mapping[str, float], other: Mapping[str, float]) -> bool:
        """Whether two typings are of the same readings, to about 1 %."""
        return all(
            math.isclose(one[role], other[role], rel_tol=0.01 * (not in_db), abs_tol=0.045 * in_db)
            for role, in_db in zip(self.roles, self._in_decibels, strict=True)
            if role in one and role in other
        )

    @property
    def in_decibels(self) -> bool:
        """Whether a level is one dial's reading in decibels."""
        return self._in_decibels == [True]

    def _read_dark(self, meters: list[str]) -> dict[str, list[float]]:
        step, context = self._step, self._context
        if not context.guard.by_hand:
            with context.guard.dark(context.read_fast):
                return self._read_several(meters)
        dark = _dark_by_hand.setdefault(context, {})
        if not set(meters) <= set(dark):
            preparation = Preparation(context)
            preparation.rf_off(step)
            dark.update(self._read_several(meters))
            drive = replace(step.drive, switches=(), resistances_ohm={})
            preparation.apply(step, drive, drive.frequencies_hz[0])
        return dark

    def _read_several(self, meters: list[str]) -> dict[str, list[float]]:
        if self._context.bench.hands is None:
            for meter in meters:
                # A thermal sensor takes a moment to cool.
                self._context.gauges.read(meter, settled=True)
        samples = [self._context.read_fast(meters) for _ in range(_DARK_READINGS)]
        return {meter: [sample[meter] for sample in samples] for meter in meters}
