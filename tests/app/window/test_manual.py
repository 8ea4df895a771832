"""Help and F1 open the manual, at what is on the screen."""

import importlib.util
import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication

from app.pages.equipment.dialog import EquipmentDialog
from app.running.requests import LiveRequest
from app.window import manual, topics
from app.window.manual_window import ManualWindow
from core.errors import WavebenchError
from core.methods.registry import METHODS
from core.records.equipment import EquipmentKind


def opened(technician):
    (window,) = (w for w in technician.window.findChildren(ManualWindow) if w.isVisible())
    return window


def top_line(window):
    return window.text.cursorForPosition(window.text.rect().topLeft()).block()


def test_every_topic_is_a_heading_of_the_manual():
    methods = [f"{topics.method_page(method.key)}#steps" for method in METHODS]
    for topic in (*topics.BY_MODULE.values(), *topics.IN_A_RUN.values(), *methods, topics.GLOSSARY):
        name, _, anchor = topic.partition("#")
        assert f'<a name="{anchor}' + '"' * bool(anchor) in manual.read_page(name).html(), topic
    assert all(map(importlib.util.find_spec, topics.BY_MODULE))


def test_the_contents_have_every_page_and_begin_with_the_walk_through():
    names = [page.name for page in manual.contents()]
    files = (manual.MANUAL / "docs").rglob("*.md")
    assert {path.relative_to(manual.MANUAL).as_posix() for path in files} <= set(names)
    assert names[0] == topics.WALK_THROUGH


def test_a_missing_page_is_named_with_its_remedy():
    with pytest.raises(WavebenchError, match=r"lost\.md.*Install Wavebench again"):
        manual.read_page("docs/lost.md")


def test_f1_opens_the_heading_of_the_page_in_view(technician):
    technician.click("page-equipment")
    technician.press(Qt.Key.Key_F1)
    top = top_line(opened(technician))
    assert "Equipment register" in (top.text(), top.next().text())


def test_f1_explains_the_present_step_and_leaves_rf_off_within_reach(technician):
    technician.start("net_power")
    technician.run_until(lambda request: isinstance(request, LiveRequest))
    step = technician.request.step
    technician.press(Qt.Key.Key_F1)
    window = opened(technician)
    assert step.help
    assert step.help in window.note.text()
    assert window.text.page == "docs/wizards.md"
    bar = technician.window.bar
    assert window.geometry().top() > bar.mapToGlobal(bar.rect().bottomLeft()).y()
    assert technician.virtual.output_on
    technician.qtbot.waitUntil(window.isActiveWindow)
    technician.qtbot.keyClick(window.text, Qt.Key.Key_F12)
    technician.qtbot.waitUntil(lambda: not technician.virtual.output_on)


def test_f1_in_a_modal_dialog_opens_a_manual_that_can_be_used(technician):
    dialog = EquipmentDialog(technician.store, EquipmentKind.SENSOR, technician.window)
    dialog.open()
    technician.qtbot.waitUntil(dialog.isActiveWindow)
    technician.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_F1)
    assert opened(technician).parent() is dialog
    assert opened(technician).text.page == "docs/records.md"
    dialog.reject()


def test_links_pictures_back_and_search(technician):
    technician.click("walk-through")
    window = opened(technician)
    pictures = re.findall(r"!\[.*\]\((.*)\)", manual.read_page(topics.WALK_THROUGH).text)
    for picture in pictures:
        image = window.text.document().resource(QTextDocument.ImageResource, QUrl(picture))
        assert 0 < image.width() <= window.text.viewport().width()
    window.text.anchorClicked.emit(QUrl("methods/cascade.md#steps"))
    window.text.anchorClicked.emit(QUrl("../tuning.md"))
    assert window.list.currentItem().text() == "Tuning"
    technician.click("manual-back")
    assert window.text.page == "docs/methods/cascade.md"
    technician.type(window.search, "magic TEE")
    technician.qtbot.keyClick(window.search, Qt.Key.Key_Return)
    assert window.text.page == topics.GLOSSARY
    assert window.text.textCursor().selectedText() == "magic tee"
    assert window.list.isRowHidden(0)
