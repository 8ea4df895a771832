"""Power meters, and spectrum analysers used as null detectors."""

import time
from statistics import fmean

from core.errors import InstrumentError
from core.records.instruments import InstrumentState, SensorFactor
from hardware.visa import replies
from hardware.visa.drivers.dialogue import PROMPT_S
from hardware.visa.drivers.driver import Binding, Driver, Sample, frequency_arguments
from hardware.visa.drivers.set_up import read_from_status
from hardware.visa.faults import RefusalError, SilenceError
from hardware.visa.options import FACTOR_APPLIED, FACTOR_NOT_APPLIED
from hardware.visa.profile import model_of
from hardware.visa.session import Session

_LOWEST_W = -1e-3
"""Noise about zero is a true reading. Nothing this far below it is."""
_DBM_RANGE = (-250.0, 100.0)


class _OverdueError(SilenceError):
    """It was set up and answering until it was asked for a reading."""


class VisaDetector(Driver):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._frequency_hz: float | None = None
        self._slow = False

    def set_frequency(self, frequency_hz: float) -> None:
        self._frequency_hz = frequency_hz
        with self._ready() as session:
            self._ensure(session, "frequency", "frequency", **frequency_arguments(frequency_hz))

    def read_power(self, *, settled: bool) -> float:
        return self._read(settled=settled)

    def sample(self) -> Sample:
        return Sample(self.read_power(settled=True), "W")

    def _read(self, *, settled: bool) -> float:
        connection, timeout = self._connection, self._say.timeout
        if not settled:
            # A fast reading is the RF guard's monitor, so its loss must show quickly.
            return self._read_within(timeout(connection.timeout_s), settled=False)
        time.sleep(float(self._options["settling_s"]))
        averaging_s = float(self._options.get("averages", 0)) * connection.timeout_per_average_s
        usual_s = timeout(PROMPT_S + averaging_s)
        longest_s = timeout(connection.reading_timeout_s + averaging_s)
        if averaging_s and usual_s < longest_s and not self._slow:
            # A meter that cannot read says why only when asked, so don't wait long to ask.
            try:
                return self._read_within(usual_s, settled=True)
            except InstrumentError as error:
                if not isinstance(error.__cause__, _OverdueError):
                    raise
                self._slow = True
        return self._read_within(longest_s, settled=True)

    def _read_within(self, timeout_s: float, *, settled: bool) -> float:
        repeats = max(1, int(self._options.get("repeats", 1))) if settled else 1
        with self._ready(verify=settled) as session:
            if settled:
                self._forget(session, "frequency")
                self._forget(session, "speed")
            if self._frequency_hz is not None:
                arguments = frequency_arguments(self._frequency_hz)
                self._ensure(session, "frequency", "frequency", **arguments)
            self._ensure(session, "speed", "settled" if settled else "fast")
            session.timeout_s = timeout_s
            try:
                power_w = fmean(self._read_once(session) for _ in range(repeats))
            except SilenceError as error:
                raise _OverdueError(str(error)) from error
            # A status message is brought up to date only by a measurement.
            if settled and self._say.commands("read_status") and self._has_status_message:
                status = self._say.ask(session, "read_status")
                session.found[self._channel].update(read_from_status(status, self._say))
            return power_w

    @property
    def _has_status_message(self) -> bool:
        return any(setting.character for setting in self._profile.settings.values())

    def _read_once(self, session: Session) -> float:
        reply = self._say.ask(session, "read")
        self._say.send(session, "after_read")
        values = replies.numbers(reply)
        # An overloaded meter may send a plausible number, and own up only in its queue.
        self._check_reading(session)
        # The NRP appends values to the power. A decimal comma must not pass for such a list.
        if len(values) > 1 and not set(reply.split(",")[0]) & set(".eE"):
            raise replies.garbled(reply, "a number")
        return self._converted(replies.measured(values[0]))

    def _check_reading(self, session: Session) -> None:
        self._check(session)

    def _converted(self, value: float) -> float:
        if self._profile.unit == "W" and value >= _LOWEST_W:
            return value
        if self._profile.unit == "dBm" and _DBM_RANGE[0] <= value <= _DBM_RANGE[1]:
            return 1e-3 * 10 ** (value / 10)
        raise RefusalError(
            f"sent {value:g}, which cannot be a power in {self._profile.unit}. Check its units "
            "and its zero, then retry."
        )


class VisaPowerMeter(VisaDetector):
    @property
    def state(self) -> InstrumentState:
        return super().state.model_copy(update={"factor": self._factor()})

    def sensor_factor(self) -> SensorFactor:
        with self._exchange() as session:
            self._forget(session)  # The sensor may have been changed.
            self._set_up(session, verify=False)
        return self._factor()

    def _factor(self) -> SensorFactor:
        values = {**self._say.fields, "model": model_of(self.reply), **self._found}
        for rule in self._profile.factor:
            if rule.holds(values):
                return SensorFactor(**rule.model_dump(exclude={"when", "unless"}))
        stated = self._options.get("stated_factor")
        if stated in (FACTOR_APPLIED, FACTOR_NOT_APPLIED):
            return SensorFactor(applied=stated == FACTOR_APPLIED, because="the bench says so")
        return SensorFactor()

    def zero(self) -> None:
        with self._ready() as session:
            session.timeout_s = self._say.timeout(self._connection.zero_timeout_s)
            self._say.send(session, "zero")
            self._check(session)


_ZERO_FINISHED = 2
_MEASUREMENT_ERROR = 8
_FIRST_ENTRY_ERROR = 50
_LIMIT_ALARMS = (21, 23)
_POLL_S = 0.1
_MEASURING = 16


class NrpZSensor(VisaPowerMeter):
    """It has no *OPC?, so its status is polled for the end of a measurement."""

    def _read_once(self, session: Session) -> float:
        self._say.send(session, "start")
        deadline = time.monotonic() + session.timeout_s
        while round(replies.number(self._say.ask(session, "read_status"))) & _MEASURING:
            if time.monotonic() > deadline:
                raise SilenceError(
                    f"did not finish a reading within {session.timeout_s:g} s. Unplug it and plug "
                    "it in again, then retry."
                )
            time.sleep(0.005)
        return super()._read_once(session)


class HpPowerMeter(VisaPowerMeter):
    """The 437B and 438A, whose errors are lasting conditions and whose zero any command aborts."""

    def zero(self) -> None:
        allowed_s = self._say.timeout(self._connection.zero_timeout_s)
        with self._ready() as session:
            self._say.send(session, "zero")
            deadline = time.monotonic() + allowed_s
            while not (status := session.serial_poll()) & (_ZERO_FINISHED | _MEASUREMENT_ERROR):
                if time.monotonic() > deadline:
                    raise SilenceError(
                        f"did not finish its zero within {allowed_s:g} s. Look at its display, "
                        "then retry."
                    )
                time.sleep(_POLL_S)
            # Its error code is brought up to date only by a measurement.
            session.timeout_s = self._say.timeout(self._connection.reading_timeout_s)
            self._read_once(session)
            if not status & _ZERO_FINISHED:
                raise replies.reported(["that it could not zero"])

    def _check(self, session: Session) -> None:
        # A drifted zero must not block the set-up that has to come before a new zero.
        found = replies.read_errors(session, self._profile.errors)
        if refused := [text for text, code in found.items() if code >= _FIRST_ENTRY_ERROR]:
            raise replies.reported(refused)

    def _check_reading(self, session: Session) -> None:
        found = replies.read_errors(session, self._profile.errors)
        if faults := [text for text, code in found.items() if code not in _LIMIT_ALARMS]:
            raise replies.reported(faults)
