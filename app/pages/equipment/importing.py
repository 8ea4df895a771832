"""An entry's table from a file or the clipboard. Each function gives None if it is cancelled."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

if TYPE_CHECKING:
    from core.files.tables.points import CalibrationTable


def from_table(parent: QWidget, text: str = "") -> "CalibrationTable | None":
    from app.importing import read_file, remembered
    from widgets.importing.table_dialog import TableImportDialog

    dialog = TableImportDialog(parent, read=read_file, remembered=remembered())
    if text:
        dialog.load_text(text)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.calibration if accepted else None


def from_touchstone(parent: QWidget) -> "CalibrationTable | None":
    """S11, which of a part with several ports is its input's reflection with the others matched."""
    from core.files.tables.points import calibration_table, guess_choices
    from core.files.tables.reflections import reflection_table
    from widgets.importing.touchstone_dialog import TouchstoneDialog

    dialog = TouchstoneDialog(parent)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted or (network := dialog.network) is None:
        return None
    calibration = calibration_table(guess_choices([reflection_table(network, ports=1)]))
    notes = ["Only S11 is taken."] if network.ports > 1 else []
    if network.uncertainty is None:
        notes.append("The file gives no uncertainty: give the reflection's below the table.")
    return replace(calibration, warnings=(*calibration.warnings, *notes))
