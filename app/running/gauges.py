"""Takes a number from the instrument that serves a role, whatever its kind."""

import cmath
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import cast

from core.errors import InstrumentError
from core.procedure.roles import Role, RoleKind
from core.records.instruments import SensorFactor
from hardware.bench import Bench
from hardware.roles import Analyser, Attenuator, Bridge, Detector, PowerMeter

_BALANCE_STEPS = 12
_BALANCE_DB = 0.05
_INDICATOR_RANGE = 1e-4
"""How far below its mark an indicator can still be read."""


class Gauges:
    def __init__(self, bench: Bench) -> None:
        self.frequency_hz = 0.0
        self._bench = bench
        self._tuned_to: dict[str, float] = {}

    def is_typed(self, role: str) -> bool:
        """A measuring attenuator works by itself only if its indicator does."""
        indicator = self._bench.roles[role].indicator
        return self._bench.is_typed(role) or (bool(indicator) and self._bench.is_typed(indicator))

    def forget(self) -> None:
        """After a fault an instrument may have been reset."""
        self._tuned_to.clear()

    def read(self, role: str, *, settled: bool) -> complex:
        with self.blaming(role):
            value = self._read(self._bench.roles[role], settled)
            if not cmath.isfinite(value):
                raise InstrumentError("It gave no number. Check its sensor and try again.")
            return value

    def read_together(self, roles: Sequence[str]) -> list[complex]:
        """Settled readings, overlapping in time so that a drifting source moves them alike."""
        if len(roles) < 2 or any(self._bench.instrument(role).simulated for role in roles):
            return [self.read(role, settled=True) for role in roles]
        with ThreadPoolExecutor(len(roles), "reading") as pool:
            return list(pool.map(lambda role: self.read(role, settled=True), roles))

    def zero(self, role: str) -> None:
        with self.blaming(role):
            meter = self._bench.instrument(role)
            if isinstance(meter, PowerMeter):
                meter.zero()

    def sensor_factor(self, role: str) -> SensorFactor:
        """Asks the meter now. Of one that is typed, nothing is known."""
        if self._bench.is_typed(role):
            return SensorFactor()
        with self.blaming(role):
            return cast(PowerMeter, self._bench.instrument(role)).sensor_factor()

    def adjust(self, role: str, value: float) -> None:
        """Set a bridge or an attenuator."""
        with self.blaming(role):
            instrument = self._bench.instrument(role)
            if self._bench.roles[role].kind is RoleKind.BRIDGE:
                cast(Bridge, instrument).set_resistance(value)
            else:
                cast(Attenuator, instrument).set_attenuation(value)

    @contextmanager
    def blaming(self, role: str) -> Iterator[None]:
        """Say which role an instrument's error belongs to."""
        try:
            yield
        except InstrumentError as error:
            raise type(error)(f"{self._bench.roles[role].label}: {error}") from error

    def _read(self, role: Role, settled: bool) -> complex:
        instrument = self._bench.instrument(role.name)
        if role.kind is RoleKind.BRIDGE:
            return cast(Bridge, instrument).read_resistance()
        if role.kind is RoleKind.ATTENUATOR:
            attenuator = cast(Attenuator, instrument)
            if role.indicator:
                return self._balance(attenuator, role, settled)
            return attenuator.read_attenuation()
        if self._tuned_to.get(role.name) != self.frequency_hz:
            cast(Detector | Analyser, instrument).set_frequency(self.frequency_hz)
            self._tuned_to[role.name] = self.frequency_hz
        if role.kind is RoleKind.ANALYSER:
            return cast(Analyser, instrument).read_reflection()
        return cast(Detector, instrument).read_power(settled=settled)

    def _balance(self, attenuator: Attenuator, role: Role, settled: bool) -> float:
        """The setting that brings the indicator to its mark.

        What is left between two steps, or beyond the end stop, is read from the indicator, so a
        signal too weak to reach the mark gives a setting below zero.
        """
        indicator = self._bench.roles[role.indicator]

        def excess_db(settle: bool) -> float:
            ratio = self._read(indicator, settle).real / role.indicator_w
            return 10 * math.log10(max(ratio, _INDICATOR_RANGE))

        setting_db, step_db = attenuator.read_attenuation(), attenuator.step_db
        for _ in range(_BALANCE_STEPS):
            off_mark_db = excess_db(False)
            # Coming down 20 dB at a time cannot overload an indicator that was showing noise.
            wanted_db = min(max(setting_db + max(off_mark_db, -20), 0), attenuator.maximum_db)
            if step_db:
                wanted_db = round(wanted_db / step_db) * step_db
            if abs(wanted_db - setting_db) < _BALANCE_DB:
                break
            attenuator.set_attenuation(wanted_db)
            setting_db = wanted_db
        else:
            off_mark_db = excess_db(False)
        return setting_db + (excess_db(True) if settled else off_mark_db)
