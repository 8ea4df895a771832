"""Which results of a finished run deserve a second look, and why."""

from collections.abc import Iterator, Sequence
from statistics import median

from core.quantities.display import format_quantity
from core.records.run import Point, Run

_NEIGHBOURS = 4
_ROUGHNESS = 3.0
"""How many times the neighbours' own range a result may lie outside it."""
_LEAST_STEP = 0.03
_SMOOTH = 0.1


def doubtful(run: Run) -> dict[int, tuple[str, ...]]:
    """By index of `run.points`. Each sentence stands alone, and suits a certificate."""
    found: dict[int, dict[str, None]] = {}
    for index, sentence in (*_waived(run), *_out_of_line(run.points)):
        found.setdefault(index, {})[sentence] = None
    return {index: tuple(sentences) for index, sentences in sorted(found.items())}


def _waived(run: Run) -> Iterator[tuple[int, str]]:
    """A reading that failed its check and was kept puts every result at its frequency in doubt."""
    for attempt in (each for each in run.accepted.values() if each.doubts):
        frequencies_hz = {reading.frequency_hz for reading in attempt.readings}
        for index, point in enumerate(run.points):
            if point.result.frequency_hz in frequencies_hz:
                facts = (doubt.split(". ")[0].rstrip(".") for doubt in attempt.doubts)
                yield from ((index, f"{attempt.title}: {fact}.") for fact in facts)


def _out_of_line(points: Sequence[Point]) -> Iterator[tuple[int, str]]:
    for label in {point.label for point in points}:
        sweep = [index for index, point in enumerate(points) if point.label == label]
        sweep.sort(key=lambda index: points[index].result.frequency_hz)
        for place, index in enumerate(sweep if len(sweep) > 2 else ()):
            start = max(min(place - _NEIGHBOURS // 2, len(sweep) - _NEIGHBOURS - 1), 0)
            others = [points[i] for i in sweep[start : start + _NEIGHBOURS + 1] if i != index]
            spikes = dict(_spikes(points[index], others, scaled=False))
            # A power that was asked to jump, as by a table of targets, is in line.
            for name, _ in _spikes(points[index], others, scaled=True) if spikes else ():
                if name in spikes:
                    yield index, spikes[name]
                    break


def _stated_for(point: Point) -> float:
    return next((given.value for given in point.result.givens if given.unit == "W"), 1.0)


def _spikes(point: Point, others: Sequence[Point], *, scaled: bool) -> Iterator[tuple[str, str]]:
    for name, figure in point.result.results.items():
        values = [
            each.result.results[name].value
            * (_stated_for(point) / _stated_for(each) if scaled and figure.unit == "W" else 1)
            for each in others
            if name in each.result.results
        ]
        if len(values) < 2:
            continue
        low, high, usual = min(values), max(values), median(values)
        # A lesser result, such as an antenna's reflection, may honestly jump about.
        if figure is not point.result.headline and high - low > _SMOOTH * abs(usual):
            continue
        # A share of a figure in decibels means nothing: 3 % is 0.13 dB at any level.
        least = 4.34 * _LEAST_STEP if figure.unit == "dB" else _LEAST_STEP * abs(usual)
        allowed = _ROUGHNESS * (high - low) + least + figure.stated_uncertainty
        if not low - allowed <= figure.value <= high + allowed:
            found, near = (format_quantity(v, figure.unit, 3) for v in (figure.value, usual))
            yield name, f"{figure.label} is {found}, where nearby frequencies give about {near}."
