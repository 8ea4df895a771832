"""Works a run's results out again, from its raw readings and from its worksheets."""

import json
import math
from collections.abc import Callable
from itertools import zip_longest
from typing import Any

from app.certificate.report import Check, Outcome, judged
from app.certificate.wording import counted, where
from core.errors import InputError
from core.methods.evaluate import evaluate
from core.methods.registry import find_method
from core.records.run import Point, Run
from core.result import Figure
from core.version import VERSION

# Allows for another PC's arithmetic, and is far below any printed digit.
_RELATIVE = 1e-6
_READINGS, _RESULTS = "Raw readings", "Results"
_Progress = Callable[[float], object]


def recompute(run: Run, progress: _Progress) -> list[Check]:
    faults = []
    for done, point in enumerate(run.points):
        progress(done / len(run.points))
        faults += _disagreements(point, point.worksheet)
    if faults and run.software.removeprefix("Wavebench ") != VERSION:
        faults.insert(0, f"Release {VERSION} disagrees with {run.software}, which made the record.")
    results = judged(
        _RESULTS,
        faults,
        f"Evaluating every worksheet again with Wavebench {VERSION} "
        "gives the recorded values, limits, uncertainties and budgets.",
    )
    return [_from_readings(run, progress), results]


def _from_readings(run: Run, progress: _Progress) -> Check:
    if not run.attempts:
        words = "The readings were supplied in a worksheet, so there is no log of their taking."
        return Check(_READINGS, Outcome.NOT_ESTABLISHED, words)
    try:
        rebuilt = find_method(run.method).procedure.worksheets(run.accepted)
    # A procedure trusts its attempts to be whole, and those of an altered record need not be.
    except (
        ArithmeticError,
        AssertionError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        words = f"The recorded steps do not make a finished run ({error})."
        return Check(_READINGS, Outcome.FAILED, words)
    faults = []
    if [label for label, _ in rebuilt] != [point.label for point in run.points]:
        faults.append("The readings give other points than the record lists.")
    else:
        for (_, worksheet), point in zip(rebuilt, run.points, strict=True):
            # Another PC or release may spell the same worksheet differently.
            if json.loads(json.dumps(worksheet, default=str)) != point.worksheet:
                progress(1.0)
                faults += _disagreements(point, worksheet)
    count = sum(len(attempt.readings) for attempt in run.accepted.values())
    words = f"The {counted(count, 'reading')} of the accepted steps give the recorded worksheets."
    return judged(_READINGS, faults, words)


def _disagreements(point: Point, worksheet: dict[str, Any]) -> list[str]:
    recorded, at = point.result, where(point)
    check = recorded.headline.monte_carlo
    try:
        if check is None:
            found = evaluate(worksheet, trials=0)
        else:
            found = evaluate(worksheet, trials=check.trials, seed=check.seed)
    except InputError as error:
        return [f"The worksheet at {at} cannot be evaluated: {error}"]
    # A later release may derive further results from the same readings.
    if found.method != recorded.method or not recorded.results.keys() <= found.results.keys():
        return [f"The worksheet at {at} gives other quantities than the record lists."]
    faults = [
        f"{figure.label} at {at}: {fault}"
        for key, figure in recorded.results.items()
        if (fault := _difference(figure, found.results[key]))
    ]
    if not math.isclose(found.frequency_hz, recorded.frequency_hz, rel_tol=1e-12):
        faults.append(f"The worksheet of the result at {at} is for another frequency.")
    if len(found.omitted) > len(recorded.omitted):
        faults.append(f"The worksheet at {at} omits limits that the record does not own to.")
    return faults


def _difference(recorded: Figure, found: Figure) -> str:
    if recorded.unit != found.unit:
        return f'the unit is recorded as "{recorded.unit}" but is "{found.unit}".'
    dust = _RELATIVE * found.standard_uncertainty + 1e-12 * abs(found.value)
    # Another release of numpy may draw other numbers from the same seed.
    trials = found.monte_carlo.trials if found.monte_carlo else math.inf
    scatter = 8 * found.stated_uncertainty / math.sqrt(trials)
    if recorded.uses_monte_carlo or found.uses_monte_carlo:
        dust_or_scatter = dust + scatter
    else:
        dust_or_scatter = dust
    for name, was, now, allowed in (
        ("value", recorded.value, found.value, dust),
        ("limit", recorded.limit, found.limit, dust),
        ("standard uncertainty", recorded.standard_uncertainty, found.standard_uncertainty, dust),
        ("expanded uncertainty", recorded.expanded_uncertainty, found.expanded_uncertainty, dust),
        ("coverage factor", recorded.coverage_factor, found.coverage_factor, _RELATIVE),
        (
            "stated uncertainty",
            recorded.stated_uncertainty,
            found.stated_uncertainty,
            dust_or_scatter,
        ),
    ):
        if not abs(was - now) <= allowed:
            return f"the {name} is recorded as {was:.9g} but recomputes as {now:.9g}."
    was_lines, now_lines = (_contributions(figure) for figure in (recorded, found))
    if any(abs(was - now) > dust for was, now in zip_longest(was_lines, now_lines, fillvalue=0.0)):
        return "the recorded budget differs from the recomputed one."
    return ""


def _contributions(figure: Figure) -> list[float]:
    """By size, not by name: a later release may word a source differently."""
    return sorted((line.standard_uncertainty for line in figure.budget), reverse=True)
