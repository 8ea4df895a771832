"""Takes one step from its beginning to its acceptance, or to the technician's verdict on it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from app.running.context import StepContext
from app.running.correcting import correct
from app.running.events import Passed, PointTaken, Working
from app.running.factors import meters_changed
from app.running.forms import Forms
from app.running.journal import Journal
from app.running.preparation import Preparation
from app.running.reading import Reader
from app.running.requests import Correct, FailedRequest, Submit, Waive
from app.running.stairs import Climber
from app.running.tuning.step import run_tuning
from app.running.typed import Typist, waived
from app.running.witness import Witness
from core.errors import InputError
from core.methods.method import Procedure
from core.procedure import progress
from core.procedure.steps import Ask, Connect, Finding, Read, Step, Tune, Zero, refusals, waivable
from core.records.attempt import Attempt


class Stepper:
    def __init__(
        self,
        procedure: Procedure,
        context: StepContext,
        preparation: Preparation,
        journal: Journal,
        forms: Forms,
        witness: Witness,
    ) -> None:
        self._procedure, self._context, self._preparation = procedure, context, preparation
        self._journal, self._forms, self._channel = journal, forms, context.channel
        self._typist, self._witness = Typist(context, journal, forms), witness
        self._failed: tuple[Step, Attempt, Sequence[Finding]] | None = None
        self._standing: dict[tuple[str, ...], str] = {}
        """The reasons that hold for a step's later points, by the step and the objections."""

    def take(self, step: Step, plan: Sequence[Step]) -> FailedRequest | None:
        """Gives what to ask the technician where the step's check has failed."""
        self._witness.begin(step)
        if isinstance(step, Read):
            return self._read(step, plan)
        self._journal.begin(step)
        if isinstance(step, Ask):
            self._ask(step, plan)
            return None
        try:
            attempt = self._perform(step, plan)
            findings = step.judge(attempt)
        except InputError as error:
            attempt, findings = self._journal.attempt, [Finding(str(error))]
        if refusals(findings):
            return self._fail(step, attempt, findings)
        self._accept(step, attempt, findings)
        return None

    def waive(self, reply: Waive) -> None:
        """Accept the attempt that has just failed."""
        assert self._failed is not None
        step, attempt, findings = self._failed
        if reply.onward:
            self._standing[_kind(step, findings)] = reply.reason
        self._accept(step, waived(attempt, tuple(findings), reply.reason), findings)

    def correct(self, step: Step, asked: Correct) -> None:
        correct(step, asked, self._context, self._journal)

    def _read(self, step: Read, plan: Sequence[Step]) -> FailedRequest | None:
        kind = Climber if step.stairs else Reader
        reader = kind(step, self._context, self._preparation, self._journal, self._typist)
        for point in progress.points_left(step, self._journal.done):
            attempt, findings = reader.take(point)
            if changed := self._forms.factors.changed(step, plan):
                return self._fail(step, attempt, changed)
            if refusals(findings) and not attempt.waiver:
                reason = self._standing.get(_kind(step, findings))
                if reason is None or not waivable(findings):
                    where = f"At {point.label}: " * (len(step.points) > 1)
                    return self._fail(step, attempt, findings, where)
                attempt = waived(attempt, tuple(findings), reason)
            self._accept(step, attempt, findings)
        return None

    def _perform(self, step: Step, plan: Sequence[Step]) -> Attempt:
        match step:
            case Connect():
                left = progress.pending(plan, self._journal.done)
                zero = next((each for each in left if each.key != step.key), None)
                self._preparation.connect(step, plan, zero if isinstance(zero, Zero) else None)
            case Zero():
                self._preparation.zero(step)
            case Tune():
                self._channel.tell(Working("Setting the level"))
                by_hand = self._preparation.apply(step, step.drive, step.drive.frequencies_hz[0])
                tuning, waiver = run_tuning(step, self._context)
                self._channel.withdraw()
                self._preparation.confirm(by_hand, step.drive.level_w)
                return self._journal.attempt.model_copy(update={"tuning": tuning, "waiver": waiver})
        return self._journal.attempt

    def _ask(self, step: Ask, plan: Sequence[Step]) -> None:
        self._preparation.make_safe(step)
        request = self._forms.request(step)
        while True:
            reply = self._channel.ask(request)
            if not isinstance(reply, Submit):
                continue
            self._channel.tell(Working("Checking"))
            attempt, findings = self._forms.fill(step, self._journal.attempt, reply)
            self._journal.forms[step.key] = attempt
            if request.findings:
                self._forms.take_up_changes(besides=step.key)
            if not refusals(findings):
                findings += step.judge(attempt)
            objections = refusals(findings)
            if reply.waiver and objections == request.findings and waivable(objections):
                attempt, objections = attempt.model_copy(update={"waiver": reply.waiver}), ()
            try:
                if not objections:
                    self._accept(step, attempt, findings, self._invalidated(step, attempt, plan))
                    return
            except InputError as error:
                objections = (Finding(str(error)),)
            request = replace(
                request, answers=reply.answers, files=reply.files, findings=objections
            )

    def _invalidated(self, step: Ask, attempt: Attempt, plan: Sequence[Step]) -> set[str]:
        """What these answers set aside. Raises where no plan follows from them."""
        done, before = self._journal.done, self._journal.done.get(step.key)
        # New data for the same equipment spoil no raw reading, unless they change the work.
        same = before is not None and _choices(step, before) == _choices(step, attempt)
        same = same and not (before and meters_changed(before, attempt))
        if same and _work(self._procedure.plan(done | {step.key: attempt})) == _work(plan):
            return set()
        invalid = progress.governed(plan, done, step)
        kept = {key: each for key, each in done.items() if key not in invalid}
        self._procedure.plan(kept | {step.key: attempt})
        return invalid

    def _fail(
        self, step: Step, attempt: Attempt, findings: Sequence[Finding], where: str = ""
    ) -> FailedRequest:
        attempt = self._witness.signed(attempt)
        self._journal.fail(attempt, findings)
        self._failed = step, attempt, findings
        return FailedRequest(step, tuple(replace(f, message=where + f.message) for f in findings))

    def _accept(
        self,
        step: Step,
        attempt: Attempt,
        findings: Sequence[Finding],
        invalid: set[str] | None = None,
    ) -> None:
        accepted = self._journal.accept(self._witness.signed(attempt), findings, invalid or ())
        if isinstance(step, Read):
            self._channel.tell(PointTaken(accepted))
        if progress.is_done(step, self._journal.done):
            self._channel.tell(Passed(step, tuple(findings)))
            self._channel.end_step()


def _choices(step: Ask, form: Attempt) -> object:
    """A field that is newer than the run counts as having had its default."""
    answers = {field.key: field.default for field in step.fields} | form.answers
    return answers, form.files, {key: entry.serial for key, entry in form.equipment.items()}


def _work(plan: Sequence[Step]) -> object:
    wirings = [step.wiring for step in plan if isinstance(step, Connect)]
    return progress.stored_under(plan), [(w.parts, w.attenuations_db) for w in wirings]


def _kind(step: Step, findings: Sequence[Finding]) -> tuple[str, ...]:
    """The same for objections that differ only in their figures."""
    figures = r"[-+]?\d[\d.e+-]*( [pnµmkMG]?(W|Hz))?"
    return step.key, *(re.sub(figures, "", finding.message) for finding in refusals(findings))
