"""The state of a virtual bench: its source, cables and controls, and its clock."""

import importlib
import math
import threading
from collections import deque
from collections.abc import Mapping

import numpy as np

from core.errors import InputError, InstrumentError
from hardware.hands import Kit, Slot
from hardware.virtual.setup import Moment, Setup, Solution, State

_STABILITY = Slot(
    key="source_stability",
    label="Source level",
    parts={"steady": "Steady", "drifting": "Drifting", "dead": "Dead"},
    switch=True,
)
_DRIFT = {"steady": (2e-4, 900.0), "drifting": (0.15, 11.0)}
"""The swing of the source's level, and its period in seconds."""
_SETTLED_S, _FAST_S = 0.2, 0.002


class VirtualBench:
    """One method's set-up, with a hidden truth fixed by the seed. Safe to share between threads.

    It is its own `Hands`. Its clock moves on with each reading, not with the wall's, so that a
    seed repeats a run exactly.
    """

    def __init__(self, method: str, seed: int) -> None:
        module = importlib.import_module(f"hardware.virtual.setups.{method}")
        truth, noise = np.random.default_rng(seed).spawn(2)
        self.setup: Setup = module.build(truth)
        self.frequency_hz = 1e10
        self.level_dbm = -100.0
        self.output_on = False
        self.settings: dict[str, float] = {}
        self.damaged: set[str] = set()
        """Whatever has been overloaded; a damaged sensor gives no more readings."""
        self.touched_while_live: list[str] = []
        """The slots whose part was changed with RF on."""
        kit = self.setup.kit
        self._kit: Kit = kit.model_copy(update={"slots": (*kit.slots, _STABILITY)})
        self._parts = {slot.key: next(iter(slot.parts)) for slot in self._kit.slots}
        self._switches = {slot.key for slot in self._kit.slots if slot.switch}
        self._positions = {c.key: c.low for c in kit.controls}
        self._noise = noise
        self._level_error = 10 ** (noise.uniform(-0.1, 0.1) / 10)
        self._clock_s = 0.0
        self._zeroed_at: dict[str, float] = {}
        self._history: deque[Moment] = deque(maxlen=500)
        self._lock = threading.RLock()

    def kit(self) -> Kit:
        return self._kit

    def parts(self) -> dict[str, str]:
        return dict(self._parts)

    def fit(self, slot: str, part: str) -> None:
        if not any(s.key == slot and part in s.parts for s in self._kit.slots):
            raise InputError(f'The virtual bench has no part "{part}" for "{slot}".')
        with self._lock:
            if self.output_on and self._parts[slot] != part and slot not in self._switches:
                self.touched_while_live.append(slot)
            self._parts[slot] = part
            self.apply()

    def positions(self) -> dict[str, float]:
        return dict(self._positions)

    def move(self, control: str, position: float) -> None:
        if not any(c.key == control and c.low <= position <= c.high for c in self._kit.controls):
            raise InputError(f'The virtual bench cannot move "{control}" to {position:g}.')
        with self._lock:
            self._positions[control] = position

    def restore(self, positions: Mapping[str, float]) -> None:
        """Put the controls back where a paused run left them."""
        for control, position in positions.items():
            if control in self._positions:
                self.move(control, position)

    def apply(self) -> None:
        """Let a change of level, setting or part do its damage, even with no one reading."""
        if self.output_on:
            self.solve()

    def solve(self, record_for: str = "") -> Solution:
        with self._lock:
            state = State(
                self.frequency_hz,
                self._available_w(),
                self.parts(),
                self.positions(),
                dict(self.settings),
            )
            solution = self.setup.solve(state)
            self.damaged.update(solution.damaged)
            for role, power_w in solution.powers_w.items():
                if power_w > self.setup.sensors[role].damage_w:
                    self.damaged.add(role)
            if record_for:
                self._history.append(Moment(record_for, state, solution))
            return solution

    def read_power(self, role: str, *, settled: bool) -> float:
        sensor = self.setup.sensors[role]
        with self._lock:
            self._clock_s += _SETTLED_S if settled else _FAST_S
            power_w = self.solve(role if settled else "").powers_w.get(role, 0.0)
            if role in self.damaged:
                raise InstrumentError(
                    "The virtual sensor has been burnt out by too much power. "
                    "Start a new run to get a new one."
                )
            if power_w > 1.2 * sensor.maximum_w:
                raise InstrumentError(
                    "The meter is overloaded. Check the connections against the diagram."
                )
            zeroed_at = self._zeroed_at.get(role)
            offset_w = sensor.drift_w_per_s * (self._clock_s - (zeroed_at or 0.0))
            if zeroed_at is None:
                offset_w += sensor.zero_offset_w
            noise_w = math.hypot(sensor.noise_w, sensor.relative_noise * power_w)
            noise_w *= self._noise.standard_normal() * (1 if settled else 3)
            return sensor.indication(power_w) + offset_w + noise_w

    def zero(self, role: str) -> None:
        with self._lock:
            if self.solve().powers_w.get(role, 0.0) > 100 * self.setup.sensors[role].noise_w:
                raise InstrumentError("The meter cannot zero with RF present. Switch RF off.")
            self._zeroed_at[role] = self._clock_s

    def truth(self) -> dict[str, float]:
        """For judging a finished run; neither the operator nor the calculation sees it."""
        with self._lock:
            return self.setup.truth(list(self._history))

    def _available_w(self) -> float:
        stability = self._parts[_STABILITY.key]
        if not self.output_on or stability not in _DRIFT:
            return 0.0
        swing, period_s = _DRIFT[stability]
        drift = 1 + swing * math.sin(math.tau * self._clock_s / period_s)
        level_w = 1e-3 * 10 ** ((self.level_dbm + self._kit.amplifier_gain_db) / 10)
        return float(level_w * self._level_error * drift)
