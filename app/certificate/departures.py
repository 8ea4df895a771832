"""Where a run departed from its procedure or drew a remark."""

from collections.abc import Callable, Iterator

from app.certificate.readers import other_warnings
from core.methods.registry import find_method
from core.procedure.doubts import doubtful
from core.procedure.readings import value_of
from core.quantities.display import format_frequency, format_quantity
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.provenance import relied_on
from core.records.run import Run
from core.records.wording import condensed, sentence, signed, where

Wording = Callable[[str, str], str]
"""`for_customer` or `for_operator`."""


def waived_checks(run: Run, worded: Wording, *, brief: bool) -> list[str]:
    """Each distinct reason is given in full. `brief` gives many like findings as one."""
    waived: dict[str, list[tuple[str, str]]] = {}
    for attempt in relied_on(run):
        if attempt.waiver:
            # The step's mere warnings were not what was waived.
            objections = attempt.doubts or attempt.findings
            found = " ".join(dict.fromkeys(worded(text, run.method) for text in objections))
            text = f"The check at “{attempt.title}”{_at(attempt, run)} was waived. {found}".strip()
            waived.setdefault(attempt.waiver, []).append((text, ""))
    return [
        f"{text} Reason given: {sentence(reason)}"
        for reason, texts in waived.items()
        for text in (condensed(texts, 1) if brief else dict(texts))
    ]


def doubts(run: Run, *, waived_too: bool) -> list[str]:
    """Each with its places, however many there are."""
    told = tuple(f"{a.title}: " for a in run.accepted.values() if a.doubts and not waived_too)
    places: dict[str, dict[str, None]] = {}
    for index, texts in doubtful(run).items():
        for text in texts:
            if not text.startswith(told):
                places.setdefault(text, {})[where(run.points[index])] = None
    several = len(run.points) > 1
    return [f"At {'; '.join(at)}: " * several + text for text, at in places.items()]


def warnings(run: Run, worded: Wording) -> list[str]:
    found = (
        (worded(warning, run.method), where(point))
        for point in run.points
        for warning in other_warnings(point.result)
    )
    return condensed(found, _places(run))


def of_results(run: Run, kind: str) -> list[str]:
    """The results' "notes" or "conditions"."""
    places = [(where(point), getattr(point.result, kind)) for point in run.points]
    return condensed(((text, at) for at, texts in places for text in texts), _places(run))


def corrections(run: Run) -> list[str]:
    labels = role_labels(run)
    lines = []
    for attempt, pairs in corrected(run):
        changes = (
            f"{labels.get(new.role, new.role)}: {reading_text(old)} was corrected to "
            f"{reading_text(new)}."
            for old, new in pairs
        )
        words = signed(" ".join(dict.fromkeys(changes))) or "A reading was corrected."
        lines.append(
            f"At “{attempt.title}”{_at(attempt, run)}. {words} "
            f"Reason given: {sentence(attempt.correction)}"
        )
    return lines


def corrected(run: Run) -> Iterator[tuple[Attempt, list[tuple[Reading, Reading]]]]:
    """Each attempt that corrects another, with the old and the new of each reading it changed.

    A reused step's old readings stayed with its own run.
    """
    last: dict[str, Attempt] = {}
    for attempt in run.attempts:
        if attempt.status not in (AttemptStatus.ACCEPTED, AttemptStatus.SUPERSEDED):
            continue
        if attempt.correction:
            before = last[attempt.step].readings if attempt.step in last else ()
            pairs = zip(before, attempt.readings, strict=False)
            yield attempt, [(old, new) for old, new in pairs if value_of(old) != value_of(new)]
        last[attempt.step] = attempt
    own = {id(attempt) for attempt in run.attempts}
    yield from ((a, []) for a in relied_on(run) if a.correction and id(a) not in own)


def role_labels(run: Run) -> dict[str, str]:
    return {role.name: role.label for role in find_method(run.method).roles}


def reading_text(reading: Reading) -> str:
    if reading.imaginary:
        return f"{reading.value:.6g}{reading.imaginary:+.6g}j"
    return format_quantity(reading.value, reading.unit, 8)


def _places(run: Run) -> int:
    return len({where(point) for point in run.points})


def _at(attempt: Attempt, run: Run) -> str:
    hertz = {reading.frequency_hz for reading in attempt.readings}
    if len(hertz) != 1 or len(run.points) == 1:
        return ""
    at = format_frequency(hertz.pop())
    return "" if at in attempt.title else f" ({at})"
