"""The results: a panel for one point, and tables for several."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from app.certificate.statement import Stated, Statement
from app.certificate.wording import signed, where
from core.quantities.display import format_frequency, format_quantity
from core.records.run import Point

_MONTE_CARLO, _FLOORED = "†", "‡"
_FOOTNOTES = {
    _MONTE_CARLO: "U is from the Monte Carlo evaluation.",
    _FLOORED: "U is raised to the laboratory's best capability.",
}


def single(statement: Statement) -> dict[str, Any]:
    """Every result of a run with one point."""
    figures = [column[0] for column in statement.values()]
    return {
        "where": f"at {where(figures[0].point)}",
        "figures": [
            {
                "label": stated.figure.label,
                "text": signed(str(stated.rounded)),
                "detail": _detail(stated, in_full=stated is figures[0]),
            }
            for stated in figures
        ],
    }


def overview(points: Sequence[Point], statement: Statement) -> str:
    """What the first page says in place of a sweep's tables."""
    hertz = sorted({point.result.frequency_hz for point in points})
    span = (
        f"at {format_frequency(hertz[0])}"
        if len(hertz) == 1
        else f"from {format_frequency(hertz[0])} to {format_frequency(hertz[-1])}"
    )
    headline = next(iter(statement.values()))
    unit = headline[0].figure.unit

    def extent(values: Sequence[Decimal], digits: int) -> str:
        ends = (
            format_quantity(float(end), unit, digits or len(end.as_tuple().digits), zeros=True)
            for end in (min(values), max(values))
        )
        return signed(" to ".join(dict.fromkeys(ends)))

    return (
        f"{headline[0].figure.label} was measured at {len(points)} points {span}. The results are "
        f"{extent([stated.value for stated in headline], 0)}, with an expanded uncertainty of "
        f"{extent([stated.uncertainty for stated in headline], 2)} (coverage probability about "
        "95 %). Section 1 gives each of them."
    )


def tables(points: Sequence[Point], statement: Statement) -> list[dict[str, Any]]:
    columns = list(statement.values())
    crowded = _labelled(points) or any(results[0].verdict for results in columns)
    count = math.ceil(len(columns) / (2 if crowded else 3))
    ends = [math.ceil(n * len(columns) / count) for n in range(count + 1)]
    groups = [columns[start:end] for start, end in pairwise(ends)]
    return [_table(points, group, number) for number, group in enumerate(groups, 1)]


def _table(points: Sequence[Point], group: Sequence[list[Stated]], number: int) -> dict[str, Any]:
    # Each column is its heading, its alignment, its relative width and its cells.
    columns = [("Frequency", "number", 10, _frequencies(points))]
    if _labelled(points):
        width = min(24, max(8, *(len(point.label) for point in points)))
        columns.append(("Point", "text", width, [point.label for point in points]))
    marks: set[str] = set()
    for results in group:
        units = {stated.rounded.unit for stated in results}
        unit = units.pop() if len(units) == 1 else None
        values, factors, limits, verdicts = (["—"] * len(points) for _ in range(4))
        for stated in results:
            rounded, mark = stated.rounded, _marks(stated)
            marks.update(mark)
            bare = f"{rounded.value} ± {rounded.uncertainty}"
            values[stated.index] = signed(str(rounded) if unit is None else bare)
            factors[stated.index] = f"{stated.coverage_factor:.2f}{mark}"
            limits[stated.index] = _limit(stated, with_unit=unit is None)
            verdicts[stated.index] = str(stated.verdict)
        in_unit = f"\u00a0/\u00a0{unit}" if unit else ""
        width = max(16, *map(len, values)) + 2
        columns.append((f"{results[0].figure.label} ±\u00a0U{in_unit}", "number", width, values))
        columns.append(("k", "number", 6, factors))
        if len(group) < 3 or results is group[0]:
            columns.append((f"Limit{in_unit}", "number", 10, limits))
        if results[0].verdict is not None:
            columns.append(("Conformity", "centre", 14, verdicts))
    head, align, widths, cells = zip(*columns, strict=True)
    labels = "Results" if number == 1 else "Further results"
    return {
        "caption": f"Table {number}. {labels}, with the expanded uncertainty U, its coverage "
        "factor k and the worst-case limit of error.",
        "head": head,
        "align": align,
        "widths": widths,
        "rows": list(zip(*cells, strict=True)),
        "note": "  ".join(f"{mark} {words}" for mark, words in _FOOTNOTES.items() if mark in marks),
    }


def _labelled(points: Sequence[Point]) -> bool:
    return any(where(point) != format_frequency(point.result.frequency_hz) for point in points)


def _frequencies(points: Sequence[Point]) -> list[str]:
    """With as many decimals each, so that the column lines up."""
    parts = [format_frequency(point.result.frequency_hz).partition(" ") for point in points]
    decimals = max(len(number.partition(".")[2]) for number, _, _ in parts)
    return [f"{Decimal(number):.{decimals}f} {unit}" for number, _, unit in parts]


def _marks(stated: Stated) -> str:
    return _FLOORED if stated.floored else _MONTE_CARLO if stated.figure.uses_monte_carlo else ""


def _limit(stated: Stated, *, with_unit: bool) -> str:
    rounded = stated.rounded
    number = format_quantity(stated.figure.limit / 10.0**rounded.power_of_ten, "", 2, zeros=True)
    return f"{number} {rounded.unit}".strip() if with_unit else number


def _detail(stated: Stated, *, in_full: bool) -> str:
    factor = f"k = {stated.coverage_factor:.2f}"
    limit = _limit(stated, with_unit=True)
    if not in_full:
        return (
            f"{factor}{' (Monte Carlo)' if stated.figure.uses_monte_carlo else ''}, limit {limit}"
        )
    return (
        f"Expanded uncertainty U with {factor}, for a coverage probability of about 95 %. "
        f"Worst-case limit of error {limit}. {_FOOTNOTES.get(_marks(stated), '')}"
    ).strip()
