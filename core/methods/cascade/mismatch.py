"""The reflections of a cascade, and the mismatch when one load takes another's place."""

from core.methods.cascade.worksheet import Device, UnitParameters, Worksheet
from core.quantities.limit import Limit
from core.quantities.reflection import Reflection
from core.uncertainty.inputs import Quantity
from core.uncertainty.maths import squared
from core.uncertainty.reflections import ReflectionInput, product
from core.worksheet.calculation import Inputs
from core.worksheet.fields import Gamma, phase_known
from core.worksheet.table import FieldError


def reflection(
    sheet: Worksheet,
    inputs: Inputs,
    field: str,
    symbol: str,
    given: Gamma | UnitParameters | None,
    *,
    corrects: bool = False,
) -> ReflectionInput:
    gamma = _generator(field, given) if isinstance(given, UnitParameters) else given
    limit = sheet.limits.reflection
    return inputs.reflection(field, symbol, "Mismatch", gamma, limit, corrects=corrects)


def device_load(sheet: Worksheet, inputs: Inputs) -> tuple[ReflectionInput, Quantity]:
    """The load on a coupler under test, and what it adds to the sidearm's wave, relatively.

    Eq. 6 takes it as perfect. The length of the main arm is not known, nor so its phase.
    """
    device, source = sheet.device or Device(), "Device's load, through its directivity"
    gamma = Gamma(Reflection.ring(0.0)) if device.kind == "attenuator" else device.load
    load = inputs.reflection(
        "device.load", "the device's load", source, gamma and gamma.without_phase(), None
    )
    needed = load.greatest or gamma is None
    leak = inputs.amplitude("device.directivity", device.directivity) if needed else 0.0
    return load, product(load, ReflectionInput.of(source, Reflection.disk(leak), Limit()))


def exchange(generator: ReflectionInput, old: ReflectionInput, new: ReflectionInput) -> Quantity:
    """The change in incident power at the same sidearm reading (Bramall, eq. 4 and 5)."""
    before, after = product(generator, old), product(generator, new)
    return lambda x: squared(1 - before(x)) / squared(1 - after(x))


def _generator(field: str, unit: UnitParameters) -> Gamma:
    """Eq. 3."""
    s21, s22, s31, s32 = (
        phase_known(f"{field}.{key}", getattr(unit, key)) for key in ("s21", "s22", "s31", "s32")
    )
    if abs(s22 * s31 - s21 * s32) >= abs(s31):
        raise FieldError(
            field, "These S-parameters give a ΓGE of 1 or more. Check which port is which."
        )
    return Gamma(Reflection.known(s22 - s21 * s32 / s31), unit.limit)
