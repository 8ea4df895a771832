"""Runs a bench check as the session's worker, so that RF OFF and the top bar cover it."""

import queue
import threading
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from app.running.benches import note_rf
from app.running.events import Ended, Listener, State
from app.store.errors import StoreError
from app.store.store import Store
from core.errors import CancelledError, InstrumentError
from core.records.bench import BenchSetup
from hardware.checking.check import BenchCheck, Plan
from hardware.checking.report import Finding, Report
from hardware.checking.rig import Prompt
from hardware.guard import RFState


class CheckWorker(QObject):
    """Made on the GUI thread. To the check it is the technician; to the session, a runner."""

    asked = Signal(Prompt)
    busy = Signal(str)
    noted = Signal(object)

    def __init__(self, store: Store, setup: BenchSetup, plan: Plan) -> None:
        super().__init__()
        self.report: Report | None = None
        self._store, self._setup, self._plan = store, setup, plan
        self._answers: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._stopped = threading.Event()

    def prepare(self, listener: Listener) -> "CheckWorker":
        self._listener = listener
        folder = self._store.folder / "profiles"
        self._check = BenchCheck(self._setup, self._plan, self, self._rf_changed, folder)
        return self

    def execute(self) -> None:
        self.report = self._check.run()
        self._listener(Ended(State.COMPLETE, None))

    def send(self, *_: object) -> None:
        """The session has only one thing to say: stop."""
        self._stopped.set()
        self._answers.put(None)

    def rf_off(self) -> threading.Thread:
        def halt() -> None:
            # A failure has raised the alarm, which is how the window hears of it.
            with suppress(InstrumentError):
                if not self._check.guard.by_hand:
                    self._check.guard.halt()

        self.send()
        thread = threading.Thread(target=halt, name="RF off")
        thread.start()
        return thread

    def answer(self, text: str | None) -> None:
        self._answers.put(text)

    def ask(self, prompt: Prompt) -> str | None:
        self.wait(0)
        self.asked.emit(prompt)
        answer = self._answers.get()
        self.wait(0)
        return answer

    def wait(self, seconds: float) -> None:
        if self._stopped.wait(seconds):
            raise CancelledError

    def working(self, text: str) -> None:
        self.wait(0)
        self.busy.emit(text)

    def found(self, finding: Finding) -> None:
        self.noted.emit(finding)

    def _rf_changed(self, state: RFState) -> None:
        self._listener(state)
        try:
            note_rf(self._store, self._setup, state)
        except StoreError:
            # RF must not come on unnoted, but a full disk must never stop it going off.
            if state is RFState.ON:
                raise
