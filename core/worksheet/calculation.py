"""What a method makes of its worksheet: an equation, its inputs, and the remarks on them."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from core.quantities.display import format_quantity
from core.quantities.limit import Limit
from core.quantities.reflection import Reflection, ReflectionKind
from core.result import Figure, Given
from core.uncertainty.figures import Output
from core.uncertainty.inputs import Equation, Error, Quantity, Repeats, Values, error_within
from core.uncertainty.maths import Number
from core.uncertainty.reflections import ReflectionInput
from core.worksheet.assumption import Assumption, conditions
from core.worksheet.fields import Gamma
from core.worksheet.sheet import Sheet
from core.worksheet.table import FieldError

_PHASE_MODELS = {
    ReflectionKind.RING: "a known magnitude (ring)",
    ReflectionKind.DISK: "anything up to a maximum (disk)",
}


@dataclass(frozen=True)
class Calculation:
    """What `calculation(sheet, inputs)` returns, in `equations.py` of a method's folder."""

    equation: Equation
    outputs: Mapping[str, Output]
    """The equation's results in their order, the headline first. It need not give them all."""
    variant: str = ""
    review: Callable[[Mapping[str, Figure]], None] = lambda figures: None
    """Refuses an impossible result, and warns of a suspicious one."""
    givens: tuple[Given, ...] = ()
    """What a certificate prints beside the results, such as the item's indication."""


@dataclass(frozen=True)
class Reading:
    repeats: Repeats
    errors: tuple[Error, ...]

    def __call__(self, x: Values) -> Number:
        return sum((error(x) for error in self.errors), self.repeats(x))

    @property
    def mean(self) -> float:
        return self.repeats.mean

    @property
    def limit(self) -> float:
        return sum(error.limit for error in self.errors)


class Inputs:
    """Turns a worksheet's values into an equation's inputs, and notes what was left out."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.omitted: list[str] = []
        self.conditions: list[str] = []
        self._notes: list[str] = []
        self._unknown_phases: dict[ReflectionKind, dict[str, None]] = {}

    @property
    def notes(self) -> list[str]:
        """Sentences for the certificate."""
        models = [
            f"Of unknown phase, and taken as {_PHASE_MODELS[kind]}: {', '.join(names)}."
            for kind, names in self._unknown_phases.items()
        ]
        return [*self._notes, *models]

    def note(self, sentence: str) -> None:
        self._notes.append(sentence)

    def omit(self, field: str) -> None:
        if field not in self.omitted:
            self.omitted.append(field)

    def assume(self, assumptions: Iterable[Assumption], sheet: Sheet) -> None:
        """State the conditions of this worksheet, and note what it says is missing."""
        self.conditions += conditions(assumptions, sheet)
        for field in sheet.missing:
            self.omit(field)

    def limit(self, field: str, *choices: Limit | None) -> Limit:
        """The first of `choices` that is given. With none, `field` counts as left out."""
        for choice in choices:
            if choice is not None:
                return choice
        self.omit(field)
        return Limit()

    def amplitude(self, field: str, depth_db: float | None) -> float:
        """What a null, an isolation or a directivity of this depth lets through."""
        if depth_db is None:
            self.omit(field)
            return 0.0
        return float(10 ** (-depth_db / 20))

    def reading(
        self,
        field: str,
        source: str,
        values: tuple[float, ...],
        *limits: Limit,
        together: str,
        may_be_faint: bool = False,
    ) -> Reading:
        """A power, with an independent error within each of `limits`."""
        repeats = Repeats(values, together)
        errors = tuple(error_within(source, limit, repeats.mean, "W") for limit in limits)
        reading = Reading(repeats, errors)
        if reading.limit >= reading.mean:
            cause = (
                f"{format_quantity(reading.mean, 'W')} is no more than its own limit of "
                f"{format_quantity(reading.limit, 'W', 2)}, so it may be noise alone."
            )
            if not may_be_faint:
                raise FieldError(field, f"{cause} Read at a higher level, or check the units.")
            self.warnings.append(f"{field}: {cause}")
        if max(values) > 10 * min(values) and not may_be_faint:
            self.warnings.append(f"{field}: The repeats differ over tenfold. Check their units.")
        return reading

    def reflection(
        self,
        field: str,
        name: str,
        source: str,
        gamma: Gamma | None,
        limit: Limit | None,
        *,
        corrects: bool = False,
    ) -> ReflectionInput:
        """`name` is its symbol in the notes, and `limit` the worksheet's `limits.reflection`.

        Where the magnitude `corrects` a result, as in 1 − |Γ|², a measured one needs a limit.
        """
        if gamma is None:
            self.omit(field)
            return ReflectionInput.of(source, Reflection.ring(0.0), Limit())
        reflection = gamma.reflection
        measured = reflection.kind is ReflectionKind.RING and reflection.magnitude
        if reflection.has_phase or (corrects and measured):
            limit = self.limit("limits.reflection", gamma.limit, limit)
        if reflection.magnitude and not reflection.has_phase:
            self._unknown_phases.setdefault(reflection.kind, {})[name] = None
        found = ReflectionInput.of(source, reflection, gamma.limit or limit or Limit())
        if found.greatest >= 1 > reflection.magnitude:
            raise FieldError(field, "With its limit, the magnitude reaches 1. Check both.")
        return found


def relative_error(source: str, limit: Limit | None) -> Error:
    """The error of a factor of 1, where its limit is optional."""
    return error_within(source, limit or Limit())


def connection(limit: Limit | None) -> Error:
    """Of one connection that is made anew."""
    return relative_error("Repeatability of the connections", limit)


def factor(errors: Iterable[Error]) -> Quantity:
    """A factor of 1 with these relative errors."""
    present = [error for error in errors if error.limit]
    return lambda x: math.prod((1 + error(x) for error in present), start=1.0)


def noise_limit(noise_floor_w: float | None) -> Limit:
    """What a detector's noise may add to a reading, or take from it."""
    return Limit(absolute=noise_floor_w or 0.0, unit="W")
