"""Where a run departed from its procedure or drew a remark."""

from collections.abc import Callable, Iterator

from app.certificate.readers import other_warnings
from core.procedure.doubts import doubtful
from core.quantities.display import format_frequency, format_quantity
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.provenance import relied_on
from core.records.run import Run
from core.records.wording import condensed, sentence, signed, where

Wording = Callable[[str, str], str]
"""`for_customer` or `for_operator`."""


def waived_checks(run: Run, worded: Wording) -> list[str]:
    """Each distinct reason is given in full."""
    waived: dict[str, list[tuple[str, str]]] = {}
    for attempt in relied_on(run):
        if attempt.waiver:
            found = " ".join(dict.fromkeys(worded(text, run.method) for text in attempt.findings))
            text = f"The check at “{attempt.title}”{_at(attempt, run)} was waived. {found}".strip()
            waived.setdefault(attempt.waiver, []).append((text, ""))
    return [
        f"{text} Reason given: {sentence(reason)}"
        for reason, texts in waived.items()
        for text in condensed(texts, 1)
    ]


def doubts(run: Run, *, waived_too: bool) -> list[str]:
    told = tuple(f"{a.title}: " for a in run.accepted.values() if a.doubts and not waived_too)
    found = (
        (text, where(run.points[index]))
        for index, texts in doubtful(run).items()
        for text in texts
        if not text.startswith(told)
    )
    return condensed(found, _places(run))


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
    return [
        f"At “{attempt.title}”{_at(attempt, run)}, {changes}. "
        f"Reason given: {sentence(attempt.correction)}"
        for attempt, changes in corrected(run)
    ]


def corrected(run: Run) -> Iterator[tuple[Attempt, str]]:
    """Each attempt that corrects another, with both values of what it changed."""
    last: dict[str, Attempt] = {}
    for attempt in run.attempts:
        if attempt.status not in (AttemptStatus.ACCEPTED, AttemptStatus.SUPERSEDED):
            continue
        if attempt.correction:
            before = last[attempt.step].readings if attempt.step in last else ()
            changes = [
                f"{reading_text(old)} was corrected to {reading_text(new)}"
                for old, new in zip(before, attempt.readings, strict=False)
                if (old.value, old.imaginary) != (new.value, new.imaginary)
            ]
            yield attempt, signed("; ".join(dict.fromkeys(changes)) or "a reading was corrected")
        last[attempt.step] = attempt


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
