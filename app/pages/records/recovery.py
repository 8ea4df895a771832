"""Opens the records at start-up, and offers a way on where they are damaged."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from app.store.errors import DamagedStoreError
from app.store.store import Store
from core.errors import WavebenchError
from widgets.controls import ask_open_path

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


def _recover(folder: Path, message: str) -> Store | None:
    from app.store.backup import restore_damaged

    trouble = ""
    while True:
        box = _box(
            f"{trouble}{message}\n\nWhichever you choose, the damaged file is kept. Afterwards, "
            "check the next certificate number under Laboratory."
        )
        restore = box.addButton("Restore a backup…", QMessageBox.ButtonRole.AcceptRole)
        afresh = box.addButton("Start with no records", QMessageBox.ButtonRole.ActionRole)
        box.addButton("Quit", QMessageBox.ButtonRole.RejectRole)
        box.exec()
        chosen = box.clickedButton()
        if chosen is not restore and chosen is not afresh:
            return None
        backup = ask_open_path(box, "Restore", BACKUP_FILES) if chosen is restore else None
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
