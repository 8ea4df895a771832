"""A sensor's calibration factor, by way of the factor K2 of a splitter with its monitor."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from core.methods.direct_comparison.assumptions import ASSUMPTIONS
from core.methods.direct_comparison.worksheet import Comparison, Pair, Worksheet
from core.quantities.display import format_frequency
from core.quantities.reflection import ReflectionKind
from core.records.equipment_check import MOST_FACTOR
from core.result import Figure, Given
from core.uncertainty.figures import Output
from core.uncertainty.inputs import Quantity, Values, error_within
from core.uncertainty.maths import Number, squared
from core.uncertainty.reflections import ReflectionInput, product
from core.worksheet.calculation import (
    Calculation,
    Inputs,
    Reading,
    connection,
    factor,
    relative_error,
)
from core.worksheet.fields import Gamma
from core.worksheet.table import FieldError

_LIKE_LEVELS = 10**0.05
"""Within 0.5 dB, a meter is taken to make the same error."""
_LEAST_FACTOR = 0.01


def calculation(sheet: Worksheet, inputs: Inputs) -> Calculation:
    inputs.assume(ASSUMPTIONS, sheet)
    limits, reference, meters = sheet.limits, sheet.reference, dict[str, Reading]()
    here = _Comparison(sheet, inputs, meters, sheet)
    errors = [relative_error(other.source, other.limit) for other in limits.other]
    errors += [connection(limits.connection) for pair in sheet.pairs if len(pair.power) == 1]
    others = factor([*errors, relative_error("Harmonics", limits.harmonics)])
    if sheet.sensor is None:
        return Calculation(
            lambda x: {"feed_through_factor": here.feed_through(x) * others(x)},
            {"feed_through_factor": Output("Feed-through factor", least=0)},
            "calibration of a feed-through standard",
            givens=(_level("Monitor's indication", meters["monitor"]),),
        )

    key, label = "calibration_factor", "Calibration factor"
    if sheet.residual:
        key, label = "residual_factor", "Residual factor"
        inputs.note(
            "The sensor's meter applied a calibration factor of its own. The result is the "
            "residual: what its corrected indication is still to be divided by."
        )
    if reference is not None:
        at = format_frequency(reference.frequency)
        key = "relative_residual" if sheet.residual else "relative_factor"
        label += f" relative to {at}"
        inputs.note(f"The factor at {at} is taken as exactly {reference.factor:g}.")
    if sheet.adapter is not None:
        inputs.note("The sensor was measured through an adapter, whose effect is taken out.")
    there = reference and _Comparison(sheet, inputs, meters, reference, "reference.")
    givens = [_level("Indicated power", meters["sensor"])]
    if size := _measured_size(sheet.gamma.sensor):
        givens.append(Given(label="Reflection magnitude", value=round(size, 3)))

    def equation(x: Values) -> dict[str, Number]:
        found = here.sensor(x) * others(x)
        if reference and there:
            return {key: reference.factor * found / there.sensor(x)}
        if here.has_efficiency:
            return {key: found, "efficiency": found / here.reflection.absorbed(x)}
        return {key: found}

    return Calculation(
        equation,
        {key: Output(label, least=0), "efficiency": Output("Effective efficiency", least=0)},
        "against a feed-through standard" if sheet.feed_through else "against a standard",
        partial(_review, inputs, key),
        tuple(givens),
    )


class _Comparison:
    """The inputs at one frequency. `meters` keeps the first reading of each meter."""

    def __init__(
        self,
        sheet: Worksheet,
        inputs: Inputs,
        meters: dict[str, Reading],
        table: Comparison,
        prefix: str = "",
    ) -> None:
        self._limits, self._inputs, self._meters = sheet.limits, inputs, meters
        self._table, self._prefix = table, prefix
        self._at = " at the reference" * bool(prefix)
        self._generator = self._gamma(
            "gamma.generator", "the source match", "Source match", table.gamma.generator
        )
        self.feed_through = self._feed_through()
        self.has_efficiency = _measured_size(table.gamma.sensor) is not None and not (
            sheet.reference or sheet.residual
        )
        if table.sensor is not None:
            self._ratio, self._mismatch = self._read("sensor", table.sensor), self._to_sensor()

    def sensor(self, x: Values) -> Number:
        """Kx = K2·(Px/Pmon)·|1 − Γg·Γx|²."""
        return self.feed_through(x) * self._ratio(x) * self._mismatch(x)

    def _feed_through(self) -> Quantity:
        """K2 = Ks·(Pmon/Ps)/|1 − Γg·Γs|², unless it was found before."""
        stored, standard = self._table.feed_through, self._table.standard
        if stored is not None:
            return self._certified("feed_through", stored.factor)
        assert standard is not None
        value = standard.calibration_factor or standard.efficiency or 0.0
        certified, ratio = self._certified("standard", value), self._read("standard", standard)
        absorbs, given = standard.efficiency is not None, self._table.gamma.standard
        gamma = self._gamma(
            "gamma.standard", "the standard", "Standard's reflection", given, absorbs
        )
        loop = product(self._generator, gamma, f"Mismatch of the standard{self._at}")
        return lambda x: (
            certified(x) * (gamma.absorbed(x) if absorbs else 1) / ratio(x) / squared(1 - loop(x))
        )

    def _to_sensor(self) -> Quantity:
        """The power that a matched load would get, over the power incident on the sensor."""
        adapter, given, generator = self._table.adapter, self._table.gamma.sensor, self._generator
        source = f"Mismatch of the sensor{self._at}"
        # Behind a line of unknown length, no phase is of any use.
        blind = adapter is not None and not adapter.s21.reflection.has_phase
        given = given.without_phase() if given and blind else given
        self.reflection = self._gamma(
            "gamma.sensor", "the sensor", "Sensor's reflection", given, self.has_efficiency
        )
        loop = product(generator, self.reflection, source)
        if adapter is None:
            return lambda x: squared(1 - loop(x))
        s21, s12 = adapter.s21.reflection, (adapter.s12 or adapter.s21).reflection
        if s21.kind is ReflectionKind.DISK or not s21.magnitude:
            cause = 'Give its value, like "0.98 @ -106" or "0.15 dB".'
            raise FieldError(f"{self._prefix}adapter.s21", cause)
        s22 = adapter.s22.without_phase() if adapter.s22 and blind else adapter.s22
        outer = self._gamma("adapter.s11", "A11", "Adapter's reflections", adapter.s11)
        inner = self._gamma("adapter.s22", "A22", "Adapter's reflections", s22)
        before, behind = product(generator, outer, source), product(inner, self.reflection, source)
        there_and_back = (s21.value or s21.magnitude) * (s12.value or s21.value or s12.magnitude)
        limit = self._inputs.limit(f"{self._prefix}adapter.limit", adapter.limit)
        loss = relative_error(f"Adapter's transmission{self._at}", limit)
        # |1 − Γg·Γin|²·|1 − A22·Γx|²/|A21|², multiplied out.
        return lambda x: (
            squared((1 - before(x)) * (1 - behind(x)) - there_and_back * loop(x))
            / (s21.magnitude**2 * (1 + loss(x)))
        )

    def _certified(self, part: str, value: float) -> Quantity:
        limit = self._inputs.limit(f"{self._prefix}{part}.limit", getattr(self._table, part).limit)
        errors = [error_within(f"Standard's factor{self._at}", limit, value)]
        if self._limits.ageing and not self._prefix:
            errors.append(error_within("Ageing of the standard", self._limits.ageing, value))
        return lambda x: sum((error(x) for error in errors), value)

    def _read(self, part: str, pair: Pair) -> Quantity:
        """The part's indication over the monitor's."""
        power = self._reading(f"{part}.power", part, pair.power)
        monitor = self._reading(f"{part}.monitor", "monitor", pair.monitor)
        drift = relative_error("Drift within the pairs", self._limits.drift)
        return lambda x: power(x) / monitor(x) * (1 + drift(x))

    def _reading(self, field: str, meter: str, values: tuple[float, ...]) -> Reading:
        own, source = getattr(self._limits, f"{meter}_reading"), f"{meter.title()}'s reading"
        limit = self._inputs.limit(f"limits.{meter}_reading", own, self._limits.reading)
        reading = self._inputs.reading(
            self._prefix + field, source, values, limit, together="connections"
        )
        first = self._meters.setdefault(meter, reading)
        if first is reading or not 1 / _LIKE_LEVELS <= reading.mean / first.mean <= _LIKE_LEVELS:
            return reading
        return replace(reading, errors=(replace(reading.errors[0], same_as=first.errors[0]),))

    def _gamma(
        self, field: str, symbol: str, source: str, gamma: Gamma | None, corrects: bool = False
    ) -> ReflectionInput:
        field, limit = self._prefix + field, self._limits.reflection
        return self._inputs.reflection(
            field, symbol + self._at, source + self._at, gamma, limit, corrects=corrects
        )


def _level(label: str, reading: Reading) -> Given:
    return Given(label=label, value=float(f"{reading.mean:.3g}"), unit="W")


def _measured_size(gamma: Gamma | None) -> float | None:
    known = gamma is not None and gamma.reflection.kind is not ReflectionKind.DISK
    return gamma.reflection.magnitude if gamma and known else None


def _review(inputs: Inputs, key: str, figures: Mapping[str, Figure]) -> None:
    if not _LEAST_FACTOR <= (value := figures[key].value) <= MOST_FACTOR:
        raise FieldError(
            "sensor.power",
            f"It gives a factor of {value:.3g}, which no sensor has. Check the units, and that "
            "the sensor's and the monitor's readings are not swapped.",
        )
    highest = figures.get("efficiency", figures[key])
    if key == "calibration_factor" and highest.value - highest.stated_uncertainty > 1:
        inputs.warnings.append(
            "The sensor indicates more power than it takes. Its meter may be applying a factor "
            "or an offset, or may have been adjusted to its reference with the wrong factor."
        )
