"""The wizard's notice: what is wrong now, or else how the last step's check came out."""

from collections.abc import Sequence

from core.procedure.steps import Finding
from widgets.controls import Notice

_MOST_FINDINGS = 3


class News(Notice):
    def __init__(self) -> None:
        super().__init__()
        self._warnings: list[Finding] = []
        self._passed = ""

    def note(self, warnings: Sequence[Finding], passed: str = "") -> None:
        """To be told with the next request."""
        self._warnings += warnings
        self._passed = passed or self._passed

    def forget(self) -> None:
        self._warnings, self._passed = [], ""

    def tell(self, objections: Sequence[Finding]) -> None:
        if objections:
            self.say(_listed(objections), "bad")
        elif self._warnings:
            self.say(_listed(self._warnings), "warning")
        else:
            self.say(self._passed, "good")

    def aside(self, text: str) -> None:
        """Beside any good news, but never in the place of a warning or an objection."""
        if self.isHidden() or self.property("notice") in ("good", "info"):
            self.say(f"{self._passed} {text}".strip(), "info")


def _listed(findings: Sequence[Finding]) -> str:
    messages = list(dict.fromkeys(finding.message for finding in findings))
    more = len(messages) - _MOST_FINDINGS
    return "\n".join(messages[:_MOST_FINDINGS] + [f"… and {more} more."] * (more > 0))
