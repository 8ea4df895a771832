"""A signal generator. Every setting is read back, because generators clip without a word."""

from contextlib import suppress

from core.errors import InstrumentError
from hardware.visa import replies
from hardware.visa.drivers.driver import Binding, Driver, Sample, frequency_arguments
from hardware.visa.faults import ExchangeError
from hardware.visa.link import Session

_LEVEL_TOLERANCE_DB = 0.02
_FREQUENCY_TOLERANCE = 1e-8
_FIRST_OFF_TIMEOUT_S = 0.5


class VisaSource(Driver):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._frequency_hz: float | None = None
        self._level_dbm: float | None = None

    def set_frequency(self, frequency_hz: float) -> None:
        self._frequency_hz = frequency_hz
        with self._ready() as session:
            self._tune(session, frequency_hz)

    def set_level(self, level_dbm: float) -> None:
        self._level_dbm = level_dbm
        with self._ready() as session:
            self._level(session, level_dbm)

    def set_output(self, on: bool) -> None:
        if on:
            self._switch_on()
            return
        if self._link.connected:
            # A connection that has died swallows the first command, so don't wait long on it.
            with suppress(InstrumentError):
                self._switch_off(min(self._timeout(_FIRST_OFF_TIMEOUT_S), _FIRST_OFF_TIMEOUT_S))
                return
        self._switch_off(None)

    def output_is_on(self) -> bool:
        with self._exchange() as session:
            self._identify(session)
            return replies.boolean(self._ask(session, "read_output"))

    def sample(self) -> Sample:
        with self._exchange() as session:
            self._identify(session)
            level_dbm = replies.number(self._ask(session, "read_level"))
            on = replies.boolean(self._ask(session, "read_output"))
        return Sample(level_dbm, "dBm", f"This is the level set. RF is {'ON' if on else 'off'}.")

    def _switch_on(self) -> None:
        with self._ready() as session:
            # A restart or a hand on the front panel may have changed them since they were set.
            if self._frequency_hz is not None:
                self._tune(session, self._frequency_hz)
            if self._level_dbm is not None:
                self._level(session, self._level_dbm)
            self._send(session, "on")
            on = replies.boolean(self._ask(session, "read_output"))
            self._check(session)
            if not on:
                raise ExchangeError(
                    "did not switch RF on. Check its reverse-power protection, then retry."
                )

    def _switch_off(self, timeout_s: float | None) -> None:
        with self._exchange(timeout_s) as session:
            # Before the identity check and the set-up: nothing that can fail stands in its way.
            self._send(session, "off")
            self._identify(session)
            if replies.boolean(self._ask(session, "read_output")):
                raise ExchangeError("says that RF is still on. Switch it off at the front panel.")

    def _tune(self, session: Session, frequency_hz: float) -> None:
        self._send(session, "frequency", **frequency_arguments(frequency_hz))
        found = replies.number(self._ask(session, "read_frequency"))
        self._check(session)
        if abs(found - frequency_hz) > _FREQUENCY_TOLERANCE * frequency_hz:
            raise ExchangeError(
                f"is at {found / 1e9:.9g} GHz, not the {frequency_hz / 1e9:.9g} GHz asked for. "
                "Choose a frequency within its range."
            )

    def _level(self, session: Session, level_dbm: float) -> None:
        self._send(session, "level", level_dbm=level_dbm)
        found = replies.number(self._ask(session, "read_level"))
        if abs(found - level_dbm) > _LEVEL_TOLERANCE_DB:
            raise ExchangeError(
                f"is at {found:.2f} dBm, not the {level_dbm:.2f} dBm asked for. Check its own "
                "level limit, and enter its lowest and highest levels on the Benches page."
            )
        self._check(session)
