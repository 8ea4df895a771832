"""What the tests of a bench check work with: the technician, the guarded source and the meters."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, cast

from core.errors import InputError
from core.procedure.roles import SOURCE, Role
from core.procedure.wiring import Diagram, Watch, Wiring
from core.quantities.display import format_frequency
from core.quantities.parse import parse_power
from hardware.bench import Bench
from hardware.checking.report import Finding, Verdict
from hardware.guard import RFGuard, RFState
from hardware.roles import Detector

_OVERLOAD = 4.0
"""A meter that reads this many times the generator's level has more than a cable before it."""


@dataclass(frozen=True)
class Prompt:
    text: str
    action: str
    """The button that goes on."""
    otherwise: str = ""
    """The button, if any, that leaves this out."""
    example: str = ""
    """Of what is to be typed, if anything is."""
    problem: str = ""


class Technician(Protocol):
    """Any call may raise `CancelledError`."""

    def ask(self, prompt: Prompt) -> str | None:
        """What was typed, or None for the prompt's `otherwise`."""

    def wait(self, seconds: float) -> None: ...

    def working(self, text: str) -> None: ...

    def found(self, finding: Finding) -> None: ...


class Rig:
    def __init__(
        self, bench: Bench, guard: RFGuard, technician: Technician, frequency_hz: float, dbm: float
    ) -> None:
        self.bench, self.guard, self.technician = bench, guard, technician
        self.frequency_hz = frequency_hz
        self.level_w = 1e-3 * 10 ** (dbm / 10)
        self.findings: list[Finding] = []

    def judge(self, role: Role, test: str, good: bool, measured: str, remedy: str) -> bool:
        verdict = Verdict.PASSED if good else Verdict.FAILED
        self.note(role, test, verdict, measured if good else f"{measured} {remedy}")
        return good

    def note(self, role: Role, test: str, verdict: Verdict, detail: str) -> None:
        # RF OFF in the middle of a reading leaves a number that proves nothing.
        self.technician.wait(0)
        finding = Finding(subject=role.label, test=test, verdict=verdict, detail=detail)
        self.findings.append(finding)
        self.technician.found(finding)

    def connect(self, text: str, parts: Mapping[str, str], meter: Role | None = None) -> bool:
        """Whether the technician did. `parts` say the same to a simulator."""
        self.off()
        self.guard.wiring = None
        if self.technician.ask(Prompt(f"RF is off. {text}", "Connected", "Leave this out")) is None:
            return False
        if hands := self.bench.hands:
            for slot, part in parts.items():
                hands.fit(slot, part)
        cause = "Is an amplifier still in the path, or an offset set on the meter?"
        watches = (Watch(meter.name, _OVERLOAD * self.level_w, cause),) if meter else ()
        self.guard.wiring = Wiring(Diagram((), ()), watches=watches)
        return True

    def off(self) -> None:
        if not self.guard.by_hand:
            self.guard.off()
        elif self.guard.state is not RFState.OFF:
            self.technician.ask(Prompt("Switch the generator's RF output off.", "RF is off"))
            self.guard.report(RFState.OFF)

    def drive(self, level_w: float) -> None:
        if not self.guard.by_hand:
            self.bench.instrument(SOURCE.name)
            self.guard.drive(self.frequency_hz, level_w, None, self._read_fast)
            return
        self.guard.report(RFState.ON, level_w)
        level = f"{format_frequency(self.frequency_hz)} and {decibels(level_w, 1e-3):.1f} dBm"
        self.technician.ask(Prompt(f"Set the generator to {level}, with RF on.", "Done"))

    def read(self, role: Role, *, settled: bool = True) -> float:
        self.technician.wait(0)
        return cast(Detector, self.bench.instrument(role.name)).read_power(settled=settled)

    def panel(self, role: Role, unit: str) -> float | None:
        """What the technician reads on a display, in "W", "V" or "°C"."""
        if self.bench.hands:
            self.note(role, "Front panel", Verdict.UNCHECKED, "A simulator has none.")
            return None
        example = {"W": "0.987 mW or -0.06 dBm", "V": "2.4501 V", "°C": "23.1 °C"}[unit]
        text, problem = f'Type what the display of "{role.label}" shows.', ""
        while True:
            typed = self.technician.ask(
                Prompt(text, "Enter", "It has no display", example, problem)
            )
            if typed is None:
                self.note(role, "Front panel", Verdict.UNCHECKED, "It has no display.")
                return None
            try:
                return parse_power(typed, signed=True) if unit == "W" else _number(typed, unit)
            except InputError as error:
                problem = str(error)

    def _read_fast(self, roles: Sequence[str]) -> dict[str, float]:
        return {role: self.read(self.bench.roles[role], settled=False) for role in roles}


def decibels(power_w: float, reference_w: float) -> float:
    """Noise about zero is taken as 200 dB down."""
    return 10 * math.log10(max(power_w, 1e-23) / max(reference_w, 1e-23))


def _number(typed: str, unit: str) -> float:
    try:
        value = float(typed.upper().strip(f" {unit}").replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f'"{typed}" is not a number in {unit}. Type it again.')
    return value
