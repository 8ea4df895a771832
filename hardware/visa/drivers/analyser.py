"""A network analyser, read at one point of the sweep for which it was calibrated."""

from core.errors import InstrumentError
from hardware.visa import replies
from hardware.visa.drivers.driver import Binding, Driver, Sample, frequency_arguments
from hardware.visa.faults import RefusalError
from hardware.visa.session import Session

_SAME_FREQUENCY = 1e-7
_MOST_AVERAGES = 256
_MOST_POINTS = 1601


class VisaAnalyser(Driver):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._frequency_hz: float | None = None

    def set_frequency(self, frequency_hz: float) -> None:
        self._frequency_hz = frequency_hz

    def nearest_frequency(self, frequency_hz: float) -> float:
        """Of those that it can read."""
        if self._retunes:
            return frequency_hz
        with self._ready() as session:
            return min(self._frequencies(session), key=lambda each: abs(each - frequency_hz))

    def read_reflection(self) -> complex:
        wanted = self._frequency_hz
        if wanted is None:
            raise InstrumentError(f"{self._label} has not been given a frequency. Set one first.")
        with self._ready(verify=True) as session:
            frequencies = self._frequencies(session)
            if _point(frequencies, wanted) is None and self._retunes:
                self._say.send(session, "frequency", **frequency_arguments(wanted))
                self._check(session)
                frequencies = self._frequencies(session)
            point = _point(frequencies, wanted)
            if point is None:
                raise RefusalError(
                    f"has no point at {wanted / 1e9:.9g} GHz in its sweep. Calibrate it with a "
                    "sweep that has one, then retry."
                )
            if not replies.boolean(self._say.ask(session, "read_corrected")):
                raise RefusalError(
                    "has its error correction off. Calibrate the port or recall its "
                    "calibration, then retry."
                )
            return self._measure(session, len(frequencies), point)

    def sample(self) -> Sample:
        with self._ready() as session:
            frequencies = self._frequencies(session)
            magnitude = abs(self._measure(session, len(frequencies), 0))
        return Sample(magnitude, "", f"This is |Γ| at {frequencies[0] / 1e9:.9g} GHz.")

    @property
    def _retunes(self) -> bool:
        return self._options.get("off_sweep") == "retune"

    def _frequencies(self, session: Session) -> list[float]:
        reply = self._say.ask(session, "read_frequencies")
        return [replies.measured(value) for value in replies.numbers(reply)]

    def _measure(self, session: Session, points: int, point: int) -> complex:
        session.timeout_s = self._say.timeout(self._connection.reading_timeout_s)
        sweeps = 1
        if replies.boolean(self._found.get("averaging") or "0"):
            # Until it is restarted, the average holds whatever was connected before.
            sweeps = max(1, round(replies.number(self._found.get("average_count", ""))))
            if sweeps > _MOST_AVERAGES:
                raise RefusalError(
                    f"is set to average {sweeps} sweeps for each reading. Lower that to "
                    f"{_MOST_AVERAGES} or fewer at its front panel, then retry."
                )
            self._say.send(session, "restart_average")
        reply = self._sweep(session, sweeps, points)
        values = replies.numbers(reply)
        self._check(session)
        if len(values) != 2 * points:
            raise replies.garbled(reply, f"a list of {2 * points} numbers")
        return complex(replies.measured(values[2 * point]), replies.measured(values[2 * point + 1]))

    def _sweep(self, session: Session, sweeps: int, _points: int) -> str:
        for _ in range(sweeps):
            self._say.send(session, "sweep", sweeps=1)
        return self._say.ask(session, "read")


class HpAnalyser(VisaAnalyser):
    """The 8753, which sends a line for each point, and takes a group of sweeps in one command."""

    def _frequencies(self, session: Session) -> list[float]:
        reply = self._say.ask(session, "read_points")
        if not 1 <= (points := round(replies.number(reply))) <= _MOST_POINTS:
            raise replies.garbled(reply, "its number of points")
        lines = self._say.ask(session, "read_frequencies", points).splitlines()
        return [replies.measured(replies.numbers(line)[0]) for line in lines]

    def _sweep(self, session: Session, sweeps: int, points: int) -> str:
        with session.waiting(session.timeout_s * sweeps):
            self._say.send(session, "sweep", sweeps=sweeps)
        return ",".join(self._say.ask(session, "read", points).splitlines())


def _point(frequencies: list[float], wanted: float) -> int | None:
    for point, frequency in enumerate(frequencies):
        if abs(frequency - wanted) <= _SAME_FREQUENCY * wanted:
            return point
    return None
