"""The corrections that changed what a worksheet gives, so that an older result can be explained."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Correction:
    revision: int
    """The first revision of the calculation that has it."""
    applies: Callable[[Mapping[str, Any]], bool]
    """Whether it can change the figures of this worksheet, as an earlier revision stored it."""
    reason: str
    """A sentence for the holder of a certificate."""


CORRECTIONS: tuple[Correction, ...] = ()
REVISION = max((correction.revision for correction in CORRECTIONS), default=1)


def corrections_since(revision: int, worksheet: Mapping[str, Any]) -> list[Correction]:
    """Those that may explain why a result of this revision is not today's."""
    return [c for c in CORRECTIONS if c.revision > revision and c.applies(worksheet)]
