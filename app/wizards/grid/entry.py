"""The entry of one cell, and what a block from a spreadsheet comes to."""

import re
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

from core.errors import InputError
from core.procedure.points import Point
from core.quantities.parse import parse_frequency

_NUMBER = re.compile(r"[-+−]?[.,]?\d")


class CellEntry(QLineEdit):
    entered = Signal()
    block_pasted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        text = (
            QGuiApplication.clipboard().text()
            if event.matches(QKeySequence.StandardKey.Paste)
            else ""
        )
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not event.isAutoRepeat():
                self.entered.emit()
        elif "\t" in text or "\n" in text.strip():
            self.block_pasted.emit(text)
        else:
            super().keyPressEvent(event)


def block(text: str, points: Sequence[Point], width: int) -> list[list[str]]:
    """The readings for rows of these points. A heading, or a column of the rows' own frequencies,
    may come with them."""
    rows = [
        [cell.strip() for cell in line.split("\t")] for line in text.splitlines() if line.strip()
    ]
    if rows and not any(map(_NUMBER.match, rows[0])):
        del rows[0]
    if len(rows) > len(points):
        raise InputError(
            f"The block has {len(rows)} rows, and only {len(points)} are left from here. Copy "
            "fewer rows, or paste higher up."
        )
    pairs = list(zip(rows, points, strict=False))
    if all(len(row) > 1 and _names(row[0], point) for row, point in pairs):
        rows = [row[1:] for row in rows]
    if (widest := max(map(len, rows), default=0)) > width:
        raise InputError(
            f"The block has {widest} columns, and only {width} can be typed from here. Copy just "
            "the readings. A first column of frequencies must match the rows, in their order."
        )
    return rows


def _names(text: str, point: Point) -> bool:
    for unit in ("", "GHz", "MHz", "Hz"):
        try:
            if abs(parse_frequency(f"{text} {unit}") / point.frequency_hz - 1) < 1e-9:
                return True
        except InputError:
            continue
    return False
