"""Writes a run's attempts to the store as they happen, and remembers where the run stands."""

from collections.abc import Collection, Sequence
from datetime import datetime

from app.store.store import Store
from core.procedure.item import ITEM
from core.procedure.steps import Step, Tune
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.run import Run


def now() -> datetime:
    return datetime.now().astimezone()


class Journal:
    def __init__(self, store: Store, run: Run) -> None:
        self.run_id = run.id
        self.done = run.accepted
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

    def begin(self, step: Step) -> None:
        tuner = step.tuner.key if isinstance(step, Tune) and step.tuner else ""
        attempt = Attempt(step=step.key, title=step.title, started=now(), tuner=tuner)
        self._open = self._runs.begin_attempt(self.run_id, attempt), attempt
        self._readings = []
        if tuner:
            self.last_moved[tuner] = step.key

    def add(self, readings: Sequence[Reading]) -> None:
        assert self._open is not None
        self._runs.add_readings(self._open[0], readings)
        self._readings += readings

    def end(self, attempt: Attempt, status: AttemptStatus, supersede: Collection[str] = ()) -> None:
        assert self._open is not None
        attempt = attempt.model_copy(update={"status": status, "ended": now()})
        self._runs.end_attempt(self._open[0], attempt, supersede=supersede, by=self._technician)
        self._forget(supersede)
        if status is AttemptStatus.ACCEPTED:
            self.done[attempt.step] = attempt
        if attempt.answers:
            self.forms[attempt.step] = attempt

    def supersede(self, keys: Collection[str]) -> None:
        self._runs.supersede(self.run_id, keys, self._technician)
        self._forget(keys)

    @property
    def _technician(self) -> str:
        return self.done[ITEM].answers.get("technician", "") if ITEM in self.done else ""

    def _forget(self, keys: Collection[str]) -> None:
        for key in keys:
            self.done.pop(key, None)
