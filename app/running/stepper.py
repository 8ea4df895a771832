"""Takes one step from its beginning to its acceptance, or to the technician's verdict on it."""

from collections.abc import Sequence
from dataclasses import replace

from app.running.context import StepContext
from app.running.events import Passed, Working
from app.running.forms import Forms, same_answers
from app.running.journal import Journal
from app.running.preparation import Preparation
from app.running.reading import run_reading
from app.running.requests import FailedRequest, Submit
from app.running.tuning.step import run_tuning
from core.errors import InputError
from core.methods.method import Procedure
from core.procedure.progress import governed
from core.procedure.steps import Ask, Connect, Finding, Read, Severity, Step, Tune, Zero, waivable
from core.records.attempt import Attempt, AttemptStatus


class Stepper:
    def __init__(
        self,
        procedure: Procedure,
        context: StepContext,
        preparation: Preparation,
        journal: Journal,
        forms: Forms,
    ) -> None:
        self._procedure, self._context, self._preparation = procedure, context, preparation
        self._journal, self._forms, self._channel = journal, forms, context.channel
        self._failed: tuple[Step, Attempt, Sequence[Finding]] | None = None

    def take(self, step: Step, plan: Sequence[Step]) -> FailedRequest | None:
        """Gives what to ask the technician where the step's check has failed."""
        self._journal.begin(step)
        if isinstance(step, Ask):
            self._ask(step, plan)
            return None
        try:
            attempt = self._perform(step)
            findings = _judge(step, attempt)
        except InputError as error:
            attempt, findings = self._journal.attempt, [Finding(str(error))]
        if not _refusals(findings):
            self._accept(step, attempt, findings)
            return None
        self._journal.end(_noting(attempt, findings), AttemptStatus.FAILED)
        self._failed = step, attempt, findings
        return FailedRequest(step, tuple(findings))

    def waive(self, reason: str) -> None:
        """Accept the attempt that has just failed."""
        assert self._failed is not None
        step, attempt, findings = self._failed
        waiver = " ".join(filter(None, (attempt.waiver, reason)))
        self._accept(step, attempt.model_copy(update={"waiver": waiver}), findings)

    def _perform(self, step: Step) -> Attempt:
        match step:
            case Connect():
                self._preparation.connect(step)
            case Zero():
                self._preparation.zero(step)
            case Read():
                run_reading(step, self._context, self._preparation)
            case Tune():
                self._channel.tell(Working("Setting the level"))
                self._preparation.apply(step, step.drive, step.drive.frequencies_hz[0])
                tuning, waiver = run_tuning(step, self._context)
                self._channel.withdraw()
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
            before = self._journal.done.get(step.key)
            changed = before is None or not same_answers(before, attempt)
            invalid = governed(plan, self._journal.done, step) if changed else set()
            if not _refusals(findings):
                findings += _judge(step, attempt)
            refusals = _refusals(findings)
            if reply.waiver and refusals == request.findings and waivable(refusals):
                attempt, refusals = attempt.model_copy(update={"waiver": reply.waiver}), ()
            if not (refusals := refusals or self._unplannable(attempt, invalid)):
                self._accept(step, attempt, findings, invalid)
                return
            request = replace(request, answers=reply.answers, files=reply.files, findings=refusals)

    def _unplannable(self, attempt: Attempt, invalid: set[str]) -> tuple[Finding, ...]:
        """Answers from which no plan follows are refused while their form still shows."""
        done = {key: kept for key, kept in self._journal.done.items() if key not in invalid}
        try:
            self._procedure.plan(done | {attempt.step: attempt})
        except InputError as error:
            return (Finding(str(error)),)
        return ()

    def _accept(
        self,
        step: Step,
        attempt: Attempt,
        findings: Sequence[Finding],
        invalid: set[str] | None = None,
    ) -> None:
        self._journal.end(_noting(attempt, findings), AttemptStatus.ACCEPTED, invalid or ())
        self._channel.tell(Passed(step, tuple(findings)))
        self._channel.end_step()


def _judge(step: Step, attempt: Attempt) -> list[Finding]:
    try:
        return list(step.check(attempt)) if step.check else []
    except InputError as error:
        return [Finding(str(error))]


def _refusals(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    return tuple(finding for finding in findings if finding.severity is not Severity.WARNING)


def _noting(attempt: Attempt, findings: Sequence[Finding]) -> Attempt:
    return attempt.model_copy(update={"findings": tuple(f.message for f in findings)})
