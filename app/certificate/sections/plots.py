"""Results against frequency, or against level where there is one frequency."""

from collections.abc import Sequence
from typing import Any

from app.certificate.chart import MOST_SERIES, Series, chart
from app.certificate.statement import Stated, Statement, specifications
from core.errors import InputError
from core.quantities.display import round_to_uncertainty
from core.quantities.parse import parse_power
from core.records.certificate import CertificateRecord

_MOST_PLOTS = 3


def plots(record: CertificateRecord, statement: Statement) -> list[dict[str, Any]]:
    """The first few results, and those that are principal or judged."""
    charts: list[dict[str, Any]] = []
    for position, results in enumerate(statement.values()):
        wanted = results[0].figure.principal or results[0].verdict
        # A power against the level is only a diagonal.
        plain = position and results[0].figure.unit == "W" and _abscissa(results)[0] == "Level"
        # Beside an item's error, the rest only tells of the bench.
        plain = plain or bool(position and next(iter(statement.values()))[0].figure.follows)
        if len(results) > 1 and ((position < _MOST_PLOTS and not plain) or wanted):
            charts.append(_plot(results, len(charts) + 1))
    return charts


def _plot(results: Sequence[Stated], number: int) -> dict[str, Any]:
    figure = results[0].figure
    name, x_unit, positions = _abscissa(results)
    x_scale, x_label = _scaled(name, x_unit, positions)
    y_scale, y_label = _scaled(figure.label, figure.unit, [s.figure.value for s in results])
    groups: dict[str, list[tuple[float, Stated]]] = {}
    for position, stated in sorted(zip(positions, results, strict=True), key=lambda pair: pair[0]):
        groups.setdefault(stated.point.label if x_unit == "Hz" else "", []).append(
            (position, stated)
        )
    if len(groups) > MOST_SERIES:
        groups = {"": [pair for group in groups.values() for pair in group]}
        groups[""].sort(key=lambda pair: pair[0])
    series = [
        Series(
            x=[position / x_scale for position, _ in group],
            y=[drawn(stated)[1] / y_scale for _, stated in group],
            spans=[(drawn(s)[0] / y_scale, drawn(s)[2] / y_scale) for _, s in group],
            name=label if len(groups) > 1 else "",
            joined=bool(x_unit) and len({position for position, _ in group}) == len(group),
        )
        for label, group in groups.items()
    ]
    shown = "The band shows" if series[0].banded else "The bars show"
    return chart(
        series,
        x_label=x_label,
        y_label=y_label,
        caption=f"Figure {number}. {figure.label} against {name.lower()}. "
        f"{shown} the expanded uncertainty."
        + " A result that is a bound is drawn at that bound."
        * any(s.side for s in results),
        limits=[(bound / y_scale, words) for bound, words in limits(results)],
        log_x=bool(x_unit),
        log_y=figure.unit == "W",
        ticks=7 if x_unit else min(7, len(results)),
    )


def limits(results: Sequence[Stated]) -> list[tuple[float, str]]:
    return [
        (bound, words)
        for judged in specifications(results)
        for bound, words in ((judged.lower, "lower limit"), (judged.upper, "upper limit"))
        if bound is not None
    ]


def drawn(stated: Stated) -> tuple[float, float, float]:
    """The bar's lower end, the mark and the upper end. A side with no bound has no bar."""
    mark = float(stated.bound) if stated.side else stated.figure.value
    low, high = (float(end) if end.is_finite() else mark for end in stated.ends)
    return min(low, mark), mark, max(high, mark)


def _abscissa(results: Sequence[Stated]) -> tuple[str, str, list[float]]:
    hertz = [stated.point.result.frequency_hz for stated in results]
    if len(set(hertz)) > 1:
        return "Frequency", "Hz", hertz
    try:
        return "Level", "W", [parse_power(stated.point.label) for stated in results]
    except InputError:
        headlines = [stated.point.result.headline for stated in results]
    if all(figure.unit == "W" for figure in headlines) and results[0].figure is not headlines[0]:
        return "Level", "W", [figure.value for figure in headlines]
    return "Point number", "", [stated.index + 1.0 for stated in results]


def _scaled(name: str, unit: str, values: Sequence[float]) -> tuple[float, str]:
    """What to divide by so that the axis has a convenient prefix, and the axis's label."""
    sizes = sorted(map(abs, values))
    typical = round_to_uncertainty(sizes[len(sizes) // 2], 0.0, unit)
    return 10.0**typical.power_of_ten, f"{name} / {typical.unit}" if unit else name
