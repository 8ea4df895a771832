"""A step's power readings, frequency by frequency, and the check that the source held still."""

from collections.abc import Iterable, Iterator
from statistics import fmean

from core.procedure.steps import Finding, Severity
from core.quantities.display import exact_text, format_frequency
from core.records.attempt import Attempt


class Sweep:
    """Indexed once, so that a long frequency list costs no more for each point."""

    def __init__(self, *attempts: Attempt) -> None:
        self._values: dict[float, dict[str, list[float]]] = {}
        for reading in (reading for attempt in attempts for reading in attempt.readings):
            roles = self._values.setdefault(reading.frequency_hz, {})
            roles.setdefault(reading.role, []).append(reading.value)

    @property
    def frequencies_hz(self) -> list[float]:
        return list(self._values)

    def repeats(self, role: str, frequency_hz: float) -> list[float]:
        """One value for each repeat. The two readings of a bracket give their mean."""
        roles = self._values[frequency_hz]
        values = roles[role]
        each = len(values) // min(map(len, roles.values()))
        return [fmean(values[start : start + each]) for start in range(0, len(values), each)]

    def mean(self, role: str, frequency_hz: float) -> float:
        return fmean(self._values[frequency_hz][role])

    def spread(self, role: str, frequency_hz: float) -> float:
        """(max − min)/mean of all the role's readings."""
        values = self._values[frequency_hz][role]
        return (max(values) - min(values)) / abs(fmean(values)) if any(values) else 0.0

    def ratios(self, role: str, reference: str) -> Iterator[tuple[float, float]]:
        """Each frequency, and there the role's reading over the reference's."""
        for frequency_hz in self._values:
            yield frequency_hz, ratio(*(self.mean(r, frequency_hz) for r in (role, reference)))


def ratio(power_w: float, reference_w: float) -> float:
    """Of two readings, either of which may be no more than noise about zero."""
    return max(power_w, 1e-30) / max(reference_w, 1e-30)


def unsteady(sweep: Sweep, role: str, allowed: float) -> Iterator[Finding]:
    """Objects where the readings of a meter that should have stood still are too far apart."""
    spread, frequency_hz = max((sweep.spread(role, f), f) for f in sweep.frequencies_hz)
    if spread > allowed:
        yield Finding(
            f"The level moved by {100 * spread:.2g} % between readings {at(frequency_hz)}, and "
            f"{100 * allowed:.2g} % is allowed. The source is drifting: let it warm up, check its "
            "levelling and the connectors, and read again.",
            Severity.WAIVABLE,
        )


def first(*findings: Iterable[Finding]) -> list[Finding]:
    """Only the first objection: what follows from a slip would hide its cause."""
    return next(([finding] for group in findings for finding in group), [])


def at(frequency_hz: float) -> str:
    return f"at {format_frequency(frequency_hz)}"


def power_texts(powers_w: Iterable[float]) -> str | list[str]:
    """A reading, or its repeats, as a worksheet holds them."""
    texts = [exact_text(power_w, "W") for power_w in powers_w]
    return texts[0] if len(texts) == 1 else texts


def percent_text(fraction: float) -> str:
    return f"{exact_text(100 * fraction)} %"


def given(**table: object) -> dict[str, object]:
    """A worksheet's table without what is unknown, which the calculation then warns of."""
    return {key: value for key, value in table.items() if value not in (None, "", {})}
