"""Instruments with one value to set and read: a programmable attenuator, a bridge's resistance."""

import time

from core.errors import InstrumentError
from hardware.visa import replies
from hardware.visa.drivers.driver import Driver, Sample
from hardware.visa.faults import RefusalError

_POLL_S = 0.1
_SAME_DB = 0.051


class _Settable(Driver):
    def _set(self, value: float) -> None:
        with self._ready() as session:
            self._say.send(session, "set", value=float(value))
            self._check(session)

    def _get(self) -> float:
        with self._ready() as session:
            reply = self._say.ask(session, "read")
            replies.numbers(reply)
            self._check(session)
            return replies.number(reply)


class VisaAttenuator(_Settable):
    @property
    def step_db(self) -> float:
        return float(self._options["step_db"])

    @property
    def maximum_db(self) -> float:
        return float(self._options["maximum_db"])

    def set_attenuation(self, attenuation_db: float) -> None:
        steps = attenuation_db / self.step_db if self.step_db else 0.0
        if not 0 <= attenuation_db <= self.maximum_db or abs(steps - round(steps)) > 1e-6:
            spacing = f" in steps of {self.step_db:g} dB" if self.step_db else ""
            raise InstrumentError(
                f"{self._label} has no setting of {attenuation_db:g} dB. Choose from 0 to "
                f"{self.maximum_db:g} dB{spacing}."
            )
        self._set(attenuation_db)
        # A motor takes seconds to turn a vane.
        deadline = time.monotonic() + self._say.timeout(self._connection.reading_timeout_s)
        while abs((found_db := self._get()) - attenuation_db) > _SAME_DB:
            if time.monotonic() > deadline:
                with self._blamed():
                    raise RefusalError(
                        f"is at {found_db:g} dB, not the {attenuation_db:g} dB asked for. Look "
                        "at its display, then retry."
                    )
            time.sleep(_POLL_S)

    def read_attenuation(self) -> float:
        return self._get()

    def sample(self) -> Sample:
        return Sample(self._get(), "dB")


class VisaBridge(_Settable):
    def set_resistance(self, resistance_ohm: float) -> None:
        self._set(resistance_ohm)

    def read_resistance(self) -> float:
        return self._get()

    def sample(self) -> Sample:
        return Sample(self._get(), "ohm")
