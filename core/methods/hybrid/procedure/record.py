"""What has been read so far, by name and frequency."""

from dataclasses import dataclass, field
from statistics import fmean

from core.errors import InputError
from core.methods.hybrid.procedure.setup import Setup
from core.procedure.steps import Done
from core.procedure.sweep import Sweep
from core.records.attempt import Attempt, Tuning


@dataclass(frozen=True)
class Record:
    """A reading is in the signal's unit, and a level is the same as a power."""

    setup: Setup
    done: Done
    _sweeps: dict[str, Sweep] = field(default_factory=dict)

    def with_attempt(self, attempt: Attempt) -> "Record":
        """As it would stand if this attempt were accepted."""
        return Record(self.setup, {**self.done, attempt.step: attempt})

    def has(self, index: int, *names: str) -> bool:
        return all(self.setup.key(name, index) in self.done for name in names)

    def readings(self, name: str, index: int) -> list[float]:
        key = self.setup.key(name, index)
        # Sorted once for each step, so that a long sweep costs no more for each frequency.
        if key not in self._sweeps:
            self._sweeps[key] = Sweep(self._attempt(key))
        return self._sweeps[key].repeats(self.setup.signal, self.setup.frequencies_hz[index])

    def levels(self, name: str, index: int) -> list[float]:
        return [self.setup.level(reading) for reading in self.readings(name, index)]

    def level(self, name: str, index: int) -> float:
        return fmean(self.levels(name, index))

    def plate_level(self, index: int) -> float:
        """By the best reading so far, or a placeholder until there is one."""
        names = [name for name in ("incident", "scale") if self.has(index, name)]
        return self.level(names[0], index) if names else 1.0

    def tuning(self, name: str, index: int) -> Tuning:
        attempt = self._attempt(self.setup.key(name, index))
        if attempt.tuning is None:
            raise InputError(f'"{attempt.title}" recorded no tuning. Redo that step.')
        return attempt.tuning

    def extremes(self, name: str, index: int) -> tuple[float, float]:
        """The least and greatest reading of a stroke."""
        tuning = self.tuning(name, index)
        if tuning.minimum is None or tuning.maximum is None:
            raise InputError("The stroke shows no signal. Check the source, and slide again.")
        return tuning.minimum, tuning.maximum

    def amplitudes(self, name: str, index: int) -> tuple[float, float]:
        """The extremes as reflections."""
        least, greatest = (
            (max(self.setup.level(reading), 0.0) / self.plate_level(index)) ** 0.5
            for reading in self.extremes(name, index)
        )
        return least, greatest

    def _attempt(self, key: str) -> Attempt:
        if key not in self.done:
            raise InputError("An earlier step at this frequency is not done. Do that first.")
        return self.done[key]
