"""Shows a PDF that is held in memory."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QIODevice, Qt
from PySide6.QtWidgets import QStackedWidget

from widgets.controls import label

if TYPE_CHECKING:
    from PySide6.QtPdf import QPdfDocument


class Preview(QStackedWidget):
    """The pages, or a line of text in their place."""

    def __init__(self) -> None:
        super().__init__()
        self._message = label(look="muted", wrap=True)
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self._message)
        self._document: QPdfDocument | None = None

    @property
    def page_count(self) -> int:
        return self._document.pageCount() if self._document and self.currentIndex() else 0

    def show_message(self, text: str) -> None:
        self._message.setText(text)
        self.setCurrentIndex(0)

    def show_pdf(self, pdf: bytes) -> None:
        try:
            from PySide6.QtPdf import QPdfDocument
            from PySide6.QtPdfWidgets import QPdfView
        except ImportError as error:
            self.show_message(f"This PC cannot show a preview ({error}). Save the PDF to see it.")
            return
        if self._document is None:
            view = QPdfView()
            view.setAccessibleName("Certificate preview")
            view.setPageMode(QPdfView.PageMode.MultiPage)
            view.setZoomMode(QPdfView.ZoomMode.FitToWidth)
            self.addWidget(view)
            # Children die in order: the view, which draws on a thread of its own, must go before
            # the document, and that before its bytes.
            self._document = QPdfDocument(self)
            self._buffer = QBuffer(self)
            view.setDocument(self._document)
        self._document.close()
        self._buffer.close()
        self._buffer.setData(pdf)
        self._buffer.open(QIODevice.OpenModeFlag.ReadOnly)
        self._document.load(self._buffer)
        self.setCurrentIndex(1)
