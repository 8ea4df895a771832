"""The wizard's list of steps, with the ways of going back and of leaving."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from core.procedure.progress import with_dependents
from core.procedure.steps import Ask, Done, Step
from widgets.controls import button, column, label, row
from widgets.step_list import StepList


class StepsSidebar(QWidget):
    def __init__(
        self,
        redo: Callable[[str], None],
        pause: Callable[[], None],
        abandon: Callable[[], None],
    ) -> None:
        super().__init__()
        self.setFixedWidth(244)
        self.steps = StepList()
        self.steps.itemSelectionChanged.connect(self._explain)
        self._plan: Sequence[Step] = ()
        self._done: Done = {}
        self._locked = False
        self._title = label(look="heading")
        self._consequence = label(look="muted", wrap=True)
        self._redo = button("", lambda: redo(self.steps.selected_key()), name="redo")
        self._leaving = QWidget()
        self._leaving.setLayout(
            row(button("Pause", pause, name="pause"), button("Abandon…", abandon, name="abandon"))
        )
        self.setLayout(
            column(self._title, self.steps, self._consequence, self._redo, self._leaving)
        )

    def begin(self, title: str, *, running: bool) -> None:
        self._title.setText(title)
        self._locked = False
        self.set_running(running)
        self.show_steps((), {}, None)
        self.show()

    def set_running(self, running: bool) -> None:
        self._leaving.setVisible(running)

    def lock(self) -> None:
        """The run's certificate has been issued."""
        self._locked = True
        self._explain()

    def show_steps(self, plan: Sequence[Step], done: Done, present: Step | None) -> None:
        self._plan, self._done = plan, done
        self.steps.show_steps(plan, done, present)
        self._explain()

    def _explain(self) -> None:
        key = self.steps.selected_key()
        step = next((step for step in self._plan if step.key == key and key in self._done), None)
        self._redo.setEnabled(step is not None and not self._locked)
        self._redo.setText("Change this form" if isinstance(step, Ask) else "Redo this step")
        if self._locked:
            text = "The certificate is issued, so the steps cannot change."
        elif step is None:
            text = "To go back, select a finished step."
        elif isinstance(step, Ask):
            text = "Changing an answer sets every later step aside." if step.governs else ""
        else:
            later = len(with_dependents(self._plan, key).intersection(self._done)) - 1
            text = f"Later steps that rely on it, to be done again: {later}." if later else ""
        self._consequence.setText(text or "No other step is affected.")
