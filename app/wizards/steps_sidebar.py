"""The wizard's list of steps, with the ways of going back and of leaving."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from core.procedure.progress import attempts_of, with_dependents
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
        self.setFixedWidth(214)
        self.steps = StepList()
        self.steps.itemSelectionChanged.connect(self._explain)
        self._plan: Sequence[Step] = ()
        self._done: Done = {}
        self.locked = False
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
        self.locked = False
        self.set_running(running)
        self.show_steps((), {}, None)
        self.show()

    def set_running(self, running: bool) -> None:
        self._leaving.setVisible(running)

    def lock(self) -> None:
        """The run's certificate has been issued."""
        self.locked = True
        self._explain()

    def show_steps(self, plan: Sequence[Step], done: Done, present: Step | None) -> None:
        self._plan, self._done = plan, done
        self.steps.show_steps(plan, done, present)
        self._explain()

    @property
    def selected(self) -> Step | None:
        """Unless nothing has been done at it."""
        key = self.steps.selected_key()
        step = next((step for step in self._plan if step.key == key), None)
        return step if step and attempts_of(step, self._done) else None

    def _explain(self) -> None:
        step = self.selected
        self._redo.setEnabled(step is not None and not self.locked)
        self._redo.setText("Change this form" if isinstance(step, Ask) else "Redo this step")
        if self.locked:
            text = "The certificate is issued, so the steps cannot change."
        elif step is None:
            text = "Select a finished step to see its readings."
        elif isinstance(step, Ask):
            text = "Changing an answer sets every later step aside." if step.governs else ""
        else:
            steps = with_dependents(self._plan, step.key)
            later = sum(bool(attempts_of(each, self._done)) for each in steps) - 1
            text = f"Later steps that rely on it, to be done again: {later}." if later else ""
        self._consequence.setText(text or "No other step is affected.")
