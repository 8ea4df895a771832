import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from app.running.tuning.request import Feed, MarkStroke, RestartCoach, Trial, TuneRequest
from app.wizards.tune_view import TuneView
from core.procedure.goals import Extremes, Flatness, Null
from core.tuning.coach.coach import Advice
from core.tuning.null import Depth
from core.tuning.stroke import free_stroke
from tests.support.tuning_rig import SLIDE, tune_step
from widgets.plot import close_plots


@pytest.fixture
def show(qtbot):
    sent = []
    view = TuneView(sent.append)
    view.sent = sent
    view.resize(800, 470)
    view.show()

    def show(goal, step=None, **status):
        step, view.feed = tune_step(goal, **step or {}), Feed()
        view.feed.update(tuner=step.tuner, **status)
        view.show_request(TuneRequest(step, view.feed))
        assert not view.grab().isNull()
        return view

    yield show
    view.stop()
    close_plots()
    view.deleteLater()


def click(qtbot, view, name):
    button = view.findChild(QPushButton, name)
    assert button.isVisible()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


@pytest.mark.parametrize(
    ("depth", "figure", "verdict"),
    [
        (Depth(52.34), "52.3 dB", "7.7 dB to go"),
        (Depth(81.0, at_floor=True), ">81.0 dB", "✓ Target met"),
        (Depth(None), "no signal", "✗ No signal"),
    ],
)
def test_the_meter_says_in_words_how_a_null_stands(show, depth, figure, verdict):
    face = show(Null(60), depth=depth).meter.face
    assert (face.figure, face.verdict) == (figure, verdict)


@pytest.mark.parametrize(("depth_db", "last"), [(60, "cut the limit by 9 %"), (80, "Stop here")])
def test_it_shows_the_error_added_and_when_to_stop(show, depth_db, last):
    cost = {"added_error": lambda db: 10 ** (-db / 20), "other_error": 0.01}
    facts = show(Null(60), cost, depth=Depth(depth_db), best=85.0, previous=70.0).meter.face.facts
    assert "85.0 dB" in facts[0]
    assert ("Better" if depth_db > 70 else "Worse") in facts[1]
    assert ("0.10 %" if depth_db == 60 else "0.010 %") in facts[2]
    assert last in facts[3]


def test_readings_reach_the_chart_whose_range_follows(show, qtbot):
    view = show(Null(60))
    for i in range(500):
        view.feed.history.add(i / 1000, 95.0 if i == 123 else 20.0)
    qtbot.waitUntil(lambda: len(view.strip.trace.getData()[1]) > 0)
    assert np.max(view.strip.trace.getData()[1]) == 95
    low, high = view.strip.item.viewRange()[1]
    assert low < 20 < 95 < high


def test_a_flat_stroke_is_not_met_until_it_is_marked(show, qtbot):
    stroke = free_stroke([1.001, 0.999])
    view = show(Flatness(0.005, SLIDE), alive=True, stroke=stroke, best=0.002, previous=0.01)
    assert (view.meter.face.figure, view.meter.face.colour) == ("0.20 %", "text")
    assert "Mark a whole stroke" in view.meter.face.verdict
    assert "Better than the stroke before" in view.meter.face.facts[1]
    click(qtbot, view, "mark-stroke")
    assert isinstance(view.sent[-1], MarkStroke)
    view.feed.update(counts=True)
    qtbot.waitUntil(lambda: view.meter.face.verdict == "✓ Target met")


def test_extremes_have_no_coach(show):
    view = show(Extremes(SLIDE), alive=True, stroke=free_stroke([0.1, 0.001]), counts=True)
    assert view.meter.face.facts == ("Greatest: −10.000 dB", "Least: −30.000 dB")
    assert not view.findChild(QPushButton, "coach").isVisible()


def test_the_coach_starts_from_memory_takes_entries_and_advises(show, qtbot):
    view = show(Null(60), depth=Depth(20.0), remembered=(12.35, 3.1))
    click(qtbot, view, "coach")
    qtbot.waitUntil(lambda: "position to 12.35" in view.coach.advice.text())
    position, depth = view.coach.entries
    for text, sent in (("3 in", []), ("", []), ("2.5 mm", [Trial((12.35, 2.5))])):
        depth.clear()
        qtbot.keyClicks(depth, text)
        qtbot.keyClick(depth, Qt.Key.Key_Return)
        assert view.sent == sent
    view.feed.update(advice=Advice((7.0, 1.234), (2, 3), lost=False, model=""))
    qtbot.waitUntil(lambda: position.text() == "7.00")
    said = view.coach.advice.text().replace("\xa0", " ")
    assert said == "Set position to 7.00 mm and depth to 1.234 mm."
    view.coach.travels[0].setText("50")
    click(qtbot, view, "coach-reading")
    assert view.sent[1:] == [RestartCoach((50, 8)), Trial((7, 1.234))]
