"""The reflections of a cascade, and the mismatch when one load takes another's place."""

from core.methods.cascade.worksheet import Device, Worksheet
from core.quantities.limit import Limit
from core.quantities.reflection import Reflection
from core.uncertainty.inputs import Quantity
from core.uncertainty.maths import squared
from core.uncertainty.reflections import ReflectionInput, product
from core.worksheet.calculation import Inputs
from core.worksheet.fields import Gamma


def reflection(
    sheet: Worksheet,
    inputs: Inputs,
    field: str,
    symbol: str,
    gamma: Gamma | None,
    *,
    corrects: bool = False,
) -> ReflectionInput:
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
