"""What the window promises whatever the method."""

import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QMessageBox

from app.running import benches
from app.running.requests import FailedRequest, HandsRequest, LiveRequest
from app.window import main_window
from app.window.lifetime import ErrorCatcher
from app.wizards import page
from core.procedure.points import name_in
from core.records.attempt import AttemptStatus
from core.records.bench import TYPED_BENCH
from core.records.run import RunStatus
from hardware.guard import RFState
from resources import FOLDER


def at(kind, key=None):
    return lambda request: isinstance(request, kind) and key in (None, request.step.key)


def go_live(technician, key="short"):
    technician.start("net_power")
    technician.run_until(at(LiveRequest, key))
    bench = technician.virtual
    assert bench.output_on
    assert "RF IS ON" in technician.window.bar.rf_state.text()
    return bench


def message(technician):
    technician.qtbot.waitUntil(lambda: bool(technician.window.findChildren(QMessageBox)))
    return technician.window.findChildren(QMessageBox)[-1].text()


@pytest.mark.parametrize("how", ["button", "key", "key in a dialog"])
def test_rf_off_stops_the_step_until_it_is_tried_again(technician, how):
    bench, live = go_live(technician), technician.request
    if how == "button":
        technician.click("rf-off")
    elif how == "key":
        technician.press(Qt.Key.Key_F12)
    else:
        dialog = QDialog(technician.window)
        entry = QLineEdit(dialog)
        dialog.open()
        technician.qtbot.waitUntil(entry.hasFocus)
        technician.qtbot.keyClick(entry, Qt.Key.Key_F12)
    assert isinstance(technician.wait(live), FailedRequest)
    assert not bench.output_on
    assert "RF is off" in technician.window.bar.rf_state.text()
    assert isinstance(technician.act(), LiveRequest)


def test_closing_mid_run_switches_off_first_and_leaves_the_run_to_resume(technician):
    bench = go_live(technician)
    technician.window.close()
    technician.qtbot.waitUntil(technician.window.isHidden)
    assert not bench.output_on
    assert technician.store.runs.search()[0].status is RunStatus.UNFINISHED
    assert technician.store.settings.get("window geometry")


def test_a_paused_run_resumes_from_home_with_its_readings(technician):
    go_live(technician, "through")
    technician.click("pause")
    technician.qtbot.waitUntil(lambda: technician.window.current == "home")
    technician.click("resume")
    technician.qtbot.waitUntil(lambda: technician.window.session.active)
    assert technician.run_until() is None
    assert [name_in(a.step) for a in technician.wizard.run.attempts].count("short") == 1


def test_an_abandoned_run_keeps_its_readings(technician, monkeypatch):
    monkeypatch.setattr(page, "confirm", lambda *_: True)
    bench = go_live(technician, "through")
    technician.click("steps")
    technician.click("abandon")
    technician.qtbot.waitUntil(lambda: technician.window.current == "home")
    run = technician.store.runs.load(technician.store.runs.search()[0].id)
    assert (run.status, bench.output_on) == (RunStatus.ABORTED, False)
    assert any(a.readings for key, a in run.accepted.items() if name_in(key) == "short")


def test_a_cable_left_unchanged_is_caught_and_put_right_on_the_panel(technician):
    technician.start("net_power")
    technician.run_until(at(LiveRequest, "short"))
    connect = technician.run_until(at(HandsRequest))
    request = technician.act()
    while not isinstance(request, FailedRequest):
        request = technician.act()
    assert technician.window.session.rf is RFState.OFF
    assert technician.act("reconnect").step.key == connect.step.key
    for slot, part in connect.parts.items():
        box = technician.find(QComboBox, f"slot-{slot}")
        technician.choose(box, box.findData(part))
    technician.act()
    assert technician.run_until() is None


def test_a_step_of_a_finished_run_is_redone_and_the_run_repeated(technician):
    first = technician.run_to_result("net_power", {"serial": "A-1"})
    technician.select_step("measure")
    technician.click("redo")
    technician.qtbot.waitUntil(lambda: technician.window.session.active)
    assert technician.run_until() is None
    goes = [a.status for a in technician.wizard.run.attempts if name_in(a.step) == "measure"]
    assert goes == [AttemptStatus.SUPERSEDED, AttemptStatus.ACCEPTED]
    technician.click("repeat")
    technician.qtbot.waitUntil(lambda: technician.window.session.active)
    assert technician.wait().answers["serial"] == "A-1"
    assert technician.wizard.run.id != first.id


def test_an_unexpected_error_switches_rf_off_and_then_says_so(technician):
    bench = go_live(technician)
    ErrorCatcher(technician.window).catch(KeyError, KeyError("<i>lost</i>"), None)
    technician.qtbot.waitUntil(lambda: not bench.output_on)
    assert "KeyError: '<i>lost</i>'" in message(technician)


def test_rf_left_on_by_a_crash_raises_the_alarm_until_it_is_confirmed_off(technician):
    benches.note_rf(technician.store, TYPED_BENCH, RFState.ON)
    technician.window.session.secure_after_crash()
    assert technician.window.bar.alarm.isVisible()
    technician.click("off-by-hand")
    assert not technician.window.bar.alarm.isVisible()
    assert benches.left_live(technician.store) == []


def test_a_worksheet_opens_in_the_window(technician, tmp_path):
    path = tmp_path / "sheet.toml"
    path.write_text(
        'method = "hybrid-mismatch"\ncase = 1\nfrequency = "4 GHz"\n'
        '[attenuator]\nincident = "60 dB"\nreflected = "34 dB"\n[limits]\nattenuator = "0.1 dB"\n'
    )
    technician.will_pick(path)
    technician.click("open-worksheet")
    technician.qtbot.waitUntil(lambda: technician.finished, timeout=30_000)
    assert technician.wizard.result.headline.text().startswith("0.0501")
    assert not technician.window.bar.simulated.isVisible()


def test_a_bad_worksheet_gets_a_message_that_names_it(technician, tmp_path):
    path = shutil.copy(FOLDER / "examples" / "mount-efficiency.toml", tmp_path / "bad.toml")
    path.write_text(path.read_text("utf-8").replace("frequency", "frequncy"), "utf-8")
    technician.will_pick(path)
    technician.click("open-worksheet")
    assert "bad.toml" in message(technician)


def test_every_page_opens_and_fits_a_small_screen(technician):
    for key in ("records", "equipment", "benches", "laboratory", "tuning", "home"):
        technician.click(f"page-{key}")
        assert technician.window.pages[key].isVisible()
    technician.start("mount_efficiency")
    technician.run_until(lambda request: request.step.key == "tu-1")
    size = technician.window.minimumSizeHint()
    assert size.width() <= 1350
    assert size.height() <= 690


def test_f5_pressed_twice_does_only_the_step_that_was_showing(technician):
    technician.start("net_power")
    connect = technician.run_until(at(HandsRequest))
    technician.click("auto")
    technician.click("auto")
    technician.wait(connect)
    technician.qtbot.wait(200)
    assert technician.request.step.key == "direction"


@pytest.mark.parametrize("key", ["auto", "auto-all"])
def test_a_beginner_who_only_pressed_enter_is_rescued_by_the_operator(technician, key):
    request = technician.start("cascade")
    while not isinstance(request, FailedRequest):
        request = technician.act()
    technician.click(key)
    technician.qtbot.waitUntil(lambda: technician.virtual.parts()["unit_2"] == "40 dB")
    assert technician.run_until() is None
    technician.assert_true_result()


def test_closing_asks_before_an_unsaved_bench_is_lost(technician, monkeypatch):
    monkeypatch.setattr(main_window, "confirm", lambda *_: False)
    technician.click("page-benches")
    technician.click("new")
    assert not technician.window.close()
    technician.click("save")
    assert technician.window.close()
