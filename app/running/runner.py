"""Runs any procedure on any bench. The wizard and the automatic operator are its front ends."""

import logging
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from app.running.benches import note_rf
from app.running.channel import Channel, DivertedError
from app.running.context import StepContext
from app.running.events import (
    TRANSITIONS,
    Ended,
    Listener,
    Reached,
    Remark,
    Simulating,
    State,
    Working,
)
from app.running.factors import Factors
from app.running.forms import Forms
from app.running.journal import Journal, now
from app.running.operator import operate
from app.running.preparation import Preparation
from app.running.requests import (
    Abort,
    Correct,
    Diversion,
    FailedRequest,
    Halt,
    Pause,
    Reconnect,
    Redo,
    Reply,
    Request,
    Waive,
)
from app.running.results import work_out
from app.running.stepper import Stepper
from app.running.witness import Witness
from app.store.errors import StoreError
from app.store.store import Store
from core.errors import InputError, InstrumentError, WavebenchError
from core.methods.method import Procedure
from core.procedure import progress
from core.procedure.roles import SOURCE
from core.procedure.steps import Ask, Connect, Finding, Read, Severity, Step
from core.records.attempt import Attempt
from core.records.run import Run, RunStatus
from hardware.bench import Bench
from hardware.guard import RFGuard, RFState

_log = logging.getLogger(__name__)
_HALTED = Finding("RF OFF was pressed. The step starts again when you are ready.")


class Runner:
    """`execute` blocks, and belongs on a worker thread; `send` and `rf_off` are for any other.

    `run` is in the store already. `template` is an earlier run's attempts, whose answers fill
    the forms, and `trials` overrides the number of Monte Carlo trials.
    """

    def __init__(
        self,
        store: Store,
        run: Run,
        procedure: Procedure,
        bench: Bench,
        listener: Listener,
        *,
        template: Mapping[str, Attempt] | None = None,
        trials: int | None = None,
    ) -> None:
        self.state = State.NEW
        self._store, self._run, self._procedure, self._bench = store, run, procedure, bench
        self._trials = trials
        self._channel = Channel(listener)
        self._journal = Journal(store, run)
        labels = {role.name: role.label for role in bench.roles.values()}
        self._guard = RFGuard(bench.source, bench.setup, labels, self._rf_changed)
        self._context = StepContext(bench, self._guard, self._channel, self._journal, store)
        self._preparation = Preparation(self._context)
        factors = Factors(self._context, self._journal)
        self._forms = Forms(store, run, self._journal, template or {}, factors)
        witness = Witness(self._context, run.attempts)
        self._stepper = Stepper(
            procedure, self._context, self._preparation, self._journal, self._forms, witness
        )
        self._plan: Sequence[Step] = ()
        self._step: Step | None = None
        self._reopened = ""
        """The key of an accepted form that is being corrected."""
        self._touched = self._ready = self._halted = False

    def send(self, reply: Reply, to: Request | None = None) -> None:
        """Answer a request. A `Diversion` and `Automatic` need name none."""
        self._channel.send(reply, to)

    def rf_off(self) -> threading.Thread:
        """Switch off from a thread of its own, whatever the worker is waiting on."""
        if self._guard.state in (RFState.ON, RFState.ALARM):
            self.send(Halt())

        def halt() -> None:
            # A failure has raised the alarm, which is how the front end hears of it.
            with suppress(InstrumentError):
                if not self._guard.by_hand:
                    self._guard.halt()

        thread = threading.Thread(target=halt, name="RF off")
        thread.start()
        return thread

    def execute(self) -> None:
        error = None
        try:
            outcome = self._run_to_the_end()
        except Exception as unexpected:  # noqa: BLE001 - handed to the front end
            _log.exception("The run %s stopped on an error", self._run.id)
            outcome, error = State.CRASHED, unexpected
        finally:
            self._leave()
        self._enter(outcome)
        self._channel.tell(Ended(outcome, error))

    def _run_to_the_end(self) -> State:
        trouble: FailedRequest | None = None
        diversion: Diversion | None = None
        while True:
            try:
                asked, diversion = diversion, None
                if isinstance(asked, Pause | Abort):
                    return self._stop(asked)
                if isinstance(asked, Halt):
                    trouble = FailedRequest(self._step, (_HALTED,), fault=True)
                elif isinstance(asked, Redo):
                    trouble = None
                    self._redo(asked.key)
                    if asked.why:
                        self._channel.tell(Remark(asked.why))
                elif isinstance(asked, Reconnect):
                    trouble = None
                    self._reconnect()
                elif isinstance(asked, Correct):
                    trouble = trouble and _unwaivable(trouble)
                    self._correct(asked)
                if trouble is not None:
                    self._hold(trouble)
                trouble = self._advance()
                if trouble is None and self._step is None:
                    return State.COMPLETE
            except DivertedError as diverted:
                diversion = diverted.diversion
            except WavebenchError as error:
                _log.warning("The run %s is held: %s", self._run.id, error)
                self._context.gauges.forget()
                fault = not isinstance(error, InputError)
                trouble = FailedRequest(self._step, (Finding(str(error)),), fault=fault)

    def _advance(self) -> FailedRequest | None:
        """Take the next step, or work out the result where there is none."""
        self._enter(State.STEPPING)
        self._guard.rearm()
        self._channel.checkpoint()
        self._plan = plan = self._procedure.plan(dict(self._journal.done))
        # A run that has only its calculation left, as after a correction, needs no bench.
        if not self._ready and (self._reopened or progress.pending(plan, self._journal.done)):
            self._get_ready()
            self._plan = plan = self._procedure.plan(dict(self._journal.done))
        self._step = step = self._next_step(plan)
        self._announce(step)
        if step is None:
            self._finish()
            return None
        failure = self._stepper.take(step, plan)
        self._reopened = ""
        return failure

    def _announce(self, step: Step | None) -> None:
        connection = progress.connection_for(self._plan, step) if step else None
        wiring = connection.wiring if connection and not isinstance(step, Ask) else None
        roles, done = self._bench.roles, dict(self._journal.done)
        typed = frozenset(filter(self._context.gauges.is_typed, roles))
        self._channel.tell(Reached(tuple(self._plan), done, step, wiring, roles, typed))

    def _get_ready(self) -> None:
        self._touched = True
        # Before anything else is opened, since a crash may have left RF on.
        self._preparation.make_safe(None)
        hands = self._bench.hands
        if hands is not None:
            self._forms.kit = kit = hands.kit()
            source = self._bench.source
            if source is not None and self._bench.instrument(SOURCE.name).simulated:
                self._guard.amplifier_gain_db = kit.amplifier_gain_db
            self._channel.operator = partial(operate, hands)
            self._channel.tell(Simulating(hands, kit))
        done = self._journal.done
        if done:
            virtual = self._bench.virtual
            if virtual is not None:
                for attempt in done.values():
                    virtual.restore(attempt.tuning.settings if attempt.tuning else {})
            # Nobody knows which of the connections made so far the bench was left with.
            connections = [step for step in self._plan if isinstance(step, Connect)]
            tried = {attempt.step for attempt in self._run.attempts}
            made = [step.wiring for step in connections if step.key in tried]
            self._preparation.left_over = [rating for each in made for rating in each.ratings]
            # A meter may have been switched off since, and a bridge's zero lives in its driver.
            zeros_lost = not all(
                map(self._bench.is_typed, self._bench.roles.keys() - {SOURCE.name})
            )
            for step in progress.stale(self._plan, done, now(), zeros_lost=zeros_lost):
                self._set_aside(step, f'"{step.title}" is done again after the break.')
        self._ready = True

    def _next_step(self, plan: Sequence[Step]) -> Step | None:
        for step in plan:
            if step.key == self._reopened:
                return step
        while True:
            remaining = progress.pending(plan, self._journal.done)
            if not remaining:
                return None
            step = remaining[0]
            tuning = progress.disturbed(plan, step, self._journal.last_moved)
            if tuning is None:
                break
            self._set_aside(tuning, f'"{tuning.title}" is done again: its tuner has been moved.')
        connection = progress.connection_for(plan, step)
        if isinstance(step, Ask | Connect) or connection is None:
            return step
        wired = self._guard.wiring
        if wired is None or not wired.same_connections(connection.wiring):
            return connection
        self._guard.wiring = connection.wiring
        return step

    def _set_aside(self, step: Step, why: str) -> None:
        self._journal.supersede(
            progress.stored_under(progress.with_dependents(self._plan, step.key))
        )
        self._channel.tell(Remark(why))

    def _redo(self, key: str) -> None:
        plan = self._procedure.plan(dict(self._journal.done))
        step = progress.step_of(plan, key)
        self._reopened = ""
        if isinstance(step, Ask):
            # What follows a form is set aside only if an answer changes.
            self._reopened = key if key in self._journal.done else ""
        elif step is not None:
            steps = progress.with_dependents(plan, step.key)
            if isinstance(step, Read) and key != step.key:
                self._journal.split(step)
                steps.remove(step)
            self._journal.supersede({key, *progress.stored_under(steps)})

    def _reconnect(self) -> None:
        self._preparation.forget_wiring()
        if self._step and (connection := progress.connection_for(self._plan, self._step)):
            self._redo(connection.key)

    def _correct(self, asked: Correct) -> None:
        self._plan = self._procedure.plan(dict(self._journal.done))
        if (step := progress.step_of(self._plan, asked.key)) is None:
            return
        if self._guard.state is RFState.ON and not self._guard.by_hand:
            self._guard.off()
        self._announce(step)
        self._stepper.correct(step, asked)
        if self.state is State.HELD:
            self._announce(self._step)

    def _hold(self, trouble: FailedRequest) -> None:
        self._enter(State.HELD)
        self._halted = _HALTED in trouble.findings
        # An unconfirmed RF off has raised the alarm, and the first cause still has to be shown.
        with suppress(InstrumentError):
            self._preparation.make_safe(self._step)
        reply = self._channel.ask(trouble)
        if isinstance(reply, Waive) and trouble.waivable and reply.reason.strip():
            self._stepper.waive(reply)
        elif not self._halted:
            self._forms.take_up_changes()

    def _finish(self) -> None:
        if self._touched:
            self._preparation.make_safe(None)
        self._enter(State.COMPUTING)
        if self._run.status is RunStatus.COMPLETE and not self._journal.changed:
            return

        def report(fraction: float) -> None:
            self._channel.checkpoint()
            self._channel.tell(Working("Working out the result", fraction))

        points = work_out(self._procedure, self._journal.done, report, self._trials)
        self._store.runs.finish(self._run.id, points)

    def _stop(self, asked: Pause | Abort) -> State:
        if isinstance(asked, Pause):
            return State.PAUSED
        failed = self.state is State.HELD and not self._halted
        self._store.runs.set_status(self._run.id, RunStatus.FAILED if failed else RunStatus.ABORTED)
        return State.ABORTED

    def _leave(self) -> None:
        """Every way out passes here. Where RF off cannot be confirmed, the alarm stays raised."""
        try:
            with suppress(InstrumentError, DivertedError):
                if self._touched:
                    self._preparation.make_safe(None)
        finally:
            self._bench.close()

    def _enter(self, state: State) -> None:
        if state not in TRANSITIONS[self.state]:
            raise RuntimeError(f"A run cannot go from {self.state.name} to {state.name}.")
        self.state = state

    def _rf_changed(self, state: RFState) -> None:
        self._channel.tell(state)
        try:
            note_rf(self._store, self._bench.setup, state)
        except StoreError:
            # RF must not come on unnoted, but a full disk must never stop it going off.
            if state is RFState.ON:
                raise
            _log.exception("The RF state could not be noted")


def _unwaivable(trouble: FailedRequest) -> FailedRequest:
    """After a correction the failed check may have another verdict, so it has to be made again."""
    findings = tuple(replace(finding, severity=Severity.STOP) for finding in trouble.findings)
    return replace(trouble, findings=findings)
