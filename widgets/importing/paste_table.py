"""A table that a column or block from a spreadsheet can be pasted into."""

import csv
import io
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QToolTip, QWidget

from core.errors import InputError
from widgets.controls import tooltip

_MOST_ROWS = 20_000


class PasteTable(QTableWidget):
    """Paste fills from the current cell and adds rows as needed; Delete clears the selection.

    Cells stay as text. A block that does not fit changes nothing, and `refused` says why.
    """

    pasted = Signal()
    refused = Signal(str)

    def __init__(
        self, headings: Sequence[str], rows: int = 1, parent: QWidget | None = None
    ) -> None:
        super().__init__(rows, len(headings), parent)
        self._headings = [heading.casefold() for heading in headings]
        self.setHorizontalHeaderLabels(list(headings))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def texts(self) -> list[tuple[str, ...]]:
        """Every row, empty ones too, so that an index is the row on screen."""
        columns = range(self.columnCount())
        return [
            tuple(item.text().strip() if (item := self.item(row, c)) else "" for c in columns)
            for row in range(self.rowCount())
        ]

    def set_texts(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(0)
        self._fill(rows or [[]], 0, 0)

    def paste_text(self, text: str) -> None:
        """Raises InputError if the block is too wide or too long."""
        try:
            block = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), delimiter="\t"))
        except csv.Error:
            raise InputError("The clipboard holds no table. Copy the cells again.") from None
        corner = self.selectedRanges()
        top = corner[0].topRow() if corner else max(self.currentRow(), 0)
        left = corner[0].leftColumn() if corner else max(self.currentColumn(), 0)
        block = [[" ".join(cell.split()) for cell in cells] for cells in block]
        first = [cell.casefold() for cell in block[0]] if block else []
        if first and first == self._headings[left : left + len(first)]:
            del block[0]
        width = max((i + 1 for cells in block for i, cell in enumerate(cells) if cell), default=1)
        if left + width > self.columnCount():
            raise InputError(
                f"The clipboard has {width} columns, and there is room for "
                f"{self.columnCount() - left}. Copy fewer, or start further left."
            )
        if top + len(block) > _MOST_ROWS:
            raise InputError(f"That is more than {_MOST_ROWS} rows. Import it as a file.")
        # An empty line is an empty cell, and keeps the rows below it in their places.
        self._fill([(cells + [""] * width)[:width] for cells in block], top, left)
        self.pasted.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif self.editTriggers() == QTableWidget.EditTrigger.NoEditTriggers:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste):
            try:
                self.paste_text(QGuiApplication.clipboard().text())
            except InputError as error:
                QToolTip.showText(self.mapToGlobal(self.rect().center()), tooltip(str(error)), self)
                self.refused.emit(str(error))
        elif event.matches(QKeySequence.StandardKey.Delete):
            for item in self.selectedItems():
                item.setText("")
        else:
            super().keyPressEvent(event)

    def _fill(self, block: Sequence[Sequence[str]], top: int, left: int) -> None:
        self.setRowCount(max(self.rowCount(), top + len(block)))
        for row, cells in enumerate(block, start=top):
            for column, cell in enumerate(cells, start=left):
                self.setItem(row, column, QTableWidgetItem(cell))

    def _copy(self) -> None:
        texts = self.texts()
        for area in self.selectedRanges()[:1]:
            rows = texts[area.topRow() : area.bottomRow() + 1]
            lines = ("\t".join(row[area.leftColumn() : area.rightColumn() + 1]) for row in rows)
            QGuiApplication.clipboard().setText("\n".join(lines) + "\n")
