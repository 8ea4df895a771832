"""The worksheet `mount-efficiency`.

Powers are those of detector 3 with detector 4 held constant: scale each by detector 4's reading
where that moved. All lists of repeats in `[detector]` and the short's table are one set.
"""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from core.errors import InputError
from core.worksheet.fields import (
    Depth,
    Factor,
    Flatness,
    Match,
    Power,
    PowerLimit,
    RatioLimit,
    Readings,
    ReflectionLimit,
    Resistance,
    ResistanceLimit,
)
from core.worksheet.sheet import Sheet
from core.worksheet.table import FieldError, Table

# R1·R3/R2² may be this far from 1 for `symmetric`. What remains of it enters the limit.
_SYMMETRY = 0.01
_NEEDED = {
    "exact": ("detector.r1", "detector.r3", "detector.difference"),
    "collinear": ("detector.r1", "detector.r3"),
    "symmetric": ("detector.difference",),
    "impedance": ("gamma.r1", "gamma.r2", "gamma.r3"),
}


def check_element(element: str) -> None:
    """Refuse an element that the method does not hold for (Engen, section 1)."""
    if element.lower() == "thermistor":
        raise InputError(
            "The method holds for a barretter only: a thermistor's microwave impedance does not "
            "follow its DC resistance. Calibrate this mount against a standard or a calorimeter."
        )


def check_resistances(resistances: tuple[float, ...], variant: str) -> None:
    """Refuse resistances R1, R2, R3 that the variant cannot work with."""
    if len(resistances) != 3:
        raise InputError("There must be three: R1, the operating resistance R2, and R3.")
    r1, r2, r3 = resistances
    if min(abs(r1 - r2), abs(r3 - r2), abs(r3 - r1)) < 1e-3 * r2:
        raise InputError(
            "Two of the resistances are equal, so the reflection cannot change between them. "
            "Use three well apart, such as 140, 200 and 260 Ω."
        )
    if variant == "symmetric" and abs(r1 * r3 / r2**2 - 1) > _SYMMETRY:
        raise InputError(
            f"The symmetric variant needs R1·R3 = R2², and {r1:g}, {r2:g} and {r3:g} Ω do not "
            f"meet that. Use {0.8 * r2:g}, {r2:g} and {1.25 * r2:g} Ω, or another variant."
        )


class Detector(Table):
    r1: Readings | None = None
    """The mount at R1. For `exact` and `collinear`."""
    r3: Readings | None = None
    """The mount at R3. For `exact` and `collinear`."""
    difference: Readings | None = None
    """At R3, after a null with the auxiliary arm at R1. For `exact` and `symmetric`."""
    r1_indirect: bool = False
    """`r1` was read at R2, after a null with the auxiliary arm at R1 and low power."""
    noise_floor: Power | None = None
    """Optional: the least that the null detector can show, on the scale of these readings."""


class Short(Table):
    power: Readings
    reflection: Factor | None = None
    """|Γ| of the reference short."""


class SlidingShort(Table):
    """The extremes of a stroke, in place of `[short]`: Ty then need not be perfect."""

    maximum: Readings
    minimum: Readings
    reflection: Factor | None = None


class Gammas(Table):
    """The mount's reflections. `impedance` needs all three, with their phases."""

    r1: Match | None = None
    r2: Match | None = None
    """For the other variants its magnitude, or a maximum, is enough."""
    r3: Match | None = None


class Tuning(Table):
    """What the tuning reached. A flatness is (max − min)/mean of the power ratio: "0.3 %"."""

    tv: Depth | None = None
    """With an auxiliary arm: the null at X, below the level at detector 3."""
    tu: Flatness | None = None
    """With an auxiliary arm. Where Q and Tu are left out, give the flatness of Tz here."""
    tx: Depth | None = None
    """The null with the mount at R2, below the short's level."""
    ty: Flatness | None = None
    """Expected with `[short]`, and not used with `[sliding_short]`."""
    sliding_short: Factor | None = None
    """With `[short]`: |Γ| of the sliding short that Ty was tuned with."""
    auxiliary_null: Depth | None = None
    """With an auxiliary arm: its null at R1, below the level at R1 before nulling."""
    r1_null: Depth | None = None
    """The same for the indirect reading, where that had a null of its own."""


class Limits(Table):
    reading: PowerLimit | None = None
    """Of each reading of detector 3."""
    resistance: ResistanceLimit | None = None
    """Of each resistance: "0.02 %"."""
    lead_resistance: ResistanceLimit | None = None
    """The most that the element's leads have: "0.05 ohm"."""
    reflection: ReflectionLimit | None = None
    """Of each reflection without a limit of its own. Expected, but not for a maximum."""
    short: ReflectionLimit | None = None
    """Optional: of the short's |Γ|. Without it, the short's whole loss is the limit (eq. 24)."""
    joint: RatioLimit | None = None
    """The most loss, 1 − ηj, of the joint to a short (eq. 23); 0 in a precision section."""
    drift: RatioLimit | None = None
    """Optional: how far the level may be out in each reading; detector 4's error goes here."""


class Worksheet(Sheet):
    method: Literal["mount-efficiency"]
    variant: Literal["exact", "collinear", "symmetric", "impedance"]
    element: Literal["barretter"] = "barretter"
    resistances: tuple[Resistance, ...]
    """R1, the operating resistance R2, and R3."""
    detector: Detector = Detector.model_construct()
    short: Short | None = None
    sliding_short: SlidingShort | None = None
    gamma: Gammas = Gammas.model_construct()
    tuning: Tuning = Tuning.model_construct()
    limits: Limits = Limits.model_construct()

    @property
    def uses_arm(self) -> bool:
        return self.variant in ("exact", "symmetric") or self.detector.r1_indirect

    @field_validator("element", mode="before")
    @classmethod
    def _check_element(cls, element: object) -> object:
        check_element(str(element))
        return element

    @model_validator(mode="after")
    def _check_variant(self) -> Self:
        try:
            check_resistances(self.resistances, self.variant)
        except InputError as error:
            raise FieldError("resistances", str(error)) from None
        self.require(f"the {self.variant} variant needs it", *_NEEDED[self.variant])
        if self.variant == "impedance":
            readings = (*_NEEDED["exact"], "short", "sliding_short")
            tuning = (f"tuning.{key}" for key in Tuning.model_fields)
            self.refuse("the impedance variant uses no reflectometer", *readings, *tuning)
            return self
        self.refuse("it is for the impedance variant", "gamma.r1", "gamma.r3")
        if self.sliding_short is None:
            self.require("give [short] or [sliding_short]", "short")
        else:
            self.refuse("[short] and [sliding_short] are alternatives", "short")
        return self
