"""Live tuning on its own, on whichever detectors the bench in use has."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPushButton, QWidget

from app.running import events
from app.running.requests import Automatic, FormRequest, HandsRequest, Pause, Reply, Request
from app.running.tuning.alone import AloneRunner, live_detectors
from app.running.tuning.alone_plan import TUNE
from app.store.store import Store
from app.wizards.session import Session
from app.wizards.step_view import StepView
from app.wizards.virtual_panel import VirtualPanel
from hardware.guard import RFState
from widgets.controls import Notice, button, column, label, row

_ABOUT = (
    "Watch a null, or a sliding short's flatness, outside any wizard. The RF guard and RF OFF work "
    "as they do in a run. Nothing goes into the records, but the coach remembers its settings."
)


class LiveTuningPage(QWidget):
    def __init__(self, store: Store, session: Session) -> None:
        super().__init__()
        self.view = StepView(store, self._send)
        self.panel: VirtualPanel | None = None
        self.notice = Notice()
        self._store, self._session = store, session
        self._running = False
        self._outcome = ""
        self._start = button("Start live tuning", self._begin, name="start-tuning", look="primary")
        self._stop = button("Stop live tuning", lambda: session.send(Pause()), name="stop-tuning")
        self._rest = QWidget()
        about = label("Live tuning", "title"), label(_ABOUT, "instruction", wrap=True)
        self._rest.setLayout(column(*about, self.notice, row(self._start, None), None))
        self._side = column(self._stop)
        self._side.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = row(self._rest, self.view, self._side, margin=14)
        layout.setSpacing(14)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        session.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self._rest.setVisible(not self._running)
        self.view.setVisible(self._running)
        self._stop.setVisible(self._running)
        obstacle = ""
        if self._session.active and not self._running:
            obstacle = "A run is using the bench. Pause it first."
        elif not live_detectors(self._session.bench):
            obstacle = (
                f'The bench "{self._session.bench.name}" has no detector that can be read live. '
                "Choose another bench at the top, or give this one an instrument under Benches."
            )
        self._start.setEnabled(not obstacle)
        self.notice.say(obstacle or self._outcome, "warning" if obstacle else "info")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            focused = self.focusWidget()
            if isinstance(focused, QPushButton):
                focused.click()
            elif self._running and not self.view.buttons.take_enter():
                self.view.go_on()

    def _begin(self) -> None:
        setup = self._session.bench
        self._running, self._outcome = True, ""
        self.view.begin("Live tuning")
        self._session.start(lambda listener: AloneRunner(self._store, setup, listener), self._hear)

    def _hear(self, event: events.Event) -> None:
        match event:
            case events.Simulating():
                self.panel = VirtualPanel(event.hands, event.kit)
                self.panel.automatic.connect(self._automatic)
                self._side.addWidget(self.panel, 1)
            case events.Reached():
                self.view.show_step(event)
            case Request():
                self.view.show_request(event)
                if self.panel is not None:
                    parts = event.parts if isinstance(event, HandsRequest) else {}
                    self.panel.show_step(event.step, parts)
            case events.Working():
                self.view.show_working(event)
            case events.Live():
                self.view.show_live(event)
            case events.Passed() if event.step.key == TUNE:
                self._outcome = "That tuning is finished."
            case RFState() if self.panel is not None:
                self.panel.set_live(event is not RFState.OFF)
            case events.Ended():
                self._end(event)

    def _end(self, ended: events.Ended) -> None:
        self._running = False
        if ended.error is not None:
            self._outcome = f"Live tuning could not go on. {ended.error}"
        self.view.show_end("", "")
        if self.panel is not None:
            self.panel.stop()
            self.panel.hide()
            self.panel.deleteLater()
            self.panel = None
        self.refresh()
        self._start.setFocus()

    def _send(self, reply: Reply, to: Request | None) -> None:
        # A cable changed on the panel must be in place before the runner hears that it is.
        if self.panel is not None:
            self.panel.when_settled(lambda: self._session.send(reply, to))
        else:
            self._session.send(reply, to)

    def _automatic(self, to_the_end: bool) -> None:
        on_form = isinstance(self.view.request, FormRequest)
        if on_form:
            self.view.go_on()
        if to_the_end or not on_form:
            self._send(Automatic(to_the_end), None)
