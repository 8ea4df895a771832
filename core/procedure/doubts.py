"""Which results of a finished run deserve a second look, and why."""

from core.records.run import Run


def doubtful(run: Run) -> dict[int, tuple[str, ...]]:
    """By index of `run.points`. Each sentence stands alone, and suits a certificate."""
    found: dict[int, list[str]] = {}
    for attempt in run.accepted.values():
        frequencies_hz = {reading.frequency_hz for reading in attempt.readings}
        for index, point in enumerate(run.points):
            if attempt.doubts and point.result.frequency_hz in frequencies_hz:
                facts = (doubt.split(". ")[0].rstrip(".") for doubt in attempt.doubts)
                found.setdefault(index, []).extend(f"{attempt.title}: {fact}." for fact in facts)
    return {index: tuple(sentences) for index, sentences in sorted(found.items())}
