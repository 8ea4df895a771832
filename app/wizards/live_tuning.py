"""Live tuning on its own, on whichever detectors the bench in use has."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from app.running import events
from app.running.requests import Pause
from app.running.tuning.alone import AloneRunner, live_detectors
from app.running.tuning.alone_plan import TUNE
from app.session import Session
from app.wizards.front import FrontEnd
from widgets.controls import Notice, button, column, label, row

_ABOUT = (
    "Watch a null, or a sliding short's flatness, outside any wizard. The RF guard and RF OFF work "
    "as they do in a run. Nothing goes into the records, but the coach remembers its settings."
)


class LiveTuningPage(FrontEnd):
    def __init__(self, session: Session) -> None:
        super().__init__(session, side := column())
        self.notice = Notice()
        self._outcome = ""
        self._start = button("Start live tuning", self._begin, name="start-tuning", look="primary")
        self._stop = button("Stop live tuning", lambda: session.send(Pause()), name="stop-tuning")
        self._rest = QWidget()
        about = label("Live tuning", "title"), label(_ABOUT, "instruction", wrap=True)
        self._rest.setLayout(column(*about, self.notice, row(self._start, None), None))
        side.addWidget(self._stop, alignment=Qt.AlignmentFlag.AlignTop)
        layout = row(self._rest, self.view, side, margin=14)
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

    def _begin(self) -> None:
        store, setup = self._session.store, self._session.bench
        self._running, self._outcome = True, ""
        self.view.begin("Live tuning")
        self._session.start(lambda listener: AloneRunner(store, setup, listener), self._hear)

    def _hear(self, event: events.Event) -> None:
        super()._hear(event)
        if isinstance(event, events.Passed) and event.step.key == TUNE:
            self._outcome = "That tuning is finished."
        elif isinstance(event, events.Ended):
            if event.error is not None:
                self._outcome = f"Live tuning could not go on. {event.error}"
            self.view.show_end("", "")
            self.refresh()
            self._start.setFocus()
