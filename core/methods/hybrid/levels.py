"""The reflected amplitudes V, relative to the incident one (Pomeroy, eq. 1, 6 and 11)."""

from dataclasses import dataclass

from core.methods.hybrid.worksheet import Worksheet
from core.quantities.limit import Limit
from core.uncertainty.inputs import Quantity, Repeats, Values, error_within, nominal
from core.uncertainty.maths import Number, sqrt
from core.worksheet.calculation import Inputs, noise_limit, relative_error
from core.worksheet.table import FieldError


@dataclass(frozen=True)
class Level:
    amplitude: Quantity
    slack: float
    """How far its own reading can move it, the incident reading aside."""

    @property
    def value(self) -> float:
        return float(self.amplitude(nominal))


class Levels:
    def __init__(self, sheet: Worksheet, inputs: Inputs) -> None:
        self._sheet, self._inputs = sheet, inputs
        self.table = "attenuator" if sheet.detector is None else "detector"
        self._incident = self._read(self.table, "incident")
        self._plate = error_within(
            "Shorting plate", sheet.limits.short or Limit(), sheet.gamma.short
        )

    def level(self, table: str, key: str) -> Level:
        read, incident, plate = self._read(table, key), self._incident, self._sheet.gamma.short
        if read.value >= incident.value:
            raise FieldError(
                f"{table}.{key}",
                "The reflected signal is not below the incident one. Check that the two are not "
                "swapped, and that the shorting plate is off.",
            )
        return Level(
            lambda x: read.amplitude(x) / incident.amplitude(x) * (plate + self._plate(x)),
            read.slack / incident.value,
        )

    def extremes(self, table: str) -> tuple[Level, Level]:
        """Vmax and Vmin."""
        most, least = self.level(table, "maximum"), self.level(table, "minimum")
        if least.value > most.value:
            raise FieldError(f"{table}.minimum", "It is above the maximum. Swap the two.")
        return most, least

    def _read(self, table: str, key: str) -> Level:
        sheet, inputs = self._sheet, self._inputs
        values: tuple[float, ...] = getattr(getattr(sheet, table), key)
        field = f"{table}.{key}"
        scatter = (max(values) - min(values)) / 2
        mark = relative_error("Indicator and drift", sheet.limits.indicator)
        if sheet.detector is None:
            setting = Repeats(values, "readings")
            limit = inputs.limit("limits.attenuator", sheet.limits.attenuator)
            error = error_within(f"Attenuator, {key}", limit, setting.mean, "dB")
            part = 10 ** ((error.limit + scatter) / 10) - 1
            if min(values) <= 0:
                inputs.warnings.append(
                    f"{field}: The attenuator is at the end of its range, so the signal may be at "
                    "the noise floor. Raise the source's level."
                )

            def power(x: Values) -> Number:
                return 10 ** ((setting(x) + error(x)) / 10)

            signal: Quantity = power
        else:
            signal = reading = inputs.reading(
                field,
                f"Detector, {key}",
                values,
                inputs.limit("limits.reading", sheet.limits.reading),
                noise_limit(sheet.detector.noise_floor),
                together="readings",
                may_be_faint=key != "incident",
            )
            part = (reading.limit + scatter) / reading.mean
        part += mark.limit
        change = max(sqrt(1 + part) - 1, 1 - sqrt(max(1 - part, 0.0)))
        return Level(lambda x: sqrt(signal(x) * (1 + mark(x))), sqrt(signal(nominal)) * change)
