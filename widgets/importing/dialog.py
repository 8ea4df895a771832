"""What the import dialogs share: a notice, the Import button, and one job at a time."""

import html
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from widgets.background import Job, Progress, run_in_background
from widgets.controls import Notice, button, row

_T = TypeVar("_T")
_WARNINGS_SHOWN = 4


class ImportDialog(QDialog):
    """Import is enabled only while what is on screen has been read without a fault."""

    def __init__(self, title: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAcceptDrops(True)
        self.resize(940, 620)
        self.notice = Notice()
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

    def _ready(self, summary: str, warnings: Sequence[str]) -> None:
        lines = [summary, *warnings[:_WARNINGS_SHOWN]]
        if more := len(warnings[_WARNINGS_SHOWN:]):
            lines.append(
                f"There {'is' if more == 1 else 'are'} {more} more: point here to see all."
            )
        self.notice.say("\n".join(lines), "warning" if warnings else "good")
        everything = "<br>".join(map(html.escape, warnings))
        self.notice.setToolTip(f"<qt>{everything}</qt>" if more else "")
        self.import_button.setEnabled(True)
