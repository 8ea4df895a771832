"""Where the automatic backups go."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from app.store.rotation import back_up_automatically, last_backup
from app.store.store import Store
from widgets.background import Progress, run_in_background
from widgets.controls import button, column, label, row


class BackupsField(QWidget):
    failed = Signal(str)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._folder = QLineEdit(readOnly=True)
        self._folder.setAccessibleName("Backup folder")
        self._state = label(look="muted", wrap=True)
        self._state.setObjectName("last backup")
        self._choose = button("Choose…", self._ask, name="choose backup folder")
        self.setLayout(column(row(self._folder, self._choose), self._state))

    def refresh(self) -> None:
        store, last = self._store, last_backup(self._store)
        self._folder.setText(str(store.station.identity.backups(store.folder)))
        words = "Made daily, and after each certificate. "
        words += f"The last was on {last:%Y-%m-%d at %H:%M}." if last else "There is none yet."
        if not store.station.backup_folder:
            words += " This folder is on the same disk as the records: choose another."
        self._state.setText(words)
        self._choose.setEnabled(True)

    def _ask(self) -> None:
        store = self._store
        chosen = QFileDialog.getExistingDirectory(self, "Folder for backups", self._folder.text())
        if not chosen:
            return

        def work(progress: Progress) -> None:
            store.station.choose_backup_folder(Path(chosen))
            back_up_automatically(store, progress)

        self._choose.setEnabled(False)
        self._state.setText("Backing up…")
        run_in_background(self, work, lambda _: self.refresh(), self._fail)

    def _fail(self, message: str) -> None:
        self._choose.setEnabled(True)
        self._state.setText("The backup failed.")
        self.failed.emit(message)
