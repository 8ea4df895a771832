"""The grid of a reading step, shown on net power with typed readings."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QLineEdit

from app.running.requests import TypeRequest
from core.procedure.doubts import doubtful
from core.records.attempt import AttemptStatus
from tests.support.by_hand import ByHand

BAND = {"frequencies": "1 GHz; 2 GHz; 3 GHz"}


def at(key, gigahertz):
    def there(request):
        typed = isinstance(request, TypeRequest)
        return typed and (request.step.key, request.point.frequency_hz) == (key, gigahertz * 1e9)

    return there


@pytest.fixture
def hand(technician):
    return ByHand(technician, "net-power", BAND).start()


def attempts(hand, key):
    run = hand.technician.store.runs.load(hand.technician.wizard.run.id)
    return [each for each in run.attempts if each.step == key and each.readings]


def screen(hand):
    labels = hand.technician.wizard.findChildren(QLabel)
    return " ".join(label.text() for label in labels if label.isVisible())


def dials(hand, request):
    hand.bench.follow(request.instruction, request.step.drive, request.point.frequency_hz)
    return {role: hand.dial(role) for role in request.step.roles}


def select_row(hand, grid, number):
    centre = grid.table.visualRect(grid.model.index(number, 0)).center()
    hand.technician.qtbot.mouseClick(grid.table.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def test_a_typo_is_caught_at_its_point_and_costs_one_cell(hand):
    request = hand.run_until(at("short", 2))
    assert "point 2 of 3" in screen(hand)
    right = dials(hand, request)
    request = hand.technician.key_in(right | {"reflected": f"{float(right['reflected']) * 10:g}"})
    assert f"Did you mean {float(right['reflected']):g} µW" in request.findings[0].message
    entry = hand.technician.window.focusWidget()
    assert (entry.objectName(), entry.selectedText()) == ("cell-reflected", entry.text())
    assert not hand.technician.key_in({"reflected": right["reflected"]}).findings
    hand.run_until(at("short", 3))
    statuses = [each.status for each in attempts(hand, "short@2000000000")]
    assert statuses == [AttemptStatus.FAILED, AttemptStatus.ACCEPTED]


def test_a_dropped_digit_that_looks_fair_is_asked_for_again(hand):
    request = hand.run_until(at("through", 2))
    right = dials(hand, request)
    slipped = f"{float(right['reflected']) * 0.8:.4g}"
    request = hand.technician.key_in(right | {"reflected": slipped})
    assert (request.findings, "Reflected meter again" in request.again) == ((), True)
    assert at("through", 3)(hand.technician.key_in({"reflected": right["reflected"]}))
    kept = attempts(hand, "through@2000000000")[-1]
    assert kept.values("reflected") == [pytest.approx(float(right["reflected"]) * 1e-3)]


def test_a_power_off_its_target_is_questioned_and_marked_if_it_is_kept(hand):
    request = hand.run_until(at("measure", 2))
    assert "until Forward meter shows 10." in request.instruction
    low = {role: f"{float(text) * 551 / 730:.4g}" for role, text in dials(hand, request).items()}
    request = hand.technician.key_in(low)
    assert "The net power is 75" in request.findings[0].message
    hand.technician.click("waive")
    hand.technician.type(hand.technician.find(QLineEdit, "reason"), "Amplifier at its limit")
    hand.technician.act("confirm-waiver")
    assert hand.run_until() is None
    assert list(doubtful(hand.technician.wizard.run)) == [1]


def test_a_block_is_pasted_in_the_column_s_unit(hand):
    hand.run_until(at("short", 1))
    box = hand.view.grid.unit_boxes["reflected"]
    hand.technician.choose(box, box.findText("dBm"))
    rows = "".join(f"{gigahertz}\t190\t-7.5\t190.1\r\n" for gigahertz in (1, 2, 3))
    QGuiApplication.clipboard().setText(f"GHz\tForward\tReflected\tAgain\r\n{rows}")
    entry = next(iter(hand.view.grid.entries.values()))
    hand.technician.qtbot.keyClick(entry, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    hand.technician.qtbot.keyClick(entry, Qt.Key.Key_Return)
    hand.technician.qtbot.waitUntil(lambda: hand.technician.wizard.step.key == "connect_through")
    (last,) = attempts(hand, "short@3000000000")
    assert [r.value for r in last.readings] == pytest.approx([190e-6, 177.828e-6, 190.1e-6])


@pytest.mark.parametrize(
    ("text", "cause"), [("1\t2\t3\n" * 4, "4 rows"), ("5\t1\t2\t3\n6\t1\t2\t3", "4 columns")]
)
def test_a_block_that_does_not_fit_is_refused_whole(hand, text, cause):
    hand.run_until(at("short", 1))
    QGuiApplication.clipboard().setText(text)
    entry = next(iter(hand.view.grid.entries.values()))
    hand.technician.qtbot.keyClick(entry, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert (cause in hand.view.notice.text(), entry.text()) == (True, "")


def test_a_pause_costs_no_finished_point_and_one_row_can_be_taken_again(hand):
    technician = hand.technician
    request = hand.run_until(at("short", 3))
    technician.click("pause")
    hand.use_hands(technician.wait(request))
    technician.tick()
    technician.qtbot.waitUntil(lambda: technician.window.current == "home")
    technician.click("resume")
    request = hand.run_until(lambda request: isinstance(request, TypeRequest))
    assert at("short", 3)(request)
    select_row(hand, hand.view.grid, 0)
    assert at("short", 1)(technician.act("take-again"))
    hand.run_until(at("short", 3))
    assert [len(attempts(hand, f"short@{n}000000000")) for n in (1, 2)] == [2, 1]


def test_a_finished_run_s_value_is_corrected_without_the_bench(hand):
    technician = hand.technician
    hand.run_until()
    before = [point.result.headline.value for point in technician.wizard.run.points]
    technician.select_step("through")
    grid = technician.wizard.review.grid
    shown = grid.model.text(1, 3)
    select_row(hand, grid, 1)
    technician.click("correct")
    technician.qtbot.waitUntil(lambda: technician.request is not None, timeout=30_000)
    technician.type(
        technician.find(QLineEdit, "cell-reflected"), f"{float(shown.split()[0]) * 1.02}"
    )
    technician.press(Qt.Key.Key_Return)
    technician.qtbot.keyClicks(technician.window.focusWidget(), "Misread")
    technician.press(Qt.Key.Key_Return)
    technician.qtbot.waitUntil(lambda: technician.finished, timeout=30_000)
    after = [point.result.headline.value for point in technician.wizard.run.points]
    assert after == pytest.approx([before[0], before[1] * 1.02, before[2]])
    old, new = attempts(hand, "through@2000000000")
    assert (old.status, new.correction) == (AttemptStatus.SUPERSEDED, "Misread")
    assert new.values("reflected")[0] == pytest.approx(old.values("reflected")[0] * 1.02)


def test_a_unit_that_no_check_could_fault_has_to_be_spelt_out_once(hand):
    request = hand.run_until(at("measure", 1))
    right = dials(hand, request)
    request = hand.technician.key_in(right | {"reflected": f"{float(right['reflected']) / 1e3}"})
    assert "with its unit" in request.again
    microwatts = f"{float(right['reflected']) * 1e3:g}"
    for _ in range(2):
        request = hand.technician.key_in({"reflected": f"{microwatts} uW"})
    assert at("measure", 2)(request)
    assert hand.unit("reflected") == "µW"
    kept = attempts(hand, "measure@1000000000")[-1]
    assert kept.values("reflected") == [pytest.approx(float(microwatts) * 1e-6)]


def keys(hand, *texts):
    """Into whatever has the focus, with Enter after each."""
    for text in texts:
        hand.technician.qtbot.keyClicks(hand.technician.window.focusWidget(), text)
        hand.technician.press(Qt.Key.Key_Return)


def test_a_headed_block_with_decimal_commas_replaces_a_refused_row_unquestioned(hand):
    hand.run_until(at("through", 1))
    request = hand.technician.key_in({"forward": "190", "reflected": "1"})
    rows = "".join(f"{gigahertz}\t17,520\t0,19\t0,19\n" for gigahertz in (3, 2, 1))
    QGuiApplication.clipboard().setText(f"f/GHz\tReflected\tForward (mW)\tAgain (mW)\n{rows}")
    hand.view.grid.table.setFocus()
    hand.technician.qtbot.keyClick(
        hand.view.grid.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier
    )
    assert request.findings
    keys(hand, "")
    hand.technician.qtbot.waitUntil(lambda: hand.technician.wizard.step.key == "connect_measure")
    last = attempts(hand, "through@3000000000")[-1]
    assert [r.value for r in last.readings] == pytest.approx([190e-6, 17.52e-3, 190e-6])


def test_typing_goes_on_in_the_cell_and_dbm_is_answered_in_dbm(hand):
    technician, request = hand.technician, hand.run_until(at("short", 1))
    box = hand.view.grid.unit_boxes["forward"]
    while box.currentText() != "dBm":
        technician.qtbot.keyClick(box, Qt.Key.Key_Down)
    keys(hand, "7..2", "7.2", "180", "-7.2")
    (finding,) = technician.wait(request).findings
    assert "reads 7.20 dBm where about -6.99 dBm" in finding.message
    assert "Did you mean -7.20 dBm? Check the minus sign" in finding.message
    request = technician.key_in({"forward": "-7.2"})
    assert request.again in hand.view.by_hand.text()
    assert "shows about -6.99 dBm" in technician.key_in({"reflected": "180"}).instruction


def test_after_the_level_is_changed_enter_goes_through_the_whole_row(hand):
    right = dials(hand, hand.run_until(at("measure", 2)))
    request = hand.technician.key_in({role: f"{float(t) * 0.7:.4g}" for role, t in right.items()})
    keys(hand, right["forward"], right["reflected"], right["forward"])
    assert not hand.technician.wait(request).findings


def test_a_correction_begins_at_the_cell_that_was_clicked_and_a_large_one_is_typed_twice(hand):
    hand.run_until(at("through", 2))
    technician, grid = hand.technician, hand.view.grid
    old = float(grid.model.text(0, 3).split()[0])
    centre = grid.table.visualRect(grid.model.index(0, 3)).center()
    technician.qtbot.mouseClick(grid.table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    request = technician.act("correct")
    keys(hand, f"{old * 0.8:.4g}", "Misread")
    request = technician.wait(request)
    assert "Reflected meter again" in request.again
    keys(hand, f"{old * 1.01:.4g}")
    assert at("through", 2)(technician.wait(request))
    kept = attempts(hand, "through@1000000000")[-1]
    assert kept.correction == "Misread"
    assert kept.values("reflected") == [pytest.approx(old * 1.01e-3, rel=1e-3)]


def test_nothing_that_was_left_unrecorded_comes_back_as_a_fresh_reading(hand):
    technician = hand.technician
    hand.run_until(at("short", 2))
    select_row(hand, hand.view.grid, 0)
    technician.act("correct")
    technician.act("leave-as-is")
    select_row(hand, hand.view.grid, 0)
    technician.act("take-again")
    assert [entry.text() for entry in hand.view.grid.entries.values()] == [""] * 3
    assert technician.key_in({"forward": "190", "reflected": "1"}).findings
    technician.act("reconnect")
    hand.run_until(at("short", 1))
    assert [entry.text() for entry in hand.view.grid.entries.values()] == [""] * 3


def test_the_row_at_which_instruments_fail_is_marked_and_in_view(technician):
    technician.start("net_power")
    band = {"frequencies": "1 to 4 GHz step 200 MHz"}
    technician.run_until(lambda request: request.step.key == "connect_through", band)
    assert technician.act().findings
    grid = technician.wizard.view.grid
    assert (grid.table.rowAt(0), grid.model.text(0, 6)) == (0, "✗ See below")
