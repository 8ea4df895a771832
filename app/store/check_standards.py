"""The items that the laboratory keeps as check standards, each with its control limits."""

from datetime import datetime

from app.store.database import Database
from app.store.run_rows import run_row
from app.store.runs import Runs
from app.store.shelf import Shelf
from core.errors import InputError
from core.methods.registry import find_method
from core.quantities.display import round_to_uncertainty
from core.records.control import CheckStandard, ControlLimits, PastResult, by_spot, control_limits
from core.records.wording import counted, day
from core.result import Result

_MOST_IN_BASELINE = 25


class CheckStandards:
    def __init__(self, database: Database, runs: Runs) -> None:
        self._database, self._runs = database, runs
        self._shelf = Shelf(database, "check standards", CheckStandard.model_validate_json)

    def all(self) -> list[CheckStandard]:
        return self._shelf.all()

    def of_run(self, run_id: str) -> CheckStandard | None:
        """Where the run's item is one, for the run's method."""
        return self._shelf.get(_key(*self._identity(run_id)))

    def declare(self, run_id: str, tolerance: str = "") -> CheckStandard:
        """Set the limits of the run's item from this run and those before it."""
        method, simulated, item_key = self._identity(run_id)
        summary, points = self._runs.summary(run_id), self._runs.load(run_id).points
        assert summary is not None
        if not item_key:
            raise InputError(
                "A check standard is known by its model and serial number, and this run has no "
                "serial number. Open the run, and add that to its Item form."
            )
        if not points or summary.standing in ("replaced", "withdrawn"):
            raise InputError("Limits need a run whose results stand. Select another of the item.")
        result = _charted(points[0].result)
        results = self._runs.series(method, simulated, item_key, result)
        baseline = by_spot(past for past in results if past.started <= summary.started)
        standard = CheckStandard(
            name=summary.item,
            method=method,
            simulated=simulated,
            item_key=item_key,
            result=result,
            baseline_ended=summary.started,
            tolerance=tolerance.strip(),
            limits=tuple(
                control_limits(each[-_MOST_IN_BASELINE:], tolerance.strip())
                for each in baseline.values()
            ),
        )
        if not all(each.half_width for each in standard.limits):
            raise InputError("These limits would have no width. Give a tolerance above zero.")
        self._shelf.put(_key(method, simulated, item_key), standard.model_dump_json())
        return standard

    def retire(self, run_id: str) -> None:
        self._shelf.delete(_key(*self._identity(run_id)))

    def results(self, standard: CheckStandard) -> list[PastResult]:
        """Oldest first."""
        where = standard.method, standard.simulated, standard.item_key
        return self._runs.series(*where, standard.result)

    def warnings(self) -> list[str]:
        """Of each whose latest result at any point is outside its limits."""
        return [words for standard in self.all() for words in self._warnings(standard, None)]

    def warnings_for(self, run_id: str) -> list[str]:
        """Of a check's own run; or of the checks of its method just before and after any other."""
        method, simulated, item_key = self._identity(run_id)
        summary = self._runs.summary(run_id)
        assert summary is not None
        found = []
        for standard in self.all():
            if (standard.method, standard.simulated) != (method, simulated):
                continue
            if standard.item_key == item_key:
                own = (past for past in self.results(standard) if past.run_id == run_id)
                found += _worded(standard, standard.outside(own))
            else:
                found += self._warnings(standard, summary.started)
        return found

    def _warnings(self, standard: CheckStandard, around: datetime | None) -> list[str]:
        nearest = []
        for results in by_spot(self.results(standard)).values():
            split = sum(around is None or past.started < around for past in results)
            nearest += results[max(split - 1, 0) : split + 1]
        return _worded(standard, standard.outside(nearest))

    def _identity(self, run_id: str) -> tuple[str, bool, str]:
        with self._database.reading() as connection:
            row = run_row(connection, run_id)
        return row["method"], bool(row["simulated"]), row["item_key"]


def _charted(result: Result) -> str:
    """A power tells of the level that was set, and a percentage of an error means little."""
    of_item = [key for key, figure in result.results.items() if figure.unit != "W"]
    return "correction_factor" if "correction_factor" in of_item else [*of_item, *result.results][0]


def _key(method: str, simulated: bool, item_key: str) -> str:
    return f"{method}\n{simulated:d}\n{item_key}"


def _worded(standard: CheckStandard, outside: list[tuple[PastResult, ControlLimits]]) -> list[str]:
    """One sentence, of the result that is furthest out."""
    if not outside:
        return []
    past, limits = max(outside, key=lambda p: abs(p[0].value - p[1].centre) / p[1].half_width)
    found = round_to_uncertainty(past.value, limits.half_width, past.unit)
    allowed = round_to_uncertainty(limits.centre, limits.half_width, past.unit)
    others = f", and so at {counted(len(outside) - 1, 'other point')}" * (len(outside) > 1)
    value = f"{found.value} {found.unit}".strip()
    return [
        f"{'SIMULATED: ' * standard.simulated}The check standard “{standard.name}” left its limits "
        f"on {day(past.started)}: {past.quantity} at {past.where} was {value}, outside "
        f"{allowed}{others}. Find the cause and measure it again, before relying on "
        f"{find_method(standard.method).title} results."
    ]
