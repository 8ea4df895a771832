"""What a measuring step may do: take guarded readings, and store them."""

from collections.abc import Mapping, Sequence
from typing import Any

from app.running.channel import Channel
from app.running.events import Stored
from app.running.gauges import Gauges
from app.running.journal import Journal, now
from app.store.store import Store
from core.procedure.points import Cell
from core.procedure.readings import size_of
from core.records.attempt import TYPED_BY_HAND, Origin, Reading
from hardware.bench import Bench
from hardware.guard import RFGuard, RFState

_WATCH_EVERY = 25
"""Fast samples between two looks at the guard's other meters."""


class StepContext:
    """Any call may raise `DivertedError` or `InstrumentError`; the runner deals with both, as it
    does with an `InputError`, which fails the step with its message."""

    def __init__(
        self, bench: Bench, guard: RFGuard, channel: Channel, journal: Journal, store: Store
    ) -> None:
        self.bench, self.guard, self.channel = bench, guard, channel
        self.gauges = Gauges(bench)
        self._journal, self.settings = journal, store.settings
        self.seed = journal.seed
        self.in_dbm: set[str] = set()
        """The roles whose last reading was typed in dBm, and which are therefore spoken of so."""
        self._samples = 0

    def read_fast(self, roles: Sequence[str]) -> dict[str, float]:
        """Those of the roles that are not typed, unjudged: for the guard's own use."""
        self.channel.checkpoint()
        return {
            role: size_of(self.gauges.read(role, settled=False))
            for role in roles
            if not self.gauges.is_typed(role)
        }

    def sample(self, roles: Sequence[str]) -> dict[str, float]:
        """Fast readings of the roles that are not typed, for a live view. Not stored."""
        sample = self.read_fast(roles)
        self._samples += 1
        if self._samples % _WATCH_EVERY:
            self.guard.inspect(sample)
        else:
            self.watch(sample)
        return sample

    def watch(self, sample: Mapping[str, float] | None = None) -> None:
        """Let the guard judge all its meters; those in `sample` are not read again."""
        if self.guard.state is RFState.ON and self.guard.wiring is not None:
            known = sample or {}
            others = [w.role for w in self.guard.wiring.watches if w.role not in known]
            self.guard.inspect({**known, **self.read_fast(others)})

    def record(self, roles: Sequence[str], tag: str = "") -> dict[str, float]:
        """Settled readings of roles that are not typed, taken together and committed."""
        self.channel.checkpoint()
        values = dict(zip(roles, self.gauges.read_together(roles), strict=True))
        # RF OFF in the middle of a reading leaves a number that is no measurement.
        self.channel.checkpoint()
        self.keep(values, tag)
        sample = {role: size_of(value) for role, value in values.items()}
        self.guard.inspect(sample)
        return sample

    def keep(self, sample: Mapping[str, complex], tag: str) -> None:
        """Commit a fast sample that cannot be taken again, or typed readings."""
        self.commit({Cell(role, tag): value for role, value in sample.items()})

    def commit(self, values: Mapping[Cell, complex]) -> None:
        if readings := [self.reading(cell, value) for cell, value in values.items()]:
            self._journal.add(readings)
            self.channel.tell(Stored(tuple(readings)))

    def reading(self, cell: Cell, value: complex) -> Reading:
        typed = self.gauges.is_typed(cell.role)
        instrument = None if typed else self.bench.instrument(cell.role)
        simulated = any(each and each.simulated for each in (self.bench.source, instrument))
        measured = Origin.TYPED if typed else Origin.INSTRUMENT
        return Reading(
            role=cell.role,
            value=value.real,
            imaginary=value.imag,
            unit=self.bench.roles[cell.role].unit,
            frequency_hz=self.gauges.frequency_hz,
            time=now(),
            instrument=instrument.identity if instrument else TYPED_BY_HAND,
            origin=Origin.SIMULATED if simulated else measured,
            tag=cell.tag,
        )

    def recall(self, name: str) -> Any:
        """What `remember` was last given under this name, on this bench, or None."""
        return self.settings.get(f"bench/{self.bench.setup.name}/{name}")

    def remember(self, name: str, value: Any) -> None:
        self.settings.put(f"bench/{self.bench.setup.name}/{name}", value)
