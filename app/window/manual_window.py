"""Shows the manual. It is never modal and opens below the top bar, so RF OFF stays within reach."""

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from app.window.manual import MANUAL, contents, linked, read_page
from widgets.controls import Notice, button, column, row
from widgets.theme import colours

_LIST_PX, _WIDEST_PX, _TOP_BAR_PX = 200, 1100, 90
_STYLE = """
table {{ border-collapse: collapse; margin-top: 6px; margin-bottom: 10px; }}
td, th {{ border: 1px solid {c.line}; }}
th {{ background: {c.window}; text-align: left; }}
h2 {{ margin-top: 22px; }}
pre {{ background: {c.window}; white-space: pre-wrap; }}
li {{ margin-bottom: 4px; }}
"""


class _Text(QTextBrowser):
    page = ""

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Pictures come from the manual alone, and are made to fit."""
        image = QImage(str(MANUAL / linked(self.page, QUrl(name).path())))
        ratio = self.devicePixelRatioF()
        width = min(image.width(), self.viewport().width() - 50)
        if not image.isNull():
            smoothly = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(round(width * ratio), smoothly)
            image.setDevicePixelRatio(ratio)
        return image


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        self._pages = contents()
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setWindowTitle("Wavebench manual")
        self.note = Notice()
        self.text = _Text(openLinks=False)
        self.text.setAccessibleName("Manual")
        self.text.document().setDefaultStyleSheet(_STYLE.format(c=colours()))
        self.text.document().setDocumentMargin(12)
        self.text.anchorClicked.connect(self._follow)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.search.setFixedWidth(_LIST_PX)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self._find_next)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setAccessibleName("Pages")
        self.list.setFixedWidth(_LIST_PX)
        self.list.addItems([page.title for page in self._pages])
        self.list.currentRowChanged.connect(self._chosen)
        self._visited: list[tuple[str, int]] = []
        self._back = button("Back", self._go_back, name="manual-back")
        close = button("Close", self.close, name="manual-close")
        for each in (self._back, close):
            each.setAutoDefault(False)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        left = column(self.search, self.list, row(self._back, close))
        self.setLayout(layout := row(left, column(self.note, self.text), margin=8))
        layout.setStretch(1, 1)
        self._place()

    @classmethod
    def over(cls, window: QWidget) -> "ManualWindow":
        """Each dialog has its own, since a modal one would block any other."""
        if isinstance(window, cls):
            return window
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        shown = (each for each in window.findChildren(cls, "", direct) if each.isVisible())
        return next(shown, None) or cls(window)

    def show_topic(self, topic: str, note: str = "") -> None:
        """`topic` is a page's name, with an anchor if wanted. `note` stands above the page."""
        self.search.clear()
        self.note.say(note)
        self.show()
        self._open(topic)
        self.raise_()
        self.activateWindow()
        self.text.setFocus()

    def _place(self) -> None:
        main: QWidget = self
        while (above := main.parentWidget()) is not None:
            main = above
        width = min(main.width() - 20, _WIDEST_PX)
        corner = main.mapToGlobal(QPoint(main.width() - width - 10, _TOP_BAR_PX))
        self.setGeometry(corner.x(), corner.y(), width, main.height() - _TOP_BAR_PX - 10)

    def _open(self, topic: str) -> None:
        name, _, anchor = topic.partition("#")
        if self.text.page:
            self._visited.append((self.text.page, self.text.verticalScrollBar().value()))
        self._show_page(name)
        if anchor:
            self.text.scrollToAnchor(anchor)

    def _show_page(self, name: str) -> None:
        marked = read_page(name).html()
        self.text.page = name
        # Or the pictures would keep the width that they had when first shown.
        self.text.document().clear()
        self.text.setHtml(marked)
        names = [page.name for page in self._pages]
        self.list.blockSignals(True)
        self.list.setCurrentRow(names.index(name) if name in names else -1)
        self.list.blockSignals(False)
        self._back.setEnabled(bool(self._visited))

    def _go_back(self) -> None:
        name, place = self._visited.pop()
        self._show_page(name)
        self.text.verticalScrollBar().setValue(place)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
        elif (name := linked(self.text.page, link.path())).endswith(".md"):
            self._open(f"{name}#{link.fragment()}")

    def _chosen(self, index: int) -> None:
        if index >= 0:
            self.note.say("")
            self._open(self._pages[index].name)
            self.text.find(self.search.text().strip())

    def _narrow(self) -> None:
        words = self.search.text().strip()
        found = [page.has(words) for page in self._pages]
        self.list.blockSignals(True)
        for index, has in enumerate(found):
            self.list.setRowHidden(index, not has)
        self.list.blockSignals(False)
        self.note.say("" if any(found) else f"The manual does not have “{words}”.")

    def _find_next(self) -> None:
        """On this page, and then on the next that has it."""
        if self.text.find(self.search.text().strip()):
            return
        here, count = self.list.currentRow(), len(self._pages)
        later = ((here + step) % count for step in range(1, count + 1))
        index = next((each for each in later if not self.list.isRowHidden(each)), -1)
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self._chosen(index)
