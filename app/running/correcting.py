"""Corrects the typed values of something finished. The old attempt is superseded, and kept."""

from dataclasses import replace

from app.running.context import StepContext
from app.running.journal import Journal
from app.running.requests import Submit, TypeRequest
from app.running.tuning.retuned import final_readings, retuned
from app.running.typed import amended, answers_for, understand, waived
from core.errors import InputError
from core.procedure.plausibility import Row, aimed
from core.procedure.readings import by_cell
from core.procedure.steps import Finding, Read, Step, Tune, refusals, waivable
from core.records.attempt import Attempt

_NO_REASON = Finding("Say why the value is being changed. The record keeps both values.")


def correct(step: Step, key: str, context: StepContext, journal: Journal) -> None:
    """The new values face the same checks as the old. Any reply but `Submit` changes nothing."""
    if isinstance(step, Read):
        journal.split(step)
    old = journal.done.get(key)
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
        row = Row(point, context.bench.roles, aimed(point, step.expected(point), {}), {}, roles)
        if step.stairs:
            # Its lines are at different levels, which only the step's own check knows of.
            row = replace(row, point=replace(point, aim=None), expected={}, typed=())
    request = TypeRequest(
        step,
        point=row.point if row else None,
        expected=row.expected if row else {},
        cells=tuple(typed),
        answers=answers_for(typed),
        correcting=True,
    )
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
        if not objections:
            journal.begin(step, key, readings)
            journal.accept(attempt, findings)
            return
        request = replace(request, answers=reply.answers, findings=objections)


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
