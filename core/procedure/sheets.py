"""Values as a worksheet holds them."""

from collections.abc import Iterable
from typing import Any

from core.quantities.display import exact_text
from core.quantities.reflection import Reflection

Table = dict[str, Any]


def texts(readings: Iterable[float], unit: str = "W") -> str | list[str]:
    """A reading, or its repeats."""
    found = [f"{exact_text(r)} dB" if unit == "dB" else exact_text(r, unit) for r in readings]
    return found[0] if len(found) == 1 else found


def percent_text(fraction: float) -> str:
    return f"{exact_text(100 * fraction)} %"


def at_most(size: float | None) -> str:
    """A reflection or a leak of which only the greatest magnitude is known, if that."""
    return "" if size is None else Reflection.disk(size).text()


def given(**table: object) -> Table:
    """A table without what is unknown, which the calculation then warns of."""
    return {key: value for key, value in table.items() if value not in (None, "", {})}
