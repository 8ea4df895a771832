"""What a measuring step may do: take guarded readings, store them, and ask for typed ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from app.running.channel import Channel
from app.running.events import Stored
from app.running.gauges import Gauges
from app.running.journal import Journal, now
from app.running.requests import Blank, Submit, TypeRequest
from app.store.store import Store
from core.errors import InputError
from core.procedure.steps import Finding, Step
from core.quantities.kinds import Kind
from core.quantities.parse import parse_decibels, parse_power, parse_resistance
from core.quantities.reflection import parse_reflection
from core.records.attempt import Origin, Reading
from hardware.bench import Bench
from hardware.guard import RFGuard, RFState

_WATCH_EVERY = 25
"""Fast samples between two looks at the guard's other meters."""
_HIGHEST_TYPED_W = 5e5
"""A meter that reads more is "MW" typed for "mW"."""
_KINDS = {"W": Kind.POWER, "dB": Kind.DECIBELS, "ohm": Kind.RESISTANCE, "": Kind.REFLECTION}


@dataclass(frozen=True)
class Wanted:
    """A reading for the technician to type."""

    role: str
    tag: str = ""
    label: str = ""
    """The role's own, unless given."""
    signed: bool = False
    """Whether a power of zero or less is a reading, as it is at a null."""


class StepContext:
    """Any call may raise `DivertedError` or `InstrumentError`; the runner deals with both, as it
    does with an `InputError`, which fails the step with its message."""

    def __init__(
        self, bench: Bench, guard: RFGuard, channel: Channel, journal: Journal, store: Store
    ) -> None:
        self.bench, self.guard, self.channel = bench, guard, channel
        self.gauges = Gauges(bench)
        self._journal, self.settings = journal, store.settings
        self._samples = 0

    def read_fast(self, roles: Sequence[str]) -> dict[str, float]:
        """Those of the roles that are not typed, unjudged: for the guard's own use."""
        self.channel.checkpoint()
        return {
            role: _magnitude(self.gauges.read(role, settled=False))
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
        self._store([(Wanted(role, tag), value) for role, value in values.items()], typed=False)
        sample = {role: _magnitude(value) for role, value in values.items()}
        self.guard.inspect(sample)
        return sample

    def keep(self, sample: Mapping[str, float], tag: str) -> None:
        """Commit a fast sample that cannot be taken again, such as a stroke's extreme, or typed
        readings."""
        for role, value in sample.items():
            self._store([(Wanted(role, tag), value)], typed=self.gauges.is_typed(role))

    def type_in(self, step: Step, instruction: str, wanted: Sequence[Wanted]) -> list[float]:
        """Ask for readings until all are understood, and commit them."""
        roles = [self.bench.roles[each.role] for each in wanted]
        blanks = tuple(
            Blank(f"{role.name} {each.tag}".strip(), each.label or role.label, _KINDS[role.unit])
            for each, role in zip(wanted, roles, strict=True)
        )
        request = TypeRequest(step, instruction, blanks)
        while True:
            reply = self.channel.ask(request, self.watch)
            answers = reply.answers if isinstance(reply, Submit) else request.answers
            values, findings = [], []
            for blank, each in zip(blanks, wanted, strict=True):
                try:
                    values.append(_parse(blank.kind, answers.get(blank.key, ""), each.signed))
                except InputError as error:
                    findings.append(Finding(f"{blank.label}: {error}", field=blank.key))
            if not findings:
                self._store(list(zip(wanted, values, strict=True)), typed=True)
                return [_magnitude(value) for value in values]
            request = TypeRequest(step, instruction, blanks, answers, tuple(findings))

    def recall(self, name: str) -> Any:
        """What `remember` was last given under this name, on this bench, or None."""
        return self.settings.get(f"bench/{self.bench.setup.name}/{name}")

    def remember(self, name: str, value: Any) -> None:
        self.settings.put(f"bench/{self.bench.setup.name}/{name}", value)

    def _store(self, taken: Sequence[tuple[Wanted, complex]], *, typed: bool) -> None:
        source = self.bench.source
        readings = []
        for wanted, value in taken:
            instrument = None if typed else self.bench.instrument(wanted.role)
            simulated = any(each is not None and each.simulated for each in (source, instrument))
            measured = Origin.TYPED if typed else Origin.INSTRUMENT
            readings.append(
                Reading(
                    role=wanted.role,
                    value=value.real,
                    imaginary=value.imag,
                    unit=self.bench.roles[wanted.role].unit,
                    frequency_hz=self.gauges.frequency_hz,
                    time=now(),
                    instrument=instrument.identity if instrument else "Typed by the technician",
                    origin=Origin.SIMULATED if simulated else measured,
                    tag=wanted.tag,
                )
            )
        self._journal.add(readings)
        self.channel.tell(Stored(tuple(readings)))


def _magnitude(value: complex) -> float:
    """A reflection's magnitude; any other reading keeps its sign."""
    return abs(value) if value.imag else value.real


def _parse(kind: Kind, text: str, signed: bool) -> complex:
    if kind is Kind.POWER:
        return parse_power(text, maximum_w=_HIGHEST_TYPED_W, signed=signed)
    if kind is Kind.REFLECTION:
        reflection = parse_reflection(text)
        if not reflection.has_phase:
            raise InputError('This needs its phase too, as in "0.05 @ -110".')
        return reflection.value
    return parse_decibels(text) if kind is Kind.DECIBELS else parse_resistance(text)
