"""The RF guard: the only code that switches a generator on or sets its level."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import Enum

from core.errors import InputError, InstrumentError
from core.procedure.drive import Aim, Sample
from core.procedure.wiring import Wiring
from core.quantities.decibels import to_dbm
from core.quantities.display import watts
from core.records.bench import BenchSetup
from hardware.levelling import Levelling
from hardware.protection import TripError, ceiling, objection
from hardware.roles import RemoteSource, Source

_RAMP_STEP = 10**0.5
_RAMP_FOOT = 1e-4
_AIM_REACH = 10.0
_AIM_TOLERANCE = 0.005
_MOST_STEPS = 50
ALARM_AFTER_S = 0.7
"""Leaves the window time to show it within a second."""
_TRY_AGAIN_S = 0.25
UNCONFIRMED = "RF off could not be confirmed. Switch the generator off by hand."


class RFState(Enum):
    UNKNOWN = "unknown"
    """Not yet asked, and not switched on by this program."""
    OFF = "off"
    """Read back from the generator, or confirmed by the technician."""
    ON = "on"
    ALARM = "alarm"
    """It should be off, and that could not be confirmed."""


class RFGuard:
    """Raises the level in steps while reading the meters, and switches off at any doubt.

    `halt` may be called from any thread, and everything else from one worker. With no generator
    the source is worked by hand, and the guard only keeps the state and judges the readings.
    """

    def __init__(
        self,
        source: Source | None,
        bench: BenchSetup,
        labels: Mapping[str, str],
        on_state: Callable[[RFState], None],
    ) -> None:
        self.state = RFState.UNKNOWN
        self.amplifier_gain_db = bench.amplifier_gain_db
        self.wiring: Wiring | None = None
        """What is connected. RF is refused while that is not known."""
        self.shortfall = ""
        """Why the last drive ended below an aim that yields, as a sentence."""
        self._source, self._bench, self._labels, self._on_state = source, bench, labels, on_state
        self._halted = threading.Event()
        self._trying: tuple[threading.Thread, threading.Event] | None = None
        self._reporting = threading.RLock()
        self._confirmations = 0
        self._level_w = 0.0
        self._frequency_hz = 0.0

    @property
    def by_hand(self) -> bool:
        return self._source is None

    @property
    def level_w(self) -> float:
        """Into the set-up, at the amplifier's greatest gain."""
        return self._level_w

    @property
    def generator_w(self) -> float:
        return float(self._level_w / 10 ** (self.amplifier_gain_db / 10))

    def off(self) -> None:
        """Switch off and read back; raise the alarm and `InstrumentError` if that fails.

        The alarm does not wait for a slow link's timeouts, and the trying goes on after the error.
        """
        # A first connection is slow for no fault of the generator's.
        self._off(urgent=self.state is RFState.ON)

    def halt(self) -> None:
        """Switch off now, and refuse to switch on again until `rearm`."""
        self._halted.set()
        self._off(urgent=True)

    def rearm(self) -> None:
        self._stop_trying()
        self._halted.clear()

    def report(self, state: RFState, level_w: float = 0.0) -> None:
        """Record the state, as the generator or the technician gave it."""
        with self._reporting:
            if state is not RFState.ON or self.by_hand:
                self._level_w = level_w
            self._confirmations += state is RFState.OFF
            self.state = state
            self._on_state(state)

    def highest_level(self) -> tuple[float, str]:
        """The most that may enter the set-up as it is wired, and what sets that."""
        if self.wiring is None:
            raise TripError("RF stays off until the connections have been confirmed.")
        limits = [(math.inf, "nothing")]
        if (weakest := ceiling(self.wiring)) is not None:
            limits.append((weakest[0], f"the damage level of {weakest[1]}"))
        if self._bench.level_limit_dbm is not None:
            limits.append((self._watts(self._bench.level_limit_dbm), "the bench's level limit"))
        return min(limits)

    def require_allowed(self, level_w: float) -> None:
        highest_w, reason = self.highest_level()
        if level_w > highest_w * (1 + 1e-9):
            self._trip(
                f"This step needs about {watts(level_w)}, but {reason} allows only "
                f"{watts(highest_w)}. Choose a lower level, or equipment that can stand it."
            )

    def inspect(self, sample: Sample, rise: float = 1.0) -> None:
        """Trip if these readings show an overload, a high reflection or a lost monitor."""
        if self.state is RFState.ON and self.wiring is not None:
            reason = objection(self.wiring, sample, self._labels, self._level_w, rise)
            if reason:
                self._trip(reason)

    def drive(
        self,
        frequency_hz: float,
        level_w: float,
        aim: Aim | None,
        read: Callable[[Sequence[str]], Sample],
    ) -> None:
        """Bring RF to a level, or to an aim. `read` reads those of the roles that it can."""
        self.shortfall = ""
        try:
            self._ramp(frequency_hz, level_w, aim, read)
        except InstrumentError:
            self.off()
            raise

    @contextmanager
    def dark(self, read: Callable[[Sequence[str]], Sample]) -> Iterator[None]:
        """RF is off inside, and comes back to its level only if the block ends without error."""
        level_w = self._level_w
        self.off()
        yield
        self.drive(self._frequency_hz, level_w, None, read)

    def _off(self, *, urgent: bool) -> None:
        confirmations = self._confirmations

        def overdue() -> None:
            with self._reporting:
                if self._confirmations == confirmations:
                    self.report(RFState.ALARM)

        alarm = threading.Timer(ALARM_AFTER_S, overdue)
        if urgent and isinstance(self._source, RemoteSource):
            alarm.start()
        try:
            # A dropped connection swallows the first command silently, so one failure is not final.
            if not (self._try_off() and (cause := self._try_off())):
                return
        finally:
            alarm.cancel()
        self.report(RFState.ALARM)
        self._keep_trying()
        raise InstrumentError(f"{UNCONFIRMED} {cause}")

    def _try_off(self) -> str:
        """Why it failed, or ""."""
        assert self._source is not None
        try:
            self._source.set_output(False)
            if self._source.output_is_on():
                return "The generator says that its output is still on."
        except InstrumentError as error:
            return str(error)
        self.report(RFState.OFF)
        return ""

    def _keep_trying(self) -> None:
        """Until RF is off, the run goes on or the bench is closed."""
        source, stop = self._source, threading.Event()
        if not isinstance(source, RemoteSource):
            return

        def keep_trying() -> None:
            while not stop.wait(_TRY_AGAIN_S) and source.in_use and self.state is RFState.ALARM:
                self._try_off()

        with self._reporting:
            if not (self._trying and self._trying[0].is_alive()):
                self._trying = (
                    threading.Thread(target=keep_trying, name="RF off", daemon=True),
                    stop,
                )
                self._trying[0].start()

    def _stop_trying(self) -> None:
        if trying := self._trying:
            trying[1].set()
            trying[0].join()

    def _ramp(
        self,
        frequency_hz: float,
        nominal_w: float,
        aim: Aim | None,
        read: Callable[[Sequence[str]], Sample],
    ) -> None:
        (highest_w, reason), levelling = self.highest_level(), Levelling()
        assert self.wiring is not None
        if aim is None:
            self.require_allowed(nominal_w)
        top_w = min(highest_w, nominal_w * (_AIM_REACH if aim else 1))
        self._begin(frequency_hz, min(nominal_w, top_w))
        roles = [watch.role for watch in self.wiring.watches] + list(aim.roles if aim else ())
        for _ in range(_MOST_STEPS):
            sample = read(list(dict.fromkeys(roles)))
            self.inspect(sample)
            wanted_w = self._wanted(aim, sample) if aim else nominal_w
            if abs(wanted_w / self._level_w - 1) < (_AIM_TOLERANCE if aim else 1e-9):
                return
            if aim and aim.yields:
                reached_w = aim.target_w * self._level_w / wanted_w
                wanted_w = levelling.next_level(self._level_w, wanted_w)
                capped = wanted_w > self._level_w >= highest_w
                if reached_w and (levelling.saturated or capped):
                    cause = f"{reason} allows no more" if capped else "the amplifier saturates"
                    self.shortfall = (
                        f"{self._named(aim)} reaches only {watts(reached_w)} of the "
                        f"{watts(aim.target_w)} wanted, since {cause}."
                    )
                    return
            if aim and wanted_w > top_w and self._level_w >= top_w:
                if top_w == highest_w and math.isfinite(wanted_w):
                    self.require_allowed(wanted_w)
                self._trip(
                    f"{self._named(aim)} does not reach {watts(aim.target_w)} even with "
                    f"{watts(top_w)} going in. Check the connections against the diagram, and "
                    "the amplifier's gain on the Benches page."
                )
            next_w = min(wanted_w, top_w, self._level_w * _RAMP_STEP)
            self.inspect(sample, rise=max(1.0, next_w / self._level_w))
            self._set_level(next_w)
        self._trip("The level does not settle. Let the source warm up, and check its cable.")

    def _begin(self, frequency_hz: float, level_w: float) -> None:
        """Get RF on at this frequency, no higher than `level_w`."""
        assert self._source is not None
        self._stop_trying()
        lowest_dbm = self._bench.lowest_level_dbm
        lowest_w = 0.0 if lowest_dbm is None else self._watts(lowest_dbm)
        if level_w < lowest_w:
            self._trip(
                f"This step needs about {watts(level_w)}, and the generator cannot go below "
                f"{watts(lowest_w)}. Fit an attenuator and lower the bench's amplifier gain."
            )
        if self.state is RFState.ON:
            start_w = min(self._level_w, level_w)
            if frequency_hz != self._frequency_hz:
                # The amplifier's gain may be higher at the next frequency.
                start_w /= _RAMP_STEP
            self._set_level(max(start_w, lowest_w))
        else:
            # Low enough that a meter left on the main line by mistake survives to show it.
            assert self.wiring is not None
            foot_w = min([level_w * _RAMP_FOOT, *(w.maximum_w for w in self.wiring.watches)])
            self._set_level(max(foot_w, lowest_w))
        self._source.set_frequency(frequency_hz)
        self._frequency_hz = frequency_hz
        if self.state is not RFState.ON:
            self._require_armed()
            self.report(RFState.ON)
            self._source.set_output(True)
            # A halt may have overtaken that command.
            self._require_armed()
            if not self._source.output_is_on():
                self._trip("The generator's output did not come on. Check its protection circuit.")

    def _wanted(self, aim: Aim, sample: Sample) -> float:
        try:
            power_w = aim.power(sample, self._frequency_hz) if aim.power else sample[aim.roles[0]]
        except InputError:
            # At the foot of the ramp the readings are noise, from which no power follows.
            return math.inf
        return self._level_w * aim.target_w / power_w if power_w > 0 else math.inf

    def _set_level(self, level_w: float) -> None:
        assert self._source is not None
        self._require_armed()
        self._source.set_level(to_dbm(level_w) - self.amplifier_gain_db)
        self._level_w = level_w

    def _watts(self, generator_dbm: float) -> float:
        return 1e-3 * 10 ** ((generator_dbm + self.amplifier_gain_db) / 10)

    def _named(self, aim: Aim) -> str:
        return f"The {aim.label}" if aim.label else self._labels[aim.roles[0]]

    def _require_armed(self) -> None:
        if self._halted.is_set():
            self._trip("RF OFF was pressed.")

    def _trip(self, reason: str) -> None:
        if self._source is not None:
            self.off()
        raise TripError(reason)
