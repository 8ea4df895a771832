"""Each result beside the item's previous one, both as a certificate states them."""

import math
from dataclasses import dataclass
from datetime import datetime

from app.certificate.issuing import stated_record
from app.certificate.statement import Stated, Statement, state
from app.store.store import Store
from core.records.control import spot
from core.records.wording import day, signed, where

Place = tuple[str, int]
"""A result's label, and the index of its point."""


@dataclass(frozen=True)
class Compared:
    now: Stated
    before: Stated
    started: datetime
    """Of the earlier run."""

    @property
    def normalised_error(self) -> float | None:
        """Eₙ of ISO 13528, which takes the two as independent. A bound has none."""
        spread = math.hypot(self.now.uncertainty, self.before.uncertainty)
        if self.now.side or self.before.side or not spread:
            return None
        return float(self.now.value - self.before.value) / spread

    @property
    def disagrees(self) -> bool:
        """A power may differ only because the source was set otherwise."""
        return self.now.figure.unit != "W" and abs(round(self.normalised_error or 0.0, 2)) > 1

    @property
    def previous_text(self) -> str:
        return f"{self.before} on {self.started:%Y-%m-%d}"

    @property
    def error_text(self) -> str:
        if (error := self.normalised_error) is None:
            return "—"
        return signed(f"{round(error, 2) + 0.0:+.2f}") + "  ⚠" * self.disagrees


def compare(store: Store, run_id: str, statement: Statement) -> dict[Place, Compared]:
    """With the last earlier result of the same model and serial number at each point."""
    earlier: dict[object, tuple[Stated, datetime]] = {}
    for other in store.runs.previous_of_item(run_id):
        record = stated_record(store, store.runs.load(other))
        for results in state(record).values():
            for stated in results:
                earlier.setdefault(_what(stated), (stated, record.run.started))
    return {
        (stated.figure.label, stated.index): Compared(stated, *earlier[_what(stated)])
        for results in statement.values()
        for stated in results
        if _what(stated) in earlier
    }


def disagreements(compared: dict[Place, Compared]) -> list[str]:
    """For each point, the first result that has moved. The others mostly follow from it."""
    first: dict[int, Compared] = {}
    for (_, index), each in compared.items():
        if each.disagrees:
            first.setdefault(index, each)
    return [
        f"{each.now.figure.label} at {where(each.now.point)} is {each.now}, and was {each.before} "
        f"on {day(each.started)}: a normalised error of {each.normalised_error:.2f}."
        for each in first.values()
    ]


def _what(stated: Stated) -> object:
    point, figure = stated.point, stated.figure
    return figure.label, figure.unit, spot(point.result.frequency_hz, point.label)
