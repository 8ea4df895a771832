"""Where a recorded result differs from one worked out again, or contradicts itself."""

import math
from collections.abc import Collection, Iterator
from itertools import zip_longest

from core.result import Figure, Given, Result
from core.uncertainty.claims import at_coverage

# Allows for another PC's arithmetic, and is far below any printed digit.
_RELATIVE = 1e-6
_SIDE_EFFECT = 0.03


def differences(recorded: Result, found: Result, *, values_only: bool = False) -> Iterator[str]:
    # A later release may derive further results from the same readings.
    if found.method != recorded.method or not recorded.results.keys() <= found.results.keys():
        yield "The worksheet gives other quantities than the record lists."
        return
    if not math.isclose(found.frequency_hz, recorded.frequency_hz, rel_tol=1e-12):
        yield "The worksheet is for another frequency."
    if not all(any(_same(was, now) for now in found.givens) for was in recorded.givens):
        yield "The worksheet gives other indications or conditions than the record lists."
    for key, figure in recorded.results.items():
        if fault := _difference(figure, found.results[key], values_only):
            yield f"{figure.label}: {fault}"


def contradictions(recorded: Result) -> Iterator[str]:
    """What holds for the figures of every revision, whatever its budget has in it."""
    from core.uncertainty.gum import coverage_factor

    for figure in recorded.results.values():
        u, expanded, dust = figure.standard_uncertainty, figure.expanded_uncertainty, _dust(figure)
        added = math.hypot(*_contributions(figure))
        if abs(added - u) > dust:
            yield f"{figure.label}: its budget adds up to {added:.6g}, not to {u:.6g}."
        elif abs(math.fsum(line.limit for line in figure.budget) - figure.limit) > dust:
            yield f"{figure.label}: its limit is not the sum of those in its budget."
        elif not abs(coverage_factor(figure.degrees_of_freedom) * u - expanded) <= 10 * dust:
            yield f"{figure.label}: its expanded uncertainty does not follow from its budget."
        # Not even two values, each as likely as the other, have a 95 % interval within ±u.
        elif figure.stated_uncertainty < u - dust:
            yield f"{figure.label}: its Monte Carlo interval is too narrow for its budget."


def unexplained(recorded: Result, found: Result, changed: Collection[str]) -> Iterator[str]:
    """Lines of today's budget that the recorded one understates, though nothing changed them."""
    for key, figure in recorded.results.items():
        was = {line.source: line.standard_uncertainty for line in figure.budget}
        today = found.results.get(key, figure)
        # A changed line moves the sensitivity to the others a little.
        allowed = _SIDE_EFFECT * today.standard_uncertainty + _dust(today)
        for line in today.budget:
            short = line.standard_uncertainty - was.get(line.source, 0.0)
            if short > allowed and not any(words in line.source for words in changed):
                yield f"{figure.label}: its budget understates “{line.source}”."


def _same(was: Given, now: Given) -> bool:
    return was.unit == now.unit and math.isclose(was.value, now.value, rel_tol=_RELATIVE)


def _dust(figure: Figure) -> float:
    return _RELATIVE * figure.standard_uncertainty + 1e-12 * abs(figure.value)


def _difference(recorded: Figure, found: Figure, values_only: bool) -> str:
    if recorded.unit != found.unit:
        return f'the unit is recorded as "{recorded.unit}" but is "{found.unit}".'
    dust = _dust(found)
    # Another release of numpy may draw other numbers from the same seed.
    scatter = 0.0
    if found.monte_carlo and (recorded.uses_monte_carlo or found.uses_monte_carlo):
        scatter = 8 * found.stated_uncertainty / math.sqrt(found.monte_carlo.trials)
    allowances = {
        "value": dust,
        "limit": dust,
        "standard_uncertainty": dust,
        "expanded_uncertainty": dust,
        "coverage_factor": _RELATIVE,
        "stated_uncertainty": dust + scatter,
    }
    for name in ["value"] if values_only else allowances:
        was, now = getattr(recorded, name), getattr(found, name)
        if not abs(was - now) <= allowances[name]:
            words = name.replace("_", " ")
            return f"the {words} is recorded as {was:.9g} but recomputes as {now:.9g}."
    if not values_only and recorded.monte_carlo and recorded.monte_carlo.wide_interval:
        wide = [at_coverage(each, "k = 2").stated_uncertainty for each in (recorded, found)]
        if abs(wide[0] - wide[1]) > 2 * dust + scatter:
            return "the recorded interval for k = 2 differs from the recomputed one."
    # The first release recorded none of these.
    for name in ("least", "most", "follows", "law"):
        if getattr(recorded, name) not in (None, "", getattr(found, name)):
            return "it is recorded with other physical bounds than it has."
    if recorded.tolerance != found.tolerance:
        return "it is recorded with another tolerance than its worksheet has."
    lines = zip_longest(_contributions(recorded), _contributions(found), fillvalue=0.0)
    if not values_only and any(abs(was - now) > dust for was, now in lines):
        return "the recorded budget differs from the recomputed one."
    return ""


def _contributions(figure: Figure) -> list[float]:
    """By size, not by name: a later release may word a source differently."""
    return sorted((line.standard_uncertainty for line in figure.budget), reverse=True)
