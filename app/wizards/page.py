"""The wizard: shows any run, step by step, and then its result."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget

from app.running import events
from app.running.benches import open_bench
from app.running.requests import Abort, Diversion, Pause, Redo, Request
from app.running.runner import Runner
from app.session import Session
from app.wizards.front import FrontEnd
from app.wizards.review import ReviewView
from app.wizards.steps_sidebar import StepsSidebar
from core.methods.registry import find_method
from core.procedure.steps import Step
from core.records.attempt import Attempt
from core.records.run import Run, RunStatus
from hardware.guard import RFState
from widgets.background import run_in_background
from widgets.controls import button, confirm, row
from widgets.forgiving import PressGate

if TYPE_CHECKING:
    from app.wizards.result_view import ResultView

_WIDE_PX = 1240


class WizardPage(FrontEnd):
    left = Signal()
    """The run has been paused or abandoned."""
    reopen = Signal(str, object)
    """A run that has no runner is to go on, by its id, with this diversion."""
    repeat = Signal(str, bool)
    """A run's id, and whether it is the next item of a batch that is to follow."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, columns := row(margin=8))
        self.run: Run | None = None
        self.step: Step | None = None
        self.result: ResultView | None = None
        self.sidebar = StepsSidebar(lambda key: self._divert(Redo(key)), self._pause, self._abandon)
        self.sidebar.steps.itemSelectionChanged.connect(self._review_selected)
        self.review = ReviewView(self._divert, self.sidebar.steps.clearSelection)
        self.review.grid.in_dbm = self.view.grid.in_dbm
        self._pausing, self._has_steps = PressGate(), True
        self._done: dict[str, Attempt] = {}
        self._swap = button("Steps", self._share_the_width, name="steps")
        self._swap.setCheckable(True)
        self._swap.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._spare_pause = button("Pause", self._pause, name="pause")
        self._spare_pause.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.heading.insertWidget(0, self._swap)
        self.view.heading.addWidget(self._spare_pause)
        self._middle = QStackedWidget()
        self._middle.addWidget(self.view)
        self._middle.addWidget(self.review)
        # Or a hidden result, beside the next run's panel, would widen the window.
        self._middle.setMinimumSize(self.view.minimumSize())
        columns.addWidget(self.sidebar)
        columns.addWidget(self._middle, 1)
        columns.setSpacing(10)
        self.setLayout(columns)

    def start(
        self,
        run: Run,
        *,
        template: Mapping[str, Attempt] | None = None,
        first: Diversion | None = None,
    ) -> None:
        """Run, or go on with, a stored run on the session's bench."""
        method, setup, store = find_method(run.method), self._session.bench, self._session.store

        def make(listener: events.Listener) -> Runner:
            bench = open_bench(setup, method.key, method.roles, run.seed or 0)
            runner = Runner(store, run, method.procedure, bench, listener, template=template)
            # Before it starts, or a run with nothing left to do could end without hearing this.
            if first is not None:
                runner.send(first)
            return runner

        self.run, self.step, self._running, self._has_steps = run, None, True, True
        self.sidebar.begin(method.title, running=True)
        self.view.begin(method.title)
        self._middle.setCurrentWidget(self.view)
        self._session.start(make, self._hear)

    def show_finished(self, run_id: str) -> None:
        """Loading a long run takes too long for this thread."""
        store = self._session.store

        def load(_: object) -> tuple[Run, list[Step]]:
            run = store.runs.load(run_id)
            procedure = find_method(run.method).procedure
            return run, procedure.plan(run.accepted) if run.attempts else []

        self._middle.setCurrentWidget(self.view)
        self.view.begin("Result", "Opening the result")
        run_in_background(self, load, self._show_result, self._show_error)

    def may_leave(self, action: str) -> bool:
        """Asks first where a form is half filled."""
        question = f"What you have entered on this form is not saved. {action}, and lose it?"
        return not self.view.form.has_entries or confirm(self, question, f"{action} and lose it")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_the_width()

    def _share_the_width(self) -> None:
        """A narrow window has room for the steps or for the virtual bench, but not for both."""
        crowded = self.panel is not None and self.width() < _WIDE_PX
        self._swap.setVisible(crowded)
        self.sidebar.setVisible(self._has_steps and (self._swap.isChecked() or not crowded))
        self._spare_pause.setVisible(self._running and self.sidebar.isHidden())
        if self.panel is not None:
            self.panel.setVisible(not (crowded and self._swap.isChecked()))

    def _enter(self) -> None:
        if self._middle.currentWidget() is self.review:
            self.review.back.click()
        elif self.result is not None and self._middle.currentWidget() is self.result:
            self.result.to_certificate.click()
        else:
            super()._enter()

    def _hear(self, event: events.Event) -> None:
        if isinstance(event, events.Reached):
            self.step, self._done = event.step, dict(event.done)
            self.sidebar.show_steps(event.plan, self._done, event.step)
        elif isinstance(event, events.PointTaken):
            self._done[event.attempt.step] = event.attempt
        elif isinstance(event, Request):
            self.sidebar.steps.clearSelection()
        super()._hear(event)
        if isinstance(event, events.Simulating | events.Ended):
            self._share_the_width()
        if isinstance(event, events.Ended):
            self._end(event)

    def _review_selected(self) -> None:
        step = self.sidebar.selected
        if step is not None and self.run is not None and step is not self.step:
            roles = {role.name: role for role in find_method(self.run.method).roles}
            self.review.show_step(step, self._done, roles, locked=self.sidebar.locked)
            self._middle.setCurrentWidget(self.review)
        elif self._middle.currentWidget() is self.review:
            finished = self.run is not None and bool(self.run.points) and not self._running
            self._middle.setCurrentWidget(self.result if finished and self.result else self.view)
            if not finished:
                self.view.take_focus()

    def _end(self, ended: events.Ended) -> None:
        assert self.run is not None
        self.step = None
        self.sidebar.set_running(False)
        if ended.state is events.State.COMPLETE:
            self.show_finished(self.run.id)
        elif ended.state is events.State.CRASHED:
            self._show_error(f"{ended.error} Every reading so far is kept: resume from Home.")
        else:
            self.run = None
            self.view.show_end("", "")
            self.left.emit()

    def _show_error(self, message: str) -> None:
        self.view.show_end("The run cannot go on", message)

    def _show_result(self, loaded: tuple[Run, list[Step]]) -> None:
        from app.wizards.result_view import ResultView

        if self._running:
            return
        self.run, plan = loaded
        if self.result is None:
            self.result = ResultView(self._session.store)
            self.result.repeat.connect(self._repeat)
            self.result.certificate.issued.connect(self.sidebar.lock)
            self._middle.addWidget(self.result)
        self.sidebar.begin(find_method(self.run.method).title, running=False)
        self._done, self._has_steps = self.run.accepted, bool(plan)
        self.sidebar.show_steps(plan, self._done, None)
        self._share_the_width()
        if self.run.status is RunStatus.ISSUED:
            self.sidebar.lock()
        self.result.show_run(self.run)
        self._middle.setCurrentWidget(self.result)
        self.result.to_certificate.setFocus()

    def _divert(self, diversion: Diversion) -> None:
        if self._running:
            self._session.send(diversion)
        elif self.run is not None:
            self.reopen.emit(self.run.id, diversion)

    def _repeat(self, next_item: bool) -> None:
        if self.run is not None:
            self.repeat.emit(self.run.id, next_item)

    def _pause(self) -> None:
        # A second press would leave without the answer to "Is RF off?".
        if self._pausing.admits() and self.may_leave("Pause"):
            self._session.send(Pause())

    def _abandon(self) -> None:
        if self._session.rf is RFState.ON:
            self._session.rf_off()
        question = "Abandon this run? Its readings stay in Records, but it cannot be resumed."
        if confirm(self, question, "Abandon"):
            self._session.send(Abort())
