"""A Touchstone file that was imported in a form."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from core.procedure.steps import Done, Finding, Severity
from core.records.attempt import Attempt

if TYPE_CHECKING:
    from core.files.touchstone.network import Touchstone

_MOST_WARNINGS = 3


def imported(form: Attempt, field: str) -> "Touchstone":
    return _parsed(form.files[field], form.answers[field])


def file_warnings(form: Attempt, field: str, frequencies_hz: Sequence[float]) -> Iterator[Finding]:
    """Raises `InputError` for a frequency that the file does not cover."""
    network = imported(form, field)
    warnings = dict.fromkeys(w for f in frequencies_hz for w in network.warnings_at(f))
    for warning in list(warnings)[:_MOST_WARNINGS]:
        yield Finding(warning, Severity.WARNING, field)


def assumptions(done: Done) -> list[str] | None:
    """A worksheet's `cautions`: what was assumed of the paths that the run's files leave out."""
    files = [(form, field) for form in done.values() for field in form.files]
    used = (imported(form, field) for form, field in files if form.answers.get(field))
    return [note for network in used for note in network.assumptions] or None


@lru_cache(maxsize=4)
def _parsed(text: str, name: str) -> "Touchstone":
    from core.files.touchstone.read import parse_touchstone

    # The form has already referred the text to the bench's impedance.
    return parse_touchstone(text, name, reference_ohm=None)
