"""Takes one point of a reading step: set up, read, store, judge."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from app.running.context import StepContext
from app.running.events import Live, Working
from app.running.journal import Journal
from app.running.preparation import ByHand, Preparation
from app.running.requests import Accept, LiveRequest, SetTarget, TypeRequest
from app.running.typed import Typist
from core.errors import InputError
from core.procedure.plausibility import Row, aimed, power_reached
from core.procedure.points import Cell, Point
from core.procedure.readings import attempt_at
from core.procedure.roles import SOURCE
from core.procedure.steps import Finding, Read, Severity, Shown
from core.records.attempt import Attempt

_LIVE_PERIOD_S = 0.15
_OUT_OF_REACH = "Waive this to keep the point as it is, or go back and ask for less."
_MOST_TRIM, _MOST_TRIMS = 2.0, 10.0
"""Of the level, at one go and in all, on the word of typed readings alone."""


class Reader:
    """For one go at a step, which begins at the first point that is not done."""

    def __init__(
        self,
        step: Read,
        context: StepContext,
        preparation: Preparation,
        journal: Journal,
        typist: Typist,
    ) -> None:
        self._step, self._context, self._preparation = step, context, preparation
        self._journal, self._typist, self._channel = journal, typist, context.channel
        self._typed = [role for role in step.roles if context.gauges.is_typed(role)]
        self._watched = False
        self._trim = 1.0
        done = (attempt_at(journal.done, p.name, p.frequency_hz) for p in step.points)
        self._target_w = next((a.target_w for a in done if a and step.adjustable), None)

    def take(self, planned: Point) -> tuple[Attempt, list[Finding]]:
        """Gives the open attempt. Typed readings come back only once they pass or are waived."""
        step, neighbour = self._step, self._neighbour(planned)
        while True:
            row = self._empty_row(self._adjusted(planned), neighbour)
            point, number = row.point, step.points.index(planned)
            self._channel.tell(Working(f"Reading at {point.label}", number / len(step.points)))
            self._journal.begin(step, point.key)
            by_hand = self._preparation.set_up(step, step.drive, point, self._mark(row))
            if self._typed:
                outcome = self._by_typing(row, neighbour, by_hand)
            else:
                outcome = self._by_instruments(row, by_hand)
            if outcome is not None:
                target_w = point.aim.target_w if point.aim else None
                return outcome[0].model_copy(update={"target_w": target_w}), outcome[1]

    def _by_instruments(self, row: Row, by_hand: ByHand) -> tuple[Attempt, list[Finding]] | None:
        """None where the technician has set another target."""
        if (by_hand.text or not self._watched) and not self._watch(row, by_hand):
            return None
        self._watched = True
        self._preparation.confirm(by_hand, row.point.level_w)
        for line in _lines(self._cells(row)):
            self._record(line)
        self._context.watch()
        attempt = self._journal.attempt
        findings = row.of(attempt).findings(self._step, attempt)
        if shortfall := self._context.guard.shortfall:
            graver = [finding for finding in findings if finding.severity is Severity.STOP]
            findings = [Finding(f"{shortfall} {_OUT_OF_REACH}", Severity.WAIVABLE), *graver]
        return attempt, findings

    def _by_typing(
        self,
        row: Row,
        neighbour: Row | None,
        by_hand: ByHand,
        filled: Mapping[str, str] | None = None,
    ) -> tuple[Attempt, list[Finding]] | None:
        """None where the level is to be trimmed. `filled` is what some cells start with."""
        step, aim, every = self._step, row.point.aim, self._cells(row)
        request = TypeRequest(
            step,
            point=row.point,
            instruction=by_hand.text,
            parts=by_hand.parts,
            expected=row.expected,
            cells=tuple(cell for cell in every if cell.role in self._typed),
            answers=filled or {},
        )
        # An instrument has to be read while the dials still show what was typed.
        lines = _lines(every) if len(self._typed) < len(step.roles) else [every]
        pasted = False
        for line in lines:
            cells = tuple(cell for cell in line if cell.role in self._typed)
            values, reply = self._typist.ask(replace(request, cells=cells))
            pasted = reply.pasted
            self._context.commit(values)
            self._preparation.confirm(by_hand, row.point.level_w)
            self._record([cell for cell in line if cell not in cells])
        open_loop = aim and not self._context.guard.by_hand and set(aim.roles) & set(self._typed)
        request = replace(request, may_trim=bool(open_loop))
        outcome = self._typist.settle(request, row, neighbour, pasted=pasted)
        if outcome is None and aim is not None:
            means = row.of(self._journal.attempt).means
            reached_w = max(power_reached(aim, means, row.point.frequency_hz), 0.0)
            step_up = min(aim.target_w / reached_w, _MOST_TRIM) if reached_w else 1.0
            self._trim = min(self._trim * step_up, _MOST_TRIMS)
        return outcome

    def _cells(self, row: Row) -> list[Cell]:
        return [replace(cell, line=row.line or cell.line) for cell in self._step.cells]

    def _record(self, cells: Sequence[Cell]) -> None:
        if not self._step.bracketed:
            self._context.record([cell.role for cell in cells])
            return
        for cell in cells:
            self._context.record([cell.role], cell.tag)

    def _watch(self, row: Row, by_hand: ByHand) -> bool:
        """Show live readings until the technician accepts them, or sets another target."""
        step, point, channel = self._step, row.point, self._channel
        adjustable = step.adjustable and point.aim is not None and not self._watched
        channel.post(
            LiveRequest(
                step,
                point=point,
                instruction=by_hand.text,
                parts=by_hand.parts,
                expected=row.expected,
                target_w=point.aim.target_w if adjustable and point.aim else None,
            )
        )
        reply, meters = channel.poll(), [role for role in step.roles if role != SOURCE.name]
        while not isinstance(reply, Accept | SetTarget):
            channel.tell(self._live(self._context.sample(meters), point))
            reply = channel.poll(_LIVE_PERIOD_S)
        channel.withdraw()
        if isinstance(reply, SetTarget):
            self._target_w = reply.power_w
        return isinstance(reply, Accept)

    def _live(self, sample: Mapping[str, float], point: Point) -> Live:
        self._context.watch(sample)
        roles = [self._context.bench.roles[name] for name in sample]
        readings = tuple(Shown(role.label, sample[role.name], role.unit) for role in roles)
        try:
            return Live(readings, self._step.live(sample, point.frequency_hz))
        except InputError as error:
            return Live(readings, problem=str(error))

    def _adjusted(self, point: Point) -> Point:
        point = point.retargeted(self._target_w)
        return replace(point, level_w=point.level_w * self._trim) if self._trim != 1 else point

    def _empty_row(self, point: Point, neighbour: Row | None) -> Row:
        nominal = self._step.expected(replace(point, level_w=point.level_w / self._trim))
        expected = aimed(point, nominal, neighbour.means if neighbour else {})
        return Row(
            point, self._context.bench.roles, expected, {}, self._typed, in_dbm=self._context.in_dbm
        )

    def _neighbour(self, point: Point) -> Row | None:
        """The point before, unless that is itself in doubt."""
        index = self._step.points.index(point)
        before = self._step.points[index - 1]
        attempt = attempt_at(self._journal.done, before.name, before.frequency_hz)
        if not index or attempt is None or attempt.doubts:
            return None
        return self._empty_row(self._adjusted(before), None).of(attempt)

    def _mark(self, row: Row) -> str:
        """What to aim at by hand. Only a monitor shows the level: others show what is measured."""
        aim, wiring = row.point.aim, self._context.guard.wiring
        monitors = (
            [watch.role for watch in wiring.watches if watch.loss_db is not None] if wiring else []
        )
        for role in aim.roles[:1] if aim else [r for r in self._step.roles if r in monitors]:
            expected, label = row.expected.get(role), row.roles[role].label
            if expected and not expected.is_ceiling and row.roles[role].unit == "W":
                return f"{label} shows {'' if aim else 'about '}{row.text(role, expected.value, 3)}"
        return ""


def _lines(cells: Sequence[Cell]) -> list[list[Cell]]:
    return [list(line) for _, line in groupby(cells, key=lambda cell: cell.line)]
