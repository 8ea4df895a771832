"""Corrects the typed values of something finished. The old attempt is superseded, and kept."""

from dataclasses import replace

from app.running.context import StepContext
from app.running.journal import Journal
from app.running.requests import Correct, Submit, TypeRequest
from app.running.tuning.retuned import final_readings, retuned
from app.running.typed import amended, answers_for, once_more, understand, waived
from core.errors import InputError
from core.procedure.plausibility import Row, aimed, second_look, unvouched
from core.procedure.points import Cell
from core.procedure.readings import by_cell
from core.procedure.steps import Finding, Read, Step, Tune, refusals, waivable
from core.records.attempt import Attempt

_NO_REASON = Finding("Say why the value is being changed. The record keeps both values.")


def correct(step: Step, asked: Correct, context: StepContext, journal: Journal) -> None:
    """The new values face the same checks as the old. Any reply but `Submit` changes nothing."""
    if isinstance(step, Read):
        journal.split(step)
    old = journal.done.get(key := asked.key)
    if old is None:
        return
    counting = final_readings(step, old) if isinstance(step, Tune) else old.readings
    typed = {cell: r for cell, r in by_cell(old.readings).items() if r.typed and r in counting}
    if not typed:
        return
    row = None
    if isinstance(step, Read):
        point = next(p for p in step.points if p.key == key).retargeted(old.target_w)
        roles = list(dict.fromkeys(cell.role for cell in typed))
        expected = aimed(point, step.expected(point), {})
        row = Row(point, context.bench.roles, expected, {}, roles, in_dbm=context.in_dbm)
        if step.stairs:
            # Its lines are at different levels, which only the step's own check knows of.
            row = replace(row, point=replace(point, aim=None), expected={}, typed=())
    request = plain = TypeRequest(
        step,
        point=row.point if row else None,
        expected=row.expected if row else {},
        cells=tuple(typed),
        answers=answers_for(typed),
        correcting=True,
        first=asked.cell,
    )
    looked: dict[Cell, complex] = {}
    while True:
        values, reply = understand(request, context)
        readings = amended(old, values)
        if not isinstance(reply, Submit) or readings == old.readings:
            return
        fresh = {"readings": readings, "correction": reply.correction.strip()}
        attempt = old.model_copy(update={**fresh, "findings": (), "doubts": ()})
        attempt, findings = _judged(step, attempt, row)
        objections = refusals(findings) if attempt.correction else (_NO_REASON,)
        if reply.waiver.strip() and objections == request.findings and waivable(objections):
            attempt, objections = waived(attempt, objections, reply.waiver), ()
        elif not objections and row and (again := _unsure(row.of(attempt), row.of(old), looked)):
            request = once_more(replace(plain, answers=reply.answers), row, again, bool(looked))
            looked |= {cell: values[cell] for cell in again}
            continue
        if not objections:
            journal.begin(step, key, readings)
            journal.accept(attempt, findings)
            return
        request = replace(plain, answers=reply.answers, findings=objections)


def _unsure(new: Row, old: Row, looked: dict[Cell, complex]) -> list[Cell]:
    """The values that have changed by much, and have not been typed the same twice."""
    changed = (cell for cell in unvouched(new, old) if new.values[cell] != old.values[cell])
    return [c for c in changed if c not in looked or second_look(new, c, looked[c]) is None]


def _judged(step: Step, attempt: Attempt, row: Row | None) -> tuple[Attempt, list[Finding]]:
    if row is not None:
        attempt = attempt.model_copy(update={"waiver": ""})
        return attempt, row.of(attempt).findings(step, attempt)
    assert isinstance(step, Tune)
    try:
        attempt = attempt.model_copy(update={"tuning": retuned(step, attempt)})
    except InputError as error:
        return attempt, [Finding(str(error))]
    return attempt, step.judge(attempt)
