import math
import threading
from itertools import pairwise

import pytest

from core.errors import InstrumentError
from core.procedure.drive import Aim
from core.procedure.wiring import Diagram, Rating, ReflectionWatch, Watch, Wiring
from core.records.bench import BenchSetup
from hardware.guard import RFGuard, RFState
from hardware.protection import TripError

LABELS = {"forward": "Forward", "reflected": "Reflected"}
WATCHES = (
    Watch(
        "forward", 10e-3, "Is the coupler the right one?", loss_db=20, lost_cause="Is it fitted?"
    ),
    Watch("reflected", 10e-3),
)


class Generator:
    """Feeds a 30 dB amplifier, then a coupler whose sidearms take the given shares."""

    def __init__(self):
        self.on, self.dbm, self.frequency_hz = False, 20.0, 0.0
        self.shares = {"forward": 1e-2, "reflected": 1e-4}
        self.history = []
        self.deaf = 0
        self.before_switching_on = lambda: None

    @property
    def output_w(self):
        return 10 ** (self.dbm / 10) if self.on else 0.0

    def set_frequency(self, frequency_hz):
        self.frequency_hz = frequency_hz

    def set_level(self, level_dbm):
        self.dbm = level_dbm
        self.history.append(self.output_w)

    def set_output(self, on):
        if on:
            self.before_switching_on()
        if self.deaf:
            self.deaf -= 1
        else:
            self.on = on
        self.history.append(self.output_w)

    def output_is_on(self):
        return self.on

    def read(self, roles):
        return {role: self.shares[role] * self.output_w for role in roles}


def guarded(ratings=(), **bench):
    generator, states = Generator(), []
    setup = BenchSetup(name="Bench", amplifier_gain_db=30, **bench)
    guard = RFGuard(generator, setup, LABELS, states.append)
    pair = ReflectionWatch("forward", "reflected", 0.5, "Is the short still on?")
    guard.wiring = Wiring(Diagram((), ()), ratings=ratings, watches=WATCHES, reflection=pair)
    return generator, guard, states


def test_the_level_is_ramped_from_far_below_and_allows_for_the_amplifier():
    generator, guard, states = guarded()
    guard.drive(2e9, 0.5, None, generator.read)
    live = [level for level in generator.history if level]
    assert generator.dbm == pytest.approx(10 * math.log10(500) - 30)
    assert live[0] == pytest.approx(0.5e-4)
    assert max(b / a for a, b in pairwise(live)) < 3.2
    assert (generator.frequency_hz, states) == (2e9, [RFState.ON])


def test_a_level_above_the_weakest_part_is_refused_not_clipped():
    ratings = (Rating("the load", 50, 0), Rating("the sensor", 2e-3, 20))
    generator, guard, _ = guarded(ratings)
    with pytest.raises(TripError, match="the sensor allows only 160 mW"):
        guard.drive(2e9, 0.5, None, generator.read)
    assert not any(generator.history)


def test_the_bench_level_limit_holds_for_an_aim_too():
    generator, guard, _ = guarded(level_limit_dbm=-10)
    with pytest.raises(TripError, match="level limit allows only 100 mW"):
        guard.drive(2e9, 0.05, Aim(("forward",), 5e-3), generator.read)
    assert max(generator.history) == pytest.approx(0.1)
    assert not generator.on


def test_an_aim_is_reached_whatever_the_true_coupling():
    generator, guard, _ = guarded()
    generator.shares["forward"] = 0.4e-2
    guard.drive(2e9, 0.3, Aim(("forward",), 3e-3), generator.read)
    assert generator.read(["forward"])["forward"] == pytest.approx(3e-3, rel=0.005)


@pytest.mark.parametrize(
    ("shares", "cause", "most_w"),
    [
        ({"forward": 1.0}, "the right one", 11e-3),
        ({"forward": 0.0}, "Is it fitted", 2e-3),
        ({"reflected": 0.9e-2}, "short still on", 2e-3),
    ],
)
def test_a_slip_trips_low_on_the_ramp(shares, cause, most_w):
    generator, guard, states = guarded()
    generator.shares |= shares
    with pytest.raises(TripError, match=cause):
        guard.drive(2e9, 0.9, None, generator.read)
    assert max(generator.history) < most_w
    assert (generator.on, states[-1]) == (False, RFState.OFF)


def test_a_monitor_lost_later_trips():
    generator, guard, _ = guarded()
    guard.drive(2e9, 0.5, None, generator.read)
    with pytest.raises(TripError, match="Is it fitted"):
        guard.inspect({"forward": 1e-9})
    assert not generator.on


def test_a_meter_failing_on_the_ramp_switches_off():
    generator, guard, _ = guarded()

    def broken(roles):
        raise InstrumentError("No answer.")

    with pytest.raises(InstrumentError, match="No answer"):
        guard.drive(2e9, 0.5, None, broken)
    assert not generator.on


def test_rf_is_refused_until_the_wiring_is_known():
    generator, guard, _ = guarded()
    guard.wiring = None
    with pytest.raises(TripError, match="connections"):
        guard.drive(2e9, 0.5, None, generator.read)
    assert not any(generator.history)


@pytest.mark.parametrize(("deaf", "state"), [(1, RFState.OFF), (2, RFState.ALARM)])
def test_off_is_believed_only_when_read_back(deaf, state):
    generator, guard, _ = guarded()
    guard.drive(2e9, 0.5, None, generator.read)
    generator.deaf = deaf
    if state is RFState.ALARM:
        with pytest.raises(InstrumentError, match="by hand"):
            guard.off()
    else:
        guard.off()
    assert (guard.state, generator.on) == (state, state is RFState.ALARM)


def test_a_halt_that_overtakes_switching_on_still_wins():
    generator, guard, _ = guarded()

    def halt_now():
        thread = threading.Thread(target=guard.halt)
        thread.start()
        thread.join()

    generator.before_switching_on = halt_now
    with pytest.raises(TripError, match="RF OFF"):
        guard.drive(2e9, 0.5, None, generator.read)
    assert (generator.on, guard.state) == (False, RFState.OFF)
    generator.before_switching_on = lambda: None
    with pytest.raises(TripError, match="RF OFF"):
        guard.drive(2e9, 0.5, None, generator.read)
    guard.rearm()
    guard.drive(2e9, 0.5, None, generator.read)
    assert generator.on


def test_the_ramp_starts_within_the_generators_range():
    generator, guard, _ = guarded(lowest_level_dbm=-20)
    guard.drive(2e9, 0.5, None, generator.read)
    assert min(filter(None, generator.history)) == pytest.approx(0.01)
    with pytest.raises(TripError, match="cannot go below 10 mW"):
        guard.drive(2e9, 1e-3, None, generator.read)
