"""Net power from a short and a through, and the coupler's magnitudes (sections 4 and 6).

The Δ of a step is the exact solution over the ideal one. S13, S24, S34 and Γ4 are taken as real,
which only chooses the reference planes, and every other phase is unknown.
"""

from collections.abc import Callable

from core.methods.net_power.meters import Meters
from core.methods.net_power.network import Network
from core.methods.net_power.worksheet import Worksheet
from core.quantities.limit import Limit
from core.uncertainty.inputs import Quantity, Values, counted_again, error_within, nominal
from core.uncertainty.maths import Number, sqrt, squared
from core.uncertainty.reflections import ReflectionInput, product
from core.worksheet.calculation import Inputs
from core.worksheet.fields import Gamma
from core.worksheet.table import FieldError

Powers = Callable[[Values], list[tuple[Number, Number]]]
"""The incident and the reflected power for each of some tables of readings."""

_SHORT, _THROUGH, _MEASUREMENT = (
    f"{step}: mismatch and directivity" for step in ("Short", "Through", "Measurement")
)
_SUSPECT_RATIO = 2.0
_METERS = {"forward": "system.s11", "reflected": "system.s22"}
"""Each with the port that it faces."""


def self_calibrated(sheet: Worksheet, inputs: Inputs, meters: Meters, tables: list[str]) -> Powers:
    assert sheet.short is not None
    short, through = meters.pair("short"), meters.pair("through")
    pairs = [meters.pair(table) for table in tables]
    coupler = _Coupler(sheet, inputs)
    meter1, meter2 = (coupler.meter(meter, corrects=True) for meter in _METERS)
    earlier1, earlier2 = (
        coupler.meter(meter, calibrating=True, corrects=True) if sheet.earlier(meter)[1] else now
        for meter, now in zip(_METERS, (meter1, meter2), strict=True)
    )
    stated = sheet.short.reflection
    short_error = error_within("Short's reflection", sheet.limits.short or Limit(), stated)

    def ideal(x: Values) -> tuple[Number, Number]:
        """a = |S24·S34/S13|² and b = |S13/S34|²: eq. 22 and 26."""
        match = earlier1.absorbed(x) / earlier2.absorbed(x)
        a = short[1](x) / short[0](x) * match / (stated + short_error(x)) ** 2
        return a, through[0](x) / through[1](x) / match

    s13, s24, s34 = coupler.main_paths(*ideal(nominal))
    with_short, with_meter = coupler.network(_SHORT), coupler.network(_THROUGH)
    in_use = [coupler.network(_MEASUREMENT) for _ in tables]
    sensor = earlier2.spread.limit

    def powers(x: Values) -> list[tuple[Number, Number]]:
        a, b = ideal(x)
        a = a / squared(with_short(x).sidearm_ratio(-stated)) * (stated * s24 * s34 / s13) ** 2
        b = b * squared(with_meter(x).g(sensor)) * (s13 / s34) ** 2
        # Each amplitude is scaled to what the coupler of the stated magnitudes would give.
        return [
            network(x).powers(
                sqrt(forward(x) / (b * meter1.absorbed(x))) * (s13 / s34),
                sqrt(reflected(x) / (a * b * meter2.absorbed(x))) * s24,
            )
            for network, (forward, reflected) in zip(in_use, pairs, strict=True)
        ]

    return powers


class _Coupler:
    def __init__(self, sheet: Worksheet, inputs: Inputs) -> None:
        self._sheet, self._inputs = sheet, inputs
        self._main = (1.0, 1.0, 1.0)
        self._loops = {
            meter: product(self.reflection(port, _MEASUREMENT), self.meter(meter))
            for meter, port in _METERS.items()
        }
        self._earlier_loops = {
            meter: product(self.reflection(port, _SHORT), self.meter(meter, calibrating=True))
            if sheet.earlier(meter)[1]
            else self._loops[meter]
            for meter, port in _METERS.items()
        }

    def reflection(self, field: str, source: str) -> ReflectionInput:
        """A fresh input, without any phase that the worksheet gives."""
        table, key = field.split(".")
        gamma = self._term(key) if table == "system" else getattr(self._sheet.gamma, key)
        name = key.upper() if table == "system" else key
        is_match = table == "gamma" or key[1] == key[2]
        limit = self._sheet.limits.reflection if is_match else self._sheet.limits.leakage
        return self._inputs.reflection(field, name, source, gamma and gamma.without_phase(), limit)

    def meter(
        self,
        meter: str,
        source: str = "Meters' reflections",
        *,
        calibrating: bool = False,
        corrects: bool = False,
    ) -> ReflectionInput:
        """Likewise, of the sensor that measures or of the one that calibrated."""
        sheet, name = self._sheet, f"{meter} meter"
        field, gamma = f"gamma.{meter}_meter", getattr(sheet.gamma, f"{meter}_meter")
        table, earlier = sheet.earlier(meter)
        if calibrating and earlier is not None:
            field, gamma, name = f"{table}.reflection", earlier.reflection, f"earlier {name}"
        gamma, limit = gamma and gamma.without_phase(), sheet.limits.reflection
        return self._inputs.reflection(field, name, source, gamma, limit, corrects=corrects)

    def main_paths(self, a: float, b: float) -> tuple[float, float, float]:
        """|S13|, |S24| and |S34|. They only scale the Δ terms, so the readings can stand in."""
        s34 = self._magnitude("s34", 1.0)
        s13, s24 = self._magnitude("s13", s34 * b**0.5), self._magnitude("s24", (a * b) ** 0.5)
        for table, found, stated in (
            ("through", b, (s13 / s34) ** 2),
            ("short", a, (s24 * s34 / s13) ** 2),
        ):
            if not 1 / _SUSPECT_RATIO < found / stated < _SUSPECT_RATIO:
                self._inputs.warnings.append(
                    f"{table}: The ratio of its readings is over 3 dB from what the coupler's "
                    "data imply. Check the connections, and that the two readings are not swapped."
                )
        if a * b > 1:
            raise FieldError(
                "through", "With [short], it gives the coupler a gain. Check for swapped readings."
            )
        self._main = s13, s24, s34
        return self._main

    def network(self, source: str) -> Callable[[Values], Network]:
        """The coupler in one step. A new Γ4 turns each term that it meets by an unknown phase."""
        terms: dict[str, Quantity] = {
            term: self.reflection(f"system.{term}", source) for term in ("s14", "s23", "s44")
        }
        calibrating = source != _MEASUREMENT
        meter1, meter2 = (self.meter(meter, source, calibrating=calibrating) for meter in _METERS)
        loops = list(self._loops.values())
        if calibrating:
            loops = [counted_again(source, loop) for loop in self._earlier_loops.values()]
        if source == _THROUGH:
            # The meter is the load here, and its magnitude may be known only as a maximum.
            loop = product(self.reflection("system.s44", source), meter2)
            size = meter2.spread.limit or 1.0
            terms["s44"] = lambda x: loop(x) / size
            meter2 = self.reflection("gamma.termination", source)
            loops[1] = product(self.reflection("system.s22", source), meter2)
        loops += [product(self.reflection("system.s12", source), m) for m in (meter1, meter2)]
        s13, s24, s34 = self._main

        def build(x: Values) -> Network:
            s = {term: quantity(x) for term, quantity in terms.items()}
            s |= {"s13": s13, "s24": s24, "s42": s24, "s43": s34, "s41": s["s14"]}
            return Network(s, (meter1(x), meter2(x)), [loop(x) for loop in loops])

        return build

    def _term(self, key: str) -> Gamma | None:
        system = self._sheet.system
        found: Gamma | None = getattr(system, key) or getattr(system, f"s{key[2]}{key[1]}")
        return found

    def _magnitude(self, key: str, otherwise: float) -> float:
        gamma = self._term(key)
        if gamma is not None and not gamma.reflection.magnitude:
            raise FieldError(f"system.{key}", "A main path cannot be zero. Check the port numbers.")
        return otherwise if gamma is None else gamma.reflection.magnitude
