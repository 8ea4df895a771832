"""The results: a panel for one point, and tables for several."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from app.certificate.statement import Stated, Statement
from core.procedure.doubts import doubtful
from core.quantities.display import format_frequency, format_quantity
from core.records.run import Point, Run
from core.records.wording import signed, where
from core.worksheet.report import given_text

_MONTE_CARLO, _FLOORED, _DOUBTFUL = "†", "‡", "§"
_FOOTNOTES = {
    _MONTE_CARLO: "U is from the Monte Carlo evaluation.",
    _FLOORED: "U is raised to the laboratory's best capability.",
    _DOUBTFUL: "Doubtful: see the deviations under Method.",
}
_SIGNS = {"at most": "≤", "at least": "≥"}


def single(statement: Statement, state: str) -> dict[str, Any]:
    """Every result of a run with one point. `state` is such as "as left", or blank."""
    figures = [column[0] for column in statement.values()]
    point = figures[0].point
    return {
        "where": ", ".join(filter(None, (f"at {where(point)}", state))),
        "figures": [
            {
                "label": stated.figure.label,
                "text": signed(str(stated)),
                "detail": _detail(stated, in_full=stated is figures[0]),
            }
            for stated in figures
        ]
        + [
            {"label": given.label, "text": signed(given_text(given)), "detail": ""}
            for given in point.result.givens
        ],
    }


def overview(points: Sequence[Point], statement: Statement, state: str) -> str:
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

    words = [f"{headline[0].figure.label} was measured at {len(points)} points {span}."]
    if plain := [stated for stated in headline if not stated.side]:
        words.append(
            f"{f'The results {state}'.strip()} are {extent([s.value for s in plain], 0)}, with an "
            f"expanded uncertainty of {extent([s.uncertainty for s in plain], 2)} (coverage "
            "probability about 95 %)."
        )
    if bounded := len(headline) - len(plain):
        words.append(f"At {bounded} of the points, only a bound can be stated.")
    return " ".join([*words, "Section 1 gives each result."])


def tables(run: Run, statement: Statement, state: str, first: int = 1) -> list[dict[str, Any]]:
    """Numbered from `first`."""
    columns, points = _in_order(statement), run.points
    crowded = _labelled(points) or any(results[0].verdict for results in columns)
    most = 2 if crowded else 3
    # The first table also has what the results are stated for.
    lead = [columns.pop(0)] if any(point.result.givens for point in points) and crowded else []
    count = math.ceil(len(columns) / most)
    ends = [math.ceil(n * len(columns) / count) for n in range(count + 1)] if count else []
    groups = [lead] * bool(lead) + [columns[start:end] for start, end in pairwise(ends)]
    doubted = set(doubtful(run))
    return [
        _table(points, group, doubted, with_givens=not n)
        | {
            "caption": f"Table {first + n}. "
            + f"{'Further results' if n else 'Results'} {state}".strip()
            + ", with the expanded uncertainty U, its coverage factor k and the worst-case limit "
            "of error."
        }
        for n, group in enumerate(groups)
    ]


def _in_order(statement: Statement) -> list[list[Stated]]:
    """Where the headline is an item's error, its correction and the true powers come next."""
    headline, *others = statement
    if statement[headline][0].figure.follows:
        others.sort(key=lambda k: (k != "correction_factor", statement[k][0].figure.unit != "W"))
    return [statement[key] for key in (headline, *others)]


def _aligned(texts: list[str]) -> list[str]:
    """With the zeros put back that an indication of 30.40 W loses beside one of 30.39 W."""
    parts = [text.partition(" ") for text in texts]
    groups = [(len(number.partition(".")[0]), unit) for number, _, unit in parts]
    most: dict[tuple[int, str], int] = {}
    for group, (number, _, _) in zip(groups, parts, strict=True):
        most[group] = max(most.get(group, 0), len(number.partition(".")[2]))
    return [
        signed(f"{Decimal(number):.{most[group]}f} {unit}".strip()) if number else "—"
        for group, (number, _, unit) in zip(groups, parts, strict=True)
    ]


def _table(
    points: Sequence[Point], group: Sequence[list[Stated]], doubted: set[int], *, with_givens: bool
) -> dict[str, Any]:
    # Each column is its heading, its alignment, its relative width and its cells.
    frequencies = _frequencies(points)
    columns = [("Frequency", "number", max(11, max(map(len, frequencies)) + 3), frequencies)]
    if _labelled(points):
        width = min(24, max(8, *(len(point.label) for point in points)))
        columns.append(("Point", "text", width, [point.label for point in points]))
    if with_givens:
        given = [{each.label: given_text(each) for each in p.result.givens} for p in points]
        for label in dict.fromkeys(label for texts in given for label in texts):
            columns.append(
                (label, "number", 12, _aligned([texts.get(label, "") for texts in given]))
            )
    marks: set[str] = set()
    for results in group:
        units = {stated.rounded.unit for stated in results}
        unit = units.pop() if len(units) == 1 else None
        values, factors, limits, verdicts = (["—"] * len(points) for _ in range(4))
        for stated in results:
            mark = _marks(stated) + _DOUBTFUL * (stated.index in doubted)
            marks.update(mark)
            values[stated.index] = signed(_cell(stated, with_unit=unit is None))
            factors[stated.index] = (
                f"{'—' if stated.side else f'{stated.coverage_factor:.2f}'}{mark}"
            )
            limits[stated.index] = "—" if stated.side else _limit(stated, with_unit=unit is None)
            verdicts[stated.index] = str(stated.verdict)
        in_unit = f"\u00a0/\u00a0{unit}" if unit else ""
        width = max(16, *map(len, values)) + 2
        columns.append((f"{results[0].figure.label} ±\u00a0U{in_unit}", "number", width, values))
        columns.append(("k", "number", 7 if doubted else 6, factors))
        if len(group) < 3 or results is group[0]:
            columns.append((f"Limit{in_unit}", "number", 10, limits))
        if results[0].verdict is not None:
            columns.append(("Conformity", "centre", 14, verdicts))
    head, align, widths, cells = zip(*columns, strict=True)
    notes = [f"{mark} {words}" for mark, words in _FOOTNOTES.items() if mark in marks]
    if any(stated.side for results in group for stated in results):
        notes.append("≤ and ≥ give a bound, which includes U: see Uncertainty.")
    return {
        "head": head,
        "align": align,
        "widths": widths,
        "rows": list(zip(*cells, strict=True)),
        "note": "  ".join(notes),
    }


def _cell(stated: Stated, *, with_unit: bool) -> str:
    rounded = stated.rounded
    if stated.side:
        return f"{_SIGNS[stated.side]} {stated.number} {rounded.unit * with_unit}".strip()
    return str(rounded) if with_unit else f"{rounded.value} ± {rounded.uncertainty}"


def _labelled(points: Sequence[Point]) -> bool:
    return any(where(point) != format_frequency(point.result.frequency_hz) for point in points)


def _frequencies(points: Sequence[Point]) -> list[str]:
    """With as many decimals each, so that the column lines up."""
    parts = [format_frequency(point.result.frequency_hz).partition(" ") for point in points]
    decimals = max(len(number.partition(".")[2]) for number, _, _ in parts)
    return [f"{Decimal(number):.{decimals}f} {unit}" for number, _, unit in parts]


def _marks(stated: Stated) -> str:
    if stated.side:
        return _FLOORED * stated.floored
    return _FLOORED if stated.floored else _MONTE_CARLO if stated.figure.uses_monte_carlo else ""


def _limit(stated: Stated, *, with_unit: bool) -> str:
    rounded = stated.rounded
    number = format_quantity(stated.figure.limit / 10.0**rounded.power_of_ten, "", 2, zeros=True)
    return f"{number} {rounded.unit}".strip() if with_unit else number


def _detail(stated: Stated, *, in_full: bool) -> str:
    if stated.side and not in_full:
        return "a bound, which includes U"
    if stated.side:
        estimate = f"{stated.estimate.scaleb(-stated.rounded.power_of_ten):f} {stated.rounded.unit}"
        return (
            f"The estimate, {signed(estimate.strip())}, cannot be told from the limit of what is "
            "possible. This bound includes the expanded uncertainty, and holds with a probability "
            f"of at least 95 %. {_FOOTNOTES.get(_marks(stated), '')}"
        ).strip()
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
