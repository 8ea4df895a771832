"""A result as text for the eye, and as JSON for programs."""

import textwrap
from collections.abc import Sequence
from typing import Any

from core.quantities.display import format_frequency, format_quantity
from core.result import Figure, Given, Result
from core.uncertainty.claims import claims

_WIDTH = 96


def result_json(result: Result) -> dict[str, Any]:
    """Unrounded, and described in docs/worksheets.md."""
    whole = result.model_dump(mode="json")
    for name, claim in claims(result).items():
        whole["results"][name]["stated_uncertainty"] = claim.figure.stated_uncertainty
        whole["results"][name]["stated_interval"] = list(claim.interval)
    return whole


def result_text(result: Result) -> str:
    """Every figure, the headline's budget, and the remarks."""
    method = f"{result.method} ({result.variant})" if result.variant else result.method
    rows = [("Result", "Value ± U (95 %)", "Worst-case limit")]
    for stated in claims(result).values():
        figure = stated.figure
        mark = " *" if figure.uses_monte_carlo else ""
        rows.append((figure.label, f"{stated}{mark}", _size(figure.limit, figure)))
    parts = [f"{method} at {format_frequency(result.frequency_hz)}", text_table(rows)]
    parts[0] += "".join(f"\n{given.label}: {given_text(given)}" for given in result.givens)
    if any(figure.uses_monte_carlo for figure in result.results.values()):
        parts[-1] += "\n* U is from Monte Carlo, which does not validate the GUM result."
    if result.headline.budget:
        parts += [_budget(result.headline), _coverage(result.headline)]
    for title in ("Notes", "Conditions", "Warnings"):
        if remarks := getattr(result, title.lower()):
            lines = (textwrap.fill(f"- {r}", _WIDTH, subsequent_indent="  ") for r in remarks)
            parts.append("\n".join([f"{title}:", *lines]))
    return "\n\n".join(parts)


def given_text(given: Given) -> str:
    return format_quantity(given.value, given.unit, 6)


def _budget(figure: Figure) -> str:
    rows = [(f"Budget: {figure.label}", "Limit", "u", "Distribution")]
    rows += [
        (
            line.source,
            _size(line.limit, figure),
            _size(line.standard_uncertainty, figure),
            line.distribution,
        )
        for line in figure.budget
    ]
    rows.append(
        ("Total", _size(figure.limit, figure), _size(figure.standard_uncertainty, figure), "")
    )
    return text_table(rows)


def _coverage(figure: Figure) -> str:
    degrees = figure.degrees_of_freedom
    lines = [
        f"GUM: U = {_size(figure.expanded_uncertainty, figure)}, with k = "
        f"{figure.coverage_factor:.2f} for "
        f"{'infinitely many' if degrees is None else f'{degrees:.0f}'} degrees of freedom."
    ]
    if (check := figure.monte_carlo) is not None:
        low, high = (_size(abs(end - figure.value), figure) for end in check.interval)
        below, above = ("−" if end < figure.value else "+" for end in check.interval)
        verdict = "validates" if check.validates_gum else "does not validate"
        lines.append(
            f"Monte Carlo: {below}{low} to {above}{high} in {check.trials} trials, which "
            f"{verdict} the GUM result."
        )
    return "\n".join(lines)


def _size(size: float, figure: Figure) -> str:
    return format_quantity(size, figure.unit, 3, zeros=True) if size else "0"


def text_table(rows: Sequence[tuple[str, ...]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([lines[0], "-" * max(map(len, lines)), *lines[1:]])
