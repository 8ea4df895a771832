"""What a real hybrid does to the reflection Γ on its arm B.

The detector gets (L + Γ)/(1 − E·Γ), on the scale of a perfect plate. L is what reaches it past
arm B, and E is the match looking back into that arm.
"""

import math

from core.methods.hybrid.worksheet import Worksheet
from core.uncertainty.inputs import Error, Shape, Values
from core.uncertainty.maths import Number, magnitude, squared
from core.uncertainty.reflections import ReflectionInput
from core.worksheet.calculation import Inputs
from core.worksheet.fields import Gamma

# A wave from arm B reaches arm A or C at half power, and comes back at half again.
_ROUND_TRIP = 0.5
_Terms = list[tuple[float, ReflectionInput]]


def part(sheet: Worksheet, inputs: Inputs, key: str, name: str, source: str) -> ReflectionInput:
    """A fresh input. The lengths of guide between the parts are not known, nor so any phase."""
    gamma: Gamma | None = getattr(sheet.gamma, key)
    return inputs.reflection(f"gamma.{key}", name, source, gamma and gamma.without_phase(), None)


class Match:
    """E, twice over: the item turns it by an unknown phase from what the plate meets."""

    def __init__(self, sheet: Worksheet, inputs: Inputs) -> None:
        parts = [(1.0, "arm_b", "arm B", "Mismatch of arm B")]
        if sheet.gamma.source or sheet.gamma.detector:
            parts += [
                (_ROUND_TRIP, key, f"the {key}", f"Mismatch of the {key}")
                for key in ("source", "detector")
            ]
        self.at_plate, self.at_item = (
            [(share, part(sheet, inputs, *names)) for share, *names in parts] for _ in range(2)
        )
        self.greatest = sum(share * term.greatest for share, term in self.at_plate)


class Junction:
    def __init__(self, sheet: Worksheet, inputs: Inputs, match: Match, termination: float) -> None:
        """`termination` is the |Γ| of the one that slid while arm D was balanced."""
        self._match, self._plate = match, sheet.gamma.short
        self._leaks = [_leak(sheet, inputs, termination) for _ in range(2)]
        self.greatest_leak = sum(term.greatest for _, term in self._leaks[0])

    def scale(self, x: Values) -> Number:
        """The plate's amplitude, over what a perfect hybrid would give for it."""
        leak, match = _sum(self._leaks[0], x), _sum(self._match.at_plate, x)
        return magnitude((1 - leak / self._plate) / (1 + match * self._plate))

    def undo(self, x: Values, centre: Number, radius: Number) -> tuple[Number, Number]:
        """The circle of Γ that shows as this one. Its centre is real here, and complex there."""
        leak, match = _sum(self._leaks[1], x), _sum(self._match.at_item, x)
        bend = 1 + match * centre
        spread = squared(bend) - squared(match) * radius * radius
        moved = (centre - leak) * bend.conjugate() - match.conjugate() * radius * radius
        return moved / spread, radius / spread


def _sum(terms: _Terms, x: Values) -> Number:
    return sum((share * term(x) for share, term in terms), 0j)


def _leak(sheet: Worksheet, inputs: Inputs, termination: float) -> _Terms:
    tuning, source, shape = sheet.tuning, "Balance of the hybrid", Shape.RING
    if (flatness := tuning.balance_flatness) is not None:
        # Beside a sliding t, a residual δ gives a flatness of 4·t·δ/(t² + δ²).
        size = termination * flatness / (2 + math.sqrt(4 - flatness**2))
    elif sheet.case < 3 and tuning.balance_depth is None:
        # The plate's wave passes the junction twice, so it is 6 dB below the source's.
        size = inputs.amplitude("isolation", sheet.isolation) / _ROUND_TRIP
        source, shape = "Isolation of the hybrid", Shape.DISK
    else:
        field = "tuning.balance_flatness" if sheet.case == 4 else "tuning.balance_depth"
        size = inputs.amplitude(field, tuning.balance_depth)
    terms = [ReflectionInput(0j, Error(source, size, shape), size, Error(source, 0.0))]
    if sheet.case < 3:
        terms.append(part(sheet, inputs, "arm_d", "arm D's load", "Load on arm D"))
    elif sheet.case == 3:
        # The null also cancelled the termination, where it stood then.
        terms.append(stray_termination(sheet, inputs))
    return [(1.0, term) for term in terms]


def stray_termination(sheet: Worksheet, inputs: Inputs) -> ReflectionInput:
    return part(sheet, inputs, "termination", "the termination", "Termination's reflection")
