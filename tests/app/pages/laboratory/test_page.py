import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QLineEdit

from app.pages.laboratory.page import LaboratoryPage
from core.records.laboratory import Capability, Laboratory, Person
from tests.support.record_pages import answer_files, click, fill, named, notice


@pytest.fixture
def page(qtbot, store):
    qtbot.addWidget(page := LaboratoryPage(store))
    page.show()
    return page


def test_what_is_typed_is_saved_unasked_and_comes_back(qtbot, store, page):
    fill(page, name="<b>計量研究所</b>", prefix="RF1-", country="de")
    fill(page, **{"net-power": "3 % + 1 uW"})
    qtbot.keyClicks(named(page, "address"), "1 Guide Road")
    click(page, "add person")
    people = named(page, "people")
    qtbot.keyClicks(people.findChild(QLineEdit), "Technician 1")
    people.setCurrentCell(0, 2)
    qtbot.keyClick(people, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: bool(store.laboratory.load().name))
    expected = Laboratory(
        name="<b>計量研究所</b>",
        address="1 Guide Road",
        country="DE",
        station_prefix="RF1",
        people=(Person(name="Technician 1", authorises=True),),
        best_capability={"net-power": Capability(relative=0.03, absolute=1e-6, unit="W")},
    )
    assert store.laboratory.load() == expected
    assert named(page, "next number").text().startswith("RF1-20")
    page.refresh()
    fill(page, prefix="RF1")
    page.hide()
    assert store.laboratory.load() == expected


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("prefix", "a/b", "file names"),
        ("prefix", "sim", "simulated"),
        ("country", "Germany", "two-letter"),
        ("cascade-coupling", "1 %", "0.03 dB"),
        ("mount-efficiency", "0.5", 'add "%"'),
    ],
)
def test_a_wrong_field_is_named_and_holds_up_no_other(store, page, field, text, message):
    fill(page, name="Lab", **{field: text})
    page.hide()
    page.refresh()
    assert message in notice(page)
    assert named(page, field).text() == text
    assert store.laboratory.load() == Laboratory(name="Lab")


def test_a_logo_is_held_at_a_sensible_size(store, page, tmp_path, monkeypatch):
    path = tmp_path / "logo.png"
    answer_files(monkeypatch, path)
    path.write_text("not a picture")
    click(page, "choose logo")
    assert "cannot be read as an image" in notice(page)
    image = QImage(3000, 1000, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.blue)
    image.save(str(path))
    click(page, "choose logo")
    page.hide()
    assert QImage.fromData(store.laboratory.load().logo.data).size().toTuple() == (900, 300)
