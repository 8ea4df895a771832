"""What a method's derivation takes as perfect, and what becomes of each such thing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from core.worksheet.sheet import Sheet


@dataclass(frozen=True, kw_only=True)
class Assumption:
    """It ends as a term of the budget, a check of the readings, or a printed condition.

    A term whose keys are not given either counts as left out, or has a `condition` to stand in.
    """

    what: str
    """As the method's page of the manual lists it."""
    keys: tuple[str, ...] = ()
    """Of a term: the dotted keys of the worksheet, any of which gives its size."""
    line: str = ""
    """Of a term: words from its line in the budget."""
    check: str = ""
    """Of a check: words from its objection."""
    condition: str = ""
    """A whole sentence for the certificate."""
    when: Callable[[Any], bool] = lambda sheet: True
    """Whether the worksheet's variant makes the assumption at all."""

    def is_sized(self, sheet: Sheet) -> bool:
        return any(_gives(sheet, key.split(".")) for key in self.keys)


def conditions(assumptions: Iterable[Assumption], sheet: Sheet) -> list[str]:
    """What the result still rests on, for want of a term."""
    return [
        assumption.condition
        for assumption in assumptions
        if assumption.condition and assumption.when(sheet) and not assumption.is_sized(sheet)
    ]


def _gives(table: object, path: list[str]) -> bool:
    if not path or table is None:
        return table not in (None, "")
    if isinstance(table, tuple):
        return any(_gives(each, path) for each in table)
    return _gives(getattr(table, path[0]), path[1:])


HARMONICS = Assumption(
    what="The source has no harmonics",
    keys=("limits.harmonics",),
    line="Harmonics",
    condition="The source's harmonics are taken as removed by a low-pass filter.",
)
CONNECTIONS = Assumption(
    what="A connection repeats exactly",
    keys=("limits.connection",),
    line="connections",
    condition="The uncertainty does not include the repeatability of the connections.",
)
