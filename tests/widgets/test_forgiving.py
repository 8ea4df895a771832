import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from widgets import forgiving
from widgets.forgiving import ChoiceBox, FormDialog, PressGate


def test_only_a_press_after_a_pause_is_admitted(qtbot, monkeypatch):
    times = iter([0.0, 0.2, 0.7, 1.2, 2.0, 2.1])
    monkeypatch.setattr(PressGate, "clock", lambda: next(times))
    gate = PressGate()
    gate.shown()
    assert [gate.admits() for _ in range(5)] == [False, False, False, True, False]


def test_a_choice_shows_the_focus_that_it_was_given(qtbot):
    qtbot.addWidget(box := ChoiceBox())
    with qtbot.waitActive(box):
        box.show()
    box.setFocus()
    assert box.grab().toImage().pixelColor(box.width() // 2, 0) == box.palette().highlight().color()


def test_the_wheel_changes_no_choice(qtbot):
    qtbot.addWidget(box := ChoiceBox())
    box.addItems(["Joint", "Termination"])
    notch = QWheelEvent(
        *(QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, -120)),
        *(Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier),
        *(Qt.ScrollPhase.NoScrollPhase, False),
    )
    QApplication.sendEvent(box, notch)
    assert box.currentText() == "Joint"


@pytest.mark.parametrize(
    ("typed", "agrees", "stays"), [("", False, False), ("Horn", False, True), ("Horn", True, False)]
)
def test_escape_asks_before_it_discards_what_was_typed(qtbot, monkeypatch, typed, agrees, stays):
    monkeypatch.setattr(forgiving, "confirm", lambda *_: agrees)
    qtbot.addWidget(dialog := FormDialog())
    edit = QLineEdit("Prefilled", dialog)
    dialog.show()
    qtbot.keyClicks(edit, typed)
    qtbot.keyClick(edit, Qt.Key.Key_Escape)
    assert dialog.isVisible() is stays
