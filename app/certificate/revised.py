"""What today's calculation makes of a run that an earlier revision evaluated."""

import json
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from app.certificate.comparing import differences
from app.store import run_rows
from app.store.store import Store
from core.errors import InputError
from core.methods import revisions
from core.methods.evaluate import evaluate, trials_for
from core.methods.registry import find_method
from core.quantities.display import round_to_uncertainty
from core.records.run import Point, Run, RunStatus
from core.records.wording import where
from core.result import Figure, Result

Sheet = dict[str, Any]


@dataclass(frozen=True)
class Revised:
    """A point whose figures a listed correction changes."""

    point: Point
    today: Result
    reasons: tuple[str, ...]

    @property
    def figures(self) -> tuple[Figure, Figure]:
        """The headline as recorded, and as it is today."""
        key, recorded = next(iter(self.point.result.results.items()))
        return recorded, self.today.results.get(key, self.today.headline)

    @property
    def lacking(self) -> list[str]:
        """Limits that were not asked for then, and that today's figure therefore lacks."""
        return [key for key in self.today.omitted if key not in self.point.result.omitted]

    @property
    def growth(self) -> float:
        was, now = self.figures
        reach = abs(now.value - was.value) + now.stated_uncertainty
        return reach / (was.stated_uncertainty or 1e-300)

    def __str__(self) -> str:
        was, now = (
            round_to_uncertainty(figure.value, figure.stated_uncertainty, figure.unit)
            for figure in self.figures
        )
        return f"{self.figures[0].label} at {where(self.point)} was {was}, and today is {now}."


def rebuilt_worksheets(run: Run) -> list[Sheet]:
    """Each point's worksheet, made again from the raw readings. Raises InputError."""
    try:
        rebuilt = find_method(run.method).procedure.worksheets(run.accepted)
    # A procedure trusts its attempts to be whole, and those of an altered record need not be.
    except (
        *(ArithmeticError, AssertionError, AttributeError),
        *(LookupError, TypeError, ValueError),
    ) as error:
        raise InputError(f"The recorded steps do not make a finished run ({error}).") from error
    if [label for label, _ in rebuilt] != [point.label for point in run.points]:
        raise InputError("The readings give other points than the record lists.")
    return [json.loads(json.dumps(sheet, default=str)) for _, sheet in rebuilt]


def todays_worksheets(run: Run) -> list[Sheet]:
    """From the readings where there are any, since a correction may add to a worksheet."""
    if run.attempts:
        with suppress(InputError):
            return rebuilt_worksheets(run)
    return [point.worksheet for point in run.points]


def evaluated_like(recorded: Result, worksheet: Sheet) -> Result:
    """With the same Monte Carlo trials and seed."""
    check = recorded.headline.monte_carlo
    if check is None:
        return evaluate(worksheet, trials=0)
    return evaluate(worksheet, trials=check.trials, seed=check.seed)


def is_outdated(run: Run) -> bool:
    return any(point.result.revision < revisions.REVISION for point in run.points)


def reasons_for(point: Point) -> tuple[str, ...]:
    corrections = revisions.corrections_since(point.result.revision, point.worksheet)
    return tuple(correction.reason for correction in corrections)


def revised_point(point: Point, worksheet: Sheet) -> Revised | None:
    """None unless a correction changes the figures, or asks for a limit that they lack."""
    if not (reasons := reasons_for(point)):
        return None
    revised = Revised(point, evaluated_like(point.result, worksheet), reasons)
    return revised if revised.lacking or any(differences(point.result, revised.today)) else None


def revised_points(run: Run, progress: Callable[[float], object] = float) -> Iterator[Revised]:
    if any(map(reasons_for, run.points)):
        for done, pair in enumerate(zip(run.points, todays_worksheets(run), strict=True)):
            progress(done / len(run.points))
            if found := revised_point(*pair):
                yield found


def most_changed(revised: Sequence[Revised]) -> Revised:
    return max(revised, key=lambda each: each.growth)


def explanation(revised: Sequence[Revised]) -> str:
    """Today's figure where it has changed most, and why."""
    words = [str(most_changed(revised))]
    if len(revised) > 1:
        words.append(f"That is the greatest change among {len(revised)} points.")
    if any(each.lacking for each in revised):
        words.append("Today's figure still lacks limits that were not asked for then.")
    return " ".join([*words, *dict.fromkeys(r for each in revised for r in each.reasons)])


def recalculate(store: Store, run: Run, progress: Callable[[float], object] = float) -> str:
    """Give a run today's results, and return its id. An issued run stays, and gets a copy."""
    points: list[Point] = []
    for point, sheet in zip(run.points, todays_worksheets(run), strict=True):
        progress(len(points) / len(run.points))
        result = evaluate(sheet, trials=trials_for(len(run.points)))
        points.append(Point(label=point.label, worksheet=sheet, result=result))
    if store.certificates.for_run(run.id):
        copy = {"id": uuid.uuid4().hex, "status": RunStatus.COMPLETE, "points": tuple(points)}
        store.runs.create(run := run.model_copy(update=copy))
    else:
        with store.database.writing() as connection:
            run_rows.replace_points(connection, run, points)
    return run.id
