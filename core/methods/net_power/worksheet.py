"""The worksheet `net-power`.

Ports: 1 forward meter, 2 reflected meter, 3 generator, 4 load. Readings are the power that each
sensor absorbs: its indication over its effective efficiency. The lists of repeats within one table
count as read together.
"""

from typing import Literal, Self

from pydantic import model_validator

from core.methods.net_power.curve import Curve
from core.worksheet.fields import (
    DecibelLimit,
    Depth,
    Factor,
    Match,
    Parameter,
    Power,
    PowerLimit,
    RatioLimit,
    Readings,
    ReflectionLimit,
)
from core.worksheet.sheet import OtherLimit, Sheet
from core.worksheet.table import FieldError, Table


class Short(Table):
    """A short on port 4."""

    forward: Readings
    reflected: Readings
    reflection: Factor = 1.0
    """|Γ| of the short."""


class Through(Table):
    """The reflected meter on port 4, and a termination on port 2."""

    forward: Readings
    output: Readings


class Measurement(Table):
    forward: Readings
    reflected: Readings
    noise_floor: Power | None = None
    """Optional: the least that the reflected meter can show. Give it as `reflected` if lower."""


class Check(Table):
    """The closing check, with another meter on port 4. It adds `check_difference`."""

    forward: Readings
    reflected: Readings
    power: Readings
    """What that meter absorbs."""
    limit: PowerLimit | None = None
    """Of `power`, with the limit of that meter's efficiency."""


class Target(Table):
    """What the level was set for. It is printed beside the results, and enters none of them."""

    power: Power
    of: Literal["net", "forward"] = "net"


class Stairs(Table):
    """The forward meter at several settings of the generator, into the measurement's load."""

    generator: Readings
    forward: Readings

    @model_validator(mode="after")
    def _check_pairs(self) -> Self:
        if len(self.generator) != len(self.forward):
            raise FieldError("forward", "Give one reading for each setting of the generator.")
        return self


class Saturation(Stairs):
    """At the level that is checked, and then with the generator lowered."""

    least: Depth
    most: Depth
    """The bounds of the fall in forward power."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if len(self.generator) != 2 or self.generator[0] <= self.generator[1]:
            raise FieldError("generator", "Give two settings, the higher one first.")
        if self.least >= self.most:
            raise FieldError("least", "It must be below `most`. Check the two bounds.")
        return self


class Compression(Stairs):
    """In any order. The lowest setting gives the small-signal gain, and may be repeated."""

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if len(Curve(zip(self.generator, self.forward, strict=False)).rungs) < 3:
            raise FieldError("generator", "Give at least three different settings.")
        return self


class System(Table):
    """The coupler: magnitudes for `self-calibration`, values with phase for `s-parameters`.

    "<= 0.001" gives a specified maximum, and "20 dB" a loss. Sji is Sij unless it is given.
    """

    s11: Parameter | None = None
    s12: Parameter | None = None
    s13: Parameter | None = None
    s14: Parameter | None = None
    s21: Parameter | None = None
    s22: Parameter | None = None
    s23: Parameter | None = None
    s24: Parameter | None = None
    s31: Parameter | None = None
    s32: Parameter | None = None
    s33: Parameter | None = None
    s34: Parameter | None = None
    s41: Parameter | None = None
    s42: Parameter | None = None
    s43: Parameter | None = None
    s44: Parameter | None = None


class Gammas(Table):
    forward_meter: Match | None = None
    reflected_meter: Match | None = None
    termination: Match | None = None
    """`self-calibration`: on port 2 during the through step."""
    load: Match | None = None
    """Optional. `s-parameters` uses it if it has a phase; otherwise the readings give |Γ4|."""


class EarlierSensor(Table):
    reflection: Match | None = None
    reading: PowerLimit | None = None
    """The limit of each of its readings."""
    efficiency: RatioLimit | None = None
    """The limit of its efficiency."""


class Replaced(Table):
    """A sensor that read `[short]` and `[through]`, where another one is in its place now."""

    forward: EarlierSensor | None = None
    """With one sensor, this is the one that counts."""
    reflected: EarlierSensor | None = None


class Limits(Table):
    instrumentation: PowerLimit | None = None
    """Of each reading."""
    linearity: PowerLimit | None = None
    """Of each reading."""
    forward_reading: PowerLimit | None = None
    """Of each reading of the forward meter, in place of the two above."""
    reflected_reading: PowerLimit | None = None
    """Likewise for the reflected meter, which also reads `through.output`."""
    sensor_mismatch: RatioLimit | None = None
    """Of each sensor's efficiency: one error for all its readings."""
    forward_sensor: RatioLimit | None = None
    """In place of `sensor_mismatch`. With one sensor, this is the one that counts."""
    reflected_sensor: RatioLimit | None = None
    transmission: RatioLimit | None = None
    """Expected for `s-parameters`: of |S13|², |S24|² and |S34|², such as "0.05 dB"."""
    leakage: ReflectionLimit | None = None
    """Expected for `s-parameters`: of the complex S12, S14 and S23, such as 0.0001."""
    reflection: ReflectionLimit | None = None
    """Of S11, S22, S44 and each Γ without a limit of its own. Expected for `s-parameters`."""
    short: ReflectionLimit | None = None
    """Optional: of the short's |Γ|."""
    drift: RatioLimit | None = None
    """Optional: the source's drift left in each pair of readings."""
    ageing: RatioLimit | None = None
    """Optional: how far each sidearm, with its cables, has changed since it was calibrated."""
    nonlinearity: RatioLimit | None = None
    """Optional: how far each coupling changes from the calibration's power to the measurement's."""
    harmonics: RatioLimit | None = None
    """Optional: what the harmonics that pass the filter can do to the result."""
    connection: RatioLimit | None = None
    """Optional: how far the power through a connection changes when it is made again."""
    generator: DecibelLimit | None = None
    """Expected with `saturation` or `compression`: of the difference between two settings."""
    other: tuple[OtherLimit, ...] = ()


class Worksheet(Sheet):
    method: Literal["net-power"]
    variant: Literal["self-calibration", "s-parameters"]
    meter: Literal["dual-channel", "single-channel"] = "dual-channel"
    """Two sensors, or one that is switched between the ports."""
    short: Short | None = None
    through: Through | None = None
    measurement: Measurement
    check: Check | None = None
    target: Target | None = None
    saturation: Saturation | None = None
    compression: Compression | None = None
    replaced: Replaced | None = None
    system: System = System.model_construct()
    gamma: Gammas = Gammas.model_construct()
    limits: Limits = Limits.model_construct()

    def earlier(self, meter: str) -> tuple[str, EarlierSensor | None]:
        """The key of the "forward" or "reflected" sensor that was replaced, and it if any."""
        meter = "forward" if self.meter == "single-channel" else meter
        return f"replaced.{meter}", getattr(self.replaced, meter, None)

    @model_validator(mode="after")
    def _check_variant(self) -> Self:
        if self.variant == "self-calibration":
            self.require("self-calibration needs both of its steps", "short", "through")
        else:
            self.refuse("it is for self-calibration", "short", "through", "replaced")
        return self
