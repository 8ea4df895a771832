"""The waves in a dual coupler (Kanda and Orr, eq. 15 and 16), without assuming reciprocity.

Ports: 1 forward meter, 2 reflected meter, 3 generator, 4 load.
"""

from collections.abc import Mapping

from core.uncertainty.maths import Number, squared

TERMS = ("s12", "s13", "s14", "s21", "s23", "s24", "s41", "s42", "s43", "s44")


class Network:
    """The coupler with its two meters.

    `loops` are S11·Γ1 and S22·Γ2, given whole because their phases may be unknown.
    """

    def __init__(
        self, s: Mapping[str, Number], meters: tuple[Number, Number], loops: tuple[Number, Number]
    ) -> None:
        s12, s13, s14, s21, s23, s24, s41, s42, s43, s44 = (s[term] for term in TERMS)
        gamma1, gamma2 = meters
        open1, stray = 1 - loops[0], s12 * gamma2
        self._s13 = s13
        self._a = s13 * (1 - loops[1]) + s23 * stray
        self._b = s23 * open1 + s21 * s13 * gamma1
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

    def powers(self, b1: Number, b2: Number, turn: Number = 1.0) -> tuple[Number, Number]:
        """The incident and reflected power from the sidearms' amplitudes, where Γ4 is not known.

        `turn` is the phase of b2 against b1. Unlike h, this stays finite as Γ4 goes to zero.
        """
        a4 = (self._a * b2 * turn - self._b * b1) / self._c
        b4 = (self._e * b1 + self._f * b2 * turn - self._d * a4) / self._s13
        # |a4|, with the unknown phase moved to the small term, where it is of first order.
        aligned = (self._a * b2 - self._b * b1 * turn.conjugate()) / self._c
        return squared(b4), squared(aligned)

    def _forward(self, load: Number) -> Number:
        return self._a * (self._s13 + self._d * load) - self._c * load * self._f
