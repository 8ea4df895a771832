"""The amplifier's saturation check and its 1 dB compression point. Neither is from the paper.

Both rest on ratios of the forward meter's readings into one load, in which the coupler and the
sensor's efficiency cancel. The measurement's incident power gives them their scale.
"""

from core.methods.net_power.curve import COMPRESSION_DB, LINEAR_DB, Curve, Rung
from core.methods.net_power.meters import Meters
from core.methods.net_power.worksheet import Saturation, Stairs, Worksheet
from core.quantities.decibels import to_db
from core.quantities.display import round_to_uncertainty
from core.result import Figure
from core.uncertainty.inputs import Error, Quantity, Values, error_within
from core.uncertainty.maths import Number, log10
from core.worksheet.calculation import Inputs, relative_error

_WIDEST_BRACKET_DB = 1.05


class Amplifier:
    def __init__(self, sheet: Worksheet, inputs: Inputs, meters: Meters) -> None:
        self._sheet, self._inputs, self._meters = sheet, inputs, meters

    def fall(self, table: Saturation) -> Quantity:
        """Decibels."""
        step_db = to_db(table.generator[0] / table.generator[1])
        top, lowered = (
            self._meters.stepped("saturation", f"Saturation: {which} reading", reading_w)
            for which, reading_w in zip(("upper", "lower"), table.forward, strict=True)
        )
        generator, spoilt = self._generator(step_db), self._spoilt()
        self._inputs.note(
            f"The saturation check lowers the generator by {round(step_db, 2):g} dB, and reads "
            "the fall in forward power."
        )
        return lambda x: 10 * log10(top(x) * spoilt(x) / lowered(x)) + generator(x)

    def compression(self, table: Stairs) -> tuple[str, Quantity]:
        """The result's name, and its power over the measurement's incident power."""
        curve, inputs = Curve(zip(table.generator, table.forward, strict=True)), self._inputs
        spoilt, (first, second, *_) = self._spoilt(), curve.rungs
        if abs(change_db := curve.reference_change_db) > LINEAR_DB:
            inputs.warnings.append(
                f"compression: The gain changes by {abs(change_db):.2f} dB between the two lowest "
                "levels, so the lowest may not be a small signal. Start lower."
            )
        if curve.bracket is None:
            inputs.warnings.append(
                "compression: It was not reached, since the gain had fallen by only "
                f"{max(curve.compression_db(curve.rungs[-1]), 0):.2f} dB at the highest power "
                "tried. Go higher if the load, the coupler and the sensor allow it."
            )
            highest = self._read("reading at the highest power", curve.rungs[-1])
            return "compression_above", lambda x: highest(x) * spoilt(x)
        low, high = curve.bracket
        span_db = curve.drive_db(high) - curve.drive_db(low)
        if span_db > _WIDEST_BRACKET_DB:
            inputs.warnings.append(
                f"compression: The settings on each side of it are {span_db:.1f} dB apart. Read "
                "between them."
            )
        inputs.note(
            "The 1 dB compression point is the incident power on this load at which the gain, from "
            "the generator's setting, has fallen by 1 dB from that at the lowest level read."
        )
        reference, near = self._read("small-signal reading", first), self._read("readings", low)
        generator = self._generator(curve.drive_db(low))
        # Weak compression goes with the power, so the second setting shows how much the first has.
        left = Error(
            "Compression at the lowest level",
            abs(change_db) / (second.generator_w / first.generator_w - 1),
        )
        moved = Error(
            "Drift of the small-signal gain",
            to_db(max(first.readings_w) / min(first.readings_w)),
        )
        bend = Error("Interpolation between the settings", curve.bend_db(low, high))
        rise_db = to_db(high.forward_w / low.forward_w)

        def share(x: Values) -> Number:
            # The two readings are too near each other for their errors to differ.
            below = near(x) * spoilt(x)
            compression = curve.drive_db(low) - 10 * log10(below / reference(x))
            compression = compression + generator(x) + left(x) + moved(x) / 2
            part = (COMPRESSION_DB - compression) / (span_db - rise_db)
            return below * 10 ** ((part * rise_db + bend(x)) / 10)

        return "compression_power", share

    def review(self, table: Saturation, fall: Figure) -> None:
        """By the figure as it is printed."""
        shown = round_to_uncertainty(fall.value, fall.stated_uncertainty).value
        if not table.least <= float(shown) <= table.most:
            cause = "The amplifier is saturated: use a stronger one, or a lower level."
            if float(shown) > table.most:
                cause = "The gain rises with the level: check the amplifier and the generator."
            self._inputs.warnings.append(
                f"saturation: It fails, since the forward power falls by {shown} dB, outside "
                f"{table.least:g} dB to {table.most:g} dB. {cause}"
            )

    def _read(self, what: str, rung: Rung) -> Quantity:
        return self._meters.stepped("compression", f"Compression: {what}", rung.forward_w)

    def _generator(self, step_db: float) -> Error:
        limit = self._inputs.limit("limits.generator", self._sheet.limits.generator)
        return error_within("Generator's steps", limit, step_db, "dB")

    def _spoilt(self) -> Quantity:
        """What the upper reading has, and the lower has not."""
        drift = relative_error("Drift between the settings", self._sheet.limits.drift)
        return lambda x: (1 + drift(x)) * (1 + self._meters.harmonics(x))
