"""What the import dialogs share: a notice, the Import button, and one job at a time."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QSize
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QScrollArea, QWidget

from widgets.background import Job, Progress, run_in_background
from widgets.controls import Notice, Tone, button, row
from widgets.forgiving import FormDialog

_T = TypeVar("_T")
_LINES_SHOWN = 5


class _NoticeArea(QScrollArea):
    """As high as its notice, up to a few lines. The rest is reached by scrolling."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(widgetResizable=True)
        self._notice = notice
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidget(notice)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        return super().eventFilter(watched, event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._fit()
        return super().viewportEvent(event)

    def _fit(self) -> None:
        most = (_LINES_SHOWN + 1) * self.fontMetrics().lineSpacing()
        self.setFixedHeight(max(0, min(self._notice.heightForWidth(self.viewport().width()), most)))


class ImportDialog(FormDialog):
    """Import is enabled only while what is on screen has been read without a fault."""

    def __init__(self, title: str, parent: QWidget | None, width: int = 940) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAcceptDrops(True)
        self.resize(QSize(width, 620).boundedTo(self.screen().availableSize() - QSize(16, 48)))
        self.notice = Notice()
        self.notice_area = _NoticeArea(self.notice)
        self.import_button = button("Import", self.accept, name="import", look="primary")
        self.import_button.setDefault(True)
        self.import_button.setEnabled(False)
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._busy.hide()
        self._job: Job | None = None
        self.buttons = row(self._busy, None, button("Cancel", self.reject), self.import_button)
        self.finished.connect(self._stop)

    def load(self, *paths: Path) -> None:
        """Start reading."""
        raise NotImplementedError

    def is_busy(self) -> bool:
        return self._job is not None

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(bool(urls) and all(url.isLocalFile() for url in urls))

    def dropEvent(self, event: QDropEvent) -> None:
        self.load(*(Path(url.toLocalFile()) for url in event.mimeData().urls()))

    def _start(self, work: Callable[[Progress], _T], done: Callable[[_T], None]) -> None:
        def succeeded(result: _T) -> None:
            self._stop()
            done(result)

        def failed(message: str) -> None:
            self._stop()
            self.notice.say(message, "bad")

        self._stop()
        self.import_button.setEnabled(False)
        self._busy.show()
        self._job = run_in_background(self, work, succeeded, failed)

    def _stop(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job = None
        self._busy.hide()

    def _say(self, lead: str, lines: Sequence[str], tone: Tone) -> None:
        self.notice.say("\n".join([lead, *lines]), tone)

    def _ready(self, summary: str, warnings: Sequence[str]) -> None:
        self._say(summary, warnings, "warning" if warnings else "good")
        self.import_button.setEnabled(True)
