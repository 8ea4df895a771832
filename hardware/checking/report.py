"""What a bench check found."""

from datetime import datetime
from enum import StrEnum
from typing import Literal

from core.model import Model
from core.quantities.display import format_frequency
from core.records.instruments import InstrumentState
from hardware.visa.recording import Recording
from hardware.visa.traffic import Message


class Verdict(StrEnum):
    PASSED = "Passed"
    FAILED = "FAILED"
    UNCHECKED = "Not checked"


class Finding(Model):
    subject: str
    test: str
    verdict: Verdict
    detail: str
    """What was measured and, for a failure, the likely cause and the remedy."""


class Report(Model):
    format: Literal["wavebench-bench-check"] = "wavebench-bench-check"
    version: Literal[1] = 1
    bench: str
    time: datetime
    frequency_hz: float
    level_dbm: float
    simulated: bool
    finished: bool
    findings: tuple[Finding, ...]
    instruments: dict[str, InstrumentState]
    """By the label of the role."""
    traffic: Recording

    def count(self, verdict: Verdict) -> int:
        return sum(finding.verdict is verdict for finding in self.findings)

    @property
    def passed(self) -> bool:
        return self.finished and not self.count(Verdict.FAILED) and self.count(Verdict.PASSED) > 0

    @property
    def summary(self) -> str:
        order = (Verdict.FAILED, Verdict.PASSED, Verdict.UNCHECKED)
        found = [(n, verdict.lower()) for verdict in order if (n := self.count(verdict))]
        counts = [f"{n} {word}" for n, word in found]
        if found:
            number, word = found[0]
            counts[0] = f"{number} {'test' if number == 1 else 'tests'} {word}"
        if self.count(Verdict.FAILED):
            outcome = "Failed"
        else:
            outcome = "Passed" if self.passed else "Nothing proved" if self.finished else "Stopped"
        mark = " (SIMULATED)" if self.simulated else ""
        return f"{outcome}{mark}" + (f": {', '.join(counts)}." if counts else ".")

    def text(self) -> str:
        """For reading and printing."""
        lines = [
            f'Check of the bench "{self.bench}", {self.time:%Y-%m-%d %H:%M %z}',
            f"Wavebench {self.traffic.software}, at {format_frequency(self.frequency_hz)} and "
            f"{self.level_dbm:g} dBm",
            self.summary,
            "",
            *(f"{f.verdict:12}{f.subject}, {f.test}: {f.detail}" for f in self.findings),
        ]
        for label, state in self.instruments.items():
            lines += ["", f"{label}: {state.identity}"]
            lines += [f"  {state.factor.sentence}"] if state.factor else []
            lines += [f"  {name}: {value}" for name, value in state.settings.items()]
        messages = sorted(
            (message for call in self.traffic.calls for message in call.messages),
            key=lambda message: message[0],
        )
        lines += ["", "Traffic", *(str(Message(0, *message)) for message in messages)]
        return "\n".join(lines) + "\n"
