"""A network analyser, read at one point of the sweep for which it was calibrated."""

from core.errors import InstrumentError
from hardware.visa import replies
from hardware.visa.drivers.driver import Binding, Driver, Sample, frequency_arguments
from hardware.visa.faults import ExchangeError
from hardware.visa.link import Session

_SAME_FREQUENCY = 1e-7


class VisaAnalyser(Driver):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._frequency_hz: float | None = None

    def set_frequency(self, frequency_hz: float) -> None:
        self._frequency_hz = frequency_hz

    def read_reflection(self) -> complex:
        wanted = self._frequency_hz
        if wanted is None:
            raise InstrumentError(f"{self._label} has not been given a frequency. Set one first.")
        with self._ready() as session:
            frequencies = self._frequencies(session)
            if _point(frequencies, wanted) is None and self._options["off_sweep"] == "retune":
                self._send(session, "frequency", **frequency_arguments(wanted))
                self._check(session)
                frequencies = self._frequencies(session)
            point = _point(frequencies, wanted)
            if point is None:
                raise ExchangeError(
                    f"has no point at {wanted / 1e9:.9g} GHz in its sweep. Calibrate it with a "
                    "sweep that has one, then retry."
                )
            if not replies.boolean(self._ask(session, "read_corrected")):
                raise ExchangeError(
                    "has its error correction off. Calibrate the port or recall its "
                    "calibration, then retry."
                )
            return self._sweep(session, len(frequencies), point)

    def sample(self) -> Sample:
        with self._ready() as session:
            frequencies = self._frequencies(session)
            magnitude = abs(self._sweep(session, len(frequencies), 0))
        return Sample(magnitude, "", f"This is |Γ| at {frequencies[0] / 1e9:.9g} GHz.")

    def _frequencies(self, session: Session) -> list[float]:
        reply = self._ask(session, "read_frequencies")
        return [replies.measured(value) for value in replies.numbers(reply)]

    def _sweep(self, session: Session, points: int, point: int) -> complex:
        session.timeout_s = self._timeout(self._profile.connection.reading_timeout_s)
        reply = self._ask(session, "read")
        values = replies.numbers(reply)
        self._check(session)
        if len(values) != 2 * points:
            raise replies.garbled(reply, f"a list of {2 * points} numbers")
        return complex(replies.measured(values[2 * point]), replies.measured(values[2 * point + 1]))


def _point(frequencies: list[float], wanted: float) -> int | None:
    for point, frequency in enumerate(frequencies):
        if abs(frequency - wanted) <= _SAME_FREQUENCY * wanted:
            return point
    return None
