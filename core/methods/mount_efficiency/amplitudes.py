"""The efficiency from the amplitudes of a tuned reflectometer (Engen, sections 4 and 6)."""

from core.methods.mount_efficiency.residuals import Mount, approximation, arm_slack
from core.methods.mount_efficiency.worksheet import Worksheet
from core.uncertainty.inputs import Error, Quantity, Values, nominal
from core.uncertainty.maths import Number, magnitude, sqrt
from core.worksheet.calculation import Inputs, relative_error
from core.worksheet.table import FieldError

# The triangle is nearly flat, so readings given without limits still need some room.
_LEAST_SLACK = 1e-3
_SUSPECT_BEND = 0.01


class Amplitudes:
    """The values of |b3/b4| that the variant uses."""

    def __init__(self, sheet: Worksheet, inputs: Inputs) -> None:
        self._sheet, self._inputs = sheet, inputs
        self._limit = inputs.limit("limits.reading", sheet.limits.reading)
        self._amplitudes: dict[str, Quantity] = {}
        self._slack: dict[str, float] = {}
        if sheet.variant != "symmetric":
            self._read("detector.r1", "Reading at R1", sheet.detector.r1)
            self._read("detector.r3", "Reading at R3", sheet.detector.r3)
        if sheet.variant != "collinear":
            self._read("detector.difference", "Difference reading", sheet.detector.difference)
        short = sheet.short or sheet.sliding_short
        if short is None or short.reflection is None:
            inputs.omit("short.reflection" if sheet.short else "sliding_short.reflection")
        self._short_reflection = short.reflection if short and short.reflection else 1.0
        self.ripple = 0.0
        if sheet.short is not None:
            self._read("short.power", "Reading of the short", sheet.short.power)
        elif sheet.sliding_short is not None:
            self._read_stroke(sheet.sliding_short.maximum, sheet.sliding_short.minimum)
        if sheet.variant != "symmetric" and not self._collinear(nominal):
            raise FieldError(
                "detector.r3", "It equals r1, so the mount did not change. Read again."
            )

    def response(self, x: Values) -> Number:
        """The efficiency over K: eq. 8, its collinear form, or eq. 18."""
        m = {key: amplitude(x) for key, amplitude in self._amplitudes.items()}
        if "power" in m:
            short = m["power"]
        else:
            short = 2 * m["maximum"] * m["minimum"] / (m["maximum"] + m["minimum"])
        if self._sheet.variant == "symmetric":
            swing = m["difference"] / 4
        else:
            swing = (
                m["r1"] * m["r3"] / (m["difference"] if "difference" in m else self._collinear(x))
            )
        return swing * self._short_reflection / short

    def check_triangle(self, mount: Mount) -> None:
        m1, m3, d = (self._amplitudes[key](nominal) for key in ("r1", "r3", "difference"))
        slack = sum(self._slack[key] for key in ("r1", "r3", "difference"))
        slack += d * _LEAST_SLACK + (m1 + d) * arm_slack(self._sheet)
        if self._sheet.detector.r1_indirect and self._sheet.tuning.tx:
            # The residual is in m3 alone. Twice its size leaves room for the scale's own error.
            scale = m1 / abs(mount.low * mount.efficiency)
            slack += 2 * scale * 10 ** (-self._sheet.tuning.tx / 20)
        remedy = "Null the auxiliary arm at R1 again, and repeat the readings."
        if not abs(m1 - m3) - slack <= d <= m1 + m3 + slack:
            raise FieldError(
                "detector.difference",
                "The amplitudes of r1, r3 and difference form no triangle, even within their "
                f"limits. {remedy}",
            )
        bend = _SUSPECT_BEND + _total(approximation("collinear", mount, self.ripple))
        if abs(d - self._collinear(nominal)) > slack + bend * d:
            self._inputs.warnings.append(
                "detector.difference: It is further from the collinear value than a mount of this "
                f"efficiency allows. {remedy}"
            )

    def _collinear(self, x: Values) -> Number:
        r1, r2, r3 = self._sheet.resistances
        m1, m3 = self._amplitudes["r1"](x), self._amplitudes["r3"](x)
        return m1 + m3 if (r1 - r2) * (r3 - r2) < 0 else magnitude(m1 - m3)

    def _read(self, field: str, source: str, powers: tuple[float, ...] | None) -> None:
        reading = self._inputs.reading(
            field, source, powers or (), self._limit, together="readings"
        )
        level = relative_error("Level at detector 4", self._sheet.limits.drift)
        floor = self._sheet.detector.noise_floor
        if floor is not None and reading.mean < 2 * floor:
            self._inputs.warnings.append(f"{field}: It is at the detector's noise floor.")
        key = field.rpartition(".")[2]
        self._amplitudes[key] = lambda x: sqrt(reading(x) * (1 + level(x)))
        scatter = (max(reading.repeats.values) - min(reading.repeats.values)) / 2
        part = (reading.limit + scatter) / reading.mean + level.limit
        self._slack[key] = sqrt(reading.mean) * part / 2

    def _read_stroke(self, maximum: tuple[float, ...], minimum: tuple[float, ...]) -> None:
        self._read("sliding_short.maximum", "Readings of the sliding short", maximum)
        self._read("sliding_short.minimum", "Readings of the sliding short", minimum)
        most, least = (self._amplitudes[key](nominal) for key in ("maximum", "minimum"))
        if least > most:
            raise FieldError("sliding_short.minimum", "It is above the maximum. Swap the two.")
        self.ripple = (most - least) / (most + least)
        self._inputs.note(
            "Addition to the method: the short's level is taken from the extremes of a "
            "sliding-short stroke, which removes the error of tuner Ty."
        )


def _total(errors: list[Error]) -> float:
    return sum(error.limit for error in errors)
