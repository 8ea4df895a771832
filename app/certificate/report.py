"""What verifying a certificate did and did not establish."""

from dataclasses import dataclass
from enum import StrEnum

RESULTS, STANDING = "Results", "Standing"


class Outcome(StrEnum):
    ESTABLISHED = "established"
    NOT_ESTABLISHED = "not established"
    FAILED = "failed"


@dataclass(frozen=True)
class Check:
    name: str
    outcome: Outcome
    words: str


@dataclass(frozen=True)
class Report:
    subject: str
    """Which certificate it is, with any mark of SIMULATED or DRAFT."""
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return all(check.outcome is not Outcome.FAILED for check in self.checks)

    @property
    def revised(self) -> bool:
        """Whether a later correction of the calculation changes its figures."""
        return any(
            check.name.startswith(RESULTS) and check.outcome is Outcome.NOT_ESTABLISHED
            for check in self.checks
        )

    @property
    def verdict(self) -> str:
        if self.passed and self.revised:
            return "No check failed, but the calculation has been corrected since: see Results."
        if self.passed:
            return "No check failed."
        failed = [check for check in self.checks if check.outcome is Outcome.FAILED]
        if [check.name for check in failed] == [STANDING]:
            return f"Do not rely on this certificate. {failed[0].words}"
        return "FAILED. Do not rely on this file; ask the laboratory for the original."


def judged(name: str, faults: list[str], otherwise: str) -> Check:
    """A check that names its first few faults, or says what it established."""
    if not faults:
        return Check(name, Outcome.ESTABLISHED, otherwise)
    more = f" And {len(faults) - 3} more." if len(faults) > 3 else ""
    return Check(name, Outcome.FAILED, " ".join(faults[:3]) + more)
