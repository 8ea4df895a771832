import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QLineEdit

from app.pages.laboratory.page import LaboratoryPage
from app.pages.laboratory.passphrases import PassphraseDialog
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
        coverage="k = 2",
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
    assert store.laboratory.load() == Laboratory(name="Lab", coverage="k = 2")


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


def test_the_coverage_and_the_customers_are_saved(qtbot, store, page):
    qtbot.keyClick(named(page, "coverage"), Qt.Key.Key_Down)
    click(page, "add customer")
    customers = named(page, "customers")
    qtbot.keyClicks(customers.findChild(QLineEdit), "Radar Works")
    customers.setCurrentCell(0, 1)
    customers.item(0, 1).setText("2 Antenna Lane; Portsmouth")
    page.hide()
    assert store.laboratory.load().coverage == "95 %"
    assert store.customers.get("radar works").address == "2 Antenna Lane\nPortsmouth"


def test_required_passphrases_lock_the_people_until_one_is_given(qtbot, store, page):
    def answer(button, **texts):
        click(page, button)
        (dialog,) = (each for each in page.findChildren(PassphraseDialog) if each.isVisible())
        qtbot.keyClick(named(dialog, "name"), Qt.Key.Key_Down)
        fill(dialog, **texts)
        click(dialog, "confirm")
        return dialog

    store.laboratory.save(Laboratory(people=(Person(name="The head", authorises=True),)))
    page.refresh()
    qtbot.keyClick(named(page, "require passphrase"), Qt.Key.Key_Space)
    dialog = answer("set passphrase", passphrase="open sesame", again="open sesame")
    with qtbot.waitSignal(dialog.accepted, timeout=30_000):
        pass
    page.hide()
    page.show()
    page.refresh()
    assert not named(page, "require passphrase").isEnabled()
    assert not named(page, "people").isEnabled()
    dialog = answer("unlock", passphrase="shut sesame")
    qtbot.waitUntil(lambda: "not the passphrase" in notice(dialog), timeout=30_000)
    fill(dialog, passphrase="open sesame")
    click(dialog, "confirm")
    qtbot.waitUntil(named(page, "people").isEnabled, timeout=30_000)


def test_choosing_a_backup_folder_backs_up_there(qtbot, store, page, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    click(page, "choose backup folder")
    qtbot.waitUntil(lambda: "The last was" in named(page, "last backup").text(), timeout=30_000)
    assert len(list(tmp_path.glob("wavebench-*.sqlite3"))) == 1
