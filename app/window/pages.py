"""Holds the pages. One that needs more room scrolls, and never pushes RF OFF off the screen."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget


class _Holder(QWidget):
    """A layout here would ask for the height that wrapped text likes, not the one that it needs."""

    page: QWidget | None = None

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.fit()
        return super().event(event)

    def fit(self) -> None:
        if self.page is not None:
            self.setMinimumSize(self.page.minimumSizeHint())
            self.page.setGeometry(self.rect())


class PageRoom(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._holder = _Holder()
        self.setWidget(self._holder)

    @property
    def scrolls(self) -> bool:
        return bool(self.verticalScrollBar().maximum() or self.horizontalScrollBar().maximum())

    def show_page(self, page: QWidget) -> None:
        """`page` is a child of `widget()`."""
        old, self._holder.page = self._holder.page, page
        self._holder.fit()
        page.show()
        if old is not None and old is not page:
            (page.focusWidget() or page).setFocus()
            old.hide()
