"""What is connected at one point of the procedure."""

from dataclasses import dataclass

from core.methods.cascade.procedure.job import Chain, Job
from core.methods.cascade.procedure.planner import Stage, Unit, from_db
from core.quantities.parse import parse_decibels


@dataclass(frozen=True)
class Layout:
    line: tuple[Unit, ...]
    """From the source."""
    stages: tuple[Stage, ...]
    """Those that are being read, or are next to be."""
    output: str
    """The part on the output, by its name on the virtual bench."""
    reflectometer: str | None = None
    """The prefix of the chain whose tuners are in the line."""

    def input_w(self, output_w: float) -> float:
        return output_w * from_db(self.loss_db())

    def loss_db(self, before: Unit | None = None) -> float:
        """From the source to a unit's input, or to the output."""
        units = self.line if before is None else self.line[: self.line.index(before)]
        return sum(unit.loss_db for unit in units)

    def has_meter(self, job: Job, unit: Unit) -> bool:
        return not job.moved or any(stage.unit is unit for stage in self.stages)

    def attenuation_db(self, job: Job, unit: Unit) -> float:
        """One that is not being read is turned right up, to spare its meter."""
        if not job.attenuated:
            return 0.0
        settings = (stage.attenuation_db or 0.0 for stage in self.stages if stage.unit is unit)
        return next(settings, parse_decibels(job.answer("attenuator_most")))


def at_transfer(job: Job, chain: Chain, index: int) -> Layout:
    """Transfer 0 is the one from the standard."""
    first = max(index - 1, 0)
    return Layout(
        line=job.line(chain.units, index),
        stages=tuple(chain.stages[first : first + 2]),
        output=job.load if index else "standard",
        reflectometer=chain.prefix if job.tuned(chain.prefix) and index < 2 else None,
    )


def at_measurement(job: Job) -> Layout:
    keeps_tuners = job.tuned("") and len(job.chain.stages) == 1
    return Layout(
        job.final_line, (job.chain.stages[-1],), job.final_load, "" if keeps_tuners else None
    )
