"""Writes a run's attempts to the store as they happen, and remembers where the run stands."""

from collections.abc import Collection, Sequence
from datetime import datetime

from app.store.store import Store
from core.procedure.item import ITEM
from core.procedure.readings import attempt_at
from core.procedure.steps import Finding, Read, Step, Tune
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.run import Run


def now() -> datetime:
    return datetime.now().astimezone()


class Journal:
    def __init__(self, store: Store, run: Run) -> None:
        self.run_id, self.seed = run.id, run.seed
        self.done = run.accepted
        self.changed = False
        """Whether `done` is no longer as the run was found."""
        self.last_moved = {a.tuner: a.step for a in run.attempts if a.tuner}
        """The step that last moved each tuner."""
        self.forms = {a.step: a for a in run.attempts if a.answers}
        """What each form was last given, even where that has been superseded."""
        self._runs = store.runs
        self._open: tuple[int, Attempt] | None = None
        self._readings: list[Reading] = []

    @property
    def attempt(self) -> Attempt:
        """The open attempt, with its readings so far."""
        assert self._open is not None
        return self._open[1].model_copy(update={"readings": tuple(self._readings)})

    def begin(self, step: Step, key: str = "", readings: Sequence[Reading] = ()) -> None:
        """An attempt at the step, or at its point of this `key`, with any readings carried over."""
        tuner = step.tuner.key if isinstance(step, Tune) and step.tuner else ""
        attempt = Attempt(step=key or step.key, title=step.title, started=now(), tuner=tuner)
        # Readings that are carried over, as in a correction, move no tuner.
        if readings:
            attempt = attempt.model_copy(update={"readings": tuple(readings), "tuner": ""})
        self._open = self._runs.begin_attempt(self.run_id, attempt), attempt
        self._readings = list(readings)
        if attempt.tuner:
            self.last_moved[tuner] = step.key

    def add(self, readings: Sequence[Reading]) -> None:
        assert self._open is not None
        self._runs.add_readings(self._open[0], readings)
        self._readings += readings

    def accept(
        self, attempt: Attempt, findings: Sequence[Finding] = (), supersede: Collection[str] = ()
    ) -> Attempt:
        accepted = self._end(attempt, findings, AttemptStatus.ACCEPTED, supersede)
        self._forget(supersede)
        self.done[attempt.step], self.changed = accepted, True
        if attempt.answers:
            self.forms[attempt.step] = accepted
        return accepted

    def fail(self, attempt: Attempt, findings: Sequence[Finding]) -> None:
        """It can still be accepted, with a waiver, until another is begun."""
        self._end(attempt, findings, AttemptStatus.FAILED, ())

    def supersede(self, keys: Collection[str]) -> None:
        self._runs.supersede(self.run_id, self.done.keys() & set(keys), self._technician)
        self._forget(keys)
        self.changed = True

    def split(self, step: Read) -> None:
        """Store by point a sweep that version 1 kept whole, so that one point can be replaced."""
        for name in self.done.keys() & {point.name for point in step.points}:
            for point in step.points:
                own = attempt_at(self.done, name, point.frequency_hz)
                if point.name == name and point.key not in self.done and own is not None:
                    self.begin(step, point.key, own.readings)
                    self.accept(own)
            self.supersede([name])

    def _end(
        self,
        attempt: Attempt,
        findings: Sequence[Finding],
        status: AttemptStatus,
        supersede: Collection[str],
    ) -> Attempt:
        assert self._open is not None
        messages = tuple(finding.message for finding in findings) or attempt.findings
        ended = attempt.model_copy(update={"status": status, "ended": now(), "findings": messages})
        self._runs.end_attempt(self._open[0], ended, supersede=supersede, by=self._technician)
        return ended

    @property
    def _technician(self) -> str:
        return self.done[ITEM].answers.get("technician", "") if ITEM in self.done else ""

    def _forget(self, keys: Collection[str]) -> None:
        for key in keys:
            self.done.pop(key, None)
