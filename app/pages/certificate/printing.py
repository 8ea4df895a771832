"""Prints a PDF that is held in memory, a page at each turn of the event loop."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer, QIODevice, QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from widgets.controls import Tone

_DPI = 300


class Printing(QObject):
    """Asks for the printer, prints, and then deletes itself."""

    def __init__(self, parent: QWidget, pdf: bytes, say: Callable[[str, Tone], None]) -> None:
        super().__init__(parent)
        self._window, self._say = parent, say
        # Children die in order, and the document must go before its bytes.
        self._document = QPdfDocument(self)
        buffer = QBuffer(self)
        buffer.setData(pdf)
        buffer.open(QIODevice.OpenModeFlag.ReadOnly)
        self._document.load(buffer)
        self._printer, self._painter = QPrinter(QPrinter.PrinterMode.HighResolution), QPainter()

    def start(self, name: str) -> None:
        printer = self._printer
        printer.setDocName(name)
        printer.setFullPage(True)
        printer.setPageSize(QPageSize(self._document.pagePointSize(0), QPageSize.Unit.Point))
        dialog = QPrintDialog(printer, self._window)
        # A certificate may be reproduced only in full.
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        accepted = dialog.exec()
        dialog.deleteLater()
        if not accepted:
            self._end("", "info")
        elif self._painter.begin(printer):
            self._print(0)
        else:
            self._end("The printer cannot be reached. Check it, or choose another.", "bad")

    def _print(self, page: int) -> None:
        count = self._document.pageCount()
        points = self._document.pagePointSize(page)
        image = self._document.render(page, (points * _DPI / 72).toSize())
        target = QRectF(self._printer.paperRect(QPrinter.Unit.DevicePixel))
        target.setSize(points.scaled(target.size(), Qt.AspectRatioMode.KeepAspectRatio))
        self._painter.drawImage(target, image)
        if page + 1 < count and self._printer.newPage():
            self._say(f"Printing page {page + 2} of {count}…", "info")
            QTimer.singleShot(0, self, lambda: self._print(page + 1))
        elif self._painter.end() and page + 1 == count:
            self._end(f"Sent {count} pages to the printer.", "good")
        else:
            self._end("The printing failed. Check the printer, and try again.", "bad")

    def _end(self, message: str, tone: Tone) -> None:
        self._say(message, tone)
        self.deleteLater()
