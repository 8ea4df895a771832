"""A runner's front end on screen, for a wizard and for live tuning alike."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout, QPushButton, QWidget

from app.running import events
from app.running.requests import (
    Automatic,
    FailedRequest,
    FormRequest,
    HandsRequest,
    PointRequest,
    Reconnect,
    Reply,
    Request,
)
from app.session import Session
from app.wizards.step_view import StepView
from app.wizards.virtual_panel import VirtualPanel
from core.procedure.steps import Finding
from hardware.guard import RFState

_USE_THE_PANEL = "Make any change marked ▶ on the virtual bench, or press F5."


class FrontEnd(QWidget):
    """A page that shows a runner's events in `view`, and any virtual bench's panel in `beside`."""

    def __init__(self, session: Session, beside: QBoxLayout) -> None:
        super().__init__()
        self.view = StepView(session.store, self._send)
        self.panel: VirtualPanel | None = None
        self._session, self._beside = session, beside
        self._running = False
        self._wired: Mapping[str, str] = {}

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            focused = self.focusWidget()
            if isinstance(focused, QPushButton):
                focused.click()
            else:
                self._enter()

    def _enter(self) -> None:
        if not self.view.buttons.take_enter():
            self.view.go_on()

    def _hear(self, event: events.Event) -> None:
        match event:
            case events.Simulating():
                self.panel = VirtualPanel(event.hands, event.kit)
                self.panel.automatic.connect(self._automatic)
                self._beside.addWidget(self.panel)
                self.panel.show()
            case events.Reached():
                self._wired = event.wiring.parts if event.wiring else {}
                self.view.show_step(event)
                if self.panel is not None:
                    self.panel.show_step(event.step, {})
            case Request():
                self.view.show_request(event)
                if self.panel is not None:
                    self.panel.show_step(event.step, self._needed(event))
                    if isinstance(event, HandsRequest) and event.parts:
                        self.view.notice.aside(_USE_THE_PANEL)
            case events.Working():
                self.view.show_working(event)
            case events.Live():
                self.view.show_live(event)
            case events.PointTaken():
                self.view.show_point(event.attempt)
            case events.Instructed():
                self.view.show_by_hand(event.text)
            case events.Passed():
                self.view.note_passed(event)
            case events.Remark():
                self.view.notice.note([Finding(event.text)])
            case RFState() if self.panel is not None:
                self.panel.set_live(event is not RFState.OFF)
            case events.Ended():
                self._running = False
                if self.panel is not None:
                    self.panel.stop()
                    self.panel.hide()
                    self.panel.deleteLater()
                    self.panel = None

    def _send(self, reply: Reply, to: Request | None) -> None:
        # A cable changed on the panel must be in place before the runner hears that it is.
        if self.panel is not None:
            self.panel.when_settled(lambda: self._session.send(reply, to))
        else:
            self._session.send(reply, to)

    def _needed(self, request: Request) -> Mapping[str, str]:
        if isinstance(request, HandsRequest | PointRequest):
            return request.parts
        return self._wired if isinstance(request, FailedRequest) else {}

    def _automatic(self, to_the_end: bool) -> None:
        request = self.view.request
        self.view.notice.forget()
        if isinstance(request, FormRequest):
            self._send(self.view.form.submission(), request)
        elif isinstance(request, FailedRequest):
            # The operator never passes over a failure by itself; once asked, it mends the cables.
            self._send(Reconnect(), request)
            self._send(Automatic(), None)
        elif request is not None and not to_the_end:
            self._send(Automatic(seen=request), None)
        if to_the_end:
            self._send(Automatic(to_the_end=True), None)
