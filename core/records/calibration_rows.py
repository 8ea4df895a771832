"""Puts new values into a calibration table."""

from collections.abc import Iterable, Sequence
from typing import Any

from core.records.equipment import CalibrationPoint


def rows_kept(
    old: Iterable[CalibrationPoint], new: Sequence[CalibrationPoint]
) -> list[CalibrationPoint]:
    """The old rows without the quantities that the new ones give: the two are never mixed."""
    blank: dict[str, Any] = {}
    if any(point.factor is not None for point in new):
        blank |= {"factor": None, "factor_limit": ""}
    if any(point.reflection for point in new):
        blank |= {"reflection": "", "reflection_limit": ""}
    rows = (point.model_copy(update=blank) for point in old)
    return [row for row in rows if row != CalibrationPoint(frequency_hz=row.frequency_hz)]


def rows_updated(
    old: Iterable[CalibrationPoint], new: Sequence[CalibrationPoint]
) -> tuple[CalibrationPoint, ...]:
    rows = {point.frequency_hz: point for point in rows_kept(old, new)}
    for point in new:
        kept = rows.get(point.frequency_hz, point)
        rows[point.frequency_hz] = kept.model_copy(update=point.model_dump(exclude_defaults=True))
    return tuple(sorted(rows.values(), key=lambda point: point.frequency_hz or 0))
