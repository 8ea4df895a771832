"""The middle of the wizard: the step's instruction, its diagram, and whatever it asks for."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtGui import QPaintEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from app.running.events import Live, Passed, Reached, Working
from app.running.forms import CHANGED
from app.running.requests import (
    Accept,
    Diversion,
    FailedRequest,
    FormRequest,
    HandsRequest,
    LiveRequest,
    PointRequest,
    Redo,
    Reply,
    Request,
    Retry,
    Submit,
    TypeRequest,
    Waive,
)
from app.store.store import Store
from app.wizards.form_view import FormView
from app.wizards.grid.view import ReadingGrid
from app.wizards.news import News
from app.wizards.register import edit_entry, entry_named, form_that_picked
from app.wizards.step_buttons import StepButtons, findings_of, is_tuning
from app.wizards.vows import Vows
from core.procedure.progress import attempts_of
from core.procedure.readings import Taken
from core.procedure.steps import Ask, Finding, Read, Severity, Tune
from core.records.attempt import Attempt
from core.records.equipment import Equipment
from widgets.controls import column, confirm, label, row, set_look
from widgets.diagram import DiagramView
from widgets.forgiving import PressGate
from widgets.readouts import ACROSS, Readouts

if TYPE_CHECKING:
    from app.wizards.grid.plot import SweepPlot
    from app.wizards.tune_view import TuneView

_ROOMY_PX = 600
_TOO_QUICK = "That came too quickly to count. Read this step, then press again."
_TICK = "Enter does not confirm this. Once it is true, click the box or press Space."


class StepView(QWidget):
    def __init__(self, store: Store, send: Callable[[Reply, Request | None], None]) -> None:
        super().__init__()
        self.request: Request | None = None
        """The one that is waiting for a reply."""
        self.gate = PressGate()
        self.form, self.notice, self.vows = FormView(), News(), Vows(self.gate)
        self.grid = ReadingGrid(lambda diversion: send(diversion, None))
        self.buttons = StepButtons(self.go_on, self._press, self._open_entry)
        self.heading = row(title := label(look="title"), None, count := label(look="muted"))
        self._store, self._send, self._title, self._count = store, send, title, count
        self._instruction = label(look="instruction", wrap=True)
        self.by_hand = label(look="instruction", wrap=True)
        self._diagram, self._readouts, self._progress = DiagramView(), Readouts(), QProgressBar()
        self._tuning: TuneView | None = None
        self._plot: SweepPlot | None = None
        self._reached: Reached | None = None
        self._unseen = False
        self._sent_back: tuple[Finding, ...] = ()
        """The objections that the technician has gone back to a form to cure."""
        title.setMinimumWidth(1)
        for pressed in (self, self.buttons.primary):
            pressed.installEventFilter(self.gate)
        self.buttons.diagram.toggled.connect(self._arrange)
        self.form.entry_edited.connect(self._take_up)
        self.grid.complete.connect(self._submit)
        self.grid.complaint.connect(lambda text: self.notice.say(text, "bad"))
        self.vows.made.connect(self._vowed)
        self._body = column(self._diagram, self.form, self._readouts, self.grid)
        for index in (0, 1, 3):
            self._body.setStretch(index, 1)
        self._body.addStretch(0)
        layout = column(self.heading, self._instruction, self.by_hand, self.vows, self._body)
        for widget in (self._progress, self.notice, self.buttons):
            layout.addWidget(widget)
        layout.setStretch(4, 1)
        layout.setSpacing(6)
        self.setLayout(layout)
        # Whatever a step shows, the window must not grow and push RF OFF off the screen.
        self.setMinimumSize(560, 400)

    @property
    def _open_tuning(self) -> "TuneView | None":
        return self._tuning if self.request is not None and is_tuning(self.request) else None

    def begin(self, title: str, doing: str = "Preparing the bench") -> None:
        self.notice.forget()
        self._clear(title, None)
        self.show_working(Working(doing))

    def show_step(self, reached: Reached) -> None:
        step = reached.step
        self._clear(step.title if step else "Result", reached)
        self.buttons.titles = {each.key: each.title for each in reached.plan}
        if reached.wiring is not None and step is not None:
            self._diagram.show_diagram(reached.wiring.diagram, step.highlight)
        if isinstance(step, Read):
            self.grid.show_step(step, reached.done, reached.roles, reached.typed)
            self._show_plot(step)
        if isinstance(step, Tune) and self._tuning is None:
            from app.wizards.tune_view import TuneView

            self._tuning = TuneView(self._reply)
            self._tuning.action_changed.connect(self.buttons.name_action)
            self._body.insertWidget(1, self._tuning, 3)
        self._show_count(None)
        self._arrange()

    def show_point(self, attempt: Attempt) -> None:
        self._withdraw()
        self.grid.show_point(attempt)
        if self._plot is not None and not self._plot.isHidden():
            self._plot.add(Taken(attempt))
        self._show_count(None)

    def show_by_hand(self, text: str) -> None:
        """What to set first. The step's own instruction then takes second place."""
        self.by_hand.setText(text)
        self.by_hand.setVisible(bool(text))
        set_look(self.by_hand, "instruction")
        set_look(self._instruction, "muted" if text else "instruction")

    def note_passed(self, passed: Passed) -> None:
        step, findings = passed.step, list(passed.findings)
        if isinstance(step, Read) and step.stairs:
            # Sound readings may yet show that the item fails.
            amiss = [o[1] for o in map(self.grid.model.outcome, step.points) if o and o[1]]
            told = f"{step.title}: {len(amiss)} of {len(step.points)}"
            findings += [Finding(f"{told} {words}.", Severity.WARNING) for words in amiss[:1]]
        measured = isinstance(step, Read | Tune) and not findings
        self.notice.note(findings, f"{step.title}: check passed." * measured)

    def show_request(self, request: Request) -> None:
        self._withdraw()
        self.request = request
        self._progress.hide()
        self._instruction.setText(request.step.instruction if request.step else "")
        if not is_tuning(request):
            again = request.again if isinstance(request, TypeRequest) else ""
            self.show_by_hand(
                again or request.instruction if isinstance(request, PointRequest) else ""
            )
        findings = findings_of(request)
        self._sent_back *= isinstance(request, FormRequest) and not findings
        self.notice.tell(findings or self._sent_back)
        done = self._reached.done if self._reached else {}
        self.buttons.offer(request, entry_named(self._store, done, request, findings))
        match request:
            case FormRequest():
                self.form.show_form(request, self._store)
            case TypeRequest(point=None) if self._reached is not None:
                self.form.show_cells(request, self._reached.roles)
            case PointRequest():
                self.grid.show_request(request)
            case FailedRequest(step=Read()) if self._reached and self._reached.step:
                self.grid.show_failure()
            case HandsRequest():
                self._instruction.setText(request.instruction)
                self.vows.ask(request.vows)
                self._diagram.highlight(request.highlight or self._own_highlight(request))
        if isinstance(request, TypeRequest) and request.correcting:
            self._instruction.setText("Change what was mistyped. Touch nothing on the bench.")
        if (tuning := self._open_tuning) is not None:
            tuning.show_request(request)
            self.buttons.name_action(tuning.action)
        self._show_count(request)
        self._arrange()
        self._make_room()
        self.take_focus()
        self.gate.shown()
        self._unseen = True
        self.update()
        if self.grid.filled_by_pasting and not findings:
            self._submit()

    def paintEvent(self, event: QPaintEvent) -> None:
        # On a busy computer, a prompt reaches the screen long after it was made.
        if self._unseen:
            self._unseen = False
            self.gate.shown()

    def showEvent(self, event: QShowEvent) -> None:
        self.gate.shown()

    def take_focus(self) -> None:
        findings = findings_of(self.request) or self._sent_back
        taken = (
            self.vows.take_focus()
            or self.grid.take_focus()
            or (not self.form.isHidden() and self.form.focus_on(findings))
            or (self._open_tuning is not None and self._open_tuning.take_focus())
        )
        if not taken:
            self.buttons.primary.setFocus()

    def show_working(self, working: Working) -> None:
        self._withdraw()
        self._progress.setRange(0, 100)
        self._progress.setValue(round(100 * (working.fraction or 0)))
        self._progress.setFormat(f"{working.text}…")
        # Between two typed points it would only make the grid jump.
        self._progress.setVisible(self.grid.isHidden() or not self.grid.model.typed)

    def show_live(self, live: Live) -> None:
        if isinstance(self.request, LiveRequest):
            shown = live.worked_out + live.readings
            self._readouts.show_values(shown if self.height() >= _ROOMY_PX else shown[:ACROSS])
            if live.problem or self.notice.property("notice") == "bad":
                self.notice.say(live.problem, "bad")

    def show_end(self, title: str, text: str) -> None:
        self._clear(title, None)
        self._progress.hide()
        self.notice.say(text, "bad")

    def go_on(self) -> None:
        """What Enter does."""
        request = self.request
        if self._open_tuning is not None:
            # It has a guard of its own against doubled presses.
            if not self._open_tuning.take_enter():
                self._reply(Accept())
        elif isinstance(request, TypeRequest):
            self._submit()
        elif self.vows.outstanding:
            self.notice.say(_TICK, "warning")
            self.vows.take_focus()
        elif isinstance(request, FormRequest):
            self._press(self.form.submission())
        else:
            self._press(Retry() if isinstance(request, FailedRequest) else Accept())

    def _press(self, reply: Reply) -> None:
        """A reply that a doubled press could give without anyone having seen the question."""
        if self.request is None:
            return
        if not self.gate.admits():
            self.notice.aside(_TOO_QUICK)
        elif isinstance(reply, Waive) and isinstance(self.request, TypeRequest):
            self._submit(reply.reason)
        elif isinstance(reply, Waive) and isinstance(self.request, FormRequest):
            self._reply(replace(self.form.submission(), waiver=reply.reason))
        elif not isinstance(reply, Diversion) or self._may_lose_points():
            self._reply(reply)

    def _submit(self, waiver: str = "") -> None:
        request, reason = self.request, self.buttons.correction
        if not isinstance(request, TypeRequest):
            return
        reply: Submit | None = self.grid.submission() if request.point else self.form.submission()
        if reply is not None and request.correcting and not reason.text().strip():
            reason.setFocus()
        elif reply is not None:
            self._reply(
                replace(reply, waiver=waiver, correction=reason.text() * request.correcting)
            )

    def _reply(self, reply: Reply) -> None:
        if self.request is not None:
            self.notice.forget()
            self._sent_back = findings_of(self.request) * (
                isinstance(reply, Redo) and not reply.why
            )
            self._send(reply, self.request)

    def _vowed(self) -> None:
        if isinstance(self.request, HandsRequest) and self.request.rf_off:
            self._reply(Accept())
        else:
            self.notice.tell(())
            self.buttons.primary.setFocus()

    def _may_lose_points(self) -> bool:
        count = (
            0
            if self.grid.isHidden()
            else len(attempts_of(self.grid.model.step, self.grid.model.done))
        )
        question = f"Going back may set aside the {count} points already taken in this step."
        return count < 2 or confirm(self, question, "Go back")

    def _open_entry(self, entry: Equipment) -> None:
        request, reached = self.request, self._reached
        why = next((f.message for f in findings_of(request) if entry.name in f.message), "")
        if not edit_entry(self._store, entry, self, why) or self.request is not request:
            return
        if isinstance(request, FormRequest):
            self._reply(self.form.submission())
        elif reached is not None:
            self._reply(Redo(form_that_picked(reached.done, entry), CHANGED.format(entry.name)))

    def _take_up(self, entry: Equipment) -> None:
        """An objection to an entry must not outlast its cure."""
        if any(entry.name in finding.message for finding in findings_of(self.request)):
            self._reply(self.form.submission())

    def _own_highlight(self, request: HandsRequest) -> tuple[str, ...]:
        return request.step.highlight if request.step and not request.rf_off else ()

    def _show_count(self, request: Request | None) -> None:
        reached = self._reached
        if reached is None:
            return
        step = reached.step
        keys = [each.key for each in reached.plan]
        # The answers to a form can lengthen the plan.
        total = "" if isinstance(step, Ask) else f" of {len(keys)}"
        words = [f"Step {keys.index(step.key) + 1 if step else len(keys)}{total}"]
        if isinstance(step, Read):
            model = self.grid.model
            left = (point for point in step.points if model.attempt(point) is None)
            point = (request.point if isinstance(request, PointRequest) else None) or next(
                left, None
            )
            if point is not None:
                number = model.number_of(point) + 1
                words = [point.label, f"point {number} of {len(step.points)}", words[0].lower()]
        self._count.setText("  ·  ".join(words))

    def _show_plot(self, step: Read) -> None:
        if self._plots(step) and self._plot is None:
            from app.wizards.grid.plot import SweepPlot

            self._plot = SweepPlot()
            self._body.insertWidget(self._body.count() - 1, self._plot, 1)
        if self._plots(step) and self._plot is not None:
            self._plot.show_step(self.grid.model)

    def _plots(self, step: object) -> bool:
        return (
            isinstance(step, Read)
            and len(step.drive.frequencies_hz) > 1
            and not self.grid.model.typed
        )

    def _arrange(self) -> None:
        """Show the one thing that the request is about, or the diagram in its place."""
        request, reached = self.request, self._reached
        step = reached.step if reached else None
        instead = self.buttons.diagram.isChecked()
        tuning = request is not None and is_tuning(request) and not instead
        by_hand = isinstance(request, HandsRequest)
        reading = isinstance(step, Read) and not instead and not (by_hand and not self.vows.boxes)
        in_form = isinstance(request, FormRequest) or (
            isinstance(request, TypeRequest) and request.point is None
        )
        wired = reached is not None and reached.wiring is not None
        self._diagram.setVisible(wired and not (tuning or reading or in_form))
        self.form.setVisible(in_form)
        self.grid.setVisible(reading)
        if self._plot is not None:
            roomy = self.height() >= _ROOMY_PX
            self._plot.setVisible(reading and self._plots(step) and (roomy or request is None))
        if self._tuning is not None:
            self._tuning.setVisible(tuning)

    def _make_room(self) -> None:
        """In a low window, good news gives way, and then the large print."""
        if self._crowded() and self.notice.property("notice") == "good":
            self.notice.hide()
        if self._crowded():
            set_look(self.by_hand, "")

    def _crowded(self) -> bool:
        layout = self.layout()
        assert layout is not None
        layout.invalidate()
        return layout.minimumHeightForWidth(self.width()) > self.height()

    def _clear(self, title: str, reached: Reached | None) -> None:
        self._reached = reached
        self._withdraw()
        if reached is None or not isinstance(reached.step, Read):
            self.grid.forget()
        self._title.setText(title)
        self._count.clear()
        self._instruction.setText(reached.step.instruction if reached and reached.step else "")
        self.show_by_hand("")
        self.notice.hide()

    def _withdraw(self) -> None:
        tuning, self.request = self._open_tuning, None
        # Or the focus would pass to some other button, for a second Enter to press.
        if self.isAncestorOf(self.window().focusWidget() or self) and not self.grid.entries:
            self.setFocus()
        self.grid.withdraw()
        self.vows.ask(())
        self.buttons.offer(None)
        self._readouts.hide()
        if tuning is not None:
            tuning.stop()
        self._arrange()
