"""The middle of the wizard: the step's instruction, its diagram, and whatever it asks for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QProgressBar, QWidget

from app.running.events import Live, Passed, Reached, Working
from app.running.requests import (
    Accept,
    FailedRequest,
    FormRequest,
    HandsRequest,
    LiveRequest,
    Reply,
    Request,
    Retry,
    TypeRequest,
    Waive,
)
from app.store.store import Store
from app.wizards.form_view import FormView
from app.wizards.step_buttons import StepButtons
from core.procedure.steps import Ask, Finding, Read, Tune
from widgets.controls import Notice, column, label, row
from widgets.diagram import DiagramView
from widgets.readouts import Readouts

if TYPE_CHECKING:
    from app.wizards.tune_view import TuneView

_MOST_FINDINGS = 3
_BLANK_PX = 60


class StepView(QWidget):
    def __init__(self, store: Store, send: Callable[[Reply, Request | None], None]) -> None:
        super().__init__()
        self.request: Request | None = None
        """The one that is waiting for a reply."""
        self.form = FormView()
        self.notice = Notice()
        self.buttons = StepButtons(self.go_on, self._reply)
        self._store, self._send = store, send
        self._title, self._count = label(look="title"), label(look="muted")
        self._instruction = label(look="instruction", wrap=True)
        self._diagram, self._readouts = DiagramView(), Readouts()
        self._progress = QProgressBar()
        self._tuning: TuneView | None = None
        self._has_diagram = False
        self._news: list[Finding] = []
        self._passed = ""
        self.buttons.diagram.toggled.connect(self._show_diagram_instead)
        self._body = column(self._diagram, self.form, self._readouts)
        self._body.setStretch(0, 1)
        self._body.setStretch(1, 1)
        self._body.addStretch(0)
        heading = row(self._title, None, self._count)
        layout = column(heading, self._instruction, self._body, self._progress, self.notice)
        layout.setStretch(2, 1)
        layout.addWidget(self.buttons)
        self.setLayout(layout)
        # Whatever a step shows, the window must not grow and push RF OFF off the screen.
        self.setMinimumSize(640, 500)

    def begin(self, title: str, doing: str = "Preparing the bench") -> None:
        self.forget_news()
        self._clear(title, "")
        self._count.clear()
        self.show_working(Working(doing))

    def show_step(self, reached: Reached) -> None:
        step = reached.step
        self._clear(step.title if step else "Result", step.instruction if step else "")
        number = reached.plan.index(step) + 1 if step else len(reached.plan)
        # The answers to a form can lengthen the plan.
        total = "" if isinstance(step, Ask) else f" of {len(reached.plan)}"
        self._count.setText(f"Step {number}{total}")
        self.buttons.titles = {each.key: each.title for each in reached.plan}
        if reached.wiring is not None and step is not None:
            self._has_diagram = True
            self._diagram.show_diagram(reached.wiring.diagram, step.highlight)
            self._diagram.show()
        if isinstance(step, Tune) and self._tuning is None:
            from app.wizards.tune_view import TuneView

            self._tuning = TuneView(self._reply)
            self._tuning.action_changed.connect(self._name_action)
            self._tuning.hide()
            self._body.insertWidget(1, self._tuning, 3)

    def forget_news(self) -> None:
        self._news, self._passed = [], ""

    def note_passed(self, passed: Passed) -> None:
        if isinstance(passed.step, Read | Tune) and not passed.findings:
            self._passed = f"{passed.step.title}: check passed."
        self._news += passed.findings

    def note_remark(self, text: str) -> None:
        self._news.append(Finding(text))

    def show_request(self, request: Request) -> None:
        self._withdraw()
        self.request = request
        self._progress.hide()
        self._instruction.setText(request.step.instruction if request.step else "")
        findings: Sequence[Finding] = ()
        match request:
            case FormRequest():
                self.form.setMaximumHeight(16_777_215)
                self.form.show_form(request, self._store)
                findings = request.findings
            case TypeRequest():
                self._instruction.setText(request.instruction)
                self.form.setMaximumHeight(_BLANK_PX * len(request.blanks) + 10)
                self.form.show_blanks(request)
                findings = request.findings
            case HandsRequest():
                self._instruction.setText(request.instruction)
            case FailedRequest():
                findings = request.findings
            case LiveRequest():
                pass
            case _:
                self._show_tuning(request)
        typing = isinstance(request, FormRequest | TypeRequest)
        self.form.setVisible(typing)
        self._tell(findings)
        self.buttons.offer(request)
        if self._tuning is not None and not self._tuning.isHidden():
            self._name_action(self._tuning.action)
            if self._tuning.take_focus():
                return
        if not (typing and self.form.focus_on(findings)):
            self.buttons.primary.setFocus()

    def hint(self, text: str) -> None:
        """Beside any news of the last step, unless that is a warning."""
        if not self._news:
            self.notice.say(f"{self._passed} {text}".strip(), "info")

    def show_working(self, working: Working) -> None:
        self._withdraw()
        self.form.hide()
        self._progress.setRange(0, 100)
        self._progress.setValue(round(100 * (working.fraction or 0)))
        self._progress.setFormat(f"{working.text}…")
        self._progress.show()

    def show_live(self, live: Live) -> None:
        if isinstance(self.request, LiveRequest):
            self._readouts.show_values(live.worked_out + live.readings)
            if live.problem or self.notice.property("notice") == "bad":
                self.notice.say(live.problem, "bad")

    def show_end(self, title: str, text: str) -> None:
        self._clear(title, "")
        self._progress.hide()
        self.notice.say(text, "bad")

    def go_on(self) -> None:
        """What Enter does."""
        if self._tuning is not None and not self._tuning.isHidden() and self._tuning.take_enter():
            return
        if isinstance(self.request, TypeRequest) and self.form.focus_next_blank():
            return
        if isinstance(self.request, FormRequest | TypeRequest):
            self._reply(self.form.submission())
        else:
            self._reply(Retry() if isinstance(self.request, FailedRequest) else Accept())

    def _name_action(self, action: str) -> None:
        self.buttons.primary.setText(f"{action}  ⏎")

    def _reply(self, reply: Reply) -> None:
        if isinstance(self.request, FormRequest) and isinstance(reply, Waive):
            reply = replace(self.form.submission(), waiver=reply.reason)
        if self.request is not None:
            self.forget_news()
            self._send(reply, self.request)

    def _clear(self, title: str, instruction: str) -> None:
        self._withdraw()
        self._title.setText(title)
        self._instruction.setText(instruction)
        self._has_diagram = False
        for widget in (self._diagram, self.form, self.notice):
            widget.hide()

    def _withdraw(self) -> None:
        self.request = None
        self.buttons.offer(None)
        self._readouts.hide()
        self._diagram.setVisible(self._has_diagram)
        if self._tuning is not None and not self._tuning.isHidden():
            self._tuning.stop()
            self._tuning.hide()

    def _show_tuning(self, request: Request) -> None:
        assert self._tuning is not None
        self._diagram.hide()
        self._tuning.show_request(request)
        self._tuning.show()

    def _show_diagram_instead(self, wanted: bool) -> None:
        if self._tuning is not None and self.buttons.diagram.isVisible():
            self._diagram.setVisible(wanted)
            self._tuning.setVisible(not wanted)

    def _tell(self, objections: Sequence[Finding]) -> None:
        """What is wrong now; otherwise how the last step's check came out."""
        if objections:
            self.notice.say(_listed(objections), "bad")
        elif self._news:
            self.notice.say(_listed(self._news), "warning")
        else:
            self.notice.say(self._passed, "good")


def _listed(findings: Sequence[Finding]) -> str:
    messages = list(dict.fromkeys(finding.message for finding in findings))
    more = len(messages) - _MOST_FINDINGS
    return "\n".join(messages[:_MOST_FINDINGS] + [f"… and {more} more."] * (more > 0))
