"""The window's one runner, on its thread, and the RF state that goes with it."""

import threading
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from app.running import benches
from app.running.events import Ended, Event, Listener, Live, State, Working
from app.running.requests import Pause, Reply, Request
from app.running.switching_off import TRYING, SwitchingOff, Tried
from app.store.store import Store
from core.errors import WavebenchError
from core.procedure.roles import SOURCE
from core.records.bench import BenchSetup, Served
from hardware.guard import ALARM_AFTER_S, RFState

if TYPE_CHECKING:
    from app.running.runner import Runner

_SHUTDOWN_S = 10.0


class Session(QObject):
    """Lives on the GUI thread, and never waits on an instrument except in `shut_down`."""

    changed = Signal()
    """The RF state or the bench has changed, or a runner has started or ended."""
    _heard = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self.bench = benches.bench_in_use(store)
        self._known = self._resting_state()
        """Of the bench in use."""
        self._alarms: dict[str, tuple[BenchSetup, str]] = {}
        """By name, the benches whose RF may be on, each with the cause."""
        self._switching: list[SwitchingOff] = []
        self._on_event: Listener | None = None
        self._runner: Runner | None = None
        self._threads: list[threading.Thread] = []
        self._early: list[Reply] = []
        self._lock = threading.Lock()
        self._events: deque[Event | Tried] = deque()
        # One event for each turn of the loop, so that a burst of them holds up no key or click.
        self._turn = QTimer(self, singleShot=True, interval=0)
        self._turn.timeout.connect(self._take_event)
        self._heard.connect(self._turn.start, Qt.ConnectionType.QueuedConnection)

    @property
    def rf(self) -> RFState:
        """An alarm on any bench outranks the state of the one in use."""
        return RFState.ALARM if self._alarms else self._known

    @property
    def alarm_cause(self) -> str:
        return next((cause for _, cause in reversed(self._alarms.values())), "")

    @property
    def active(self) -> bool:
        return self._on_event is not None

    @property
    def source_is_manual(self) -> bool:
        return self.bench.assignment(SOURCE.name).served is Served.TYPED

    def use_bench(self, setup: BenchSetup) -> None:
        """Not while a runner is active."""
        if setup != self.bench:
            self.bench = setup
            benches.use_bench(self.store, setup.name)
            self._known = self._resting_state()
            self.changed.emit()

    def start(self, make: Callable[[Listener], "Runner"], on_event: Listener) -> None:
        """`make` builds the runner on the worker thread; `on_event` is called on this one, and
        last with `Ended`."""
        assert not self.active
        self._on_event, self._early = on_event, []
        self._threads = [threading.Thread(target=self._work, args=(make,), name="run", daemon=True)]
        self._threads[0].start()
        self.changed.emit()

    def send(self, reply: Reply, to: Request | None = None) -> None:
        with self._lock:
            if self._runner is None:
                self._early.append(reply)
            else:
                self._runner.send(reply, to)

    def rf_off(self) -> None:
        """At any time. Where only a hand can do it, the alarm says so."""
        running = self.halt()
        if self.source_is_manual:
            if self._known is not RFState.OFF:
                self._raise_alarm(self.bench, "This bench's source is worked by hand.")
        elif not running:
            self._switch_off(self.bench)

    def halt(self) -> bool:
        """From any thread: have the runner switch RF off. False if there is no runner."""
        runner = self._runner
        if runner is not None:
            self._threads.append(runner.rf_off())
        return runner is not None

    def secure_after_crash(self) -> None:
        """Switch off every generator that was last known to be on."""
        live = benches.left_live(self.store)
        for setup in benches.all_benches(self.store):
            if setup.name in live:
                self._raise_alarm(setup, f'RF was on when the bench "{setup.name}" was last used.')
        self._try_on()

    def confirm_off_by_hand(self) -> None:
        for switching in self._switching:
            switching.stopped.set()
        for setup, _ in list(self._alarms.values()):
            self._show(setup, RFState.OFF)
        benches.note_all_off(self.store)
        # A run may have RF on while another bench's alarm is answered.
        benches.note_rf(self.store, self.bench, self._known)

    def shut_down(self) -> None:
        """RF off, and wait for the worker: for when the program has to end now."""
        self._on_event = None
        self.halt()
        self.send(Pause())
        for thread in self._threads:
            if self.source_is_manual:
                # No one is left to confirm; the alarm is raised at the next start instead.
                for _ in range(2):
                    thread.join(0.3)
                    self.send(Pause())
            thread.join(_SHUTDOWN_S)
        for switching in self._switching:
            switching.stopped.set()
            switching.tried.wait(_SHUTDOWN_S)

    def _work(self, make: Callable[[Listener], "Runner"]) -> None:
        try:
            runner = make(self._post)
            with self._lock:
                self._runner = runner
                for reply in self._early:
                    runner.send(reply)
                rivals = [each for each in self._switching if each.reaches(self.bench)]
            # The run sees to RF off from here on, and none of these may cut into it.
            for rival in rivals:
                rival.stopped.set()
                rival.join()
            runner.execute()
        except Exception as error:  # noqa: BLE001 - handed to the GUI thread
            self._post(Ended(State.CRASHED, error))

    def _post(self, event: Event | Tried) -> None:
        self._events.append(event)
        self._heard.emit()

    def _take_event(self) -> None:
        if not self._events:
            return
        event = self._events.popleft()
        if self._events:
            self._turn.start()
        if isinstance(event, Tried):
            self._hear_try(event)
        # Progress and live readings are not worth showing once something newer is waiting.
        elif not (self._events and isinstance(event, Working | Live)):
            self._hear(event)

    def _hear(self, event: Event) -> None:
        on_event = self._on_event
        if on_event is None:
            return
        if isinstance(event, RFState):
            self._show(self.bench, event, "" if self.source_is_manual else TRYING)
        elif isinstance(event, Ended):
            self._runner = self._on_event = None
            self._try_on()
        on_event(event)
        if isinstance(event, Ended):
            self.changed.emit()
            if event.error is not None and not isinstance(event.error, WavebenchError):
                raise event.error

    def _switch_off(self, setup: BenchSetup) -> None:
        if setup.assignment(SOURCE.name).served is not Served.VISA:
            return
        switching = SwitchingOff(setup, self._post)

        def overdue() -> None:
            if not (switching.tried.is_set() or switching.stopped.is_set()):
                self._raise_alarm(setup, TRYING)

        with self._lock:
            for earlier in self._switching:
                if earlier.setup.name == setup.name:
                    earlier.stopped.set()
            self._switching = [*filter(SwitchingOff.is_alive, self._switching), switching]
            switching.start()
        QTimer.singleShot(round(ALARM_AFTER_S * 1000), self, overdue)

    def _hear_try(self, tried: Tried) -> None:
        setup = tried.by.setup
        if not tried.failure:
            self._show(setup, RFState.OFF)
            benches.note_rf(self.store, setup, RFState.OFF)
        elif not tried.by.stopped.is_set():
            self._raise_alarm(setup, tried.failure)

    def _try_on(self) -> None:
        """With every generator that is still in doubt, now that no run has it."""
        trying = {s.setup.name for s in self._switching if s.is_alive() and not s.stopped.is_set()}
        for setup, _ in list(self._alarms.values()):
            if setup.name not in trying:
                self._switch_off(setup)

    def _raise_alarm(self, setup: BenchSetup, cause: str) -> None:
        self._show(setup, RFState.ALARM, cause)

    def _show(self, setup: BenchSetup, state: RFState, cause: str = "") -> None:
        before = self.rf, self.alarm_cause
        if state is RFState.ALARM:
            self._alarms[setup.name] = setup, cause
        else:
            self._alarms.pop(setup.name, None)
            if setup.name == self.bench.name:
                self._known = state
        if (self.rf, self.alarm_cause) != before:
            self.changed.emit()

    def _resting_state(self) -> RFState:
        virtual = self.bench.assignment(SOURCE.name).served is Served.VIRTUAL
        return RFState.OFF if virtual else RFState.UNKNOWN
