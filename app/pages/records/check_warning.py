"""Says so while a check standard is outside its limits."""

from app.store.store import Store
from widgets.background import Job, run_in_background
from widgets.controls import Notice


class CheckWarning(Notice):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setObjectName("check warning")
        self._standards = store.check_standards
        self._job: Job | None = None

    def refresh(self) -> None:
        standards = self._standards
        if self._job is not None:
            self._job.cancel()
        self._job = run_in_background(
            self, lambda _: standards.warnings(), self._show, lambda why: self.say(why, "bad")
        )

    def _show(self, warnings: list[str]) -> None:
        more = f" So did {len(warnings) - 1} more: see Records." * (len(warnings) > 1)
        self.say("".join(warnings[:1]) + more, "warning")
