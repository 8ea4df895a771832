"""Opens the records at start-up, and offers a way on where they are damaged."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from app.store.errors import DamagedStoreError
from app.store.station import read_identity
from app.store.store import Store
from core.errors import WavebenchError

BACKUP_FILES = "Wavebench backup (*.sqlite3)"


def open_store(folder: Path) -> Store | None:
    """None once the technician has been told why not, and has chosen to quit."""
    try:
        return Store(folder)
    except DamagedStoreError as error:
        return _recover(folder, str(error))
    except WavebenchError as error:
        _box(str(error)).exec()
        return None


def ask_backup(parent: QWidget, title: str, folder: Path) -> Path | None:
    path, _ = QFileDialog.getOpenFileName(parent, title, str(folder), BACKUP_FILES)
    return Path(path) if path else None


def _recover(folder: Path, message: str) -> Store | None:
    from app.store.backup import restore_damaged
    from app.store.rotation import backups_of

    identity, trouble = read_identity(folder), ""
    backups = backups_of(identity, folder) if identity else []
    numbers = "you must check the next certificate number under Laboratory"
    if identity is not None:
        numbers = "no certificate number is used again"
    while True:
        newest = f"\n\nThe newest automatic backup is {backups[0]}." if backups else ""
        box = _box(
            f"{trouble}{message}{newest}\n\nWhichever you choose, what is left of the file is "
            f"kept, and {numbers}."
        )
        accept, action = QMessageBox.ButtonRole.AcceptRole, QMessageBox.ButtonRole.ActionRole
        latest = box.addButton("Restore the newest backup", accept) if backups else None
        other = box.addButton("Restore a backup…", accept)
        afresh = box.addButton("Start with no records", action)
        quit_button = box.addButton("Quit", QMessageBox.ButtonRole.RejectRole)
        box.exec()
        chosen, backup = box.clickedButton(), None
        if chosen is None or chosen is quit_button:
            return None
        if chosen is latest:
            backup = backups.pop(0)
        elif chosen is other:
            backup = ask_backup(box, "Restore", identity.backups(folder) if identity else folder)
        if backup or chosen is afresh:
            try:
                restore_damaged(folder, backup)
                return Store(folder)
            except WavebenchError as error:
                trouble = f"{error}\n\n"


def _box(message: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Critical, "Wavebench", message)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box
