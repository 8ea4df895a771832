"""What a procedure may ask of an instrument.

Every call blocks, so none is made on the GUI thread. Each raises `InstrumentError`, with the cause
and the remedy, rather than return anything that is not a true reading. After such an error the
same call may be made again: an instrument reconnects by itself.
"""

from typing import Protocol, runtime_checkable

from core.records.instruments import InstrumentState, SensorFactor


@runtime_checkable
class Instrument(Protocol):
    @property
    def identity(self) -> str:
        """What the record names as the origin of a reading. Never talks to the instrument."""

    @property
    def simulated(self) -> bool: ...

    def open(self) -> None:
        """Connect, check that it is the instrument expected, and set it up. Leaves RF alone."""

    def close(self) -> None: ...


@runtime_checkable
class Remote(Instrument, Protocol):
    """An instrument outside this program, which others may have used."""

    @property
    def state(self) -> InstrumentState:
        """As last read back. Never talks to the instrument."""

    @property
    def left_to_the_eye(self) -> list[str]:
        """The settings that can change a number, and that it has no command for."""


def eye_check(label: str, instrument: Remote) -> str:
    return (
        f'Wavebench cannot read these settings of "{label}". At its front panel, see that each is '
        f"off or as you intend: {'; '.join(instrument.left_to_the_eye)}."
    )


@runtime_checkable
class Source(Instrument, Protocol):
    """Only the RF guard holds one."""

    def set_frequency(self, frequency_hz: float) -> None: ...

    def set_level(self, level_dbm: float) -> None: ...

    def set_output(self, on: bool) -> None:
        """Safe to call from a second thread, and before `open`."""

    def output_is_on(self) -> bool:
        """Asks the instrument; never answers from memory."""


@runtime_checkable
class RemoteSource(Protocol):
    """One whose connection may fail, and come back."""

    in_use: bool
    """False from `close` until the next `open`."""


@runtime_checkable
class Detector(Instrument, Protocol):
    """A null detector, or the reading side of a power meter."""

    def set_frequency(self, frequency_hz: float) -> None: ...

    def read_power(self, *, settled: bool) -> float:
        """In watts: settled and averaged for the record, or as fast as possible for tuning."""


@runtime_checkable
class PowerMeter(Detector, Protocol):
    def zero(self) -> None: ...

    def sensor_factor(self) -> SensorFactor:
        """Asks the instrument; never answers from memory."""


@runtime_checkable
class Attenuator(Instrument, Protocol):
    @property
    def step_db(self) -> float:
        """The spacing of its settings; 0 where it is continuous."""

    @property
    def maximum_db(self) -> float: ...

    def set_attenuation(self, attenuation_db: float) -> None:
        """Refuses a value that is not one of its settings."""

    def read_attenuation(self) -> float: ...


@runtime_checkable
class Bridge(Instrument, Protocol):
    """Holds a bolometer element at a resistance."""

    def set_resistance(self, resistance_ohm: float) -> None: ...

    def read_resistance(self) -> float:
        """The resistance reached, which RF heating may hold above the one set."""


@runtime_checkable
class Analyser(Instrument, Protocol):
    def set_frequency(self, frequency_hz: float) -> None: ...

    def read_reflection(self) -> complex: ...


@runtime_checkable
class Thermometer(Instrument, Protocol):
    def read_air(self) -> tuple[float, float | None]:
        """In °C, and the relative humidity in per cent where it has a sensor for that."""
