"""The worksheet `direct-comparison`.

Ports: 1 input, 2 test, 3 monitor. A list of readings has one entry for each connection, and all
lists count as read together.
"""

from functools import partial
from typing import Annotated, Literal, Self

from pydantic import PlainValidator, model_validator

from core.records.equipment_check import MOST_FACTOR
from core.worksheet.fields import (
    Factor,
    Frequency,
    Match,
    Parameter,
    PowerLimit,
    RatioLimit,
    Readings,
    ReflectionLimit,
    read_factor,
    scalar,
)
from core.worksheet.generator import Generator
from core.worksheet.sheet import OtherLimit, Sheet
from core.worksheet.table import FieldError, Table

SensorFactor = Annotated[float, PlainValidator(scalar(partial(read_factor, most=MOST_FACTOR)))]
MonitorFactor = Annotated[float, PlainValidator(scalar(partial(read_factor, least=1e-7, most=1e7)))]


class Pair(Table):
    """What the part on the test port indicates, and the monitor at the same time."""

    power: Readings
    monitor: Readings

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if len(self.monitor) not in (1, len(self.power)):
            raise FieldError("monitor", "Give one reading for each of power, or one for them all.")
        return self


class Standard(Pair):
    calibration_factor: SensorFactor | None = None
    efficiency: Factor | None = None
    limit: RatioLimit | None = None
    """Of whichever of the two is given."""


class FeedThrough(Table):
    factor: MonitorFactor
    """K2: the monitor's indication over the power that a matched load would get."""
    limit: RatioLimit | None = None


class Adapter(Table):
    """Before the sensor only, with its port 1 on the test port."""

    s11: Match | None = None
    s21: Parameter
    s12: Parameter | None = None
    s22: Match | None = None
    limit: RatioLimit | None = None
    """Of |S21|²."""


class Gammas(Table):
    generator: Generator | None = None
    standard: Match | None = None
    sensor: Match | None = None


class Comparison(Table):
    """At one frequency. Without `sensor`, it is the splitter and monitor that are calibrated."""

    standard: Standard | None = None
    feed_through: FeedThrough | None = None
    sensor: Pair | None = None
    adapter: Adapter | None = None
    gamma: Gammas = Gammas.model_construct()

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if self.sensor is None:
            self.refuse("there is no sensor", "feed_through", "adapter", "gamma.sensor")
        if self.feed_through is not None:
            self.refuse("feed_through takes the standard's place", "standard", "gamma.standard")
        elif self.given("standard.efficiency"):
            self.refuse("efficiency is given too", "standard.calibration_factor")
        else:
            reason = "give the standard's factor or efficiency, or a feed_through"
            self.require(reason, "standard", "standard.calibration_factor")
        return self


class Reference(Comparison):
    """The same comparison at the frequency that the factor is to be relative to."""

    frequency: Frequency = 50e6
    factor: SensorFactor = 1.0
    """What the sensor is said to have there."""


class Limits(Table):
    reading: PowerLimit | None = None
    """Of each reading of any meter that has no limit of its own."""
    standard_reading: PowerLimit | None = None
    sensor_reading: PowerLimit | None = None
    monitor_reading: PowerLimit | None = None
    reflection: ReflectionLimit | None = None
    ageing: RatioLimit | None = None
    """Of the standard's or the feed-through's factor, since its calibration."""
    drift: RatioLimit | None = None
    harmonics: RatioLimit | None = None
    connection: RatioLimit | None = None
    """Counted for each part that was connected only once."""
    other: tuple[OtherLimit, ...] = ()


class Worksheet(Sheet, Comparison):
    method: Literal["direct-comparison"]
    residual: bool = False
    """The sensor's meter applied a factor of its own."""
    reference: Reference | None = None
    limits: Limits = Limits.model_construct()

    @property
    def pairs(self) -> list[Pair]:
        return [pair for pair in (self.standard, self.sensor) if pair is not None]

    @model_validator(mode="after")
    def _check_sensor(self) -> Self:
        if self.reference is not None:
            self.require("a relative factor is a sensor's", "sensor", "reference.sensor")
            if self.adapter or self.reference.adapter:
                self.require("the adapter stays on for both", "adapter", "reference.adapter")
        if self.residual:
            self.require("a residual is a sensor's", "sensor")
        return self
