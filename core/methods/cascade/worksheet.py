"""The worksheets `cascade-power` and `cascade-coupling`.

Read together, for repeats: the standard's `power` and the first stage's `calibration`; a stage's
`measurement` and the next one's `calibration`; the last `measurement` and the wattmeter's
`indication` or the standard's `sidearm_power`; the two readings at each level of `[linearity]`.
"""

from typing import Annotated, Literal, Self

from pydantic import PlainValidator, model_validator

from core.worksheet.fields import (
    Depth,
    Factor,
    Gamma,
    HighReadings,
    Match,
    Parameter,
    Power,
    PowerLimit,
    RatioLimit,
    Readings,
    ReflectionLimit,
    Text,
    read_absorbing_gamma,
)
from core.worksheet.generator import Generator, holds_parameters
from core.worksheet.sheet import OtherLimit, Sheet
from core.worksheet.table import FieldError, Table


class Standard(Table):
    power: Readings
    """What the standard indicates on the output of the chain."""
    efficiency: Factor | None = None
    """Effective efficiency. `cascade-power` needs this or `calibration_factor`."""
    calibration_factor: Factor | None = None
    sidearm_power: Readings | None = None
    """`cascade-coupling` only: what the standard indicates on the device's sidearm."""


class Stage(Table):
    """One unit's sidearm meter; with attenuators, one setting of one of the two units."""

    calibration: Readings
    """Read together with the standard or the stage before."""
    measurement: Readings
    """Read at the higher level."""
    limit: PowerLimit | None = None
    """Of each reading of this meter, in place of `limits.reading`."""
    meter: Text = ""
    """A name. Stages with one name share that meter's error at like levels."""
    coupler: Text = ""
    """A name. Stages with one name share that coupler's `nonlinearity`."""
    nonlinearity: RatioLimit | None = None
    """In place of `limits.linearity`: the coupling's change, in proportion to the power."""
    nonlinearity_at: Power | None = None
    """The power in the main line at which it holds."""

    @model_validator(mode="after")
    def _check_nonlinearity(self) -> Self:
        if self.nonlinearity or self.nonlinearity_at:
            self.require("a change and its power go together", "nonlinearity", "nonlinearity_at")
        return self


class Device(Table):
    """`cascade-coupling`: what is measured."""

    kind: Literal["coupler", "attenuator"] = "coupler"
    load: Match | None = None
    """On a coupler's output."""
    directivity: Depth | None = None
    """A coupler's least."""


class DeviceParameters(Table):
    """The device's S-parameters with their phases, for eq. 7: 1 input, 3 sidearm."""

    s11: Parameter
    s13: Parameter
    s31: Parameter
    s33: Parameter
    limit: ReflectionLimit | None = None


def _read_input(value: object) -> Gamma | DeviceParameters:
    return DeviceParameters.parse(value) if holds_parameters(value) else read_absorbing_gamma(value)


class Gammas(Table):
    standard: Match | None = None
    generator: Generator | None = None
    """ΓGE of the first unit, with all later ones in its main arm."""
    load: Match | None = None
    """`cascade-power`: the load during the transfers."""
    second_load: Match | None = None
    """`cascade-power`: the load that took its place for the last `measurement` (eq. 5)."""
    last_generator: Generator | None = None
    """With `second_load`: Γ′GE of the last unit alone."""
    input: Annotated[Gamma | DeviceParameters, PlainValidator(_read_input)] | None = None
    """`cascade-coupling`: Γc, the device's input with the standard and its load connected."""
    sidearm: Match | None = None
    """`cascade-coupling`: the device's S33."""


class Wattmeter(Table):
    """A customer's wattmeter: it is the load, or `second_load` where that is given."""

    indication: HighReadings
    indicates: Literal["incident", "absorbed"]
    resolution: Power | None = None
    """One step of its display."""


class SecondChain(Table):
    """Another way up to the same last unit and load, from the same standard."""

    power: Readings
    """The standard's indication, read with this chain's first `calibration`."""
    stage: tuple[Stage, ...]
    generator: Generator | None = None
    """This chain's ΓGE, where its first unit is not that of the main chain."""


class Linearity(Table):
    """Two units' sidearms, read together at a reference level and at the level under test."""

    first_reference: Readings
    second_reference: Readings
    first: Readings
    second: Readings
    first_limit: PowerLimit | None = None
    """In place of `limits.reading`."""
    second_limit: PowerLimit | None = None


class Limits(Table):
    reading: PowerLimit | None = None
    """Of each reading of any meter that has no limit of its own."""
    standard_reading: PowerLimit | None = None
    efficiency: RatioLimit | None = None
    """Of the standard's efficiency or calibration factor: "0.2 %" or "U = 0.004 (k = 2)"."""
    reflection: ReflectionLimit | None = None
    """Of each reflection without a limit of its own. Expected where one has a phase."""
    isolation: RatioLimit | None = None
    """Expected with attenuators: the change in unit 1's calibration when attenuator 2 moves."""
    drift: RatioLimit | None = None
    """Optional: the source's drift left in each pair of readings."""
    linearity: RatioLimit | None = None
    """Optional: each unit's non-linearity between its two levels."""
    harmonics: RatioLimit | None = None
    """Optional: what the harmonics that pass the filter can do to the result."""
    connection: RatioLimit | None = None
    """Optional: how far the power through a connection changes when it is made again."""
    other: tuple[OtherLimit, ...] = ()


class Worksheet(Sheet):
    """The headline is `wattmeter_error` with `[wattmeter]`, and `nonlinearity` with `[linearity]`.

    `[second_chain]` adds `chain_difference`. `[linearity]` needs no standard and no stages.
    """

    method: Literal["cascade-power", "cascade-coupling"]
    variant: Literal["couplers", "attenuators"] = "couplers"
    standard: Standard | None = None
    stage: tuple[Stage, ...] | None = None
    gamma: Gammas = Gammas.model_construct()
    device: Device | None = None
    wattmeter: Wattmeter | None = None
    second_chain: SecondChain | None = None
    linearity: Linearity | None = None
    limits: Limits = Limits.model_construct()

    @model_validator(mode="after")
    def _check_job(self) -> Self:
        if self.linearity is not None and self.method == "cascade-power":
            reason = "a linearity comparison is a worksheet of its own"
            self.refuse(reason, "standard", "stage", "wattmeter", "second_chain")
            return self
        self.require("the chain starts from the standard's reading", "standard")
        if not self.stage:
            raise FieldError("stage", "There is no stage. Add a [[stage]] for each unit.")
        if self.second_chain is not None and not self.second_chain.stage:
            raise FieldError("second_chain.stage", "There is no stage. Add one for each unit.")
        if self.method == "cascade-coupling":
            self.require("the standard is read on the sidearm too", "standard.sidearm_power")
            self.refuse("it is for cascade-power", "wattmeter", "second_chain", "linearity")
            loads = ("gamma.load", "gamma.second_load", "gamma.last_generator")
            self.refuse("the device is the load, and gamma.input its reflection", *loads)
            if self.device and self.device.kind == "attenuator":
                self.refuse("it is for a coupler", "device.load", "device.directivity")
            if isinstance(self.gamma.input, DeviceParameters):
                self.refuse("gamma.input already gives s33", "gamma.sidearm")
            return self
        of_device = ("standard.sidearm_power", "gamma.input", "gamma.sidearm", "device")
        self.refuse("it is for cascade-coupling", *of_device)
        if self.given("standard.calibration_factor"):
            self.refuse("calibration_factor is given too", "standard.efficiency")
        else:
            self.require(
                "give the standard's efficiency or calibration_factor", "standard.efficiency"
            )
        if self.gamma.last_generator is not None:
            self.require("last_generator applies to an exchanged load", "gamma.second_load")
        return self
