"""The corrections that changed what a worksheet gives, so that an older result can be explained."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.procedure.steps import Done


@dataclass(frozen=True)
class Correction:
    revision: int
    """The first revision of the calculation that has it."""
    applies: Callable[[Mapping[str, Any]], bool]
    """Whether it can change the figures of this worksheet, as an earlier revision stored it."""
    reason: str
    """A sentence for the holder of a certificate."""
    moves_value: bool = False
    """Whether an unchanged worksheet now gives another value, and not only another uncertainty."""
    rebuilds: "Callable[[Done], Iterable[str]]" = lambda done: ()
    """The dotted keys of a stored worksheet that this run's readings now fill differently."""


CORRECTIONS: tuple[Correction, ...] = ()
REVISION = max((correction.revision for correction in CORRECTIONS), default=1)


def corrections_since(revision: int, worksheet: Mapping[str, Any]) -> list[Correction]:
    """Those that may explain why a result of this revision is not today's."""
    return [c for c in CORRECTIONS if c.revision > revision and c.applies(worksheet)]
