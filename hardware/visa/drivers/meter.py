"""Power meters, and spectrum analysers used as null detectors."""

import time
from statistics import fmean

from hardware.visa import replies
from hardware.visa.drivers.driver import Binding, Driver, Sample, frequency_arguments
from hardware.visa.faults import ExchangeError, SilenceError
from hardware.visa.link import Session

_LOWEST_W = -1e-3
"""Noise about zero is a true reading. Nothing this far below it is."""
_DBM_RANGE = (-250.0, 100.0)


class VisaDetector(Driver):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._frequency_hz: float | None = None

    def set_frequency(self, frequency_hz: float) -> None:
        self._frequency_hz = frequency_hz
        with self._ready() as session:
            self._ensure(session, "frequency", "frequency", **frequency_arguments(frequency_hz))

    def read_power(self, *, settled: bool) -> float:
        return self._read(settled=settled)

    def sample(self) -> Sample:
        return Sample(self.read_power(settled=True), "W")

    def _read(self, *, settled: bool) -> float:
        if settled:
            time.sleep(float(self._options["settling_s"]))
        connection = self._profile.connection
        averages = float(self._options.get("averages", 0)) if settled else 0
        repeats = max(1, int(self._options.get("repeats", 1))) if settled else 1
        with self._ready() as session:
            if self._frequency_hz is not None:
                arguments = frequency_arguments(self._frequency_hz)
                self._ensure(session, "frequency", "frequency", **arguments)
            self._ensure(session, "speed", "settled" if settled else "fast")
            # A fast reading is the RF guard's monitor, so its loss must show quickly.
            session.timeout_s = self._timeout(
                connection.reading_timeout_s + averages * connection.timeout_per_average_s
                if settled
                else connection.timeout_s
            )
            return fmean(self._read_once(session) for _ in range(repeats))

    def _read_once(self, session: Session) -> float:
        reply = self._ask(session, "read")
        self._send(session, "after_read")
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
        raise ExchangeError(
            f"sent {value:g}, which cannot be a power in {self._profile.unit}. Check its units "
            "and its zero, then retry."
        )


class VisaPowerMeter(VisaDetector):
    def zero(self) -> None:
        with self._ready() as session:
            session.timeout_s = self._timeout(self._profile.connection.zero_timeout_s)
            self._send(session, "zero")
            self._check(session)


_ZERO_FINISHED = 2
_MEASUREMENT_ERROR = 8
_FIRST_ENTRY_ERROR = 50
_LIMIT_ALARMS = (21, 23)
_POLL_S = 0.1


class HpPowerMeter(VisaDetector):
    """The 437B and 438A, whose errors are lasting conditions and whose zero any command aborts."""

    def zero(self) -> None:
        allowed_s = self._timeout(self._profile.connection.zero_timeout_s)
        with self._ready() as session:
            self._send(session, "zero")
            deadline = time.monotonic() + allowed_s
            while not (status := session.serial_poll()) & (_ZERO_FINISHED | _MEASUREMENT_ERROR):
                if time.monotonic() > deadline:
                    raise SilenceError(
                        f"did not finish its zero within {allowed_s:g} s. Look at its display, "
                        "then retry."
                    )
                time.sleep(_POLL_S)
            # Its error code is brought up to date only by a measurement.
            session.timeout_s = self._timeout(self._profile.connection.reading_timeout_s)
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
