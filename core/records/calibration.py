"""What an entry of the register says at one frequency."""

import cmath
import math
from bisect import bisect_left
from dataclasses import dataclass
from datetime import date
from typing import Literal

from core.errors import InputError
from core.quantities.display import exact_text, format_frequency
from core.quantities.limit import parse_limit
from core.quantities.reflection import Reflection, ReflectionKind, parse_reflection
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind

# Frequencies that went through a file in GHz differ from typed ones in the last digits.
_SAME_FREQUENCY = 1e-9
# Beyond this between two rows, the table no longer shows which way the phase went.
_MOST_PHASE_STEP = math.radians(60)
SUBSTITUTION_LIMIT = "0.5 %"
"""Engen, section 9: efficiencies from reflections agreed with a microcalorimeter's within this."""


@dataclass(frozen=True)
class Calibration:
    """Texts take the forms of a worksheet. None and "" mean that the register does not say."""

    factor: float | None
    """What the meter's indication is still to be divided by: 1 where the meter has done so."""
    factor_kind: Literal["efficiency", "calibration-factor"]
    """Dividing by an efficiency gives absorbed power; by a calibration factor, incident power."""
    factor_limit: str
    """It holds whoever applies the factor, and includes its drift and substitution error."""
    reflection: str
    reflection_limit: str
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Bracket:
    """The rows on either side of a frequency, which are one row where it is listed."""

    below: CalibrationPoint
    above: CalibrationPoint
    weight: float = 0.0

    def between(self, low: float, high: float) -> float:
        return low + self.weight * (high - low)


def calibration_at(equipment: Equipment, frequency_hz: float) -> Calibration:
    """Interpolates between rows, with the wider of their limits. Never extrapolates.

    Factors and reflections may be listed at different frequencies. A row without a frequency
    supplies a value that no other row has, and the limits that other rows leave out.
    """
    _check_range(equipment, frequency_hz)
    general = next((p for p in equipment.points if p.frequency_hz is None), CalibrationPoint())
    factors = _bracket(equipment, frequency_hz, general, "factor")
    reflections = _bracket(equipment, frequency_hz, general, "reflection")

    factor = None
    if factors.below.factor is not None and factors.above.factor is not None:
        factor = factors.between(factors.below.factor, factors.above.factor)
    factor_limit = _wider(factors, general, "factor_limit", factor or 1.0)
    factor_limit = _with_others(factor_limit, factor or 1.0, equipment)
    if equipment.meter_applies_factor and equipment.kind is not EquipmentKind.FEED_THROUGH:
        factor_limit = _as_percentage(factor_limit, factor or 1.0)
        factor = 1.0

    reflection, lost_phase = _reflection(reflections)
    size = parse_reflection(reflection).magnitude if reflection else 0.0
    warning = (
        f"The reflection table of {equipment_label(equipment)} is too sparse to give a phase at "
        f"{format_frequency(frequency_hz)}, so the larger neighbouring magnitude is used, "
        "phase unknown."
    )
    return Calibration(
        factor=factor,
        factor_kind=equipment.factor_kind,
        factor_limit=factor_limit,
        reflection=reflection,
        reflection_limit=_wider(reflections, general, "reflection_limit", size),
        warnings=(warning,) if lost_phase else (),
    )


def equipment_label(equipment: Equipment) -> str:
    return f"{equipment.name} (serial {equipment.serial})" if equipment.serial else equipment.name


def equipment_warnings(equipment: Equipment, today: date) -> list[str]:
    """What the technician should know before using an entry."""
    name = equipment_label(equipment)
    warnings = []
    if equipment.due is not None and equipment.due < today:
        warnings.append(
            f"{name} is overdue: its calibration was due on {equipment.due.isoformat()}. "
            "Have it calibrated, or choose other equipment."
        )
    if not equipment.simulated:
        warnings += [
            f"The data of {name} rest on a run of {link.name} that had no certificate. Issue "
            "one, and send the result to the register again."
            for link in equipment.chain
            if link.run_id and not link.certificate
        ]
    return warnings


def _check_range(equipment: Equipment, frequency_hz: float) -> None:
    low, high = equipment.min_frequency_hz, equipment.max_frequency_hz
    if low is not None and frequency_hz < low * (1 - _SAME_FREQUENCY):
        bound = f"starts at {format_frequency(low)}"
    elif high is not None and frequency_hz > high * (1 + _SAME_FREQUENCY):
        bound = f"ends at {format_frequency(high)}"
    else:
        return
    raise InputError(
        f"{format_frequency(frequency_hz)} is outside the range of {equipment_label(equipment)}, "
        f"which {bound}. Choose another frequency, or other equipment."
    )


def _bracket(
    equipment: Equipment, frequency_hz: float, general: CalibrationPoint, column: str
) -> _Bracket:
    rows = {
        point.frequency_hz: point
        for point in equipment.points
        if point.frequency_hz is not None and getattr(point, column) not in (None, "")
    }
    listed = sorted(rows)
    index = bisect_left(listed, frequency_hz * (1 - _SAME_FREQUENCY))
    if index < len(listed) and listed[index] <= frequency_hz * (1 + _SAME_FREQUENCY):
        return _Bracket(rows[listed[index]], rows[listed[index]])
    if 0 < index < len(listed):
        low, high = listed[index - 1], listed[index]
        return _Bracket(rows[low], rows[high], (frequency_hz - low) / (high - low))
    if not listed:
        return _Bracket(general, general)
    span = f"from {format_frequency(listed[0])} to" if len(listed) > 1 else "only at"
    raise InputError(
        f"The {column} of {equipment_label(equipment)} is known {span} "
        f"{format_frequency(listed[-1])}, and is not extrapolated to "
        f"{format_frequency(frequency_hz)}. Choose another frequency, or add this "
        "one to its table under Equipment."
    )


def _reflection(rows: _Bracket) -> tuple[str, bool]:
    """The reflection's text, and whether a phase that both rows have was given up."""
    if rows.below is rows.above:
        return rows.below.reflection, False
    low, high = parse_reflection(rows.below.reflection), parse_reflection(rows.above.reflection)
    size, larger = rows.between(low.magnitude, high.magnitude), max(low.magnitude, high.magnitude)
    if low.has_phase and high.has_phase:
        # In polar form: the chord between two points of a rotating reflection is too short.
        start, end = cmath.phase(low.value or high.value), cmath.phase(high.value or low.value)
        step = math.remainder(end - start, math.tau)
        if abs(step) > _MOST_PHASE_STEP * (1 + 1e-9):
            return Reflection.ring(larger).text(), True
        return Reflection.known(cmath.rect(size, start + rows.weight * step)).text(), False
    if low.kind is high.kind is ReflectionKind.DISK:
        return Reflection.disk(larger).text(), False
    bounded = ReflectionKind.DISK in (low.kind, high.kind)
    return Reflection.ring(larger if bounded else size).text(), False


def _wider(rows: _Bracket, general: CalibrationPoint, column: str, value: float) -> str:
    texts: list[str] = [
        getattr(row, column) or getattr(general, column) for row in (rows.below, rows.above)
    ]
    if not all(texts):
        return ""
    return max(texts, key=lambda text: parse_limit(text).standard_uncertainty(value, ""))


def _with_others(text: str, factor: float, equipment: Equipment) -> str:
    """The limit of the factor in use, where the entry has more than that of its calibration."""
    substitution = equipment.substitution_limit
    if any(link.run_id and link.certificate == equipment.certificate for link in equipment.chain):
        # A version 1 database took a mount's efficiency from a run as it stood.
        substitution = substitution or SUBSTITUTION_LIMIT
    others = [
        parse_limit(limit or 0).standard_uncertainty(factor, "")
        for limit in (substitution, equipment.drift_limit)
    ]
    if not (text and any(others)):
        return text
    combined = math.hypot(parse_limit(text).standard_uncertainty(factor, ""), *others)
    return f"{200 * combined / factor:.4g} % (k = 2)"


def _as_percentage(text: str, factor: float) -> str:
    """An absolute limit belongs to the table's factor, not to the 1 that stands in for it."""
    if not text or not (limit := parse_limit(text)).absolute:
        return text
    percentage = f"{exact_text(100 * limit.half_width(factor, '') / factor)} %"
    return percentage if limit.is_rectangular else f"{percentage} (k = {limit.coverage_factor:g})"
