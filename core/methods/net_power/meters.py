"""The readings of the forward and the reflected meter, with their errors (section 6)."""

from core.methods.net_power.worksheet import Worksheet
from core.quantities.limit import Limit
from core.uncertainty.inputs import Error, Quantity, counted_again, error_within
from core.worksheet.calculation import (
    Inputs,
    Reading,
    connection,
    factor,
    noise_limit,
    relative_error,
)

_METERS = ("forward", "reflected")


class Meters:
    def __init__(self, sheet: Worksheet, inputs: Inputs) -> None:
        self._sheet, self._inputs = sheet, inputs
        limits = sheet.limits
        self._single = sheet.meter == "single-channel"

        def sensor(source: str, own: Limit | None) -> Error:
            limit = inputs.limit("limits.sensor_mismatch", own, limits.sensor_mismatch)
            return error_within(source, limit)

        if self._single:
            self._sensors = dict.fromkeys(
                _METERS, sensor("Sensor's efficiency", limits.forward_sensor)
            )
        else:
            self._sensors = {
                meter: sensor(f"{meter.capitalize()} sensor's efficiency", own)
                for meter, own in zip(
                    _METERS, (limits.forward_sensor, limits.reflected_sensor), strict=True
                )
            }
        self._calibrating = {meter: self._calibrating_sensor(meter) for meter in _METERS}
        self._aged = {
            m: relative_error("Ageing of the calibration", limits.ageing) for m in _METERS
        }
        self.harmonics = relative_error("Harmonics", limits.harmonics)
        self._heated = {
            m: relative_error("Linearity of the coupler", limits.nonlinearity) for m in _METERS
        }
        self._measured: dict[str, Reading] = {}

    def stepped(self, table: str, source: str, reading_w: float) -> Quantity:
        """The power that another forward reading stands for, over that of the measurement."""
        limits = self._reading_limits("forward", calibrating=False)
        reading = self._inputs.reading(
            f"{table}.forward", source, (reading_w,), *limits, together=table
        )
        measured, heated = self._measured["forward"], self._heated["forward"]
        share = reading_w / measured.mean
        return lambda x: reading(x) * (1 + share * heated(x)) / (measured(x) * (1 + heated(x)))

    def pair(self, table: str) -> tuple[Quantity, Quantity]:
        """The forward meter's and the reflected meter's reading in a table of the worksheet."""
        return self._read(table, "forward", "forward"), self._read(
            table, "output" if table == "through" else "reflected", "reflected"
        )

    def _calibrating_sensor(self, meter: str) -> Error:
        """The error of the efficiency of the sensor that read the short and the through."""
        field, earlier = self._sheet.earlier(meter)
        if self._single:
            # One sensor's error cancels in the two ratios, and the paper leaves it out of them.
            return Error("", 0.0)
        if earlier is None:
            return self._sensors[meter]
        limit = self._inputs.limit(f"{field}.efficiency", earlier.efficiency)
        return error_within(f"Earlier {meter} sensor's efficiency", limit)

    def _reading_limits(self, meter: str, *, calibrating: bool) -> list[Limit]:
        inputs, limits = self._inputs, self._sheet.limits
        field, earlier = self._sheet.earlier(meter)
        if calibrating and earlier is not None:
            return [inputs.limit(f"{field}.reading", earlier.reading)]
        if (own := getattr(limits, f"{meter}_reading")) is not None:
            return [own]
        return [
            inputs.limit("limits.instrumentation", limits.instrumentation),
            inputs.limit("limits.linearity", limits.linearity),
        ]

    def _read(self, table: str, key: str, meter: str) -> Quantity:
        sheet, limits = self._sheet, self._sheet.limits
        calibrating, is_second = table in ("short", "through"), meter == "reflected"
        may_be_faint = is_second and not calibrating
        reading = self._inputs.reading(
            f"{table}.{key}",
            f"{table.capitalize()}: {key} reading",
            getattr(getattr(sheet, table), key),
            *self._reading_limits(meter, calibrating=calibrating),
            *[noise_limit(sheet.measurement.noise_floor)] * may_be_faint,
            together=table,
            may_be_faint=may_be_faint,
        )
        sensor: Quantity = self._sensors[meter]
        if calibrating:
            sensor = counted_again(self._calibrating[meter].source, self._calibrating[meter])
        drift = relative_error("Drift within the pairs", limits.drift if is_second else None)
        errors = [] if calibrating else [self._aged[meter]]
        if table == "measurement":
            errors.append(self._heated[meter])
            self._measured[meter] = reading
        # A forward sensor that stays on from the calibration keeps its connection.
        if is_second or self._single or sheet.short is None or sheet.earlier(meter)[1]:
            errors.append(connection(limits.connection))
        imperfection = factor(errors)
        return lambda x: reading(x) * (1 + sensor(x) + drift(x)) * imperfection(x)
