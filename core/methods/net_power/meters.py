"""The readings of the forward and the reflected meter, with their errors (section 6)."""

from core.methods.net_power.worksheet import Worksheet
from core.quantities.limit import Limit
from core.uncertainty.inputs import Quantity, counted_again, error_within
from core.worksheet.calculation import Inputs, noise_limit, relative_error


class Meters:
    def __init__(self, sheet: Worksheet, inputs: Inputs) -> None:
        self._sheet, self._inputs = sheet, inputs
        limits = sheet.limits
        self._single = sheet.meter == "single-channel"

        def sensor(source: str, own: Limit | None) -> Quantity:
            limit = inputs.limit("limits.sensor_mismatch", own, limits.sensor_mismatch)
            return error_within(source, limit)

        self._sources = (
            ("Sensor's efficiency",) * 2
            if self._single
            else ("Forward sensor's efficiency", "Reflected sensor's efficiency")
        )
        forward = sensor(self._sources[0], limits.forward_sensor)
        reflected = forward if self._single else sensor(self._sources[1], limits.reflected_sensor)
        self._sensors = (forward, reflected)

    def pair(self, table: str) -> tuple[Quantity, Quantity]:
        """The forward meter's and the reflected meter's reading in a table of the worksheet."""
        return self._read(table, "forward", 0), self._read(
            table, "output" if table == "through" else "reflected", 1
        )

    def _read(self, table: str, key: str, meter: int) -> Quantity:
        inputs, limits = self._inputs, self._sheet.limits
        calibrating = table in ("short", "through")
        own = (limits.forward_reading, limits.reflected_reading)[meter]
        parts = (
            [own]
            if own is not None
            else [
                inputs.limit("limits.instrumentation", limits.instrumentation),
                inputs.limit("limits.linearity", limits.linearity),
            ]
        )
        if meter == 1 and not calibrating:
            parts.append(noise_limit(self._sheet.measurement.noise_floor))
        reading = inputs.reading(
            f"{table}.{key}",
            f"{table.capitalize()}: {key} reading",
            getattr(getattr(self._sheet, table), key),
            *parts,
            together=table,
            may_be_faint=meter == 1 and not calibrating,
        )
        sensor = self._sensors[meter]
        if calibrating and self._single:
            # One sensor's error cancels in the two ratios, and the paper leaves it out of them.
            sensor = relative_error("", None)
        elif calibrating:
            sensor = counted_again(self._sources[meter], sensor)
        drift = relative_error("Drift within the pairs", limits.drift if meter == 1 else None)
        return lambda x: reading(x) * (1 + sensor(x) + drift(x))
