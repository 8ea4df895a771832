"""An entry's table from a file or the clipboard. Each function gives None if it is cancelled."""

import cmath
import math
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.errors import InputError
from core.quantities.display import format_quantity
from core.records.equipment import CalibrationPoint

if TYPE_CHECKING:
    from core.files.tables.points import CalibrationTable


def from_table(parent: QWidget, text: str = "") -> "CalibrationTable | None":
    from widgets.importing.table_dialog import TableImportDialog

    dialog = TableImportDialog(parent)
    if text:
        dialog.load_text(text)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.calibration if accepted else None


def from_touchstone(parent: QWidget) -> "CalibrationTable | None":
    """S11, which of a part with several ports is its input's reflection with the others matched."""
    from core.files.tables.points import CalibrationTable
    from widgets.importing.touchstone_dialog import TouchstoneDialog

    dialog = TouchstoneDialog(parent)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted or (network := dialog.network) is None:
        return None
    points = []
    for hertz, s11 in zip(
        network.frequencies_hz.tolist(), network.s[:, 0, 0].tolist(), strict=True
    ):
        size, angle = cmath.polar(s11)
        if round(size, 7) > 1:
            raise InputError(
                f"{network.name} has |S11| = {size:.5g} at {format_quantity(hertz, 'Hz')}, which "
                "no passive part has. Calibrate the analyser and measure again, or type the value."
            )
        text = f"{size:.7g} @ {math.degrees(angle):.4f}"
        points.append(CalibrationPoint(frequency_hz=hertz, reflection=text))
    notes = ["Only S11 is taken."] if network.ports > 1 else []
    notes.append("A Touchstone file holds no uncertainty: give the reflection's below the table.")
    return CalibrationTable(tuple(points), None, warnings=(*network.warnings, *notes))
