"""The 11713 switch driver: step attenuators on lines 1 to 8, coaxial switches on 9 and 10."""

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import combinations

from core.errors import InputError, InstrumentError
from core.records.instruments import InstrumentState, SensorFactor
from hardware.roles import PowerMeter
from hardware.visa import replies
from hardware.visa.drivers.driver import Binding, Driver, Sample
from hardware.visa.drivers.meter import VisaDetector
from hardware.visa.faults import RefusalError
from hardware.visa.session import Session

# The 11713A's manual allows 20 ms for an attenuator's section and 70 ms for a switch.
_SECTION_S = 0.02
_SWITCH_S = 0.07


class _SwitchDriver(Driver):
    def _move(self, session: Session, lines: Mapping[int, bool], settling_s: float) -> None:
        for line, closed in lines.items():
            self._say.send(session, "close" if closed else "open", line=line, digit=line % 10)
        session.flush()
        time.sleep(settling_s)
        for line, closed in lines.items():
            if self._reads_back and self._is_closed(session, line) != closed:
                raise RefusalError(f"did not move line {line}. Check its cable, then retry.")
        self._check(session)

    @property
    def _reads_back(self) -> bool:
        return bool(self._profile.commands.get("read_closed"))

    def _is_closed(self, session: Session, line: int) -> bool:
        return replies.boolean(self._say.ask(session, "read_closed", line=line, digit=line % 10))


class StepAttenuator(_SwitchDriver):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.sections = _sections(str(binding.options["x_sections"]), 1) | _sections(
            str(binding.options["y_sections"]), 5
        )
        """The attenuation of each, by its line."""
        if not self.sections:
            raise InputError("The attenuator has no sections. Enter those of X or of Y.")
        self._set_db: float | None = None

    @property
    def step_db(self) -> float:
        return min(self.sections.values())

    @property
    def maximum_db(self) -> float:
        return sum(self.sections.values())

    def set_attenuation(self, attenuation_db: float) -> None:
        self.insert(*self._choose(attenuation_db))

    def insert(self, *chosen: int) -> None:
        """These sections, and no others."""
        self._set_db = None
        with self._ready() as session:
            # In before out, so that the power never rises above both the old and the new.
            self._move(session, dict.fromkeys(chosen, True), _SECTION_S)
            others = [line for line in self.sections if line not in chosen]
            self._move(session, dict.fromkeys(others, False), _SECTION_S)
        self._set_db = math.fsum(self.sections[line] for line in chosen)

    def read_attenuation(self) -> float:
        if self._reads_back:
            with self._ready() as session:
                closed = [line for line in self.sections if self._is_closed(session, line)]
                self._check(session)
            return math.fsum(self.sections[line] for line in closed)
        if self._set_db is None:
            raise InstrumentError(
                f"{self._label} cannot report its setting, and has not been set. Set it first."
            )
        return self._set_db

    def sample(self) -> Sample | None:
        if self._reads_back:
            return Sample(self.read_attenuation(), "dB")
        self.open()
        return None

    def _choose(self, attenuation_db: float) -> tuple[int, ...]:
        """Always the same sections for one setting, as its calibration assumes."""
        for count in range(len(self.sections) + 1):
            for lines in combinations(sorted(self.sections, reverse=True), count):
                if abs(sum(self.sections[line] for line in lines) - attenuation_db) < 1e-6:
                    return lines
        raise InstrumentError(
            f"The step attenuator has no setting of {attenuation_db:g} dB. Choose from 0 to "
            f"{self.maximum_db:g} dB in steps of {self.step_db:g} dB."
        )


def _sections(typed: str, first_line: int) -> dict[int, float]:
    if typed.lower() == "none":
        return {}
    try:
        values = [float(word.rstrip(",")) for word in typed.split()]
    except ValueError:
        values = []
    if not 1 <= len(values) <= 4 or not all(0 < value <= 100 for value in values):
        raise InputError(
            f'The sections cannot be "{typed}". Enter up to four attenuations in dB with spaces '
            'between, such as 1 2 4 4, or "none".'
        )
    return dict(enumerate(values, first_line))


class SensorSwitch(_SwitchDriver):
    @contextmanager
    def held_at(self, position: str) -> Iterator[None]:
        """Keeps the driver's lock, so that no other role moves the switch during a reading."""
        line = 9 if position.startswith("S9") else 10
        with self._ready() as session:
            if session.settings.get(f"line {line}") != (position,):
                self._move(session, {line: position.endswith("A")}, _SWITCH_S)
                session.settings[f"line {line}"] = (position,)
            yield


class SwitchedDetector:
    """One of the roles that share a sensor through a switch."""

    def __init__(self, detector: VisaDetector, switch: SensorSwitch, position: str) -> None:
        self.detector = detector
        self._switch = switch
        self._position = position

    @property
    def identity(self) -> str:
        return f"{self.detector.identity}, through {self._position} of {self._switch.identity}"

    @property
    def simulated(self) -> bool:
        return self.detector.simulated or self._switch.simulated

    @property
    def state(self) -> InstrumentState:
        return self.detector.state.model_copy(update={"identity": self.identity})

    @property
    def left_to_the_eye(self) -> list[str]:
        return self.detector.left_to_the_eye

    def open(self) -> None:
        self._switch.open()
        self.detector.open()

    def close(self) -> None:
        self.detector.close()
        self._switch.close()

    def sample(self) -> Sample:
        """Through the switch as it stands."""
        self._switch.open()
        return self.detector.sample()

    def set_frequency(self, frequency_hz: float) -> None:
        self.detector.set_frequency(frequency_hz)

    def read_power(self, *, settled: bool) -> float:
        with self._switch.held_at(self._position):
            return self.detector.read_power(settled=settled)


class SwitchedPowerMeter(SwitchedDetector):
    def sensor_factor(self) -> SensorFactor:
        assert isinstance(self.detector, PowerMeter)
        return self.detector.sensor_factor()

    def zero(self) -> None:
        assert isinstance(self.detector, PowerMeter)
        with self._switch.held_at(self._position):
            self.detector.zero()
