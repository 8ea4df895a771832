"""The transfers up a chain of units: the product of eq. 1 (Bramall)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.methods.cascade.worksheet import Stage, Worksheet
from core.uncertainty.inputs import Error, Quantity, Values
from core.uncertainty.maths import Number
from core.worksheet.calculation import Inputs, Reading, connection, factor, relative_error

LAST_LEVEL = "last level"
_LINEARITY = "Linearity of the units"
# A meter's error is taken to repeat within 5 dB where that adds up, but 0.5 dB where it cancels.
_ADDS_WITHIN_DB, _CANCELS_WITHIN_DB = 5.0, 0.5


@dataclass(frozen=True)
class Chain:
    per_watt: Quantity
    """The standard's indication, carried up the chain, per watt at the last sidearm."""
    last: Reading


class Chains:
    """A worksheet's chains, which have one error for each meter or coupler that serves twice."""

    def __init__(self, sheet: Worksheet, inputs: Inputs) -> None:
        self._sheet, self._inputs = sheet, inputs
        self._read: dict[str, list[tuple[str, Reading]]] = {}
        self._heated: dict[str, Error] = {}

    def chain(
        self, power: tuple[float, ...], stages: Sequence[Stage], *, second: bool = False
    ) -> Chain:
        inputs, limits = self._inputs, self._sheet.limits
        field, name = ("second_chain.", ", second chain") if second else ("", "")
        standard = inputs.reading(
            "second_chain.power" if second else "standard.power",
            f"Standard's reading{name}",
            power,
            inputs.limit("limits.reading", limits.standard_reading, limits.reading),
            together=f"standard and stage 1{name}",
        )
        lows: list[Reading] = []
        highs: list[Reading] = []
        errors, line_w = [connection(limits.connection)], standard.mean
        for n, stage in enumerate(stages, start=1):
            limit = inputs.limit("limits.reading", stage.limit, limits.reading)
            before = f"stages {n - 1} and {n}" if n > 1 else "standard and stage 1"
            after = f"stages {n} and {n + 1}" if n < len(stages) else LAST_LEVEL
            key = f"{field}stage[{n}]"
            source = f"Readings of {stage.meter}" if stage.meter else f"Stage {n} readings{name}"
            for found, part, pair in ((lows, "calibration", before), (highs, "measurement", after)):
                values = getattr(stage, part)
                read = inputs.reading(f"{key}.{part}", source, values, limit, together=pair + name)
                found.append(self._shared(stage.meter, part + name, read))
            step = highs[-1].mean / lows[-1].mean
            if n < len(stages) and step < 1:
                inputs.warnings.append(
                    f"{key}: The measurement is below the calibration reading, so this stage "
                    "steps down. Check that the two are not swapped."
                )
            errors.append(relative_error("Drift within the transfers", limits.drift))
            errors.append(self._nonlinearity(stage, line_w * (step - 1)))
            line_w *= step
            # Section 4: attenuator 2 moves whenever the calibration has come back to unit 1.
            if self._sheet.variant == "attenuators" and n > 1 and n % 2:
                isolation = inputs.limit("limits.isolation", limits.isolation)
                errors.append(relative_error("Isolation of attenuator 2", isolation))
        imperfection = factor(errors)

        def per_watt(x: Values) -> Number:
            total = standard(x) / lows[0](x) * imperfection(x)
            for high, low in zip(highs[:-1], lows[1:], strict=True):
                total = total * high(x) / low(x)
            return total

        return Chain(per_watt, highs[-1])

    def _shared(self, meter: str, part: str, reading: Reading) -> Reading:
        """With the error of this meter's nearest earlier reading, if that was at a like level."""
        earlier = self._read.setdefault(meter, []) if meter else []

        def apart_db(other: Reading) -> float:
            return abs(10 * math.log10(other.mean / reading.mean))

        alike = [
            other
            for its_part, other in earlier
            if apart_db(other) <= (_ADDS_WITHIN_DB if its_part == part else _CANCELS_WITHIN_DB)
        ]
        if alike:
            (error,), (first,) = reading.errors, min(alike, key=apart_db).errors
            reading = replace(reading, errors=(_same(error, first),))
        earlier.append((part, reading))
        return reading

    def _nonlinearity(self, stage: Stage, rise_w: float) -> Error:
        """Between the stage's two levels, which are `rise_w` apart in the main line."""
        if stage.nonlinearity_at is None:
            return relative_error(_LINEARITY, self._sheet.limits.linearity)
        error = relative_error(_LINEARITY, stage.nonlinearity)
        error = replace(error, limit=error.limit * rise_w / stage.nonlinearity_at)
        if stage.coupler in self._heated:
            return _same(error, self._heated[stage.coupler])
        if stage.coupler:
            self._heated[stage.coupler] = error
        return error


def _same(error: Error, first: Error) -> Error:
    return replace(error, same_as=first.root) if error.shape is first.shape else error
