"""Sees to how the instruments were set and the air in the room, for each measurement's record."""

import math
import time
from collections.abc import Iterable

from app.running.context import StepContext
from app.running.events import Remark
from app.running.journal import now
from app.running.requests import HandsRequest
from core.errors import WavebenchError
from core.procedure.roles import SOURCE
from core.procedure.steps import Read, Step, Tune, Zero
from core.records.attempt import Attempt
from core.records.instruments import Ambient
from hardware.roles import Remote, eye_check

_AIR_LASTS_S = 60.0
_NO_AIR = (
    "The temperature and humidity were not recorded for part of the run. "
    "{} The run goes on, and tries again each minute."
)


class Witness:
    def __init__(self, context: StepContext, earlier: Iterable[Attempt]) -> None:
        self._context, self._bench, self._channel = context, context.bench, context.channel
        self._met: set[str] = set()
        self._kept = {role: state for a in earlier for role, state in a.instruments.items()}
        self._air: Ambient | None = None
        self._air_asked = -math.inf
        self._air_fault = ""

    def begin(self, step: Step) -> None:
        """Has the technician look, once in a sitting, at the settings that cannot be read."""
        for role in _roles_of(step):
            if role not in self._met and not self._bench.is_typed(role):
                with self._context.gauges.blaming(role):
                    instrument = self._bench.instrument(role)
                if isinstance(instrument, Remote) and instrument.left_to_the_eye:
                    text = eye_check(self._bench.roles[role].label, instrument)
                    request = HandsRequest(step, text, confirmation="They are right")
                    self._channel.ask(request, self._context.watch)
                self._met.add(role)
        # At the zero RF is off, which is the best time to wait on a thermometer that is silent.
        if isinstance(step, Zero):
            self._look()

    def _look(self) -> None:
        """Read the thermometer, if that is due. Its failure spoils no reading, so it only warns."""
        if time.monotonic() - self._air_asked < _AIR_LASTS_S:
            return
        try:
            self._air, self._air_fault = self._read_air(), ""
        except WavebenchError as error:
            fault = _NO_AIR.format(error)
            if not self._air_fault:
                self._channel.tell(Remark(fault))
            self._air, self._air_fault = None, fault
        self._air_asked = time.monotonic()

    def signed(self, attempt: Attempt) -> Attempt:
        """For an attempt that is about to be stored as ended."""
        if not attempt.readings:
            return attempt
        self._look()
        fresh = {role: s for role, s in self._bench.states.items() if self._kept.get(role) != s}
        self._kept |= fresh
        return attempt.model_copy(
            update={
                "instruments": attempt.instruments | fresh,
                "ambient": self._air,
                "ambient_fault": self._air_fault,
            }
        )

    def _read_air(self) -> Ambient | None:
        if (thermometer := self._bench.thermometer()) is None:
            return None
        temperature_c, humidity_percent = thermometer.read_air()
        return Ambient(
            time=now(),
            temperature_c=temperature_c,
            humidity_percent=humidity_percent,
            instrument=thermometer.identity,
            simulated=thermometer.simulated,
        )


def _roles_of(step: Step) -> list[str]:
    match step:
        case Zero() | Read():
            return [SOURCE.name, *step.roles]
        case Tune():
            return [SOURCE.name, step.signal, *filter(None, [step.reference])]
    return []
