"""Takes one point of a step that steps the generator: a line of readings at each setting."""

from collections.abc import Sequence
from dataclasses import replace

from app.running.preparation import ByHand
from app.running.reading import Reader
from core.procedure.plausibility import Row
from core.procedure.points import Cell, Expected, Point, Tread
from core.procedure.readings import Taken
from core.procedure.roles import SOURCE
from core.procedure.steps import Finding, Severity, refusals
from core.quantities.decibels import to_db, to_dbm
from core.quantities.display import exact_text
from core.records.attempt import Attempt

_SET_WITHIN = 0.012
"""0.05 dB."""
_FORESEEN = 0.01
"""So near to what the lines before it foretell, a typed reading needs no second look."""
_NOT_SET = "Set the generator as the instruction says, and read the meter again."


class Climber(Reader):
    """The first line is taken as any point is. A point that is interrupted starts again from it,
    since its lines mean something only beside each other."""

    def take(self, planned: Point) -> tuple[Attempt, list[Finding]]:
        step, guard, stairs = self._step, self._context.guard, self._step.stairs
        assert stairs is not None
        attempt, findings = super().take(planned)
        # Whatever comes after this point, its instruction has to be given in full.
        self._preparation.confirm(ByHand(settings={SOURCE.name: None}), 0.0)
        first, waivers, doubts = attempt, [attempt.waiver], list(attempt.doubts)
        gain = guard.level_w / attempt.values(SOURCE.name)[0]
        while not any(finding.severity is Severity.STOP for finding in findings):
            lines = Taken(attempt).lines(*step.roles)
            if (
                tread := stairs.next_tread(lines, planned, guard.highest_level()[0] / gain)
            ) is None:
                verdict = step.judge(attempt)
                findings += verdict
                waivers *= not refusals(verdict)
                break
            if attempt.waiver:
                # The attempt had to fail before it could be waived.
                self._journal.begin(step, planned.key, attempt.readings)
            point = replace(planned, level_w=tread.generator_w * gain, aim=None)
            attempt, found = self._tread(point, tread, len(lines), lines[-1][0])
            findings += found
            waivers.append(attempt.waiver)
            doubts += attempt.doubts
        waiver = " ".join(dict.fromkeys(filter(None, waivers)))
        ended = {"target_w": first.target_w, "waiver": waiver, "doubts": tuple(doubts)}
        return attempt.model_copy(update=ended), findings

    def _tread(
        self, point: Point, tread: Tread, line: int, present_w: float
    ) -> tuple[Attempt, list[Finding]]:
        context, meter, by_hand = self._context, self._step.roles[1], ByHand()
        if context.guard.by_hand:
            context.guard.require_allowed(point.level_w)
            by_hand = ByHand(_instruction(present_w, tread.generator_w))
        else:
            context.guard.drive(point.frequency_hz, point.level_w, None, context.read_fast)
        setting = Expected(
            value=tread.generator_w,
            least=1 - _SET_WITHIN,
            most=1 + _SET_WITHIN,
            too_low=_NOT_SET,
            too_high=_NOT_SET,
        )
        expected = {SOURCE.name: setting, meter: tread.expected}
        row = Row(point, context.bench.roles, expected, {}, self._typed, line, _FORESEEN)
        row = replace(row, in_dbm=context.in_dbm)
        if self._typed:
            foreseen = replace(row, values={Cell(meter, line=line): tread.expected.value})
            filled = {Cell(SOURCE.name, line=line).key: exact_text(tread.generator_w, "W")}
            outcome = self._by_typing(row, foreseen, by_hand, filled)
        else:
            outcome = self._by_instruments(row, by_hand)
        assert outcome is not None
        return outcome

    def _record(self, cells: Sequence[Cell]) -> None:
        """A generator has read its level back as it was set."""
        if any(cell.role == SOURCE.name for cell in cells):
            self._context.keep({SOURCE.name: self._context.guard.generator_w}, "")
        super()._record([cell for cell in cells if cell.role != SOURCE.name])

    def _empty_row(self, point: Point, neighbour: Row | None) -> Row:
        return replace(super()._empty_row(point, neighbour), line=0, vouched_within=_FORESEEN)


def _instruction(present_w: float, wanted_w: float) -> str:
    """With the change too, so that a mistyped setting cannot send the level far up."""
    change_db, level_dbm = to_db(wanted_w / present_w), to_dbm(wanted_w)
    verb = "Raise" if change_db > 0 else "Lower"
    return (
        f"{verb} the generator by {round(abs(change_db), 2):g} dB, "
        f"to {round(level_dbm, 2) + 0.0:g} dBm. Change nothing else."
    )
