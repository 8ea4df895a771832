"""Plain equipment for a bench of typed readings: matched, lossless and in date."""

from core.records.equipment import CalibrationPoint, Equipment

_METER = {"min_power_w": 1e-6, "max_power_w": 0.02, "damage_w": 0.1, "reading_limit": "0.1 %"}


def register(store, key, kind, *, factor=None, reflection="<= 0.01", **fields):
    """Gives the entry's id, which is the answer that picks it."""
    point = CalibrationPoint(
        factor=factor, factor_limit="0.2 %" if factor else "", reflection=reflection
    )
    ranges = _METER if kind in ("sensor", "standard") else {"damage_w": 500.0}
    entry = Equipment(id=key, kind=kind, name=key, points=(point,), **ranges | fields)
    store.equipment.save(entry)
    return key
