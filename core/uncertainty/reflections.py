"""A reflection as an input: a known part, and a spread of unknown phase around it."""

from dataclasses import dataclass

from core.quantities.limit import Limit
from core.quantities.reflection import Reflection, ReflectionKind
from core.uncertainty.inputs import Error, Quantity, Shape, Values, error_within
from core.uncertainty.maths import Number, squared


@dataclass(frozen=True)
class ReflectionInput:
    centre: complex
    spread: Error
    """Its limit is the radius."""
    greatest: float
    """The most that the magnitude can be."""
    stretch: Error
    """For a ring, the relative error of the radius."""
    power_error: Error | None = None
    """For a disk, how far |Γ|² is from its mean."""

    @classmethod
    def of(cls, source: str, reflection: Reflection, limit: Limit) -> "ReflectionInput":
        size = reflection.magnitude
        none = Error(source, 0.0)
        if reflection.has_phase or size == 0:
            spread = error_within(source, limit, size, is_complex=True)
            return cls(reflection.value, spread, size + spread.limit, none)
        if reflection.kind is ReflectionKind.DISK:
            # Over a disk, |Γ|² is rectangular from 0 to the square of the radius.
            return cls(0j, Error(source, size, Shape.DISK), size, none, Error(source, size**2 / 2))
        error = error_within(source, limit, size)
        stretch = Error(source, error.limit / size, error.shape)
        return cls(0j, Error(source, size, Shape.RING), size + error.limit, stretch)

    def __call__(self, x: Values) -> Number:
        """Γ. Multiply two of them with `product`."""
        return self.centre + self.offset(x) if self.centre else self.offset(x)

    def offset(self, x: Values) -> Number:
        return self.spread(x) * (1 + self.stretch(x)) if self.stretch.limit else self.spread(x)

    def power(self, x: Values) -> Number:
        """|Γ|²."""
        if self.power_error is not None:
            return self.power_error.limit + self.power_error(x)
        if self.spread.shape is Shape.RING:
            return squared(self.spread.limit * (1 + self.stretch(x)))
        return squared(self(x))

    def absorbed(self, x: Values) -> Number:
        """1 − |Γ|²."""
        return 1 - self.power(x)


def product(a: ReflectionInput, b: ReflectionInput, source: str = "") -> Quantity:
    """Γa·Γb.

    The product of two spreads has no first-order term, so it would vanish from a GUM budget. It
    has an unknown phase of its own, and enters as an input in its own right. The phases of several
    such products are independent as long as no chain of them closes on itself.
    """
    shapes = (a.spread.shape, b.spread.shape)
    shape = (Shape.TWO_DISKS, Shape.DISK, Shape.RING)[shapes.count(Shape.RING)]
    both = Error(source or a.spread.source, a.spread.limit * b.spread.limit, shape)

    def value(x: Values) -> Number:
        total = both(x)
        for stretch in (a.stretch, b.stretch):
            if stretch.limit:
                total = total * (1 + stretch(x))
        if a.centre:
            total = total + a.centre * b(x)
        if b.centre:
            total = total + b.centre * a.offset(x)
        return total

    return value
