import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox, QPushButton

from app.running.requests import FailedRequest
from app.running.tuning.alone import live_detectors
from app.running.tuning.request import TuneRequest
from core.records.bench import Assignment, BenchSetup, Served
from hardware.guard import RFState
from tests.support.typed_tuning import press_the_key, tune_view

PATIENCE = {"timeout": 30_000}


def reach_tuning(technician, goal):
    technician.window.go("tuning")
    page, until = technician.window.pages["tuning"], technician.qtbot.waitUntil
    technician.click("start-tuning")
    until(lambda: page.view.request is not None, **PATIENCE)
    box = page.view.form.editors["goal"].box
    technician.choose(box, box.findData(goal))
    while not isinstance(request := page.view.request, TuneRequest):
        assert not getattr(request, "findings", ())
        technician.click("auto")
        until(lambda request=request: page.view.request not in (None, request), **PATIENCE)
    return page, request


@pytest.mark.parametrize("goal", ["null", "flatness"])
def test_the_coach_tunes_the_virtual_bench_and_no_record_is_left(technician, qtbot, goal):
    page, request = reach_tuning(technician, goal)
    feed, session = request.feed, technician.window.session
    assert session.rf is RFState.ON
    technician.click("coach")
    qtbot.waitUntil(lambda: bool(tune_view(technician).coach.entries[0].text()), **PATIENCE)
    for _ in range(12):
        press_the_key(technician, request)
        if feed.status.reached:
            break
    technician.press(Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: not session.active, **PATIENCE)
    assert (session.rf, page.notice.text()) == (RFState.OFF, "That tuning is finished.")
    assert technician.store.runs.search() == []


def test_a_stroke_is_seen_and_a_later_touch_voids_it(technician, qtbot):
    _, request = reach_tuning(technician, "flatness")
    technician.click("stroke")
    qtbot.waitUntil(lambda: request.feed.status.counts, **PATIENCE)
    qtbot.keyClick(technician.find(QDoubleSpinBox, "ty.depth"), Qt.Key.Key_Up)
    qtbot.waitUntil(lambda: request.feed.status.settings[1] > 0, **PATIENCE)
    technician.click("next")
    qtbot.waitUntil(lambda: "no whole stroke" in request.feed.status.refusal, **PATIENCE)


def test_rf_off_covers_it(technician, qtbot):
    page, _ = reach_tuning(technician, "flatness")
    technician.press(Qt.Key.Key_F12)
    qtbot.waitUntil(lambda: isinstance(page.view.request, FailedRequest), **PATIENCE)
    assert technician.window.session.rf is RFState.OFF
    technician.click("stop-tuning")
    qtbot.waitUntil(lambda: not technician.window.session.active, **PATIENCE)


def test_a_typed_bench_has_nothing_to_watch(technician):
    technician.use_bench("Typed readings")
    technician.window.go("tuning")
    assert not technician.find(QPushButton, "start-tuning").isEnabled()
    assert "no detector" in technician.window.pages["tuning"].notice.text()


def test_any_methods_instruments_can_be_watched():
    meter = Assignment(served=Served.VISA)
    setup = BenchSetup(name="A", roles={"hybrid_detector": meter, "bridge": meter})
    assert [role.name for role in live_detectors(setup)] == ["hybrid_detector"]
