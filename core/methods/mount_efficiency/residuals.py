"""The errors that imperfect tuning, shorts and approximations leave (Engen, sections 6 and 8)."""

from dataclasses import dataclass

from core.methods.mount_efficiency.worksheet import Worksheet
from core.uncertainty.inputs import Error, Shape, error_within
from core.worksheet.calculation import Inputs, relative_error

# Section 8.1b: a flatness of 1 % at Tu leaves two parts in 10⁴.
_TU_SHARE = 0.02


@dataclass(frozen=True)
class Mount:
    """The estimates that the paper's bounds are written in."""

    efficiency: float
    mismatch: float
    """|Γ2|, at its greatest."""
    low: float
    """Γl1, with its sign."""
    high: float
    """Γl3."""


def residuals(sheet: Worksheet, inputs: Inputs, mount: Mount, ripple: float) -> list[Error]:
    """Each is relative to the efficiency. `ripple` is the |ε| that a sliding short showed."""
    delta = _tx_residual(sheet, inputs)
    return [
        *auxiliary_arm(sheet, inputs, mount.low, mount.high),
        *_tx(sheet, mount, delta),
        *_ty(sheet, inputs, mount),
        *_short(sheet, mount),
        *approximation(sheet.variant, mount, ripple),
    ]


def auxiliary_arm(sheet: Worksheet, inputs: Inputs, low: float, high: float) -> list[Error]:
    """Sections 8.1a, b and e."""
    tuning, detector = sheet.tuning, sheet.detector
    differs = sheet.variant != "collinear"
    indirect = detector.r1_indirect and sheet.variant != "symmetric"
    if not (differs or indirect):
        return []
    if tuning.tu is None:
        inputs.omit("tuning.tu")
    swing = abs(low - high)
    errors = [
        Error("Tuner Tv", _amplitude(inputs, "tuning.tv", tuning.tv) * swing / 2),
        Error("Tuner Tu", _TU_SHARE * (tuning.tu or 0.0)),
    ]
    # A null leaves a part of m1. That is about half of the difference, as the paper has it.
    if differs:
        left = _amplitude(inputs, "tuning.auxiliary_null", tuning.auxiliary_null)
        errors.append(Error("Auxiliary nulls", left * abs(low) / swing, Shape.ARCSINE))
    if indirect:
        left = _amplitude(inputs, "tuning.auxiliary_null", tuning.r1_null or tuning.auxiliary_null)
        errors.append(Error("Auxiliary nulls", left * _share(sheet, low, high), Shape.ARCSINE))
    return errors


def approximation(variant: str, mount: Mount, ripple: float) -> list[Error]:
    """Eq. 17 and 19. A rough Ty bends the locus as the mount's loss does, so it adds to 1 − η."""
    bend = max(1 - mount.efficiency, 0.0) + ripple
    low, high = abs(mount.low), abs(mount.high)
    if variant == "collinear":
        return [Error("Collinear approximation", low * high * bend**2 / 2)]
    if variant == "symmetric":
        lopsided = abs(low - high) / (low + high)
        return [Error("Symmetric approximation", (max(low, high) * bend + lopsided) ** 2)]
    return []


def _tx_residual(sheet: Worksheet, inputs: Inputs) -> float:
    """|δ|. A null counts as no deeper than the noise floor."""
    delta = _amplitude(inputs, "tuning.tx", sheet.tuning.tx)
    short = sheet.short.power if sheet.short else getattr(sheet.sliding_short, "minimum", ())
    floor: float = ((sheet.detector.noise_floor or 0.0) / min(short)) ** 0.5
    if 0 < delta <= 1.01 * floor:
        inputs.warnings.append(
            "tuning.tx: The null is at the detector's noise floor, and counts as no deeper."
        )
        return floor
    return delta


def _tx(sheet: Worksheet, mount: Mount, delta: float) -> list[Error]:
    eta, gamma, low, high = min(mount.efficiency, 1.0), mount.mismatch, mount.low, mount.high
    absorbed = 1 - gamma**2
    if sheet.variant == "symmetric":  # eq. 22
        return [Error("Tuner Tx", 2 * (gamma / absorbed + eta * (1 - eta) * low**2) * delta)]
    loss = 1 / eta - 1
    lesser = min(2 * gamma + 4 * loss, 4 * gamma + 2 * loss)  # eq. 20 and 21
    first_order = (abs((low + high) / (low * high)) / eta + lesser) / absorbed * delta
    # Where Γl1 = −Γl3 the first order all but vanishes, and a shallow null's square takes over.
    errors = [Error("Tuner Tx", first_order + (delta / eta) ** 2 / abs(low * high))]
    if sheet.detector.r1_indirect:
        # Read at R2, m1 lacks the residual that would have offset the one in m3.
        unbalanced = delta / (eta * abs(low)) * _share(sheet, low, high)
        errors.append(Error("Tuner Tx, in the indirect reading", unbalanced, Shape.ARCSINE))
    return errors


def _ty(sheet: Worksheet, inputs: Inputs, mount: Mount) -> list[Error]:
    """Eq. 23. With the extremes of a stroke, only the joint is left of it."""
    tuning, scale = sheet.tuning, 1 + 2 * mount.mismatch
    joint = relative_error("Joint to the sliding short", sheet.limits.joint)
    errors = [Error(joint.source, scale * joint.limit, joint.shape)]
    if sheet.short is None:
        return errors
    if tuning.ty is None:
        inputs.omit("tuning.ty")
    if tuning.sliding_short is None:
        inputs.omit("tuning.sliding_short")
    loss = 1 - (tuning.sliding_short or 1.0) ** 2
    return [
        Error("Tuner Ty", scale * (tuning.ty or 0.0) / 4, Shape.ARCSINE),
        Error("Tuner Ty", scale * loss * mount.mismatch, Shape.ARCSINE),
        *errors,
    ]


def _short(sheet: Worksheet, mount: Mount) -> list[Error]:
    """Eq. 24 in its two parts: the loss itself, which is corrected for, and its mismatch."""
    short = sheet.short or sheet.sliding_short
    reflection = short.reflection if short and short.reflection else 1.0
    source = "Reference short" if sheet.short else "Sliding short's loss"
    own = Error(source, 1 - reflection)
    if sheet.limits.short is not None:
        own = error_within(source, sheet.limits.short, reflection)
    loss = 1 - reflection + (own.limit if sheet.limits.short else 0.0)
    return [own, Error(source, 2 * mount.mismatch * loss, Shape.ARCSINE)]


def _share(sheet: Worksheet, low: float, high: float) -> float:
    """The relative change in η for a relative change in m1."""
    return abs(high / (low - high)) if sheet.variant == "collinear" else 1.0


def _amplitude(inputs: Inputs, field: str, depth_db: float | None) -> float:
    if depth_db is None:
        inputs.omit(field)
        return 0.0
    return float(10 ** (-depth_db / 20))
