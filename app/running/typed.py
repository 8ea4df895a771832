"""Typed readings: asking until they are understood, and then until they pass or are waived."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace

from app.running.context import StepContext
from app.running.forms import Forms
from app.running.journal import Journal, now
from app.running.requests import Reply, Submit, Trim, TypeRequest
from core.errors import InputError
from core.procedure.plausibility import Row, second_look, unvouched
from core.procedure.points import Cell
from core.procedure.readings import by_cell, parse_reading, value_of
from core.procedure.steps import Finding, Read, refusals, waivable
from core.quantities.display import format_quantity
from core.records.attempt import Attempt, Reading

_UNVOUCHED = "To rule out a slip in typing, look at {} again, and type it once more{}."
_DIFFERS = "That is not what you typed before. Look at {} again, and type it once more{}."


class Typist:
    def __init__(self, context: StepContext, journal: Journal, forms: Forms) -> None:
        self._context, self._journal, self._forms = context, journal, forms

    def ask(self, request: TypeRequest) -> tuple[dict[Cell, complex], Submit]:
        while True:
            values, reply = understand(request, self._context)
            if isinstance(reply, Submit):
                return values, reply

    def settle(
        self, request: TypeRequest, row: Row, neighbour: Row | None, *, pasted: bool
    ) -> tuple[Attempt, list[Finding]] | None:
        """Judge the open attempt, and mend it cell by cell. None where `Trim` is the reply."""
        step, journal = request.step, self._journal
        assert isinstance(step, Read)
        confirmed: dict[Cell, complex] = {}
        differed = False
        while True:
            attempt = journal.attempt
            row = row.of(attempt)
            objections = refusals(findings := row.findings(step, attempt))
            again = [] if objections or pasted else unvouched(row, neighbour)
            again = [cell for cell in again if confirmed.get(cell) != row.values[cell]]
            if not objections and not again:
                return attempt, findings
            if objections:
                journal.fail(attempt, findings)
            asked = replace(
                request,
                answers=answers_for(by_cell(attempt.readings)),
                findings=objections,
                may_trim=request.may_trim and bool(objections),
            )
            values, reply = understand(once_more(asked, row, again, differed), self._context)
            if isinstance(reply, Trim) and request.may_trim:
                return None
            for cell in again if values else ():
                if (agreed := second_look(row, cell, values[cell])) is not None:
                    values[cell] = confirmed[cell] = agreed
            readings = amended(attempt, values)
            if readings != attempt.readings:
                journal.fail(attempt, findings or [Finding("A reading was typed differently.")])
                journal.begin(step, attempt.step, readings)
                differed, pasted = bool(again), isinstance(reply, Submit) and reply.pasted
            elif isinstance(reply, Submit) and reply.waiver.strip() and waivable(objections):
                return waived(attempt, objections, reply.waiver), findings
            elif objections:
                self._forms.take_up_changes()


def once_more(request: TypeRequest, row: Row, cells: list[Cell], differed: bool) -> TypeRequest:
    """The request, with these cells emptied for a second look."""
    if not cells:
        return request
    labels = " and ".join(row.roles[cell.role].label for cell in cells)
    unitless = tuple(cell for cell in cells if row.hides_unit(cell.role))
    words = _DIFFERS if differed else _UNVOUCHED
    return replace(
        request,
        answers={k: text for k, text in request.answers.items() if all(c.key != k for c in cells)},
        instruction="",
        again=words.format(labels, ", with its unit" * bool(unitless)),
        with_unit=unitless,
    )


def understand(request: TypeRequest, context: StepContext) -> tuple[dict[Cell, complex], Reply]:
    """Until every cell is understood, or the reply is not readings."""
    while True:
        # Each asking is a new request, so that a second press cannot answer it unseen.
        reply = context.channel.ask(replace(request), context.watch)
        if not isinstance(reply, Submit):
            return {}, reply
        values, findings = {}, []
        for cell in request.cells:
            role, expected = (
                context.bench.roles[cell.role],
                request.expected.get(cell.role),
            )
            signed = expected.is_ceiling if expected else request.point is None
            try:
                text = reply.answers.get(cell.key, "")
                values[cell] = parse_reading(text, role.unit, signed=signed)
                in_dbm = text.lower().endswith("dbm")
                (context.in_dbm.add if in_dbm else context.in_dbm.discard)(cell.role)
            except InputError as error:
                findings.append(Finding(f"{role.label}: {error}", field=cell.key))
        if not findings:
            return values, reply
        request = replace(request, answers=reply.answers, findings=tuple(findings), again="")


def waived(attempt: Attempt, findings: tuple[Finding, ...], reason: str) -> Attempt:
    """Readings that failed their check stay in doubt, whatever the reason for going on."""
    waiver = " ".join(filter(None, (attempt.waiver, reason.strip())))
    doubts = tuple(finding.message for finding in refusals(findings))
    return attempt.model_copy(update={"waiver": waiver, "doubts": doubts})


def answers_for(readings: Mapping[Cell, Reading]) -> dict[str, str]:
    return {cell.key: _text(reading) for cell, reading in readings.items() if reading.typed}


def amended(attempt: Attempt, values: Mapping[Cell, complex]) -> tuple[Reading, ...]:
    """Its readings, with these values for those that differ from them."""
    readings = []
    for cell, reading in by_cell(attempt.readings).items():
        value = values.get(cell, value_of(reading))
        if not cmath.isclose(value, value_of(reading), rel_tol=1e-9):
            new = {"value": value.real, "imaginary": value.imag, "time": now()}
            reading = reading.model_copy(update=new)
        readings.append(reading)
    return tuple(readings)


def _text(reading: Reading) -> str:
    if reading.unit:
        return format_quantity(reading.value, reading.unit, 12)
    size, angle = cmath.polar(value_of(reading))
    return f"{size:.12g} @ {math.degrees(angle):.12g}"
