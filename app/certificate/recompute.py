"""Works a run's results out again, from its raw readings and from its worksheets."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

from app.certificate.comparing import contradictions, differences, unexplained
from app.certificate.report import RESULTS, Check, Outcome, judged
from app.certificate.revised import (
    Revised,
    Sheet,
    evaluated_like,
    explanation,
    reasons_for,
    rebuilt_worksheets,
    revised_point,
)
from core.errors import InputError
from core.methods import revisions
from core.methods.evaluate import evaluate
from core.procedure.steps import Done
from core.records.certificate import CertificateRecord
from core.records.run import Point, Run
from core.records.wording import counted, listed, where
from core.version import VERSION

_READINGS = "Raw readings"
# The revision of the calculation that each release came out with.
_FIRST_REVISIONS = {"1.0.0": 1, "1.1.0": 2}


def recompute(record: CertificateRecord, progress: Callable[[float], object]) -> list[Check]:
    run = record.run
    try:
        # A correction trusts a worksheet to be sound when it asks whether it applies.
        for point in run.points:
            reasons_for(point)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return [Check(RESULTS, Outcome.FAILED, "A worksheet in the record is not a valid one.")]
    readings, sheets = _from_readings(run)
    faults = list(_false_revisions(record))
    revised: list[Revised] = []
    for done, (point, sheet) in enumerate(zip(run.points, sheets, strict=True)):
        progress(done / len(run.points))
        try:
            found = list(_disagreements(point))
            revised += filter(None, [None if found else revised_point(point, sheet)])
        except InputError as error:
            found = [f"The worksheet cannot be evaluated: {error}"]
        faults += [f"At {where(point)}: {fault}" for fault in found]
    newest = max(point.result.revision for point in run.points)
    if faults and newest > revisions.REVISION and _release(run) not in {VERSION, *_FIRST_REVISIONS}:
        raise InputError(
            f"The results come from revision {newest} of the calculation, and this release has "
            f"revision {revisions.REVISION}. Verify the certificate with a newer Wavebench."
        )
    if revised and not faults:
        words = (
            "The values and the unchanged parts of each budget recompute, but the calculation "
            f"has been corrected since. {explanation(revised)}"
        )
        return [readings, Check(RESULTS, Outcome.NOT_ESTABLISHED, words)]
    words = (
        f"Evaluating every worksheet again with Wavebench {VERSION} "
        "gives the recorded values, limits, uncertainties and budgets."
    )
    return [readings, judged(RESULTS, faults, words)]


def _release(run: Run) -> str:
    return run.software.removeprefix("Wavebench ")


def _false_revisions(record: CertificateRecord) -> Iterator[str]:
    """An earlier revision excuses a changed uncertainty, so the record must bear it out."""
    results = [point.result for point in record.run.points]
    claimed = {result.revision for result in results}
    # Only a draft or an amendment may state results that are older than its own release.
    fresh = not record.draft and record.amendment is None
    releases = [_release(record.run), *[record.software] * fresh]
    least = min(max(_FIRST_REVISIONS.get(each, 1) for each in releases), revisions.REVISION)
    possible = claimed == {1} if record.version == 1 else claimed == {max(least, *claimed)}
    if not possible or any(result.revision == 1 and result.conditions for result in results):
        numbers = listed([str(number) for number in sorted(claimed)])
        yield f"The results claim revision {numbers} of the calculation, which did not make them."


def _disagreements(point: Point) -> Iterator[str]:
    recorded = point.result
    if corrections := revisions.corrections_since(recorded.revision, point.worksheet):
        yield from contradictions(recorded)
        if not any(correction.moves_value for correction in corrections):
            found = evaluate(point.worksheet, trials=0)
            yield from differences(recorded, found, values_only=True)
            yield from unexplained(recorded, found, [w for each in corrections for w in each.lines])
        return
    found = evaluated_like(recorded, point.worksheet)
    yield from differences(recorded, found)
    if len(found.omitted) > len(recorded.omitted):
        yield "The worksheet omits limits that the record does not own to."


def _from_readings(run: Run) -> tuple[Check, list[Sheet]]:
    """The check, and the worksheets that today's figures come from."""
    stored = [point.worksheet for point in run.points]
    if not run.attempts:
        words = "The readings were supplied in a worksheet, so there is no log of their taking."
        return Check(_READINGS, Outcome.NOT_ESTABLISHED, words), stored
    try:
        rebuilt = rebuilt_worksheets(run)
    except InputError as error:
        return Check(_READINGS, Outcome.FAILED, str(error)), stored
    accepted = run.accepted
    faults: list[str] = []
    excused: dict[str, None] = {}
    for point, sheet in zip(run.points, rebuilt, strict=True):
        # Another PC or release may spell the same worksheet differently.
        if sheet != point.worksheet:
            try:
                found = list(_other_figures(point, sheet, accepted, excused))
            except InputError as error:
                found = [f"The readings give a worksheet that cannot be evaluated: {error}"]
            faults += [f"At {where(point)}: {fault}" for fault in found]
    count = sum(len(attempt.readings) for attempt in accepted.values())
    words = f"The {counted(count, 'reading')} of the accepted steps give the recorded worksheets"
    if excused:
        words += f", apart from {listed(list(excused))}, which a correction now fills otherwise"
    return judged(_READINGS, faults, f"{words}."), stored if faults else rebuilt


def _other_figures(
    point: Point, rebuilt: Sheet, accepted: Done, excused: dict[str, None]
) -> Iterator[str]:
    stored = evaluate(point.worksheet, trials=0)
    if corrections := revisions.corrections_since(point.result.revision, point.worksheet):
        keys = [key for correction in corrections for key in correction.rebuilds(accepted)]
        # A key that has been struck from the stored worksheet looks like a new one.
        if not (keys or any(correction.moves_value for correction in corrections)):
            yield from differences(stored, evaluate(rebuilt, trials=0), values_only=True)
        rebuilt = _as_then(point.worksheet, rebuilt, "", keys, excused)
    if rebuilt != point.worksheet:
        yield from differences(stored, evaluate(rebuilt, trials=0))


def _as_then(then: Any, now: Any, path: str, keys: Collection[str], used: dict[str, None]) -> Any:
    """A rebuilt worksheet without its new keys, and with the stored entry under each of `keys`."""
    if then != now and path in keys:
        used[path] = None
        return then
    if isinstance(then, dict) and isinstance(now, dict):
        entries = (
            (key, _as_then(entry, now.get(key), f"{path}.{key}".lstrip("."), keys, used))
            for key, entry in then.items()
        )
        return {key: entry for key, entry in entries if entry is not None}
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [_as_then(*pair, path, keys, used) for pair in zip(then, now, strict=True)]
    # A table that has gone whole may still hold a listed key.
    return _as_then(then, {}, path, keys, used) if isinstance(then, dict) and now is None else now
