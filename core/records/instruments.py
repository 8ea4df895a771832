"""What a run keeps of its instruments: how each was set, and the air in the room."""

from collections.abc import Sequence
from datetime import datetime

from core.model import Model


class SensorFactor(Model):
    """Whether a meter's readings are already divided by its sensor's calibration factor."""

    applied: bool | None = None
    """None where neither the instrument, its profile nor the bench can say."""
    because: str = ""
    """A clause that can follow that word."""
    one_frequency: bool = False
    """It applies one figure, whatever the frequency."""

    @property
    def sentence(self) -> str:
        if self.applied is None:
            return "Nothing says whether the meter applies its sensor's calibration factor."
        applies = "its sensor's" if self.applied else "no"
        return f"The meter applies {applies} calibration factor, because {self.because}."


class InstrumentState(Model):
    """The settings that can change a number, as they were read back."""

    identity: str
    settings: dict[str, str] = {}
    """By their labels."""
    factor: SensorFactor | None = None
    """For a power meter."""


class Ambient(Model):
    """One reading of the room's thermometer."""

    time: datetime
    temperature_c: float
    humidity_percent: float | None = None
    instrument: str
    simulated: bool = False


def ambient_text(readings: Sequence[Ambient]) -> tuple[str, str]:
    """The spans of temperature and of relative humidity, each "" where there is none."""
    humidities = [r.humidity_percent for r in readings if r.humidity_percent is not None]
    return _span([r.temperature_c for r in readings], "{:.1f} °C"), _span(humidities, "{:.0f} %")


def _span(values: Sequence[float], form: str) -> str:
    ends = (min(values), max(values)) if values else ()
    return " to ".join(dict.fromkeys(form.format(end) for end in ends))
