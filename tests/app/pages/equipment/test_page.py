from datetime import date

import pytest

from app.pages.equipment.page import EquipmentPage
from core.records.equipment import CalibrationPoint, Equipment
from tests.support.record_pages import (
    cells,
    choose,
    click,
    click_text,
    fill,
    in_next_dialog,
    named,
    notice,
)
from tests.support.records import complete_run, issue, stored

SHORT = Equipment(
    id="short",
    kind="short",
    name="<b>Short</b>",
    serial="9",
    due=date(2001, 1, 1),
    max_frequency_hz=12.4e9,
    points=(CalibrationPoint(reflection="0.999"),),
)


@pytest.fixture
def page(qtbot, store):
    store.equipment.save(SHORT)
    qtbot.addWidget(page := EquipmentPage(store))
    page.show()
    page.refresh()
    return page


def save_with(**texts):
    in_next_dialog(lambda dialog: (fill(dialog, **texts), click(dialog, "save")))


def test_overdue_equipment_and_what_relied_on_it(qtbot, store, page):
    assert "Overdue for calibration: <b>Short</b> (serial 9)" in notice(page)
    assert cells(named(page, "equipment"))[0][-1] == "2001-01-01 ⚠ overdue"
    number = issue(store, stored(store, complete_run(equipment=[SHORT])))
    named(page, "details").setCurrentIndex(2)
    qtbot.waitUntil(lambda: [row[-1] for row in cells(named(page, "relied on by"))] == [number])


def test_add_edit_search_and_delete(store, page):
    save_with(name="Coupler", coupling_db="20")
    choose(page, "add", "Coupler")
    save_with(serial="4")
    click(page, "edit")
    (coupler,) = store.equipment.all("coupler")
    assert (coupler.coupling_db, coupler.serial) == (20, "4")
    fill(page, search="short")
    in_next_dialog(lambda box: click_text(box, "Delete"))
    click(page, "delete")
    assert store.equipment.all() == [coupler]


def test_a_similar_entry_takes_the_ratings_but_not_the_calibration(store, page):
    save_with(serial="10")
    click(page, "similar")
    twin = named(page, "equipment").selected
    assert (twin.serial, twin.max_frequency_hz, twin.points, twin.due) == ("10", 12.4e9, (), None)
    assert store.equipment.get("short") == SHORT


def test_an_other_part_can_be_given_its_own_kind_and_that_kinds_fields(store, page):
    old = Equipment(id="old", kind="other", name="Bridge", serial="7")
    assert (old.serves_as("bridge"), old.serves_as("sensor")) == (True, False)
    store.equipment.delete("short")
    store.equipment.save(old)
    page.refresh()
    save_with(reading_limit="0.04 ohm")
    choose(page, "kind", "Bolometer bridge")
    (bridge,) = store.equipment.all()
    assert (bridge.id, bridge.kind, bridge.reading_limit) == ("old", "bridge", "0.04 ohm")
