"""What the forms settled: the chains, and the levels that their parts can stand."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from core.errors import InputError
from core.methods.cascade import REVERSE, SIDEARMS, STANDARD, planner
from core.methods.cascade.planner import Chain, Stage, Transfer, Unit
from core.procedure.generator import GENERATOR
from core.procedure.goals import Slide, Tuner
from core.procedure.job import BaseJob
from core.procedure.meters import Meter, ratings
from core.procedure.readings import Taken
from core.procedure.wiring import Rating
from core.quantities.decibels import from_db
from core.quantities.parse import parse_power
from core.tuning.tuners import picked_slide, picked_tuner, standard_tuner

SETUP, SUBJECT, EQUIPMENT, PLAN = "setup", "subject", "equipment", "plan"
SECOND = "second_"
UNIT, WATTMETER_JOB, COUPLING, LINEARITY = "unit", "wattmeter", "coupling", "linearity"
IN_LINE, ON_OUTPUT = "in the line", "on the output"
TUNERS = {f"tuner_{x}": standard_tuner(f"tuner_{x}", f"Tuner {x.upper()}") for x in "ab"}

# Of the guard's ceiling, so that there is room to trim the level.
_CEILING_USED = 15 / 16


def level_key(index: int) -> str:
    return f"measure_{index + 1}"


@dataclass(frozen=True)
class Job(BaseJob):
    FORMS = (SETUP, SUBJECT, EQUIPMENT, GENERATOR, SECOND + GENERATOR)

    @property
    def kind(self) -> str:
        return self.answer("job")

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
    def load(self) -> str:
        """What is on the output during the transfers."""
        if self.kind == WATTMETER_JOB:
            return f"wattmeter_{self.answer('indicates')}"
        return "device" if self.kind == COUPLING else "load"

    @property
    def final_load(self) -> str:
        return "second_load" if self.answer("exchange") == "yes" else self.load

    def coupler_field(self, number: int) -> str:
        return f"{'compared' if self.kind == LINEARITY else 'coupler'}_{number}"

    def tuned(self, chain: Chain) -> bool:
        return self.answer(chain.prefix + GENERATOR) == "tuned"

    def tuner(self, chain: Chain, key: str) -> Tuner:
        return picked_tuner(TUNERS[key], self.picked.get(chain.prefix + key))

    def slide(self, chain: Chain, hz: float) -> Slide:
        entry = self.picked.get(f"{chain.prefix}sliding_short")
        guide = self.answer(f"{chain.prefix}guide")
        return picked_slide("sliding_short", "Sliding short", entry, guide, hz)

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

    @cached_property
    def chain(self) -> Chain:
        if not self.attenuated:
            return Chain("", self.units, planner.coupler_stages(self.units))
        top_w = self.levels_w[-1] * from_db(planner.MARGIN_DB)
        step_db, most_db = self.decibels("attenuator_step"), self.decibels("attenuator_most")
        return Chain("", self.units, planner.attenuator_stages(self.units, top_w, step_db, most_db))

    @cached_property
    def chains(self) -> list[Chain]:
        """With the second, if there is one."""
        if self.answer("cross_check") != "yes":
            return [self.chain]
        known = {str(unit.number): unit for unit in self.units}
        words = re.findall(r"[^\s,;]+", self.answer(f"{SECOND}units").replace("and", " "))
        if not set(words) <= set(known) or str(self.unit_count) not in words:
            raise InputError(
                f'List the numbers of the units, ending with the last, like "1, {self.unit_count}".'
            )
        units = [unit for number, unit in known.items() if number in words]
        if len(units) == self.unit_count:
            raise InputError("That is the first chain again. Leave out a unit.")
        if self.moved:
            # The last unit keeps its meter, or the two chains would calibrate different things.
            units = [
                replace(unit, meter=self.units[-1 - (len(units) - 1 - index) % 2].meter)
                for index, unit in enumerate(units)
            ]
        return [self.chain, Chain(SECOND, tuple(units), planner.coupler_stages(units))]

    @property
    def last(self) -> Stage:
        """The stage that holds the calibration in the end."""
        return self.chain.stages[-1]

    @property
    def final_line(self) -> tuple[Unit, ...]:
        return self.units[self.last.unit.number - 1 :]

    def line(self, chain: Chain, index: int) -> tuple[Unit, ...]:
        """The units that are still connected at a transfer. Transfer 0 is from the standard."""
        return chain.units if self.attenuated else chain.units[max(index - 1, 0) :]

    def ratings(self, line: Sequence[Unit], output: str) -> list[Rating]:
        """Of all but the meters."""
        rated = [
            replace(rating, name=f"Unit {unit.number} ({rating.name})")
            for unit in line
            for rating in ratings([unit.coupler], place=IN_LINE)
        ]
        for unit in line if self.attenuated else ():
            attenuator = self.picked[f"attenuator_{unit.number}"]
            rated += ratings([attenuator], unit.coupling_db, f"on {unit.sidearm}")
        if output in ("load", "second_load"):
            rated += ratings([self.picked[output]], place=ON_OUTPUT)
        elif output == self.load:
            name = "the device" if self.kind == COUPLING else "the wattmeter"
            rated.append(Rating(name, self.power_w("item_rating"), 0.0))
            rated += ratings(filter(None, [self.picked.get("device_load")]))
        return rated

    def most_w(self, line: Sequence[Unit], output: str) -> float:
        """The most that may be planned at the output."""
        rated = self.ratings(line, output)
        if self.kind == LINEARITY and "harmonics" not in self.answers:
            # Version 1 planned by damage levels alone, and named each result after its level.
            rated = [replace(rating, rated_w=None) for rating in rated]
        ceiling_w = min((rating.most_w for rating in rated), default=math.inf)
        return _CEILING_USED * ceiling_w * from_db(-sum(unit.loss_db for unit in line))

    @cached_property
    def wanted_w(self) -> list[float]:
        texts = re.split(r"[;\n]|(?<=[WwMm]),", self.answer("levels") or self.answer("target"))
        return sorted({parse_power(text) for text in texts if text.strip()})

    @cached_property
    def levels_w(self) -> list[float]:
        """At which the job itself is measured, rising."""
        if self.kind != LINEARITY:
            return self.wanted_w
        most_w = min(self.wanted_w[0], self.most_w(self.units, self.load))
        return planner.comparison_levels(self.chain.stages, most_w, int(self.answer("level_count")))

    def transfers(self, chain: Chain) -> list[Transfer]:
        most_w = [
            self.most_w(self.line(chain, index), self.load if index else "standard")
            for index in range(len(chain.stages))
        ]
        return planner.transfers(self.standard, chain.stages, self.levels_w[-1], most_w)

    def pair(self, chain: Chain, index: int) -> tuple[Meter, Meter]:
        """The meter that holds the calibration at a transfer, and the one that takes it."""
        holder = chain.stages[index - 1].unit.meter if index else self.standard
        return holder, chain.stages[index].unit.meter

    def tuned_key(self, chain: Chain, name: str, frequency_hz: float) -> str:
        """Of a step that is taken anew at each frequency."""
        return f"{chain.prefix}{name}_at_{self.frequencies_hz.index(frequency_hz) + 1}"

    def transfer_key(self, chain: Chain, index: int, frequency_hz: float) -> str:
        """One step sweeps a transfer, unless the tuners are in the line."""
        name = f"transfer_{index}" if index else "standard"
        swept = index > 1 or not self.tuned(chain)
        return chain.prefix + name if swept else self.tuned_key(chain, name, frequency_hz)

    def transferred(self, chain: Chain, frequency_hz: float) -> list[Taken]:
        keys = (self.transfer_key(chain, n, frequency_hz) for n in range(len(chain.stages)))
        return [self.taken(key, frequency_hz) for key in keys]
