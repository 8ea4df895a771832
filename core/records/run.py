"""The complete record of a run."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from core.model import Model
from core.records.attempt import Attempt, AttemptStatus, Origin
from core.records.instruments import Ambient, InstrumentState
from core.result import Result


class RunStatus(StrEnum):
    UNFINISHED = "unfinished"
    ABORTED = "aborted"
    FAILED = "failed"
    COMPLETE = "complete"
    ISSUED = "issued"


class Point(Model):
    """One calculation of a run: a frequency, or a level at a frequency."""

    label: str = ""
    """What tells it from the other points at its frequency, such as "100 W"."""
    worksheet: dict[str, Any]
    """As its TOML file would hold it, and referring to no other file."""
    result: Result


class Run(Model):
    """Every attempt at every step, and the results that follow from the accepted ones."""

    id: str
    method: str
    """The `Method.key` of its wizard."""
    status: RunStatus = RunStatus.UNFINISHED
    bench: str
    seed: int | None = None
    """Set where any role is virtual: it fixes the hidden truth."""
    software: str
    started: datetime
    finished: datetime | None = None
    attempts: tuple[Attempt, ...] = ()
    points: tuple[Point, ...] = ()

    @property
    def accepted(self) -> dict[str, Attempt]:
        return {a.step: a for a in self.attempts if a.status is AttemptStatus.ACCEPTED}

    @property
    def instruments(self) -> dict[str, list[InstrumentState]]:
        """By role, each state that its instrument was found in, the earliest first."""
        found: dict[str, list[InstrumentState]] = {}
        for attempt in self.attempts:
            for role, state in attempt.instruments.items():
                if state not in found.setdefault(role, []):
                    found[role].append(state)
        return found

    @property
    def ambient(self) -> list[Ambient]:
        """The thermometer's readings during the measurements that count, the earliest first."""
        taken = {attempt.ambient for attempt in self.accepted.values() if attempt.ambient}
        return sorted(taken, key=lambda reading: reading.time)

    @property
    def simulated(self) -> bool:
        """Whether anything virtual had a part in it. Derived, so that no setting can clear it."""
        return (
            self.seed is not None
            or any(map(_simulated, self.attempts))
            or any(point.worksheet.get("simulated") for point in self.points)
        )


def _simulated(attempt: Attempt) -> bool:
    return (
        any(reading.origin is Origin.SIMULATED for reading in attempt.readings)
        or (attempt.ambient is not None and attempt.ambient.simulated)
        or any(entry.simulated for entry in attempt.equipment.values())
        or any(_simulated(a) for reused in attempt.earlier.values() for a in reused.values())
    )
