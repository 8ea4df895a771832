"""One tuning step on a worker thread, with detectors that read whatever a test says.

To the runner it is a real bench: there are no hands, so no scale can be read.
"""

import threading
import time
from types import SimpleNamespace

import numpy as np

from app.running.events import Ended, Passed
from app.running.requests import Accept, HandsRequest, Pause, Request
from app.running.results import new_run
from app.running.runner import Runner
from app.running.tuning.request import Take
from core.methods.registry import find_method
from core.procedure.drive import Drive
from core.procedure.goals import Slide
from core.procedure.roles import SOURCE, Role, RoleKind
from core.procedure.steps import Connect, Tune
from core.procedure.wiring import Diagram, Wiring
from core.records.bench import BenchSetup
from core.tuning.tuners import standard_tuner
from hardware.bench import Bench

SLIDE = Slide("slide", "Sliding short", 20.0)
ROLES = (
    SOURCE,
    Role("signal", RoleKind.POWER_METER, "Signal"),
    Role("reference", RoleKind.POWER_METER, "Reference"),
    Role("dial", RoleKind.ATTENUATOR, "Attenuator"),
)
REFERENCE_W, OFFSET_W, NOISE_W = 1e-3, 2e-12, 1e-13


def tune_step(goal, **changes):
    usual = {"signal": "signal", "reference": "reference", "tuner": standard_tuner("t", "T")}
    return Tune(
        key="tune",
        title="Tune",
        instruction="Tune it.",
        drive=Drive((changes.pop("frequency_hz", 1e10),), 1e-3),
        goal=goal,
        **usual | changes,
    )


class _Instrument:
    identity, simulated = "Scripted", False

    def _nothing(self, *_):
        pass

    open = close = set_frequency = set_level = zero = _nothing


class _Source(_Instrument):
    on = False

    def set_output(self, on):
        self.on = on

    def output_is_on(self):
        return self.on


class _Meter(_Instrument):
    def __init__(self, power_w):
        self._power_w, self._noise = power_w, np.random.default_rng(0)

    def read_power(self, *, settled):
        power_w = self._power_w()
        noise_w = (NOISE_W + 1e-5 * power_w) * self._noise.standard_normal()
        return power_w + OFFSET_W + noise_w


class Rig:
    """`level` is the signal over the reference: a number, or a function called at each reading."""

    def __init__(self, store, step, level=1.0, *, typed=False, manual_source=False, pause_s=2e-4):
        self.level, self.dead, self.request, self.ended = level, False, None, False
        self.source, self.asked = _Source(), []
        self._store, self._pause_s, self._script = store, pause_s, []
        setup = BenchSetup(name="Rig")
        bench = Bench(setup, "", ROLES)
        if not manual_source:
            bench._instruments["source"] = self.source
        if not typed:
            bench._instruments["signal"] = _Meter(self._signal_w)
            bench._instruments["reference"] = _Meter(lambda: REFERENCE_W * self._live)
        wiring = Wiring(Diagram((), ()))
        plan = [Connect(key="connect", title="Connect", instruction="", wiring=wiring), step]
        self._run = new_run(find_method("hybrid"), setup)
        store.runs.create(self._run)
        procedure = SimpleNamespace(plan=lambda done: plan)
        self._runner = Runner(store, self._run, procedure, bench, self._hear)
        self._thread = threading.Thread(target=self._runner.execute)
        self._thread.start()
        self.until(lambda: self.request)

    @property
    def status(self):
        return self.request.feed.status

    @property
    def attempt(self):
        """The accepted one, once the run has ended."""
        self.until(lambda: self.ended)
        return self._store.runs.load(self._run.id).accepted["tune"]

    def send(self, reply):
        self._runner.send(reply, self.request)

    def answer(self, reply):
        """Send a reply, and wait until it has been dealt with."""
        turn = self.status.turn
        self.send(reply)
        self.until(lambda: self.ended or self.status.turn != turn)
        return self.status

    def take(self, setting=None, **typed):
        return self.answer(Take(self.status.turn, setting, typed))

    def refusal(self, reply):
        refusal = self.answer(reply).refusal
        assert not self.ended, "the step was accepted"
        return refusal

    def play(self, levels):
        """One level for each reading; the last one stays."""
        self._script = [*levels, levels[-1]][::-1]
        self.until(lambda: not self._script)

    def until(self, condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, f"still waiting at {self.request}"
            time.sleep(0.002)

    def close(self):
        self._runner.send(Pause())
        self._thread.join()

    @property
    def _live(self):
        return self.source.on and not self.dead

    def _signal_w(self):
        if self._pause_s:
            time.sleep(self._pause_s)
        if self._script:
            self.level = self._script.pop()
        if not self._live:
            return 0.0
        return REFERENCE_W * (self.level() if callable(self.level) else self.level)

    def _hear(self, event):
        if isinstance(event, HandsRequest):
            self.asked.append(event.confirmation)
            if event.rf_off or "Set the source" in event.instruction:
                self.source.on = not event.rf_off
            self._runner.send(Accept(), event)
        elif isinstance(event, Request):
            self.request = event
        elif isinstance(event, Passed) and event.step.key == "tune":
            self._runner.send(Pause())
        elif isinstance(event, Ended):
            self.ended = True
