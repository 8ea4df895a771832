"""Strikes every step of a run with every fault, retries, and notes what must never happen."""

import random

import pyvisa
from pyvisa.resources import MessageBasedResource

from app.running.events import Passed, Reached, Stored, Working
from app.running.requests import FailedRequest, HandsRequest, Retry
from core.procedure.roles import RoleKind
from core.procedure.steps import Connect, Read, Tune, Zero
from hardware.guard import RFState
from hardware.virtual.server.faults import Fault

_OF_A_READING = (Fault.NOT_A_NUMBER, Fault.OVERLOAD)
_SILENT = (Fault.TIMEOUT, Fault.LATE, Fault.CLOSED)
_METERS = (RoleKind.POWER_METER, RoleKind.NULL_DETECTOR)


def skip_the_waiting(monkeypatch, simulator):
    """Let a read time out as soon as the server has swallowed its reply.

    Short timeouts would do the same, but would also strike at random on a busy computer.
    """
    traps = {each.address: each.trap for each in simulator.instruments.values()}
    write, read = MessageBasedResource.write_raw, MessageBasedResource.read_bytes

    def write_raw(resource, message):
        resource.sprung = traps[resource._resource_name].sprung
        return write(resource, message)

    def read_bytes(resource, *arguments, **keywords):
        trap = traps[resource._resource_name]
        if any(map(trap.holds, _SILENT)) or trap.sprung != resource.sprung:
            for _ in range(10_000):
                resource.timeout = 2
                swallowed = trap.sprung != resource.sprung and trap.last in _SILENT
                try:
                    return read(resource, *arguments, **keywords)
                except pyvisa.VisaIOError:
                    if swallowed:
                        raise
        return read(resource, *arguments, **keywords)

    monkeypatch.setattr(MessageBasedResource, "write_raw", write_raw)
    monkeypatch.setattr(MessageBasedResource, "read_bytes", read_bytes)


def _drives_rf(step):
    return isinstance(step, Read | Tune) and step.drive.level_w > 0


class Saboteur:
    """For the `intervene` of `run_automatically`."""

    def __init__(self, simulator, seed):
        self.simulator = simulator
        (self.virtual,) = simulator.benches.values()
        self.waiting = {}
        """By step, the faults that have not yet held it."""
        self.held = []
        self.alarms = 0
        self.announced = []
        self.wrongs = []
        self._random = random.Random(seed)
        self._rf = RFState.UNKNOWN
        self._step = None
        self._armed = None
        self._on_recording = None

    def __call__(self, event, _bench):
        match event:
            case RFState():
                self._rf = event
                if event is RFState.OFF and self.virtual.output_on:
                    self.wrongs.append("RF was reported off while it was on")
            case Reached(step=step) if step is not None:
                self._begin(step)
            case Working(text=text) if self._on_recording and text.startswith("Reading at"):
                (instrument, fault), self._on_recording = self._on_recording, None
                self._arm(
                    instrument, fault, 0 if fault in _OF_A_READING else self._random.randrange(2)
                )
            case Stored(readings=readings):
                self.announced += readings
                if self._armed and self._armed[0].trap.sprung:
                    self.wrongs.append(f"{self._step.key}: it stored a reading after the fault")
            case HandsRequest(step=Connect()) if self.virtual.output_on:
                self.wrongs.append(f"{self._step.key}: hands were asked for with RF on")
            case Passed() if self._armed:
                self.wrongs.append(f"{self._step.key}: it passed in spite of {self._armed[1]}")
                self._heal()
            case FailedRequest(fault=True) if self._armed:
                return self._note_hold(event)
        return None

    def _victims(self, step):
        """The roles on which each fault can strike during this step."""
        roles = []
        if isinstance(step, Zero | Read):
            roles = list(step.roles)
        elif isinstance(step, Tune):
            roles = [step.signal]
        indicators = [self.simulator.roles[role].indicator for role in roles]
        roles += filter(None, indicators)
        victims = {fault: ["source", *roles] for fault in Fault}
        for fault in _OF_A_READING:
            victims[fault] = [] if isinstance(step, Zero) else roles + ["source"] * _drives_rf(step)
        meters = [role for role in roles if self.simulator.roles[role].kind in _METERS]
        victims[Fault.FAILED_ZERO] = meters if isinstance(step, Zero) else []
        return {fault: roles for fault, roles in victims.items() if roles}

    def _begin(self, step):
        self._step = step
        victims = self._victims(step)
        if step.key not in self.waiting:
            self.waiting[step.key] = self._random.sample(list(victims), len(victims))
        if not self.waiting[step.key]:
            return
        fault = self.waiting[step.key][-1]
        role = self._random.choice(victims[fault])
        instrument = self.simulator.instruments[role]
        if role == "source":
            # RF off is tried again at once, so only a lasting fault can hold such a step.
            ramps = _drives_rf(step)
            # From off, a ramp takes dozens of replies, and RF comes on at about the fifteenth.
            chances = 2 if self._rf is RFState.ON or fault in _OF_A_READING else 24
            skip = self._random.randrange(chances) if ramps else 0
            self._arm(instrument, fault, skip, lasting=not ramps or self._random.random() < 0.5)
        elif isinstance(step, Read) and self._random.random() < 0.7:
            self._on_recording = instrument, fault
        else:
            self._arm(
                instrument, fault, self._random.randrange(20) if isinstance(step, Tune) else 0
            )

    def _arm(self, instrument, fault, skip, lasting=False):
        instrument.inject(fault, skip, lasting=lasting)
        self._armed = instrument, fault

    def _heal(self):
        self._armed[0].heal()
        self._armed = None

    def _note_hold(self, request):
        instrument, fault = self._armed
        where = f"{self._step.key}, {fault}"
        if self._rf is RFState.ALARM:
            self.alarms += 1
        elif self._rf is not RFState.OFF or self.virtual.output_on:
            self.wrongs.append(f"{where}: held with RF on and no alarm")
        if instrument.address not in request.findings[0].message:
            self.wrongs.append(f"{where}: the message was {request.findings[0].message}")
        self.waiting[self._step.key].remove(fault)
        self.held.append((self._step.key, fault))
        self._heal()
        return Retry()
