"""Fills a form with the best answers known, and turns what is submitted into an attempt."""

from collections.abc import Collection, Mapping

from app.running.channel import DivertedError
from app.running.factors import Factors, as_used
from app.running.journal import Journal, now
from app.running.requests import FormRequest, Redo, Submit
from app.store.store import Store
from core.errors import InputError, WavebenchError
from core.procedure.fields import Choice, EarlierRun, Entry, Field, Pick, TouchstoneFile, shown
from core.procedure.points import name_in
from core.procedure.steps import Ask, Finding, Severity
from core.records.attempt import Attempt
from core.records.calibration import equipment_warnings
from core.records.equipment import Equipment
from core.records.run import Run, RunStatus
from hardware.hands import Kit

CHANGED = "{} has been changed. Confirm this form to take that up."
_RUNS_OFFERED = 20


class Forms:
    def __init__(
        self,
        store: Store,
        run: Run,
        journal: Journal,
        template: Mapping[str, Attempt],
        factors: Factors,
    ) -> None:
        self.kit, self.factors = Kit(slots=()), factors
        self._store, self._run, self._journal, self._template = store, run, journal, template

    def request(self, step: Ask) -> FormRequest:
        answers = {f.key: self.kit.answers.get(f.key, f.default) for f in step.fields}
        files = {key: text for key, text in self.kit.files.items() if key in answers}
        for key in files:
            answers[key] = answers[key] or "Virtual data"
        for earlier in (self._template.get(step.key), self._journal.forms.get(step.key)):
            if earlier is not None:
                answers |= {key: text for key, text in earlier.answers.items() if key in answers}
                files |= earlier.files
        offered = {f.key: self._reusable(f) for f in step.fields if isinstance(f, EarlierRun)}
        for key, runs in offered.items():
            answers[key] = answers[key] or next(iter(runs), "")
        step, stated = self.factors.with_questions(step)
        return FormRequest(step, answers | stated, files, self.kit.equipment, offered)

    def fill(self, step: Ask, attempt: Attempt, reply: Submit) -> tuple[Attempt, list[Finding]]:
        """The attempt with the answers that are called for, and what is wrong with them."""
        answers: dict[str, str] = {}
        equipment: dict[str, Equipment] = {}
        files: dict[str, str] = {}
        earlier: dict[str, dict[str, Attempt]] = {}
        findings = []
        for field in shown(step.fields, reply.answers):
            answer = answers[field.key] = reply.answers.get(field.key, "").strip()
            try:
                if not answer:
                    _require_optional(field)
                elif isinstance(field, Entry):
                    field.require_valid(answer)
                elif isinstance(field, Choice) and answer not in field.options:
                    raise InputError(f"Choose one of: {'; '.join(field.options.values())}.")
                elif isinstance(field, Pick):
                    equipment[field.key] = self._equipment(answer)
                elif isinstance(field, TouchstoneFile):
                    if field.key not in reply.files:
                        raise InputError("Choose the file again.")
                    files[field.key] = reply.files[field.key]
                elif isinstance(field, EarlierRun):
                    earlier[field.key] = self._reused(field, answer)
            except WavebenchError as error:
                findings.append(Finding(f"{field.label}: {error}", field=field.key))
        for entry in {entry.id: entry for entry in equipment.values()}.values():
            warnings = equipment_warnings(entry, now().date())
            findings += [Finding(warning, Severity.WARNING) for warning in warnings]
        filled = {"answers": answers, "equipment": equipment, "files": files, "earlier": earlier}
        attempt, unsettled = self.factors.settle(
            step, attempt.model_copy(update=filled), reply.answers
        )
        return attempt, findings + unsettled

    def take_up_changes(self, besides: str = "") -> None:
        """Go back to any other form whose entries have since been changed in the register."""
        for key, form in self._journal.done.items():
            for entry in form.equipment.values() if key != besides else ():
                today = self._store.equipment.get(entry.id) or entry
                if entry not in (today, *(as_used(today, f) for f in form.factors.values())):
                    raise DivertedError(Redo(key, CHANGED.format(entry.name)))

    def _equipment(self, equipment_id: str) -> Equipment:
        virtual = (entry for entry in self.kit.equipment if entry.id == equipment_id)
        entry = next(virtual, None) or self._store.equipment.get(equipment_id)
        if entry is None:
            raise InputError("That entry is not in the register. Pick another, or add it.")
        return entry

    def _reusable(self, field: EarlierRun) -> dict[str, str]:
        summaries = self._store.runs.search(method=self._run.method, limit=_RUNS_OFFERED)
        offered = {}
        for summary in summaries:
            run = self._store.runs.load(summary.id)
            fit = run.status not in (RunStatus.ABORTED, RunStatus.FAILED) and run.id != self._run.id
            if fit and run.bench == self._run.bench and _part_of(run, field.steps):
                offered[run.id] = f"{run.started:%Y-%m-%d %H:%M}, {summary.item}"
        return offered

    def _reused(self, field: EarlierRun, run_id: str) -> dict[str, Attempt]:
        if not (reused := _part_of(self._store.runs.load(run_id), field.steps)):
            raise InputError("That run lacks the steps to be reused. Choose another.")
        return reused


def _part_of(run: Run, steps: Collection[str]) -> dict[str, Attempt]:
    """The accepted attempts at these steps, or none where a step has none."""
    found = {key: attempt for key, attempt in run.accepted.items() if name_in(key) in steps}
    return found if set(map(name_in, found)) == set(steps) else {}


def _require_optional(field: Field) -> None:
    if field.required:
        raise InputError("Fill this in." if isinstance(field, Entry) else "Choose one.")
