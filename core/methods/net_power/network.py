"""The waves in a dual coupler (Kanda and Orr, eq. 15 and 16), without assuming reciprocity.

Ports: 1 forward meter, 2 reflected meter, 3 generator, 4 load.
"""

from collections.abc import Mapping, Sequence

from core.uncertainty.maths import Number, squared

TERMS = ("s13", "s14", "s23", "s24", "s41", "s42", "s43", "s44")


class Network:
    """The coupler with its two meters.

    `loops` are S11·Γ1, S22·Γ2, S21·Γ1 and S12·Γ2, given whole because their phases may be unknown.
    """

    def __init__(
        self, s: Mapping[str, Number], meters: tuple[Number, Number], loops: Sequence[Number]
    ) -> None:
        s13, s14, s23, s24, s41, s42, s43, s44 = (s[term] for term in TERMS)
        gamma1, gamma2 = meters
        open1, stray = 1 - loops[0], loops[3]
        self._s13 = s13
        self._a = s13 * (1 - loops[1]) + s23 * stray
        self._b = s23 * open1 + s13 * loops[2]
        self._e = s43 * open1 + s41 * s13 * gamma1
        self._f = s13 * s42 * gamma2 - s43 * stray
        # The paper's C is c·Γ4, and its D is S13 + d·Γ4.
        self._c = s13 * s24 - s14 * s23
        self._d = s14 * s43 - s13 * s44

    def g(self, load: Number) -> Number:
        """b4/b1, eq. 17."""
        return (self._a * self._e + self._b * self._f) / self._forward(load)

    def sidearm_ratio(self, load: Number) -> Number:
        """b2/b1, which is g/h: eq. 20."""
        reflected = self._b * (self._s13 + self._d * load) + self._c * load * self._e
        return reflected / self._forward(load)

    def powers(
        self, b1: Number, b2: Number, turn: Number = 1.0, known: "Network | None" = None
    ) -> tuple[Number, Number]:
        """The incident and reflected power from the sidearms' amplitudes, where Γ4 is not known.

        `turn` is the phase of b2 against b1. It turns only what is `known` of each term: the rest
        has an unknown phase already, and a product of two would be lost to first order. Unlike h,
        this stays finite as Γ4 goes to zero.
        """
        known = known or self
        per_b2, known_per_b2 = (n._f - n._d * n._a / n._c for n in (self, known))
        b4 = (self._e + self._d * self._b / self._c) * b1
        b4 = b4 + (per_b2 + known_per_b2 * (turn - 1)) * b2
        # The unknown phase is moved to the small term of a4, where it is of first order.
        a4 = self._a * b2 - (self._b + known._b * (turn.conjugate() - 1)) * b1
        return squared(b4 / self._s13), squared(a4 / self._c)

    def _forward(self, load: Number) -> Number:
        return self._a * (self._s13 + self._d * load) - self._c * load * self._f
