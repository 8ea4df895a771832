"""Hands and eyes for the tests of the Records, Equipment and Laboratory pages."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QPushButton, QWidget

from app.store.store import Store
from widgets.background import finish_jobs
from widgets.controls import Notice
from widgets.plot import close_plots


@pytest.fixture
def store(home, qapp):
    with Store(home) as opened:
        yield opened
        finish_jobs()
    close_plots()


def named(parent, name):
    (widget,) = parent.findChildren(QWidget, name)
    return widget


def click(parent, name):
    widget = named(parent, name)
    assert widget.isEnabled()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def click_text(parent, text):
    (widget,) = [each for each in parent.findChildren(QPushButton) if each.text() == text]
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def choose(parent, name, start):
    """Take the entry of a button's menu that begins with `start`."""
    (action,) = [a for a in named(parent, name).menu().actions() if a.text().startswith(start)]
    action.trigger()


def fill(parent, **texts):
    for name, text in texts.items():
        edit = parent.findChild(QLineEdit, name)
        edit.selectAll()
        QTest.keyClick(edit, Qt.Key.Key_Delete)
        # QTest has keys for ASCII only.
        if text.isascii():
            QTest.keyClicks(edit, text)
        else:
            edit.insert(text)


def cells(table):
    model = table.model()
    return [
        [model.index(row, column).data() for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]


def notice(parent):
    return " ".join(each.text() for each in parent.findChildren(Notice) if each.window() is parent)


def answer_files(monkeypatch, path):
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_, **__: (str(path), ""))


def in_next_dialog(act):
    """Call `act(dialog)` once a modal dialog shows. It is closed if `act` leaves it open."""

    def run():
        dialog = QApplication.activeModalWidget()
        try:
            act(dialog)
        finally:
            if dialog.isVisible():
                dialog.reject()

    QTimer.singleShot(0, run)
