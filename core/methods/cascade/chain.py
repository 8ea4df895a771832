"""The transfers up a chain of units: the product of eq. 1 (Bramall)."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.methods.cascade.worksheet import Stage, Worksheet
from core.uncertainty.inputs import Quantity, Values
from core.uncertainty.maths import Number
from core.worksheet.calculation import Inputs, Reading, factor, relative_error

LAST_LEVEL = "last level"


@dataclass(frozen=True)
class Chain:
    per_watt: Quantity
    """The standard's indication, carried up the chain, per watt at the last sidearm."""
    last: Reading


def chain(
    sheet: Worksheet,
    inputs: Inputs,
    power: tuple[float, ...],
    stages: Sequence[Stage],
    *,
    second: bool = False,
) -> Chain:
    limits = sheet.limits
    field, name = ("second_chain.", ", second chain") if second else ("", "")
    standard = inputs.reading(
        "second_chain.power" if second else "standard.power",
        f"Standard's reading{name}",
        power,
        inputs.limit("limits.reading", limits.standard_reading, limits.reading),
        together=f"standard and stage 1{name}",
    )
    lows, highs, errors = [], [], []
    for n, stage in enumerate(stages, start=1):
        limit = inputs.limit("limits.reading", stage.limit, limits.reading)
        before = f"stages {n - 1} and {n}" if n > 1 else "standard and stage 1"
        after = f"stages {n} and {n + 1}" if n < len(stages) else LAST_LEVEL
        key, source = f"{field}stage[{n}]", f"Stage {n} readings{name}"
        low, high = stage.calibration, stage.measurement
        lows.append(
            inputs.reading(f"{key}.calibration", source, low, limit, together=before + name)
        )
        highs.append(
            inputs.reading(f"{key}.measurement", source, high, limit, together=after + name)
        )
        if n < len(stages) and highs[-1].mean < lows[-1].mean:
            inputs.warnings.append(
                f"{key}: The measurement is below the calibration reading, so this stage steps "
                "down. Check that the two are not swapped."
            )
        errors.append(relative_error("Drift within the transfers", limits.drift))
        errors.append(relative_error("Linearity of the units", limits.linearity))
        # Section 4: attenuator 2 moves whenever the calibration has come back to unit 1.
        if sheet.variant == "attenuators" and n > 1 and n % 2:
            isolation = inputs.limit("limits.isolation", limits.isolation)
            errors.append(relative_error("Isolation of attenuator 2", isolation))
    imperfection = factor(errors)

    def per_watt(x: Values) -> Number:
        total = standard(x) / lows[0](x) * imperfection(x)
        for high, low in zip(highs[:-1], lows[1:], strict=True):
            total = total * high(x) / low(x)
        return total

    return Chain(per_watt, highs[-1])
