"""The tuning that was reached, with the traces that show it."""

import re
from typing import Any

from app.certificate.chart import Series, chart
from core.quantities.display import format_frequency, format_quantity
from core.records.attempt import Attempt, Tuning
from core.records.provenance import relied_on
from core.records.run import Run
from core.records.wording import pattern, signed

_MOST_SHOWN = 8
# A line through fewer points, such as a typed maximum and minimum, shows nothing that was seen.
_LEAST_PLOTTED = 5
_GOALS = {"null": "Null depth", "flatness": "Flatness", "extremes": "Maximum / minimum"}


def tuning(run: Run) -> dict[str, Any] | None:
    """Every tuning of a short run; of a sweep, the poorest of each kind."""
    tuned = [(attempt, attempt.tuning) for attempt in relied_on(run) if attempt.tuning is not None]
    if not tuned:
        return None
    groups: dict[object, list[tuple[Attempt, Tuning]]] = {}
    for index, (attempt, reached) in enumerate(tuned):
        kind = (attempt.tuner, reached.goal, pattern(attempt.title))
        groups.setdefault(kind if len(tuned) > _MOST_SHOWN else index, []).append(
            (attempt, reached)
        )
    rows, plots = [], []
    for group in groups.values():
        attempt, reached = max(group, key=lambda pair: _poorness(pair[1]))
        which = "first" if reached.goal == "extremes" else "poorest"
        name = attempt.title + (f" ({which} of {len(group)})" if len(group) > 1 else "")
        at = format_frequency(attempt.readings[0].frequency_hz) if attempt.readings else "—"
        outcome = _reached(attempt, reached) + (" (waived)" if attempt.waiver else "")
        rows.append([name, at, _GOALS.get(reached.goal, reached.goal), _target(reached), outcome])
        if len(reached.trace) >= _LEAST_PLOTTED:
            plots.append(_plot(reached, f"{attempt.title}: {_reached(attempt, reached)}"))
    words = (
        "Null depth is the level of the null below that of the reference. Flatness is "
        "(maximum − minimum)/mean of the power ratio over a whole stroke."
    )
    if len(rows) < len(tuned):
        words += f" Of the {len(tuned)} tunings in the record, one of each kind is shown."
    return {
        "statement": words,
        "table": {
            "head": ["Step", "Frequency", "Measure", "Target", "Reached"],
            "align": ["text", "number", "text", "number", "number"],
            "rows": rows,
        },
        "plots": plots,
    }


def _poorness(reached: Tuning) -> float:
    if reached.goal == "extremes":
        return 0.0
    return -reached.depth_db if reached.depth_db is not None else reached.flatness or 0.0


def _percent(fraction: float, digits: int) -> str:
    return format_quantity(100 * fraction, "%", digits)


def _target(reached: Tuning) -> str:
    if reached.target is None:
        return "—"
    return (
        f"≥ {reached.target:g} dB" if reached.goal == "null" else f"≤ {_percent(reached.target, 3)}"
    )


def _reached(attempt: Attempt, reached: Tuning) -> str:
    if reached.depth_db is not None:
        return signed(
            f"{'deeper than ' if reached.at_noise_floor else ''}{reached.depth_db:.1f} dB"
        )
    if reached.goal == "extremes" and reached.maximum is not None and reached.minimum is not None:
        # Against a reference detector they are ratios; otherwise they are readings.
        alone = len({reading.role for reading in attempt.readings}) == 1
        unit = attempt.readings[0].unit if alone else ""
        ends = (format_quantity(end, unit, 4) for end in (reached.maximum, reached.minimum))
        return signed(" / ".join(ends))
    return "—" if reached.flatness is None else _percent(reached.flatness, 2)


def _axis_name(label: str) -> str:
    """With the unit after a solidus, as on the certificate's other axes."""
    return re.sub(r" \((\S+)\)$", r" / \1", label)


def _plot(reached: Tuning, caption: str) -> dict[str, Any]:
    x, y = zip(*reached.trace, strict=True)
    # Only a null's trace is in the unit of its target.
    marked = reached.goal == "null" and "dB" in reached.y_label
    return chart(
        [Series(x, y)],
        x_label=_axis_name(reached.x_label),
        y_label=_axis_name(reached.y_label),
        caption=caption,
        limits=[(reached.target, "target")] if marked and reached.target is not None else [],
        ticks=6,
    )
