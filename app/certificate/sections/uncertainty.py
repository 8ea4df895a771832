"""How the uncertainty was found, and its budget."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from app.certificate.statement import Stated, Statement
from core.quantities.display import round_to_uncertainty
from core.records.certificate import CertificateRecord
from core.records.wording import listed, signed, where

_FACTORS = {
    "95 %": " for a coverage probability of about 95 %. ",
    "k = 2": ", which is 2 for a normal distribution and larger where there are few degrees of "
    "freedom. The coverage probability is about 95 % (nominally 95.45 %). ",
}


def paragraphs(record: CertificateRecord, statement: Statement) -> list[str]:
    covered = _percent(record)
    everything = [stated for results in statement.values() for stated in results]
    words = [
        "The expanded uncertainty U is the combined standard uncertainty, evaluated after JCGM 100 "
        "(the GUM), multiplied by the coverage factor k"
        + _FACTORS[record.laboratory.coverage]
        + "The worst-case limit of error is the sum of the limits of all the contributions, and "
        "has no probability attached."
    ]
    checks = [s.figure.monte_carlo for s in everything if s.figure.monte_carlo is not None]
    if checks:
        trials = f"{min(check.trials for check in checks):,}".replace(",", "\u202f")
        run = f"A Monte Carlo evaluation (JCGM 101, {trials} trials)"
        if differing := _which(statement, [s for s in everything if s.figure.uses_monte_carlo]):
            words.append(
                f"{run} disagrees with the GUM result for {differing}, and is used there instead: "
                f"U reaches from the result to the farther end of the Monte Carlo {covered} "
                "interval, and k is U over the Monte Carlo standard uncertainty."
            )
        else:
            words.append(f"{run} agrees with the GUM result wherever it was made.")
    if floored := _which(statement, [stated for stated in everything if stated.floored]):
        words.append(
            f"The evaluated uncertainty of {floored} is below what the laboratory's declared best "
            "capability gives, which is stated in its place."
        )
    if bounded := _which(statement, [stated for stated in everything if stated.side]):
        words.append(
            f"For {bounded}, the measurement cannot tell the result from the limit of what is "
            "physically possible, so a bound is stated. It is the estimate moved by U away from "
            "that limit, and holds with a probability of at least 95 %. A result that restates "
            "another has that one's bound."
        )
    return words


def budgets(record: CertificateRecord, statement: Statement) -> list[dict[str, Any]]:
    """For the headline and what is principal or judged, each at its least certain point."""
    return [
        _budget(results, _percent(record))
        for position, results in enumerate(statement.values())
        if not position or results[0].figure.principal or results[0].verdict
    ]


def _percent(record: CertificateRecord) -> str:
    return "95.45 %" if record.laboratory.coverage == "k = 2" else "95 %"


def _which(statement: Statement, chosen: Sequence[Stated]) -> str:
    names = []
    totals = Counter(stated.figure.label for results in statement.values() for stated in results)
    for label, total in totals.items():
        if count := sum(stated.figure.label == label for stated in chosen):
            part = f" (at {count} of {total} points)" if count < total else ""
            names.append(f"“{label}”{part}")
    return listed(names)


def _relative(stated: Stated) -> float:
    figure = stated.figure
    by = abs(figure.value) if figure.unit == "W" and figure.value else 1.0
    return figure.stated_uncertainty / by


def _budget(results: Sequence[Stated], covered: str) -> dict[str, Any]:
    stated = max(results, key=_relative)
    figure = stated.figure
    scale = round_to_uncertainty(figure.limit, 0.0, figure.unit)

    # One last digit for the whole budget, so that its columns line up and can be added.
    size = (figure.standard_uncertainty or figure.limit) / 10.0**scale.power_of_ten
    decimals = max(0, 2 - math.floor(math.log10(size))) if size > 0 else 0

    def number(value: float) -> str:
        return f"{value / 10.0**scale.power_of_ten:.{decimals}f}"

    def small(value: float) -> str:
        """A term that is too small for the last digit is not a zero. Rounding's dust is."""
        lost = value > 1e-6 * figure.standard_uncertainty and not float(number(value))
        return f"< {10.0**-decimals:.{decimals}f}" if lost else number(value)

    def quantity(value: float) -> str:
        return f"{number(value)} {scale.unit}".strip()

    lines = sorted(figure.budget, key=lambda line: -line.standard_uncertainty)
    variance = sum(line.standard_uncertainty**2 for line in lines) or 1.0
    shares = [line.standard_uncertainty**2 / variance for line in lines]
    freedom = figure.degrees_of_freedom
    totals = [
        ("Combined standard uncertainty", quantity(figure.standard_uncertainty)),
        (
            "Effective degrees of freedom",
            "more than 1000" if freedom is None or freedom > 1000 else f"{freedom:.0f}",
        ),
        (
            "Expanded uncertainty (GUM)",
            f"{quantity(figure.expanded_uncertainty)}, with k = {figure.coverage_factor:.2f}",
        ),
    ]
    if (check := figure.monte_carlo) is not None:
        low, high = (end - figure.value for end in check.interval)
        ends = signed(f"{number(low)} to {'+' if high > 0 else ''}{quantity(high)}")
        spread = quantity(check.standard_uncertainty)
        totals.append(("Monte Carlo standard uncertainty", spread))
        totals.append((f"Monte Carlo {covered} interval", f"{ends} about the result"))
    totals.append(("Worst-case limit of error", quantity(figure.limit)))
    caption = f"Budget of “{figure.label}” at {where(stated.point)}"
    if len(results) > 1:
        caption += ", where it is least certain. The record holds the budget of every point"
    in_unit = f" / {scale.unit}" if scale.unit else ""
    return {
        "caption": f"{caption}. Each contribution is given as its effect on the result.",
        "head": [
            *("Source", "Distribution", f"Limit{in_unit}"),
            *(f"Standard\nuncertainty{in_unit}", "Share of\nvariance"),
        ],
        "rows": [
            [
                *(line.source, line.distribution, small(line.limit)),
                *(small(line.standard_uncertainty), f"{100 * share:.1f} %"),
            ]
            for line, share in zip(lines, shares, strict=True)
        ],
        "bars": [share / (max(shares) or 1.0) for share in shares],
        "totals": totals,
    }
