"""The errors that imperfect tuning, shorts and approximations leave (Engen, sections 6 and 8).

Each residual is one wave of unknown phase, followed into every reading that it reaches. Where the
paper's bound is wider than that, the excess counts in the limit alone.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from core.methods.mount_efficiency.worksheet import Worksheet
from core.quantities.reflection import ReflectionKind
from core.uncertainty.inputs import Error, Shape, error_within, limit_only
from core.worksheet.calculation import Inputs, relative_error

# Section 8.1b: a flatness of 1 % at Tu leaves two parts in 10⁴.
_TU_SHARE = 0.02
_TX, _TY, _NULLS = "Tuner Tx", "Tuner Ty", "Auxiliary nulls"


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

    @property
    def loss(self) -> float:
        """The most that |F| can be (eq. 16)."""
        return max(1 - self.efficiency, 0.0)


def residuals(sheet: Worksheet, inputs: Inputs, mount: Mount, ripple: float) -> list[Error]:
    """Each is relative to the efficiency. `ripple` is the |ε| that a sliding short showed."""
    return [
        *_auxiliary_arm(sheet, inputs, mount, ripple),
        *_tx(sheet, mount, _tx_residual(sheet, inputs), ripple),
        *_ty(sheet, inputs, mount),
        *_short(sheet, inputs, mount),
        *approximation(sheet.variant, mount, ripple),
    ]


def arm_slack(sheet: Worksheet) -> float:
    """The most that the auxiliary arm's wave can be out, as a part of m1."""
    tuning = sheet.tuning
    depths_db = (tuning.tv, tuning.auxiliary_null, tuning.r1_null)
    return _TU_SHARE * (tuning.tu or 0.0) + sum(10 ** (-db / 20) for db in depths_db if db)


def approximation(variant: str, mount: Mount, ripple: float) -> list[Error]:
    """Eq. 17 and 19. A rough Ty bends the locus as the mount's loss does, so it adds to 1 − η."""
    bend = mount.loss + ripple
    low, high = abs(mount.low), abs(mount.high)
    if variant == "collinear":
        return [Error("Collinear approximation", low * high * bend**2 / 2)]
    if variant == "symmetric":
        lopsided = abs(low - high) / (low + high)
        return [Error("Symmetric approximation", (max(low, high) * bend + lopsided) ** 2)]
    return []


def _sensitivities(sheet: Worksheet, mount: Mount) -> dict[str, float]:
    """The relative change in η for a relative change in each amplitude."""
    if sheet.variant == "collinear":
        swing = mount.high - mount.low
        return {"r1": mount.high / swing, "r3": -mount.low / swing}
    if sheet.variant == "symmetric":
        return {"difference": 1.0}
    return {"r1": 1.0, "r3": 1.0, "difference": -1.0}


def _carried(
    sheet: Worksheet, mount: Mount, source: str, parts: Mapping[str, float]
) -> list[Error]:
    """One wave of unknown phase, which is this signed part of each amplitude.

    Its second order turns twice as fast, and takes over where the first order cancels.
    """
    pairs = [(s, parts.get(key, 0.0)) for key, s in _sensitivities(sheet, mount).items()]
    first = abs(sum(sensitivity * part for sensitivity, part in pairs))
    second = sum(max(abs(sensitivity), 1.0) * part**2 for sensitivity, part in pairs) / 2
    if sheet.variant == "collinear":
        # With R1 and R3 on one side of R2, the equation curves more than the amplitudes do.
        second = max(second, abs(first**2 - sum(s * part**2 for s, part in pairs)))
    return [Error(source, first, Shape.ARCSINE), Error(source, second, Shape.ARCSINE)]


def _up_to(limit: float, errors: list[Error]) -> list[Error]:
    """These errors of one source, with what they lack of a wider bound."""
    excess = limit - sum(error.limit for error in errors)
    return [*errors, *limit_only(errors[0].source, max(excess, 0.0))]


def _auxiliary_arm(sheet: Worksheet, inputs: Inputs, mount: Mount, ripple: float) -> list[Error]:
    """Sections 8.1a, b and e. The arm carries a copy of the wave at R1."""
    tuning = sheet.tuning
    if not sheet.uses_arm:
        return []
    if tuning.tu is None:
        inputs.omit("tuning.tu")
    swing = mount.high - mount.low
    indirect = float(sheet.detector.r1_indirect)
    errors = []
    # The copy changes with the mount's reflection, by a like part of both readings that use it.
    for source, size in (
        ("Tuner Tv", inputs.amplitude("tuning.tv", tuning.tv) * mount.efficiency * abs(mount.low)),
        ("Tuner Tu", _TU_SHARE * (tuning.tu or 0.0)),
    ):
        moved = _carried(sheet, mount, source, {"r1": indirect * size, "difference": size})
        errors += _up_to(size, moved)
    separate = tuning.r1_null is not None
    depth_db = tuning.auxiliary_null
    if separate and sheet.variant == "collinear":
        depth_db = tuning.r1_null
    left = inputs.amplitude("tuning.auxiliary_null", depth_db)
    nulls = [{"r1": indirect * left, "difference": -left * mount.low / swing}]
    if separate:
        own = indirect * inputs.amplitude("tuning.r1_null", tuning.r1_null)
        nulls = [{"r1": own}, {"difference": nulls[0]["difference"]}]
    for parts in nulls:
        first, second = _carried(sheet, mount, _NULLS, parts)
        # The bend of the locus changes the ratios of the amplitudes by up to this much.
        bent = first.limit * (1 + (mount.loss + ripple) * abs(swing))
        errors += _up_to(bent + second.limit, [first, second])
    return errors


def _tx_residual(sheet: Worksheet, inputs: Inputs) -> float:
    """|δ|. A null counts as no deeper than the noise floor."""
    delta = inputs.amplitude("tuning.tx", sheet.tuning.tx)
    short = sheet.short.power if sheet.short else getattr(sheet.sliding_short, "minimum", ())
    floor: float = ((sheet.detector.noise_floor or 0.0) / min(short)) ** 0.5
    if 0 < delta <= 1.01 * floor:
        inputs.warnings.append(
            "tuning.tx: The null is at the detector's noise floor, and counts as no deeper."
        )
        return floor
    return delta


def _tx(sheet: Worksheet, mount: Mount, delta: float, ripple: float) -> list[Error]:
    """δ is in the readings at R1 and R3, and cancels in a difference such as the indirect one."""
    eta, gamma, low, high = mount.efficiency, mount.mismatch, mount.low, mount.high
    absorbed = 1 - gamma**2
    if sheet.variant == "symmetric":  # eq. 22
        bound = 2 * (gamma / absorbed + eta * mount.loss * low**2) * delta
        return _up_to(bound, [Error(_TX, eta * abs(low + high) * delta + delta**2, Shape.ARCSINE)])
    parts = {"r3": delta / (eta * high)}
    if not sheet.detector.r1_indirect:
        parts["r1"] = delta / (eta * low)
    first, second = _carried(sheet, mount, _TX, parts)
    loss = mount.loss / eta
    bent = Error(_TX, len(parts) * loss * delta)
    # Eq. 20 and 21. Their first term is `first`, where both readings are direct.
    bound = (first.limit + min(2 * gamma + 4 * loss, 4 * gamma + 2 * loss) * delta) / absorbed
    return _up_to(bound * (1 + ripple) + second.limit, [first, second, bent])


def _ty(sheet: Worksheet, inputs: Inputs, mount: Mount) -> list[Error]:
    """Eq. 23 without the joint. The extremes of a stroke leave nothing of it."""
    tuning = sheet.tuning
    if sheet.short is None:
        return []
    if tuning.ty is None:
        inputs.omit("tuning.ty")
    if tuning.sliding_short is None:
        inputs.omit("tuning.sliding_short")
    ripple, loss = (tuning.ty or 0.0) / 4, 1 - (tuning.sliding_short or 1.0) ** 2
    bound = (1 + 2 * mount.mismatch) * (ripple + loss * mount.mismatch)
    return _up_to(bound, [Error(_TY, ripple, Shape.ARCSINE)])


def _short(sheet: Worksheet, inputs: Inputs, mount: Mount) -> list[Error]:
    """Eq. 24, and the joint of eq. 23. The short's own loss is corrected for."""
    short = sheet.short or sheet.sliding_short
    loss = 1 - (short.reflection if short and short.reflection else 1.0)
    source = "Reference short" if sheet.short else "Sliding short's loss"
    own, most = [Error(source, loss)], loss
    if sheet.limits.short is not None:
        own = [error_within(source, sheet.limits.short, 1 - loss)]
        most += own[0].limit
    joint = relative_error("Joint to the short", inputs.limit("limits.joint", sheet.limits.joint))
    bound = own[0].limit + 2 * mount.mismatch * most
    if sheet.short is not None:
        # Against Γ2, a loss makes a ripple, which a stroke would average out. Tuning Ty flat puts
        # the sliding short's in with the opposite sign, so the greater of the two bounds both.
        sliding_loss = 1 - (sheet.tuning.sliding_short or 1.0)
        own.append(_with_mismatch(sheet, mount, source, 2 * max(loss, sliding_loss)))
    return [*_up_to(bound, own), *_up_to((1 + 2 * mount.mismatch) * joint.limit, [joint])]


def _with_mismatch(sheet: Worksheet, mount: Mount, source: str, size: float) -> Error:
    """`size` times Γ2, at an unknown phase."""
    is_maximum = sheet.gamma.r2 and sheet.gamma.r2.reflection.kind is ReflectionKind.DISK
    return Error(source, size * mount.mismatch, Shape.RECTANGULAR if is_maximum else Shape.ARCSINE)
