"""What the set-up forms settled."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from core.errors import InputError
from core.methods.cascade import REVERSE, SIDEARMS, STANDARD
from core.methods.cascade.procedure import planner
from core.methods.cascade.procedure.planner import Stage, Transfer, Unit
from core.procedure.meters import Meter, ratings
from core.procedure.steps import Done
from core.procedure.wiring import Rating
from core.quantities.parse import parse_decibels, parse_fraction, parse_frequencies, parse_power
from core.records.equipment import Equipment

SETUP, SUBJECT, EQUIPMENT, PLAN = "setup", "subject", "equipment", "plan"
SECOND = "second_"
"""Begins the keys of the second chain's steps and fields."""
FORMS = (SETUP, SUBJECT, EQUIPMENT, "generator", f"{SECOND}generator")
UNIT, WATTMETER_JOB, COUPLING, LINEARITY = "unit", "wattmeter", "coupling", "linearity"

# The guard stays 1 dB below a rating, and a level is planned below that.
_RATING_USED = 0.75


@dataclass(frozen=True)
class Chain:
    """One way up from the standard to the last unit."""

    prefix: str
    units: tuple[Unit, ...]
    transfers: tuple[Transfer, ...]

    @property
    def stages(self) -> list[Stage]:
        return [transfer.stage for transfer in self.transfers]


@dataclass(frozen=True)
class Job:
    done: Done

    def answer(self, key: str) -> str:
        forms = (self.done[step] for step in FORMS if step in self.done)
        return next((form.answers[key] for form in forms if key in form.answers), "")

    @cached_property
    def picked(self) -> Mapping[str, Equipment]:
        forms = (self.done[step] for step in FORMS if step in self.done)
        return {field: entry for form in forms for field, entry in form.equipment.items()}

    @property
    def kind(self) -> str:
        return self.answer("job")

    @cached_property
    def frequencies_hz(self) -> tuple[float, ...]:
        return parse_frequencies(self.answer("frequencies"))

    @cached_property
    def levels_w(self) -> list[float]:
        """At which the job itself is measured, rising."""
        if self.kind == WATTMETER_JOB:
            texts = re.split(r"[;\n]|(?<=[WwMm]),", self.answer("levels"))
            return sorted({parse_power(text) for text in texts if text.strip()})
        return [parse_power(self.answer("target"))]

    @property
    def attenuated(self) -> bool:
        return self.answer("arrangement") == "attenuators"

    @property
    def moved(self) -> bool:
        """Whether two meters are moved along."""
        return self.answer("arrangement") == "moved"

    @property
    def unit_count(self) -> int:
        return int(self.answer("moved_units") or self.answer("units") or 2)

    @property
    def meter_count(self) -> int:
        return min(self.unit_count, 2) if self.moved else self.unit_count

    @property
    def exchanges_load(self) -> bool:
        return self.answer("exchange") == "yes"

    @property
    def bracketed(self) -> bool:
        return self.answer("timing") == "bracketed"

    @property
    def repeats(self) -> int:
        """Readings taken together show a drift only from one repeat to the next."""
        return max(int(self.answer("repeats")), 1 if self.bracketed else 3)

    @property
    def stability(self) -> float:
        return parse_fraction(self.answer("stability"))

    def coupler_field(self, number: int) -> str:
        return f"{'compared' if self.kind == LINEARITY else 'coupler'}_{number}"

    def tuned(self, prefix: str) -> bool:
        return self.answer(f"{prefix}generator") == "tuned"

    @cached_property
    def standard(self) -> Meter:
        return Meter(STANDARD, self.picked["standard"])

    def reverse(self, prefix: str) -> Meter:
        return Meter(REVERSE, self.picked[f"{prefix}reverse_detector"])

    @cached_property
    def meters(self) -> list[Meter]:
        roles = enumerate(SIDEARMS[: self.meter_count], 1)
        return [Meter(role, self.picked[f"meter_{number}"]) for number, role in roles]

    @cached_property
    def units(self) -> tuple[Unit, ...]:
        return tuple(
            Unit(n, self.picked[self.coupler_field(n)], self.meters[(n - 1) % self.meter_count])
            for n in range(1, self.unit_count + 1)
        )

    @property
    def load(self) -> str:
        """What is on the output during the transfers."""
        if self.kind == WATTMETER_JOB:
            return f"wattmeter_{self.answer('indicates')}"
        return "device" if self.kind == COUPLING else "load"

    @property
    def final_load(self) -> str:
        return "second_load" if self.exchanges_load else self.load

    def ratings(self, line: Sequence[Unit], output: str) -> list[Rating]:
        """Of all but the meters."""
        rated = ratings(unit.coupler for unit in line)
        for unit in line if self.attenuated else ():
            rated += ratings([self.picked[f"attenuator_{unit.number}"]], unit.coupling_db)
        if output in ("load", "second_load"):
            rated += ratings([self.picked[output]])
        elif output == self.load:
            name = "the device" if self.kind == COUPLING else "the wattmeter"
            rated.append(Rating(name, parse_power(self.answer("item_rating")), 0.0))
            rated += ratings(filter(None, [self.picked.get("device_load")]))
        return rated

    def most_w(self, line: Sequence[Unit], output: str) -> float:
        """The most that may be planned at the output."""
        inputs_w = (r.damage_w * planner.from_db(r.loss_db) for r in self.ratings(line, output))
        loss_db = sum(unit.loss_db for unit in line)
        return _RATING_USED * min(inputs_w, default=math.inf) * planner.from_db(-loss_db)

    def line(self, units: Sequence[Unit], index: int) -> tuple[Unit, ...]:
        """The units that are still connected at a transfer."""
        return tuple(units if self.attenuated else units[max(index - 1, 0) :])

    @property
    def final_line(self) -> tuple[Unit, ...]:
        return self.units[self.chain.stages[-1].unit.number - 1 :]

    @cached_property
    def chain(self) -> Chain:
        if not self.attenuated:
            return self._chain("", self.units, planner.coupler_stages(self.units))
        step_db, most_db = (
            parse_decibels(self.answer(f"attenuator_{k}")) for k in ("step", "most")
        )
        top_w = self.levels_w[-1] * planner.from_db(planner.MARGIN_DB)
        stages = planner.attenuator_stages(self.units, top_w, step_db, most_db)
        return self._chain("", self.units, stages)

    @property
    def may_cross_check(self) -> bool:
        return self.kind in (UNIT, WATTMETER_JOB) and not self.attenuated and self.unit_count > 1

    @cached_property
    def second_chain(self) -> Chain | None:
        if self.answer("cross_check") != "yes":
            return None
        text = self.answer(f"{SECOND}units")
        known = {str(unit.number): unit for unit in self.units}
        words = re.findall(r"[^\s,;]+", text.replace("and", " "))
        if not set(words) <= set(known) or str(self.unit_count) not in words:
            raise InputError(
                f'List the numbers of the units, ending with the last, like "1, {self.unit_count}".'
            )
        units = [unit for number, unit in known.items() if number in words]
        if len(units) == self.unit_count:
            raise InputError(
                "That is the first chain again. Leave out a unit, to change the steps."
            )
        if self.moved:
            # The last unit keeps its meter, or the two chains would calibrate different things.
            units = [
                replace(unit, meter=self.units[-1 - (len(units) - 1 - index) % 2].meter)
                for index, unit in enumerate(units)
            ]
        return self._chain(SECOND, tuple(units), planner.coupler_stages(units))

    @cached_property
    def comparison_levels_w(self) -> list[float]:
        most_w = min(self.levels_w[0], self.most_w(self.units, self.load))
        stages = planner.coupler_stages(self.units)
        return planner.comparison_levels(stages, most_w, int(self.answer("level_count")))

    def _chain(self, prefix: str, units: tuple[Unit, ...], stages: Sequence[Stage]) -> Chain:
        most_w = [
            self.most_w(self.line(units, index), self.load if index else "standard")
            for index in range(len(stages))
        ]
        planned = planner.transfers(self.standard, stages, self.levels_w[-1], most_w)
        return Chain(prefix, units, tuple(planned))
