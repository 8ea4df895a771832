"""Backs the records up while the window is open, whenever that falls due."""

from PySide6.QtCore import QObject, QTimer, Signal

from app.store.rotation import back_up_automatically, backup_is_due
from app.store.store import Store
from widgets.background import Progress, run_in_background

_POLL_MS = 10_000
_RETRY_MS = 600_000


class AutomaticBackup(QObject):
    troubled = Signal(str)
    """Why the backup failed; blank once one has been made."""

    def __init__(self, store: Store, parent: QObject) -> None:
        super().__init__(parent)
        self._store = store
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.look)
        self._timer.start(_POLL_MS)

    def look(self) -> None:
        store = self._store

        def work(progress: Progress) -> bool:
            return backup_is_due(store) and bool(back_up_automatically(store, progress))

        self._timer.stop()
        run_in_background(self, work, self._looked, self._failed)

    def _looked(self, backed_up: bool) -> None:
        self._timer.start(_POLL_MS)
        if backed_up:
            self.troubled.emit("")

    def _failed(self, message: str) -> None:
        self._timer.start(_RETRY_MS)
        self.troubled.emit(f"The automatic backup failed. {message}")
