"""A signal generator. Every setting is read back, because generators clip without a word."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from core.errors import InstrumentError
from hardware.visa import replies
from hardware.visa.drivers.driver import Binding, Driver, Sample, frequency_arguments
from hardware.visa.faults import RefusalError
from hardware.visa.session import Session
from hardware.visa.settings import ABSENT, BY_HAND

_LEVEL_TOLERANCE_DB = 0.02
_FREQUENCY_TOLERANCE = 1e-8
_FIRST_OFF_TIMEOUT_S = 0.5


class VisaSource(Driver):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.in_use = True
        self._frequency_hz: float | None = None
        self._level_dbm: float | None = None

    def open(self) -> None:
        self.in_use = True
        super().open()

    def close(self) -> None:
        self.in_use = False
        super().close()

    def set_frequency(self, frequency_hz: float) -> None:
        self._frequency_hz = frequency_hz
        with self._exchange() as session:
            if self._set_up(session, verify=True) and self._level_dbm is not None:
                self._level(session, self._level_dbm)
            self._tune(session, frequency_hz)

    def set_level(self, level_dbm: float) -> None:
        self._level_dbm = None
        with self._ready() as session:
            self._level(session, level_dbm)
        self._level_dbm = level_dbm

    def set_output(self, on: bool) -> None:
        if on:
            self._switch_on()
            return
        if self._link.connected:
            # A connection that has died swallows the first command, so don't wait long on it.
            with suppress(InstrumentError):
                self._switch_off(min(self._say.timeout(1), _FIRST_OFF_TIMEOUT_S))
                return
        self._switch_off(self._say.timeout(self._connection.timeout_s))

    def output_is_on(self) -> bool:
        with self._urgently(self._say.timeout(self._connection.timeout_s), off=False) as session:
            return self._is_on(session)

    def sample(self) -> Sample:
        """Sets nothing, since the generator may be in use."""
        with self._exchange() as session:
            level_dbm = replies.number(self._say.ask(session, "read_level"))
            on = self._is_on(session)
        remark = "This is the level set, with any offset or other unit that it was left in."
        return Sample(level_dbm, "dBm", f"{remark} RF is {'ON' if on else 'off'}.")

    def _switch_on(self) -> None:
        with self._ready(verify=True) as session:
            # A restart or a hand on the front panel may have changed them since they were set.
            if self._frequency_hz is not None:
                self._tune(session, self._frequency_hz)
            if self._level_dbm is not None:
                self._level(session, self._level_dbm)
            self._say.send(session, "on")
            on = self._is_on(session)
            self._check(session)
            if not on:
                raise RefusalError(
                    "did not switch RF on. Check its reverse-power protection, then retry."
                )

    def _switch_off(self, timeout_s: float) -> None:
        with self._urgently(timeout_s, off=True) as session:
            if self._is_on(session):
                raise RefusalError("says that RF is still on. Switch it off at the front panel.")

    @contextmanager
    def _urgently(self, timeout_s: float, *, off: bool) -> Iterator[Session]:
        def opening(session: Session) -> None:
            self._greet(session)
            if off:
                # Before the identity check and the set-up: nothing that can fail is in its way.
                self._say.send(session, "off")
            self._identify(session)

        first = [each for each in self._say.commands("off") if off and "?" not in each]
        with (
            self._blamed(),
            self._link.urgent_exchange(self._connection, timeout_s, opening, first) as session,
        ):
            yield session

    def _is_on(self, session: Session) -> bool:
        return replies.boolean(self._say.ask(session, "read_output", explain=False))

    def _tune(self, session: Session, frequency_hz: float) -> None:
        self._say.send(session, "frequency", **frequency_arguments(frequency_hz))
        found = replies.number(self._say.ask(session, "read_frequency"))
        self._check(session)
        if abs(found - frequency_hz) > _FREQUENCY_TOLERANCE * frequency_hz:
            raise RefusalError(
                f"is at {found / 1e9:.9g} GHz, not the {frequency_hz / 1e9:.9g} GHz asked for. "
                "Choose a frequency within its range."
            )

    def _level(self, session: Session, level_dbm: float) -> None:
        # The limit protects somebody's sensor, so it is obeyed and never raised.
        limit = self._found.get("level_limit", ABSENT)
        if limit not in (ABSENT, BY_HAND) and level_dbm > (most := replies.number(limit)) + 0.005:
            raise RefusalError(
                f"has its own level limit at {most:.2f} dBm, and would give no more where "
                f"{level_dbm:.2f} dBm is needed. If the bench can stand it, raise the limit at "
                "its front panel, then retry."
            )
        self._say.send(session, "level", level_dbm=level_dbm)
        found = replies.number(self._say.ask(session, "read_level"))
        if abs(found - level_dbm) > _LEVEL_TOLERANCE_DB:
            raise RefusalError(
                f"is at {found:.2f} dBm, not the {level_dbm:.2f} dBm asked for. Check its own "
                "level limit, and enter its lowest and highest levels on the Benches page."
            )
        self._check(session)
