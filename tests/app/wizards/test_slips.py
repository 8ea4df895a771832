"""Slips of the hand in the shared wizard, shown on net power with typed readings."""

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton

from app.running.requests import FormRequest, HandsRequest, TypeRequest
from core.records.laboratory import Customer
from hardware.guard import RFState
from tests.support.by_hand import ByHand


def connecting(key):
    return lambda r: isinstance(r, HandsRequest) and r.step.key == key and not r.rf_off


@pytest.fixture
def hand(technician):
    return ByHand(technician, "net-power").start()


def test_enter_never_says_that_rf_is_off_and_a_double_click_answers_one_prompt(hand):
    technician, qtbot = hand.technician, hand.technician.qtbot
    request = hand.run_until(lambda r: r.step.key == "connect_measure")
    for _ in range(3):
        technician.press(Qt.Key.Key_Return)
    qtbot.wait(50)
    assert (technician.request, technician.window.session.rf) == (request, RFState.ON)
    technician.tick()
    request = technician.wait(request)
    assert "Reflected meter is no longer on port 4" in request.vows[0]
    technician.clock_s += 0.2
    qtbot.keyClick(hand.view.vows.boxes[0], Qt.Key.Key_Space)
    technician.click("next")
    qtbot.wait(50)
    assert (technician.request, hand.view.vows.outstanding) == (request, True)


def test_a_second_enter_does_not_pass_the_next_form(hand):
    technician = hand.technician
    request = technician.act()
    for _ in range(4):
        technician.clock_s += 0.3
        technician.qtbot.keyClick(technician.window.focusWidget(), Qt.Key.Key_Return)
    technician.qtbot.wait(50)
    assert technician.request is request
    assert "too quickly" in hand.view.notice.text()


def test_a_redo_says_what_to_change_from_where_the_bench_now_is(hand):
    hand.run_until(lambda r: r.step.key == "connect_measure")
    hand.technician.select_step("short")
    hand.technician.act("redo")
    assert hand.run_until(connecting("connect_short")).instruction == (
        "Take the termination off port 2. Move the reflected meter from port 4 to port 2. "
        "Fit the short to port 4."
    )


def test_a_prefilled_field_is_replaced_by_typing(hand):
    entry = hand.technician.window.focusWidget()
    hand.technician.qtbot.keyClicks(entry, "Horn")
    assert entry.text() == "Horn"


@pytest.mark.parametrize("way", ["open-entry", "edit-reflected_sensor"])
def test_an_entry_that_lacks_something_is_mended_from_the_form(hand, way):
    technician, store = hand.technician, hand.technician.store
    namesake = store.equipment.get(hand.answers["forward_sensor"])
    sensor = store.equipment.get(hand.answers["reflected_sensor"])
    sensor = sensor.model_copy(update={"name": namesake.name, "serial": "2", "min_power_w": None})
    store.equipment.save(sensor)
    hand.run_until(lambda r: r.step.key == "equipment")
    technician.fill(hand.answers)
    assert sensor.name in technician.act().findings[0].message

    def mend():
        if (dialog := QApplication.activeModalWidget()) is None:
            QTimer.singleShot(10, mend)
            return
        told.extend(label.text() for label in dialog.findChildren(QLabel))
        technician.type(dialog.findChild(QLineEdit, "min_power_w"), "1 uW")
        dialog.findChild(QPushButton, "save").click()

    told = []
    QTimer.singleShot(0, mend)
    assert technician.act(way).step.key == "connect_direction"
    if way == "open-entry":
        assert 'has no power range. Fill in "Lowest power" in that entry' in " ".join(told)


def test_a_change_in_the_register_is_taken_up_and_loses_no_reading(hand):
    technician, store = hand.technician, hand.technician.store
    sensor = store.equipment.get(hand.answers["reflected_sensor"])
    store.equipment.save(sensor.model_copy(update={"min_power_w": 5e-4}))
    request = hand.answer(
        hand.run_until(lambda r: isinstance(r, TypeRequest) and r.step.key == "short")
    )
    assert sensor.name in request.findings[0].message
    store.equipment.save(sensor)
    hand.use_hands(technician.act())
    assert isinstance(technician.act(), FormRequest)
    technician.act()
    assert hand.run_until() is None
    assert sum(a.step.startswith("direction") for a in technician.wizard.run.attempts) == 1


def test_closing_in_mid_run_says_that_the_program_will_quit(hand):
    request = hand.run_until(lambda r: isinstance(r, TypeRequest))
    window = hand.technician.window
    window.close()
    assert hand.technician.wait(request).rf_off
    assert window.bar.notice.isVisible()
    assert "will quit" in window.bar.notice.text()
    hand.technician.tick()
    hand.technician.qtbot.waitUntil(window.isHidden)


def test_a_known_customer_is_offered_from_a_few_letters(technician):
    technician.store.customers.save(Customer(name="Northern Radar", address="1 Quay"))
    technician.start("net_power")
    entry = technician.wizard.view.form.editors["customer"].field.edit
    technician.type(entry, "rad")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        technician.qtbot.keyClick(entry.completer().popup(), key)
    assert entry.text() == "Northern Radar"
    assert technician.request.step.key == "item"


def test_a_typed_tuning_is_corrected_with_a_reason_and_nothing_is_reconnected(technician):
    hand = ByHand(technician, "hybrid-mismatch", {"case": "4"}).start()
    hand.run_until()
    before = technician.wizard.run
    old = before.accepted["extremes-1"]
    technician.select_step("extremes-1")
    technician.click("correct")
    technician.qtbot.waitUntil(lambda: technician.request is not None, timeout=30_000)
    greatest = max(reading.value for reading in old.readings)
    for editor in hand.view.form.editors.values():
        if float(editor.answer().split()[0]) == greatest:
            technician.type(editor.field.edit, f"{greatest + 0.1:.3f} dB")
    technician.type(technician.find(QLineEdit, "correction"), "Misread")
    technician.press(Qt.Key.Key_Return)
    technician.qtbot.waitUntil(lambda: technician.finished, timeout=30_000)
    after = technician.wizard.run
    new = after.accepted["extremes-1"]
    assert (new.correction, len(after.attempts)) == ("Misread", len(before.attempts) + 1)
    assert new.tuning.maximum == pytest.approx(greatest + 0.1)
    assert after.points[0].result.headline.value > before.points[0].result.headline.value


def test_a_held_key_answers_nothing_even_where_a_repeat_passes_for_a_new_press(hand):
    technician = hand.technician
    hand.run_until(connecting("connect_measure"))
    box = hand.view.vows.boxes[0]
    technician.read_the_screen()
    repeat = QEvent.Type.KeyPress, Qt.Key.Key_Space, Qt.KeyboardModifier.NoModifier, " ", True
    QApplication.sendEvent(box, QKeyEvent(*repeat))
    technician.qtbot.keyClick(box, Qt.Key.Key_Space)
    assert hand.view.vows.outstanding


def test_a_double_click_on_pause_does_not_skip_switching_off(hand):
    technician = hand.technician
    hand.run_until(lambda r: isinstance(r, TypeRequest))
    request = technician.act("pause")
    technician.qtbot.mouseClick(technician.find(QPushButton, "pause"), Qt.MouseButton.LeftButton)
    technician.qtbot.wait(50)
    assert (technician.request, request.rf_off) == (request, True)


def test_pausing_asks_before_it_loses_a_half_filled_form(hand, monkeypatch):
    technician, asked = hand.technician, []
    monkeypatch.setattr("app.wizards.page.confirm", lambda _, text, __: asked.append(text))
    assert technician.wizard.may_leave("Quit")
    technician.fill({"serial": "77"})
    technician.click("pause")
    technician.qtbot.wait(50)
    assert (len(asked), technician.request.step.key) == (1, "item")


def test_going_back_to_a_form_for_a_cure_shows_the_objection_at_its_field(technician):
    hand = ByHand(technician, "hybrid-mismatch", {"case": "4"}).start()
    hand.answers["larger"] = "termination"
    hand.run_until(lambda r: getattr(r, "findings", ()))
    technician.act("redo-cure")
    assert "Which reflects more?" in hand.view.notice.text()
    assert technician.window.focusWidget() is hand.view.form.editors["larger"].box
