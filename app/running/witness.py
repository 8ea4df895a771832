"""Adds to each measurement how the instruments were set, and the air in the room."""

import math
import time
from collections.abc import Iterable

from app.running.channel import Channel
from app.running.events import Remark
from app.running.journal import now
from core.errors import WavebenchError
from core.records.attempt import Attempt
from core.records.instruments import Ambient
from hardware.bench import Bench

_AIR_LASTS_S = 60.0
_NO_AIR = (
    "The temperature and humidity were not recorded for part of the run. "
    "{} The run goes on, and tries again each minute."
)


class Witness:
    def __init__(self, bench: Bench, channel: Channel, earlier: Iterable[Attempt]) -> None:
        self._bench, self._channel = bench, channel
        self._kept = {role: state for a in earlier for role, state in a.instruments.items()}
        self._air: Ambient | None = None
        self._air_asked = -math.inf
        self._air_fault = ""

    def look(self) -> None:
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
        self.look()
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
