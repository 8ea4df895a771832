"""The worksheet `hybrid-mismatch`.

Readings are settings of an attenuator or powers from a calibrated detector. Either way, a larger
number is a larger signal. All lists of repeats are one set.
"""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from core.worksheet.fields import (
    DecibelLimit,
    Depth,
    Factor,
    Flatness,
    Loss,
    Match,
    Power,
    PowerLimit,
    RatioLimit,
    Readings,
    ReflectionLimit,
    Settings,
    Text,
)
from core.worksheet.sheet import Sheet
from core.worksheet.table import Table


class Attenuator(Table):
    """The settings that bring the indicator to the same mark."""

    incident: Settings
    """With the shorting plate."""
    reflected: Settings | None = None
    """Cases 1 and 3."""
    minimum: Settings | None = None
    """Cases 2 and 4: the least as the termination slides."""
    maximum: Settings | None = None


class Detector(Table):
    """The same readings as powers, in place of `[attenuator]`."""

    incident: Readings
    reflected: Readings | None = None
    minimum: Readings | None = None
    maximum: Readings | None = None
    noise_floor: Power | None = None
    """Optional: the least that the detector can show."""


class SecondSettings(Table):
    minimum: Settings
    maximum: Settings


class SecondPowers(Table):
    minimum: Readings
    maximum: Readings


class Tuning(Table):
    """What the balance of arm D reached."""

    balance_depth: Depth | None = None
    """Below the shorting plate's level. Case 3: the null. Cases 1 and 2: the hybrid's own leak as
    measured, in place of `isolation`. Case 4: an alternative to `balance_flatness`."""
    balance_flatness: Flatness | None = None
    """Case 4: (max − min)/mean of the detected power as the termination slid, such as "2 %"."""


class Gammas(Table):
    arm_b: Match | None = None
    """Looking back into arm B: the hybrid's own with `source` and `detector`, else the whole."""
    source: Match | None = None
    """As the hybrid sees it, through any pad or isolator."""
    detector: Match | None = None
    arm_d: Match | None = None
    """Cases 1 and 2: the load on arm D."""
    termination: Match | None = None
    """Cases 1 and 3: what is left of the reflection of the termination taken as perfect."""
    short: Factor = 1.0
    """|Γ| of the shorting plate."""


class Limits(Table):
    attenuator: DecibelLimit | None = None
    """With `[attenuator]`: of each setting."""
    reading: PowerLimit | None = None
    """With `[detector]`: of each reading."""
    indicator: RatioLimit | None = None
    """Optional: the drift, and the error in returning to the mark, in each reading: "0.02 dB"."""
    short: ReflectionLimit | None = None
    """Optional: of the shorting plate's |Γ|."""
    fitting_loss: DecibelLimit | None = None
    """Expected with `fitting_loss`."""


class Worksheet(Sheet):
    method: Literal["hybrid-mismatch"]
    case: Literal[1, 2, 3, 4]
    guide: Text = ""
    """Optional, for the certificate: the size, such as "WR-90"."""
    larger: Literal["coupling", "joint", "termination"] | None = None
    """Cases 2 and 4: which reflects more. "joint" is another word for "coupling"."""
    isolation: Depth | None = None
    """Cases 1 and 2: the data sheet's least isolation from arm A to arm C."""
    fitting_loss: Loss | None = None
    """One way. Without it, the item is taken as lossless."""
    attenuator: Attenuator | None = None
    detector: Detector | None = None
    second_termination: SecondSettings | SecondPowers | None = None
    """In place of `larger`: `minimum` and `maximum` again, in the unit of the first ones."""
    termination_alone: SecondSettings | SecondPowers | None = None
    """Case 4, in place of either: `minimum` and `maximum` as the balance left them."""
    tuning: Tuning = Tuning.model_construct()
    gamma: Gammas = Gammas.model_construct()
    limits: Limits = Limits.model_construct()

    @field_validator("second_termination", "termination_alone", mode="plain")
    @classmethod
    def _read_second(cls, table: Mapping[str, Any], context: Any) -> Table:
        in_watts = context.data.get("detector", True) is not None
        return (SecondPowers if in_watts else SecondSettings).parse(table)

    @property
    def slides(self) -> bool:
        return self.case in (2, 4)

    @model_validator(mode="after")
    def _check_case(self) -> Self:
        if self.detector is None:
            self.require("give [attenuator] or [detector]", "attenuator")
            self.refuse("it is for [detector]", "limits.reading")
        else:
            self.refuse("[detector] is given too", "attenuator", "limits.attenuator")
        table = "attenuator" if self.detector is None else "detector"
        single, extremes = f"{table}.reflected", (f"{table}.minimum", f"{table}.maximum")
        if self.slides:
            self.require(f"in case {self.case} the termination slides", *extremes)
            self.refuse("it is for cases 1 and 3", single, "gamma.termination")
        else:
            self.require(f"case {self.case} has one reflected reading", single)
            self.refuse("it is for cases 2 and 4", *extremes, "larger", "second_termination")
        if self.case < 3 and self.isolation is not None:
            self.refuse("isolation is given too", "tuning.balance_depth")
        if self.case != 4:
            self.refuse("it is for case 4", "tuning.balance_flatness", "termination_alone")
        if self.second_termination is not None:
            self.refuse("[second_termination] is given too", "termination_alone")
        return self
